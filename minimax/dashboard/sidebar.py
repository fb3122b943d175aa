"""The question below the region, top to bottom: number of stations, q, Run."""

from html import escape

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.controls import Choice
from minimax.dashboard.fields import FIELDS
from minimax.dashboard.ordering import in_order
from minimax.dashboard.state import State
from minimax.dashboard.view import View, column, html
from minimax.methods.registry import METHODS

FOLDED = ("time_limit", "samples", "particles", "iterations", "post_iterations", "seed")

METHOD_HINTS = {
    "mmc-pso": "The paper’s method, for the shortest worst case.",
    "minimaxpro": "Gives up to 5 % of the worst case for sites that spread along each axis.",
    "mmc": "Minimax clustering from one start, without the swarm.",
    "principal-points": "Shortens the mean distance, not the worst.",
    "fff": "Fast flexible filling: the centres of Ward clusters.",
    "bip": "Set covering among 1,000 candidate sites.",
    "maxpro": "Spreads the projections, whatever the worst case.",
}


_PLAIN_ONLY = (
    '<p class="prompt">This tab uses the plain region. It leaves out the existing stations, '
    "excluded areas, candidates and points to cover that are set on the Map tab.</p>"
)


class Sidebar(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._inputs = {name: self._input(name) for name in FIELDS if name not in FOLDED}

        button = {"size": "large", "sizing_mode": "stretch_width", "disable_elevation": True}
        self._run = pmui.Button(label="Run", variant="contained", margin=(0, 8, 0, 0), **button)
        self._stop = pmui.Button(label="Stop", variant="outlined", margin=0, **button)
        self._run.on_click(lambda event: state.start())
        self._stop.on_click(lambda event: state.stop())
        self._improve = pmui.Button(
            label="Keep improving",
            variant="outlined",
            margin=(8, 0, 0, 0),
            **button,
        )
        self._improve.on_click(lambda event: state.start(improve=True))
        self._problem = html(margin=(12, 0, 0, 0), css_classes=["problem-note"])
        self._method = Choice(
            label="Method",
            options=list(state.param.method.names),
            sizing_mode="stretch_width",
            margin=(8, 0, 3, 0),
        )
        self._method.param.watch(self._choose_method, "index")
        self._method_hint = html(margin=(0, 0, 10, 14))
        self._buttons = pn.Row(
            self._run, self._stop, sizing_mode="stretch_width", margin=(10, 0, 0, 0)
        )
        self._advanced = column()
        self._folded = pmui.Accordion(
            ("Advanced settings", self._advanced),
            title_variant="body2",
            elevation=0,
            disable_gutters=True,
            sizing_mode="stretch_width",
            margin=(12, 0, 0, 0),
            sx={"& .MuiAccordionDetails-root": {"p": 0}},
        )
        self._folded.param.watch(lambda event: in_order(self._build_advanced), "active")
        self._plain = html(_PLAIN_ONLY, margin=(0, 0, 8, 0))
        self.layout = pn.Column(
            self._plain,
            self._inputs["n"],
            self._inputs["q"],
            self._buttons,
            self._improve,
            self._problem,
            self._folded,
            sizing_mode="stretch_width",
            margin=(10, 0, 0, 0),
        )
        self.follow(self._show_mode, "mode", "tab", "brief")
        self.follow(self._show_typed, "typed")
        self.follow(self._show_method, "method")
        self.follow(self._unfold, "problem")
        self.follow(self._show_errors, "errors", "problem", "brief", "tab")
        self.follow(self._show_running, "running", "design")
        # After two quick updates, as when a run fails at once, a Material widget can send the
        # older value back. Left alone, that would disable Run for good.
        for control in (self._run, self._stop, self._improve):
            control.param.watch(lambda event: self._show_running(), "disabled")

    def _build_advanced(self) -> None:
        """Left until the fold is opened, so that the first map does not wait for it."""
        if self._advanced.objects:
            return
        self._inputs |= {name: self._input(name) for name in FOLDED}
        self._show_mode()
        self._show_errors()
        self._advanced.objects = [
            self._method,
            self._method_hint,
            html('<p class="muted">Effort: how hard to search</p>'),
            pmui.RadioButtonGroup.from_param(
                self.state.param.effort,
                label="",
                size="small",
                sizing_mode="stretch_width",
                margin=(2, 0, 6, 0),
                sx={"& .MuiToggleButton-root": {"textTransform": "none"}},
            ),
            pmui.Switch.from_param(self.state.param.polish, margin=0),
            html('<p class="muted">Off: the paper’s mMc-PSO alone.</p>', margin=(0, 0, 12, 0)),
            html('<p class="muted">A blank field is chosen for you.</p>'),
            *(self._inputs[name] for name in FOLDED),
        ]

    def _input(self, name: str) -> pmui.TextInput:
        # A number input would silently undo "2.5" or "ten"; text can be answered with a message.
        widget = pmui.TextInput(
            label=FIELDS[name].label,
            value=self.state.typed[name],
            size="small" if name in FOLDED else "medium",
            sizing_mode="stretch_width",
            margin=(10, 0),
            sx={"& .MuiFormHelperText-root": {"mr": 0}},
        )
        widget.param.watch(lambda event: self._enter(name, event.new), "value")
        widget.param.watch(lambda *events: self._show_errors(), ["error_state", "helper_text"])
        return widget

    def _enter(self, name: str, text: str) -> None:
        if text != self.state.typed[name]:
            self.state.enter(name, text)

    def _show_typed(self) -> None:
        for name, widget in self._inputs.items():
            widget.value = self.state.typed[name]

    def _hint(self, name: str) -> str:
        if name == "n" and self.state.brief.existing and self.state.tab == "Map":
            return "New ones, on top of the existing stations."
        return FIELDS[name].hint

    def _choose_method(self, event: object) -> None:
        self.state.method = self.state.param.method.names.get(self._method.value, self.state.method)

    def _show_method(self) -> None:
        self._method.index = self._method.options.index(METHODS[self.state.method].title)
        self._method_hint.object = f'<p class="muted note">{METHOD_HINTS[self.state.method]}</p>'

    def _unfold(self) -> None:
        if self.state.problem and any(name in FOLDED for name in self.state.errors):
            self._folded.active = [0]

    def _show_mode(self) -> None:
        self.layout.visible = self.state.mode == "ask"
        self._plain.visible = self.state.tab != "Map" and not self.state.brief.plain
        # The other tabs have their own button, and choose their own methods.
        limit = [widget for name, widget in self._inputs.items() if name == "time_limit"]
        for part in (self._buttons, self._improve, self._method, self._method_hint, *limit):
            part.visible = self.state.tab == "Map"

    def _show_errors(self) -> None:
        errors, problem = self.state.errors, self.state.problem
        for name, widget in self._inputs.items():
            widget.param.update(
                error_state=name in errors, helper_text=errors.get(name, self._hint(name))
            )
        self._problem.param.update(
            object=f'<p class="problem" role="alert">{escape(problem)}</p>', visible=bool(problem)
        )

    def _show_running(self) -> None:
        running = self.state.running
        self._run.disabled = running
        self._stop.disabled = not running
        design = self.state.design
        self._improve.disabled = running or design is None or not len(design.sites)
