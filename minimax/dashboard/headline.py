"""The answer in one figure, and what the run is doing."""

from html import escape

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.state import State
from minimax.dashboard.view import STARTING, View, html
from minimax.plots import style
from minimax.result import STAGES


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
            "running",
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
        if shown is None and state.mode != "ask":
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
        count = len(shown.sites)
        stations = "1 station" if count == 1 else f"{count:,} stations"
        if state.snapshot is not None:
            colour, words = style.MUTED, "The best so far. The search is still going."
        elif state.design.exact:
            colour = style.INK
            words = (
                f"With {stations}, no point of {name} is farther than this from its nearest one."
            )
        else:
            colour, words = style.INK, "The longest found: the true worst case may be longer."
        if state.snapshot is None:
            least = state.unit.at_least(state.design.lower_bound)
            words += f" No layout of {stations} can do better than {least}."
        length = state.unit.length(shown.radius)
        if state.snapshot is None and state.region.outline is None:
            length += f' <span class="step">{"exact" if state.design.exact else "estimate"}</span>'
        return f'<p class="headline" style="color: {colour}">{length}</p><p>{words}</p>'

    def _activity(self) -> str:
        state = self.state
        if state.snapshot is not None:
            return f"{STAGES.get(state.snapshot.stage, state.snapshot.stage)}…"
        if state.compiling:
            then = "Your run starts right after." if state.running else "You can press Run now."
            return f"Compiling the solver, which is slow only the first time. {then}"
        if state.running:
            return STARTING
        if state.design is None:
            return ""
        seconds = f"{state.design.seconds:.1f} s"
        ending = (
            f"Stopped after {seconds}, with the best design so far."
            if state.design.stopped
            else f"Finished in {seconds}."
        )
        if state.design.method != "mmc-pso":
            ending += f" Method: {state.design.title}."
        # The sidebar already has the notes about the region.
        notes = [note for note in state.design.notes if note not in state.region.notes]
        return " ".join([ending, *notes])
