"""The convergence chart, with the distance that each stage reached."""

from html import escape

import holoviews as hv
import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.panels.convergence_chart import convergence_chart, stage_colour
from minimax.dashboard.runtime.workarounds import on_edit, when_shown
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, column, html
from minimax.methods.registry import activity_of
from minimax.model.design import Design

# A chart costs more to redraw than the map, and nobody reads it ten times a second.
REDRAW_SECONDS = 0.4


class Convergence(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._drawn_at = -REDRAW_SECONDS
        self._feed = hv.streams.Pipe(data=[])
        chart = hv.DynamicMap(
            lambda data: convergence_chart(data, store.unit), streams=[self._feed]
        )
        self._stages = html(css_classes=["stages"])
        self.chart = column(
            pn.pane.HoloViews(
                chart, backend="bokeh", sizing_mode="stretch_width", margin=0, linked_axes=False
            ),
            self._stages,
        )
        self.chart.visible = False
        self.wanted = pmui.Checkbox(
            visible=False,
            label="Show how the search went",
            size="small",
            margin=(0, 0, 0, 8),
            sx={"p": "3px"},
        )
        self.layout = pn.Column(
            when_shown(self.wanted),
            when_shown(self.chart, has_plot=True),
            sizing_mode="stretch_width",
            margin=(8, 0, 0, 0),
        )
        self.follow(self._draw, "design", "wanted_unit")
        self.follow(self._draw, "progress", of=store.search)
        self.follow(self._make_room, "today", "population")
        self.follow(self._make_room, "running", of=store.search)
        on_edit(self.wanted, "value", lambda wanted: self._make_room())

    def _make_room(self) -> None:
        """Beside a real network's figures, the chart would push the table off a laptop's screen."""
        store = self.store
        crowded = not store.search.running and (
            store.today is not None or store.population is not None
        )
        self.wanted.visible = self.layout.visible and crowded
        self.chart.visible = self.layout.visible and (self.wanted.value or not crowded)

    def _draw(self) -> None:
        store, snapshot = self.store, self.store.snapshot
        if snapshot is None:
            self._drawn_at = -REDRAW_SECONDS
        elif abs(snapshot.seconds - self._drawn_at) < REDRAW_SECONDS:
            return
        else:
            self._drawn_at = snapshot.seconds
        source = store.search.progress or store.design
        history = source.history if source else ()
        self.layout.visible = bool(history)
        self._make_room()
        if not history:
            return
        self._feed.send(list(history))
        reached = {stage: radius for stage, _, radius in history}
        if isinstance(source, Design):
            reached = source.stages
        self._stages.object = "".join(
            f'<p class="spread muted"><span><svg width="18" height="10"><path d="M0 5h14" '
            f'stroke="{stage_colour(stage)}" stroke-width="3"/></svg> '
            f"{escape(activity_of(stage))}</span>"
            f"<span>{store.unit.length(radius)}</span></p>"
            for stage, radius in reached.items()
        )
