"""The assessment of the plan's readings: its sentences, its table and its two charts."""

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import panel as pn

from minimax.analysis.air.assessment import Assessment, assessment_of
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.chart_panel import ChartPanel
from minimax.dashboard.tabs.readings.readings_table import ReadingsTable
from minimax.dashboard.view import RedrawGuard, TabView, View, action, file_stem, follow
from minimax.model.air.checks import cautions
from minimax.model.brief import Brief
from minimax.model.note import Notes, of_kind
from minimax.model.note_kinds import AirNote
from minimax.model.units import Unit
from minimax.writers.air_words import NO_COMPLIANCE, what_was_read
from minimax.writers.export import encode_assessment

if TYPE_CHECKING:
    import holoviews as hv

DOWNLOADS = {"xlsx": "Workbook", "html": "Report"}
#: The pixels of the series' height. The matrix has the rest. Chosen.
SERIES_HEIGHT = 220
#: The pixels that a laptop leaves for the matrix's rows, and those of a name beside one. Chosen.
MATRIX_HEIGHT, NAME_SIZES = 380, (7, 12)


class Assessed(NamedTuple):
    """An assessment, with all that is slow to work out from it."""

    assessment: Assessment
    cautions: Notes
    findings: list[str]
    has_matrix: bool


def _assess(brief: Brief, unit: Unit) -> Assessed:
    assessment = assessment_of(brief)
    warnings = *of_kind(assessment.notes, AirNote.SIMULATED), *cautions(assessment.kriging)
    has_matrix = len(assessment.correlations[0]) > 0
    return Assessed(assessment, warnings, assessment.findings(unit), has_matrix)


def _matrix(assessment: Assessment) -> list["hv.Overlay"]:
    from minimax.plots.interactive.air import correlation_chart

    return [correlation_chart(assessment)]


def _series(assessment: Assessment, row: int) -> list["hv.Overlay"]:
    from minimax.plots.interactive.air import series_chart

    return [series_chart(assessment, row)]


class ReadingsTab(TabView):
    """The sentences at the head of the tab. It assesses the readings only while it is open."""

    downloads, no_compliance = DOWNLOADS, NO_COMPLIANCE
    what_was_read = staticmethod(what_was_read)

    def __init__(self, store: Store, slot: pn.Column) -> None:
        super().__init__(store)
        self.task, self._guard = Task(store.tasks), RedrawGuard()
        self.assessed: Assessed | None = None
        self.table = ReadingsTable(store, self._draw_series)
        self.matrix, self.series = ChartPanel(store), ChartPanel(store)
        self.series.layout.param.update(sizing_mode="stretch_width", height=SERIES_HEIGHT)
        self._slot = slot
        follow(store, self._follow_plan, "brief", "tab", "wanted_unit")

    def parts(self) -> dict[str, View]:
        return {"summary": self, "detail": self.table}

    def _follow_plan(self) -> None:
        brief, unit = self.store.brief, self.store.wanted_unit
        inputs = brief.readings, brief.region, brief.existing, brief.stations.names, brief.title
        if self.store.tab != "readings" or not self._guard.changed(*inputs, unit):
            return
        self.task.cancel()
        self.assessed = self.task.error = None
        self.table.show(None)
        self.matrix.clear()
        self.series.clear()
        if brief.readings:
            self.task.start(lambda *_: _assess(brief, unit), self._show)

    def _show(self, assessed: Assessed) -> None:
        self.assessed, assessment = assessed, assessed.assessment
        self.table.show(assessment)
        charts = [self.matrix, self.series] if assessed.has_matrix else [self.series]
        self._slot.objects = [chart.layout for chart in charts]
        if assessed.has_matrix:
            size = MATRIX_HEIGHT // len(assessment.correlations[0])
            size = min(max(size, NAME_SIZES[0]), NAME_SIZES[1])
            self.matrix.draw(partial(_matrix, assessment), assessment, tick_size=size)
        self._draw_series()

    def _draw_series(self) -> None:
        if self.assessed and self.assessed.assessment.readings.are_daily:
            inputs = self.assessed.assessment, self.table.picked
            self.series.draw(partial(_series, *inputs), *inputs, legends=1)

    @action
    def download(self, kind: str) -> None:
        store = self.store
        if kind in DOWNLOADS and self.assessed:
            make = partial(encode_assessment, self.assessed.assessment, kind, store.wanted_unit)
            stem = file_stem(store.plan.title or store.region.name)
            self.send_file(f"{stem}-assessment.{kind}", make)
