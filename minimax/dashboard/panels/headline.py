"""The answer in one figure, and what the run is doing."""

from html import escape

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import STARTING, View, html, waiting
from minimax.methods.registry import DEFAULT_METHOD, activity_of
from minimax.model.design import BY_HAND, Design
from minimax.model.note import of_kind, without_kind
from minimax.model.note_kinds import Kind
from minimax.model.settings import GOALS
from minimax.model.units import KM, MILES
from minimax.plots import style
from minimax.plots.map_arrays import census
from minimax.text import counted


class Headline(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._units = pmui.RadioButtonGroup(
            options={"km": KM, "miles": MILES},
            label="",
            size="small",
            margin=0,
            sx={"& .MuiToggleButton-root": {"textTransform": "none", "py": "2px"}},
        )
        self._figure = html(css_classes=["result"])
        self._status = html(css_classes=["status"], margin=(10, 0, 0, 0))
        self._bar = pmui.LinearProgress(sizing_mode="stretch_width", margin=(6, 0, 0, 0), value=0)
        self.layout = pn.Column(
            pn.Row(
                html('<p class="step">Worst-case distance</p>', align="center"),
                self._units,
                sizing_mode="stretch_width",
            ),
            self._figure,
            self._status,
            self._bar,
            sizing_mode="stretch_width",
        )
        self.bind(self._units, "value", "wanted_unit")
        self.follow(self._draw, "mode", "region", "design", "looking_back", "wanted_unit")
        self.follow(self._draw, "running", "place", "progress", of=store.search)
        self.follow(self._draw, "table", of=store.figures)
        self.follow(self._draw, "compiling", of=store.tasks)

    def _draw(self) -> None:
        store = self.store
        self._units.visible = store.region.on_earth
        self._figure.object = self._answer()
        self._status.object = f'<p class="muted" role="status">{escape(self._activity())}</p>'
        self._bar.param.update(
            visible=store.search.running or store.tasks.compiling,
            variant="indeterminate" if store.snapshot is None else "determinate",
            value=0 if store.snapshot is None else round(100 * store.snapshot.fraction),
        )

    def _answer(self) -> str:
        store, shown = self.store, self.store.shown
        name = "the region" if store.region.outline is None else escape(store.region.name)
        if shown is None and store.mode in (Mode.DRAW_REGION, Mode.READ_FILE):
            return (
                f'<p class="headline" style="color: {style.BORDER}">–</p>'
                "<p>Settle the region first, on the left. Then you can place the stations.</p>"
            )
        if shown is None:
            return (
                f'<p class="headline" style="color: {style.BORDER}">–</p>'
                f"<p>Press <b>Run</b> to place the stations so that the worst-served point of "
                f"{name} is as near to one as it can be.</p>"
            )
        length = store.unit.length(shown.radius)
        if not isinstance(shown, Design):
            colour, words = style.MUTED, f"The best so far, with {census(shown)}."
        else:
            colour, words = style.INK, "The longest found: the true worst case may be longer."
            if shown.exact:
                point = "point to cover" if shown.brief.cover else f"point of {name}"
                words = (
                    f"With {census(shown)}, no {point} is farther than this from its nearest one."
                )
            words += self._quality(shown)
            if store.region.outline is None:
                length += f' <span class="step">{"exact" if shown.exact else "estimate"}</span>'
        return f'<p class="headline" style="color: {colour}">{length}</p><p>{words}</p>'

    def _quality(self, design: Design) -> str:
        """How far the design may be from the best."""
        count, words = len(design.sites), ""
        if design.optimal:
            return " <b>Proven optimal:</b> no other choice among the candidates does better."
        if count and design.brief.listed is not None:
            words = " This choice among the candidates is <b>not proven optimal</b>."
        # The bound comes with the table; before that it would be worked out on this thread.
        if count and self.store.figures.table is not None and design.lower_bound > 0:
            stations = f"{count:,} {'new ' * bool(len(design.existing))}station{'s' * (count > 1)}"
            least = self.store.unit.at_least(design.lower_bound)
            words += f" No layout of {stations} can do better than {least}."
        return words

    def _activity(self) -> str:
        store = self.store
        if store.search.place:
            return waiting(store.search.place)
        if store.snapshot is not None:
            return f"{activity_of(store.snapshot.stage)}…"
        if store.tasks.compiling:
            then = (
                "Your run starts right after." if store.search.running else "You can press Run now."
            )
            return f"Compiling the solver, which is slow only the first time. {then}"
        if store.search.running:
            return STARTING
        design = store.shown
        if not isinstance(design, Design):
            return ""
        seconds = f"{design.seconds:.1f} s"
        if design.method == "edited":
            ending = "Edited by hand."
        elif not len(design.sites) and not design.settings:
            ending = "Today’s network." + " Press Run to add stations." * (not store.looking_back)
        elif design.stopped:
            ending = f"Stopped after {seconds}, with the best design so far."
        else:
            ending = f"Finished in {seconds}."
        if design.method not in (DEFAULT_METHOD, *BY_HAND) or design.goal != GOALS[0]:
            ending += f" Method: {design.title}."
        if design.zones:
            ending += f" The plan’s rules for {counted(len(design.zones), 'zone')} apply."
        if of_kind(design.notes, Kind.EXAMPLE):
            ending += " This is an example, not the state’s real network."
        # The sidebar has the notes about the inputs, and the answer says what is proven.
        own = without_kind(design.notes, Kind.PROVEN, Kind.UNPROVEN)
        return " ".join([ending, *(store.voice.say(x) for x in own if x not in design.brief.notes)])
