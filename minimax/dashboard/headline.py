"""The answer in one figure, and what the run is doing."""

from html import escape

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.state import State
from minimax.dashboard.view import STARTING, View, html, waiting
from minimax.methods.registry import activity_of
from minimax.model.design import Design
from minimax.model.note import of_kind
from minimax.model.note_kinds import Kind
from minimax.plots import style
from minimax.plots.map_arrays import census


class Headline(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._units = pmui.RadioButtonGroup.from_param(
            state.param.wanted_unit,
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
        self.follow(
            self._draw,
            "mode",
            "region",
            "snapshot",
            "design",
            "table",
            "looking_back",
            "running",
            "place",
            "compiling",
            "wanted_unit",
        )

    def _draw(self) -> None:
        state = self.state
        self._units.visible = state.region.on_earth
        self._figure.object = self._answer()
        self._status.object = f'<p class="muted" role="status">{escape(self._activity())}</p>'
        self._bar.param.update(
            visible=state.running or state.compiling,
            variant="indeterminate" if state.snapshot is None else "determinate",
            value=0 if state.snapshot is None else round(100 * state.snapshot.fraction),
        )

    def _answer(self) -> str:
        state, shown = self.state, self.state.shown
        name = "the region" if state.region.outline is None else escape(state.region.name)
        if shown is None and state.mode in ("draw", "file"):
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
        length = state.unit.length(shown.radius)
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
            if state.region.outline is None:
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
        if count and self.state.table is not None and design.lower_bound > 0:
            stations = f"{count:,} {'new ' * bool(len(design.existing))}station{'s' * (count > 1)}"
            least = self.state.unit.at_least(design.lower_bound)
            words += f" No layout of {stations} can do better than {least}."
        return words

    def _activity(self) -> str:
        state = self.state
        if state.place:
            return waiting(state.place)
        if state.snapshot is not None:
            return f"{activity_of(state.snapshot.stage)}…"
        if state.compiling:
            then = "Your run starts right after." if state.running else "You can press Run now."
            return f"Compiling the solver, which is slow only the first time. {then}"
        if state.running:
            return STARTING
        design = state.shown
        if not isinstance(design, Design):
            return ""
        seconds = f"{design.seconds:.1f} s"
        if design.method == "edited":
            ending = "Edited by hand."
        elif not len(design.sites):
            ending = "Today’s network." + " Press Run to add stations." * (design is state.design)
        elif design.stopped:
            ending = f"Stopped after {seconds}, with the best design so far."
        else:
            ending = f"Finished in {seconds}."
        if design.method not in ("mmc-pso", "edited", "given"):
            ending += f" Method: {design.title}."
        if of_kind(design.notes, Kind.EXAMPLE):
            ending += " This is an example, not the state’s real network."
        # The sidebar has the notes about the inputs, and the answer says what is proven.
        said = (*design.brief.notes, *of_kind(design.notes, Kind.PROVEN, Kind.UNPROVEN))
        return " ".join([ending, *(note for note in design.notes if note not in said)])
