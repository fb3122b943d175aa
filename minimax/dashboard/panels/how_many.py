"""How many stations? The fewest for a distance, and the distance for each number."""

import math
import threading
from functools import partial
from typing import Any, NamedTuple

import panel as pn
import panel_material_ui as pmui

from minimax import api
from minimax.dashboard.panels.size_chart import SizeChart
from minimax.dashboard.runtime.task import Report, Task
from minimax.dashboard.runtime.workarounds import in_order, when_shown
from minimax.dashboard.state import searches
from minimax.dashboard.state.fields import parse_distance, parse_sizes
from minimax.dashboard.state.searches import with_count
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, button, column, html, row, tell, waiting
from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.design import Design, today_of
from minimax.model.note import of_kind
from minimax.model.note_kinds import Kind
from minimax.model.units import titled

_ANSWERS = Kind.FEWEST, Kind.STOPPED_SHORT, Kind.EXISTING_ARE_ENOUGH


class Sweep(NamedTuple):
    """The designs so far, and the number of stations that is being tried."""

    designs: tuple[Design, ...]
    size: int


def usual_sizes(n: int, brief: Brief) -> list[int]:
    """About eight numbers of stations, up to twice the one in hand."""
    top = min(max(2 * n, 8), brief.most_sites)
    return sorted({min(n, brief.most_sites), *(math.ceil(top * k / 8) for k in range(1, 9))})


def sweep(
    brief: Brief,
    sizes: list[int],
    options: dict[str, Any],
    report: Report,
    stop: threading.Event,
) -> tuple[Design, ...]:
    """Today's network, if there is one, and a design of each size. Stop keeps those finished."""
    designs = tuple(filter(None, [today_of(brief)]))
    for size in sizes:
        report(Sweep(designs, size))
        design = api.design(brief, size, **options, stop=stop)
        if design.stopped:
            break
        designs += (design,)
    return designs


class HowMany(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.task, self.designs = Task(store.tasks, is_search=True), tuple[Design, ...]()
        self._searching = False
        look = {"size": "small", "sizing_mode": "stretch_width", "margin": (6, 0, 0, 0)}
        self.distance = pmui.TextInput(**look)
        self.sizes = pmui.TextInput(label="Numbers to try", placeholder="1, 2, 5, 10", **look)
        beside: dict[str, Any] = {"align": "end", "margin": (0, 0, 4, 0), "sizing_mode": "fixed"}
        self._find = button("Find the fewest", self.find, width=120, **beside)
        self._chart_button = button("Draw the chart", self.chart, width=120, **beside)
        self._answer, self._status = html(margin=(8, 0, 0, 0)), html(margin=(8, 0, 0, 0))
        self._plot = SizeChart(lambda index: in_order(partial(self.open, index)))
        self._chart = column(
            pn.pane.Bokeh(self._plot.figure, sizing_mode="stretch_width", margin=(6, 0, 0, 0)),
            html('<p class="muted">Click a dot to open that design.</p>'),
        )
        self._chart.visible = False
        self.layout = column(
            row(self.distance, self._find),
            self._answer,
            html(
                '<p class="muted">Or chart the worst case against the number of stations. '
                "Leave the field blank for a range of numbers.</p>",
                margin=(10, 0, 0, 0),
            ),
            row(self.sizes, self._chart_button),
            self._status,
            when_shown(self._chart, has_plot=True),
        )
        self._brief = store.brief
        self.follow(self._clear, "brief")
        self.follow(self._draw, "wanted_unit", "design")
        self.follow(self._draw, "running", "place", "progress", "error", of=self.task)
        self.follow(self._follow_search, "running", "place", of=store.search)

    def find(self) -> None:
        """Look for the fewest stations as the main run; or stop that, if it is under way."""
        store = self.store
        if self._searching:
            store.search.stop()
            return
        try:
            radius = parse_distance(self.distance.value, store.unit)
            if store.search.running:
                raise InputError("A run is under way. Stop it first, or wait for it.")
            searches.find_fewest(store, radius)
        except InputError as error:
            tell(self._answer, str(error))
            return
        self._searching = True
        self._follow_search()

    def chart(self) -> None:
        """Make a design of each size; or stop that, if it is under way."""
        store = self.store
        if self.task.running:
            self.task.stop()
            return
        try:
            options = store.arguments()
            n = options.pop("n")
            sizes = parse_sizes(self.sizes.value, self.sizes.label) or usual_sizes(n, store.brief)
        except InputError as error:
            self.task.error = error
            return
        self.task.start(partial(sweep, store.plan.brief_in_hand, sizes, options), self._finish)

    def open(self, index: int) -> None:
        if index in range(len(self.designs)):
            plan = with_count(self.store.plan.with_design(self.designs[index]))
            self.store.commit(plan, "open a design from the chart")

    def _finish(self, designs: tuple[Design, ...]) -> None:
        self.designs = designs
        self._draw()

    def _clear(self) -> None:
        """The chart answers one question, which only its people may change."""
        if not self.store.brief.same_siting(self._brief):
            self._brief, self.designs, self._searching = self.store.brief, (), False
            self.task.cancel()
            self._follow_search()
            self._draw()

    def _follow_search(self) -> None:
        store, design, problem, words = self.store, self.store.design, "", ""
        if self._searching and store.search.running:
            words = waiting(store.search.place) or "Trying numbers of stations…"
        elif self._searching:
            self._searching, problem = False, store.problem
            if not problem and design is not None:
                words = " ".join(map(store.voice.say, of_kind(design.notes, *_ANSWERS)))
        self._find.label = "Stop searching" if self._searching else "Find the fewest"
        tell(self._answer, problem, words)

    def _draw(self) -> None:
        store, live = self.store, self.task.progress
        if live is not None:
            self.designs = live.designs
        self.distance.label = titled("Distance", store.unit.symbol)
        self._chart_button.label = "Stop the chart" if self.task.running else "Draw the chart"
        words = f"Trying {live.size:,}…" if live else "Starting…" * self.task.running
        problem = store.voice.explain(self.task.error) if self.task.error else ""
        tell(self._status, problem, waiting(self.task.place) or words)
        self._chart.visible = bool(self.designs)
        self._plot.draw(self.designs, store.unit, store.design)
