"""Two scenarios next to each other: a map of each, and their figures."""

import threading
from collections.abc import Callable
from functools import partial
from html import escape

import panel as pn

from minimax.analysis.service import Service, measure_service
from minimax.dashboard.map.legend import legend
from minimax.dashboard.map.live_map import LiveMap
from minimax.dashboard.runtime.task import Report, Task, Tasks
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, button, html, tell
from minimax.dashboard.widgets.assets import stylesheet
from minimax.errors import InputError
from minimax.model.design import Design
from minimax.model.units import PLAIN, Unit, unit_for
from minimax.plots import map_arrays
from minimax.plots.canvas import Canvas


class Side:
    """One scenario's name and map."""

    def __init__(self, side: str, tasks: Tasks) -> None:
        self.map, self._title = LiveMap(tasks), html(css=stylesheet(__file__))
        self._canvas: Canvas | None = None
        # The main map's models are found by name.
        for model in self.map.figure.references():
            model.name = model.name and f"{side}-{model.name}"
        self.map.figure.css_classes = ["scenario-map"]
        self.map.set_unit(PLAIN)  # On so small a map, a scale bar could hide the farthest point.
        self.layout = pn.Column(
            self._title,
            pn.pane.Bokeh(self.map.figure, sizing_mode="stretch_both", margin=0),
            sizing_mode="stretch_both",
            margin=0,
            styles={"min-width": "0", "min-height": "0", "overflow": "hidden"},
        )

    def draw(self, name: str, design: Design, served: Service | None, unit: Unit) -> None:
        if self._canvas is None or self._canvas.region is not design.region:
            self._canvas = Canvas(design.region)
            self.map.set_canvas(self._canvas)
            self.map.set_ground(self._canvas)
        canvas, unit = self._canvas, unit_for(design.region, unit)
        self._title.object = (
            f'<p class="title"><b>{unit.length(design.radius)}</b> · {escape(name)}</p>'
        )
        details = map_arrays.service_words(design, served and served.table, unit)
        self.map.draw_rules(canvas, design.brief)
        self.map.draw_stations(map_arrays.network(canvas, design, design.brief) | details)
        place = design.places_in(unit)[-1] if served else "…"
        self.map.draw("worst", map_arrays.worst_case(canvas, design, unit) | {"place": [place]})
        self.map.keep_names_clear()


class SideBySide(View):
    """Its maps are made when they are first wanted, so the opening page does not wait for them."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._task = Task(store.tasks)
        self._sides: list[Side] = []
        self.layout = self._box = pn.Column(
            sizing_mode="stretch_both", margin=0, visible=False, styles={"min-width": "0"}
        )
        self.follow(self._open, "compared", "population", "within", "wanted_unit")

    def _build(self) -> None:
        self._sides = [Side(side, self.store.tasks) for side in ("left", "right")]
        self._legend = html(margin=(4, 0, 4, 0))
        # Room for every row from the start, or the maps would shift when the figures arrive.
        self._figures = html(css=stylesheet(__file__), height=162, css_classes=["scenario-figures"])
        back = button(
            "Back to the map",
            partial(setattr, self.store, "compared", []),
            True,
            sizing_mode="fixed",
            width=150,
        )
        self._box.objects = [
            pn.Row(
                html('<p class="step">Two scenarios, side by side</p>', align="center"),
                back,
                sizing_mode="stretch_width",
                margin=(4, 0),
            ),
            pn.Row(
                *(side.layout for side in self._sides),
                sizing_mode="stretch_both",
                styles={"gap": "12px", "min-height": "0"},
            ),
            self._legend,
            self._figures,
        ]

    def _open(self) -> None:
        store = self.store
        self._box.visible = bool(store.compared)
        if not store.compared:
            self._task.cancel()
            return
        if not self._sides:
            self._build()
        pair = {name: store.scenarios[name] for name in store.compared}
        # The population in hand is that of the region on the main map.
        local = all(design.region is store.region for design in pair.values())
        people, within = store.brief.used_population if local else None, store.within

        def measure(report: Report, stop: threading.Event) -> list[Service | None]:
            return [measure_service(design, people, within, stop) for design in pair.values()]

        self._draw(pair, [None, None])
        self._task.start(measure, partial(self._draw, pair), self._refuse)

    def _draw(self, pair: dict[str, Design], served: list[Service | None]) -> None:
        unit = self.store.wanted_unit
        for side, (name, design), figures in zip(self._sides, pair.items(), served, strict=True):
            side.draw(name, design, figures, unit)
        fullest = max(pair.values(), key=lambda design: len(set(map_arrays.kinds(design))))
        self._legend.object = legend(fullest.brief, fullest, "")
        self._figures.object = figures_table(pair, served, unit)

    def _refuse(self, error: InputError) -> None:
        tell(self._legend, self.store.voice.explain(error))


def figures_table(pair: dict[str, Design], served: list[Service | None], unit: Unit) -> str:
    """A column for each scenario, and one for how the second differs from the first."""
    designs = list(pair.values())
    units = [unit_for(design.region, unit) for design in designs]
    rows = []

    def add(title: str, values: list[float], *writers: Callable[[float], str]) -> None:
        """`writers` are for the first value, the second and their difference, or for all three."""
        first, second, size = writers if len(writers) == 3 else writers * 3
        gap = values[1] - values[0]
        change = f"{'+' if gap > 0 else '−'}{size(abs(gap))}" if abs(gap) > 1e-9 else "same"
        cells = first(values[0]), second(values[1]), change if units[0] == units[1] else "–"
        rows.append(f"<tr><th>{title}</th><td>{'</td><td>'.join(cells)}</td></tr>")

    lengths = units[0].length, units[1].length, units[1].length
    add("Worst-case distance", [design.radius for design in designs], *lengths)
    add("New stations", [len(design.sites) for design in designs], "{:,}".format)
    if any(len(design.existing) for design in designs):
        add("Existing stations", [len(design.existing) for design in designs], "{:,}".format)
    peopled = [figures for figures in served if figures is not None and figures.people]
    if len(peopled) == 2:
        add("Mean distance a person", [each.mean_distance or 0 for each in peopled], *lengths)
        if (within := peopled[0].within) is not None:
            shares = [100 * (each.share_within or 0) for each in peopled]
            percent, points = "{:.1f} %".format, "{:.1f} points".format
            add(f"People within {units[0].length(within)}", shares, percent, percent, points)
    head = "".join(f"<th>{escape(name)}</th>" for name in ("", *pair, "Difference"))
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
