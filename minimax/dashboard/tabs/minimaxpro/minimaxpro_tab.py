"""The controls of the miniMaxPro tab, and which exhibit is on show."""

from collections.abc import Callable
from functools import partial

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.map.axes import AxisPicker
from minimax.dashboard.map.pacing import pace
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.runtime.workarounds import on_edit
from minimax.dashboard.state.searches import minimax_design
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.minimaxpro import exhibits, summary
from minimax.dashboard.tabs.minimaxpro.trial import Trial, complete, next_trial
from minimax.dashboard.tabs.task_bar import TaskBar
from minimax.dashboard.view import View, html
from minimax.dashboard.widgets.downloads import Downloads, file_stem
from minimax.errors import InputError
from minimax.plots.projection_arrays import MATRIX_AXES

EXHIBITS: dict[str, tuple[str, Callable[[], exhibits.Exhibit]]] = {
    "pair": ("Before and after", exhibits.BeforeAndAfter),
    "matrix": ("Scatter matrix", exhibits.Matrix),
    "metrics": ("Metrics against k", exhibits.MetricsAgainstK),
    "tables": ("Tables", exhibits.Tables),
}
FILES = {
    "png": "Figure PNG",
    "svg": "SVG",
    "pdf": "PDF",
    "csv": "Stations CSV",
    "metrics.csv": "Metrics CSV",
    "xlsx": "Excel",
}


class MiniMaxProTab(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.task = Task(store.tasks, is_search=True)
        self.trial: Trial | None = None
        first = exhibits.BeforeAndAfter()
        self.exhibits: dict[str, exhibits.Exhibit] = {"pair": first}
        self._drawn: object = None
        self.allowance = pmui.IntSlider(
            label="Allowance in %", start=0, end=30, value=5, width=200, margin=(0, 26, 0, 8)
        )
        on_edit(self.allowance, "value_throttled", lambda allowance: self._adjust())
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
        self._picker = AxisPicker(store)
        self._axes = pn.Row(self._picker.layout, margin=0)
        self._summary = html(css_classes=["gains"], margin=(4, 0, 6, 0), min_height=46)
        self._legend = html(margin=(4, 0, 0, 0))
        self._notes = html(css_classes=["projection-notes"], align="center")
        self._downloads = Downloads(
            store.tasks,
            self._file,
            width=430,
            margin=0,
            sizing_mode=None,
            css_classes=["one-line"],
        )
        self._slots = {name: pn.Column(sizing_mode="stretch_both", margin=0) for name in EXHIBITS}
        bar = TaskBar(store, self.task, "Run miniMaxPro", self.start)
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
        on_edit(self.chooser, "value", lambda name: self._draw())
        self.follow(self._draw, "progress", "running", of=self.task)
        pace(self.task, first.after.worst, first.after.sites)

    def start(self) -> None:
        store = self.store
        try:
            arguments = store.arguments("time_limit", "method")
        except InputError:  # The sidebar says which field is mistyped.
            return
        start = minimax_design(store, arguments)
        trial = next_trial(store.region, arguments, self.allowance.value, start, self._shown)
        self.task.start(partial(complete, trial), self._finish)

    def _adjust(self) -> None:
        # Once there is something to compare with, the slider answers by itself.
        if self._shown is not None and self._shown.allowance != self.allowance.value:
            self.start()

    def _finish(self, trial: Trial) -> None:
        self.trial = trial

    @property
    def _shown(self) -> Trial | None:
        trial = self.trial if self.task.progress is None else self.task.progress.trial
        return trial if trial and trial.region is self.store.region else None

    def _reset(self) -> None:
        self.task.cancel()
        self.trial = None
        names = list(EXHIBITS) if self.store.region.dimension > 2 else ["pair", "tables"]
        self.chooser.param.update(options={EXHIBITS[name][0]: name for name in names}, value="pair")
        self._draw()

    def _draw(self) -> None:
        store, trial, name = self.store, self._shown, self.chooser.value or "pair"
        ready = trial is not None and trial.designs is not None and not self.task.running
        self._downloads.rows = [["", [list(file) for file in FILES.items()]]] if ready else []
        inputs = store.region, store.pair, store.unit, trial, name
        if inputs == self._drawn:
            return
        self._drawn = inputs
        if name not in self.exhibits:
            self.exhibits[name] = EXHIBITS[name][1]()
        exhibit = self.exhibits[name]
        exhibit.draw(store, trial)
        self._slots[name].objects = [exhibit.layout]
        for other, slot in self._slots.items():
            slot.visible = other == name
        partial_matrix = name == "matrix" and store.region.dimension > MATRIX_AXES
        self._axes.visible = name == "pair" or partial_matrix
        self._picker.up.visible = name == "pair"
        self._legend.object = f'<div class="legend muted">{exhibit.legend(store)}</div>'
        self._summary.object = summary.gains(trial, store.unit)
        self._notes.object = summary.notes(trial, store.design)

    def _file(self, kind: str) -> tuple[str, Callable[[], bytes]]:
        store, trial = self.store, self.trial
        assert trial is not None
        stem = file_stem(store.region.name)
        make = partial(summary.encode, trial, kind, store.unit, self.chooser.value, store.pair)
        return f"{stem}-minimaxpro.{kind}", make
