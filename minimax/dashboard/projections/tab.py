"""The controls of the miniMaxPro tab, and which panel is on show."""

import re
from collections.abc import Callable
from functools import partial

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.axes import AxisPicker
from minimax.dashboard.downloads import Downloads
from minimax.dashboard.frames import pace
from minimax.dashboard.projections import panels, report
from minimax.dashboard.projections.study import Study, complete, plan
from minimax.dashboard.state import State
from minimax.dashboard.task import Task, TaskBar
from minimax.dashboard.view import View, html
from minimax.plots.projection_arrays import MATRIX_AXES

PANELS: dict[str, tuple[str, Callable[[], panels.Panel]]] = {
    "pair": ("Before and after", panels.SideBySide),
    "matrix": ("Scatter matrix", panels.Matrix),
    "metrics": ("Metrics against k", panels.Charts),
    "tables": ("Tables", panels.Tables),
}
FILES = {
    "png": "Figure PNG",
    "svg": "SVG",
    "pdf": "PDF",
    "csv": "Stations CSV",
    "metrics.csv": "Metrics CSV",
    "xlsx": "Excel",
}


class Projections(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.task = Task(state)
        self.study: Study | None = None
        first = panels.SideBySide()
        self.panels: dict[str, panels.Panel] = {"pair": first}
        self._drawn: object = None
        self.allowance = pmui.IntSlider(
            label="Allowance in %", start=0, end=30, value=5, width=200, margin=(0, 26, 0, 8)
        )
        self.allowance.param.watch(lambda event: self._adjust(), "value_throttled")
        self.chooser = pmui.RadioButtonGroup(
            options={"Before and after": "pair"},
            size="small",
            margin=(0, 16, 0, 0),
            align="center",
            sx={
                "& .MuiToggleButton-root": {
                    "textTransform": "none",
                    "py": "4px",
                    "whiteSpace": "nowrap",
                    "width": "auto",
                }
            },
        )
        self._picker = AxisPicker(state)
        self._axes = pn.Row(self._picker.layout, margin=0)
        self._summary = html(css_classes=["gains"], margin=(4, 0, 6, 0), min_height=46)
        self._legend = html(margin=(4, 0, 0, 0))
        self._notes = html(css_classes=["projection-notes"], align="center")
        self._downloads = Downloads(
            state.jobs,
            self._file,
            width=430,
            margin=0,
            stylesheets=[".row:has(:nth-child(5)) { flex-wrap: nowrap; }"],
        )
        self._slots = {name: pn.Column(sizing_mode="stretch_both", margin=0) for name in PANELS}
        bar = TaskBar(self.task, "Run miniMaxPro", self.start)
        bar.layout.align = "center"
        self.layout = pn.Column(
            pn.Row(self.allowance, bar.layout, sizing_mode="stretch_width"),
            self._summary,
            pn.Row(self.chooser, self._axes, sizing_mode="stretch_width", margin=(0, 0, 4, 0)),
            *self._slots.values(),
            self._legend,
            pn.Row(self._notes, self._downloads, sizing_mode="stretch_width", min_height=32),
            sizing_mode="stretch_both",
            styles={"min-width": "0"},
        )
        self.follow(self._reset, "region")
        self.follow(self._draw, "pair", "wanted_unit")
        self.follow(self._draw, "value", of=self.chooser)
        self.follow(self._draw, "snapshot", "running", of=self.task)
        pace(self.task, first.after.worst, first.after.sites)

    def start(self) -> None:
        state = self.state
        if (arguments := state.arguments()) is None:
            return
        start = state.minimax_design(arguments)
        study = plan(state.region, arguments, self.allowance.value, start, self._shown)
        self.task.start(partial(complete, study), self._finish)

    def _adjust(self) -> None:
        # Once there is something to compare with, the slider answers by itself.
        if self._shown is not None and self._shown.allowance != self.allowance.value:
            self.start()

    def _finish(self, study: Study) -> None:
        self.study = study
        with pn.io.hold():
            self._draw()

    @property
    def _shown(self) -> Study | None:
        study = self.study if self.task.snapshot is None else self.task.snapshot.study
        return study if study and study.region is self.state.region else None

    def _reset(self) -> None:
        self.study = None
        names = list(PANELS) if self.state.region.dimension > 2 else ["pair", "tables"]
        self.chooser.param.update(options={PANELS[name][0]: name for name in names}, value="pair")
        self._draw()

    def _draw(self) -> None:
        state, study, name = self.state, self._shown, self.chooser.value or "pair"
        ready = study is not None and study.designs is not None and not self.task.running
        self._downloads.rows = [["", [list(file) for file in FILES.items()]]] if ready else []
        inputs = state.region, state.pair, state.unit, study, name
        if inputs == self._drawn:
            return
        self._drawn = inputs
        if name not in self.panels:
            self.panels[name] = PANELS[name][1]()
        panel = self.panels[name]
        panel.draw(state, study)
        self._slots[name].objects = [panel.layout]
        for other, slot in self._slots.items():
            slot.visible = other == name
        partial_matrix = name == "matrix" and state.region.dimension > MATRIX_AXES
        self._axes.visible = name == "pair" or partial_matrix
        self._picker.up.visible = name == "pair"
        self._legend.object = f'<div class="legend muted">{panel.legend(state)}</div>'
        self._summary.object = report.summary(study, state.unit)
        self._notes.object = report.notes(study, state.design)

    def _file(self, kind: str) -> tuple[str, Callable[[], bytes]]:
        state, study = self.state, self.study
        assert study is not None
        stem = re.sub(r"\W+", "-", state.region.name.lower())[:60].strip("-") or "region"
        make = partial(report.encode, study, kind, state.unit, self.chooser.value, state.pair)
        return f"{stem}-minimaxpro.{kind}", make
