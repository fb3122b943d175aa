"""The question below the region, top to bottom: number of stations, q, Run."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.runtime.workarounds import insist, on_edit
from minimax.dashboard.state import searches
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.fields import FIELDS
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, button, column, fold, html, note_lines, tell
from minimax.dashboard.widgets.choice import Choice
from minimax.methods.registry import METHODS
from minimax.model.settings import EFFORTS

FOLDED = ("time_limit", "samples", "particles", "iterations", "post_iterations", "seed")

_PLAIN_ONLY = (
    '<p class="prompt">This tab uses the plain region. It leaves out the existing stations, '
    "excluded areas, candidates and points to cover that are set on the Map tab.</p>"
)


class Question(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._inputs = {name: self._input(name) for name in FIELDS if name not in FOLDED}
        large: dict[str, Any] = {"size": "large", "sx": {}}
        self._run = button("Run", partial(searches.run, store), True, margin=(0, 8, 0, 0), **large)
        self._stop = button("Stop", store.search.stop, **large)
        self._improve = button(
            "Keep improving", partial(searches.improve, store), margin=(8, 0, 0, 0), **large
        )
        self._buttons = pn.Row(
            self._run, self._stop, sizing_mode="stretch_width", margin=(10, 0, 0, 0)
        )
        self._problem = html(margin=(12, 0, 0, 0), css_classes=["problem-note"])
        self._method = Choice(
            label="Method",
            options=[method.title for method in METHODS.values()],
            sizing_mode="stretch_width",
            margin=(8, 0, 3, 0),
        )
        self._method_hint = html(margin=(0, 0, 10, 14))
        self._effort = pmui.RadioButtonGroup(
            options={effort.title(): effort for effort in EFFORTS},
            label="",
            size="small",
            sizing_mode="stretch_width",
            margin=(2, 0, 6, 0),
            sx={"& .MuiToggleButton-root": {"textTransform": "none"}},
        )
        self._polish = pmui.Switch(label="Exact polish", margin=0)
        on_edit(self._method, "index", lambda index: store.choose("method", list(METHODS)[index]))
        on_edit(self._effort, "value", partial(store.choose, "effort"))
        on_edit(self._polish, "value", partial(store.choose, "polish"))
        self._advanced = column()
        self._fold = fold("Advanced settings", self._advanced, margin=(12, 0, 0, 0))
        on_edit(self._fold, "active", lambda active: self._build_advanced())
        self._plain = html(_PLAIN_ONLY, margin=(0, 0, 8, 0))
        self.layout = pn.Column(
            self._plain,
            self._inputs["n"],
            self._inputs["q"],
            self._buttons,
            self._improve,
            self._problem,
            self._fold,
            sizing_mode="stretch_width",
            margin=(10, 0, 0, 0),
        )
        self.follow(self._show_mode, "mode", "tab", "brief")
        self.follow(self._show_options, "options", "mistyped")
        self.follow(self._unfold, "problem")
        self.follow(self._show_mistakes, "mistakes", "problem", "brief", "tab")
        self.follow(self._enable, "design")
        self.follow(self._enable, "running", of=store.search)

    def _build_advanced(self) -> None:
        """Left until the fold is opened, so that the first map does not wait for it."""
        if self._advanced.objects:
            return
        self._inputs |= {name: self._input(name) for name in FOLDED}
        self._show_mode()
        self._show_mistakes()
        self._advanced.objects = [
            self._method,
            self._method_hint,
            html('<p class="muted">Effort: how hard to search</p>'),
            self._effort,
            self._polish,
            html('<p class="muted">Off: the paper’s mMc-PSO alone.</p>', margin=(0, 0, 12, 0)),
            html('<p class="muted">A blank field is chosen for you.</p>'),
            *(self._inputs[name] for name in FOLDED),
        ]

    def _input(self, name: str) -> pmui.TextInput:
        # A number input would silently undo "2.5" or "ten"; text can be answered with a message.
        widget = pmui.TextInput(
            label=FIELDS[name].label,
            value=self.store.typed(name),
            size="small" if name in FOLDED else "medium",
            sizing_mode="stretch_width",
            margin=(10, 0),
            sx={"& .MuiFormHelperText-root": {"mr": 0}},
        )
        on_edit(widget, "value", partial(self.store.enter, name))
        return widget

    def _show_options(self) -> None:
        options = self.store.options
        for name, widget in self._inputs.items():
            widget.value = self.store.typed(name)
        self._method.index = list(METHODS).index(options["method"])
        self._method_hint.object = note_lines([METHODS[options["method"]].about])
        self._effort.value, self._polish.value = options["effort"], bool(options["polish"])

    def _hint(self, name: str) -> str:
        if name == "n" and self.store.brief.existing and self.store.tab == "Map":
            return "New ones, on top of the existing stations."
        return FIELDS[name].hint

    def _unfold(self) -> None:
        if self.store.problem and any(name in FOLDED for name in self.store.mistakes):
            self._build_advanced()
            self._fold.active = [0]

    def _show_mode(self) -> None:
        self.layout.visible = self.store.mode is Mode.ASK
        self._plain.visible = self.store.tab != "Map" and not self.store.brief.plain
        # The other tabs have their own button, and choose their own methods.
        limit = [widget for name, widget in self._inputs.items() if name == "time_limit"]
        for part in (self._buttons, self._improve, self._method, self._method_hint, *limit):
            part.visible = self.store.tab == "Map"

    def _show_mistakes(self) -> None:
        mistakes = self.store.mistakes
        for name, widget in self._inputs.items():
            insist(
                widget,
                error_state=name in mistakes,
                helper_text=mistakes.get(name, self._hint(name)),
            )
        tell(self._problem, self.store.problem)

    def _enable(self) -> None:
        running, design = self.store.search.running, self.store.design
        insist(self._run, disabled=running)
        insist(self._stop, disabled=not running)
        insist(self._improve, disabled=running or design is None or not len(design.sites))
