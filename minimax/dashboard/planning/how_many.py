"""How many stations? The fewest for a distance, and the distance for each number."""

import math
import re
import threading
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import panel as pn
import panel_material_ui as pmui

import minimax
from minimax.dashboard.compare.contest import parse_sizes
from minimax.dashboard.ordering import in_order
from minimax.dashboard.planning.sections import message
from minimax.dashboard.runner import Progress
from minimax.dashboard.state import State
from minimax.dashboard.task import Task
from minimax.dashboard.view import View, button, column, html, row, waiting
from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.design import Design, today_of
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.model.settings import LIMITS, check
from minimax.model.units import MILES, Unit, titled
from minimax.plots.trade_off import TradeOff


class Sweep(NamedTuple):
    """The designs so far, and the number of stations that is being tried."""

    designs: tuple[Design, ...]
    size: int


def parse_distance(text: str, unit: Unit) -> float:
    """A distance typed in `unit`, in the region's own."""
    text = text.strip().removesuffix(unit.symbol).strip()
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text):
        text = text.replace(",", "")
    try:
        return check("radius", float(text.replace(",", ".")) / unit.factor)
    except ValueError:
        raise InputError("Enter a distance above zero, such as 50.") from None


def _in_unit(text: str, unit: Unit) -> str:
    """The library writes km. Miles are rounded up, so that a distance said to work does."""

    def miles(match: re.Match[str]) -> str:
        value = float(match[1].replace(",", "")) * unit.factor
        return f"{math.ceil(100 * value - 0.05) / 100:,g} {unit.symbol}"

    return re.sub(r"(\d[\d,.]*) km\b", miles, text) if unit == MILES else text


def _fewest(brief: Brief, unit: Unit, **options: Any) -> Design:
    try:
        design = minimax.design(brief, **options)
    except InputError as error:
        raise InputError(_in_unit(str(error), unit), error.field) from None
    notes = (note if note in brief.notes else _in_unit(note, unit) for note in design.notes)
    return replace(design, notes=tuple(Note(Kind.SENTENCE, text=note) for note in notes))


def usual_sizes(n: int, brief: Brief) -> list[int]:
    """About eight numbers of stations, up to twice the one in hand."""
    most = LIMITS["n"][1] if brief.listed is None else min(LIMITS["n"][1], len(brief.listed))
    top = min(max(2 * n, 8), most)
    return sorted({min(n, int(most)), *(math.ceil(top * k / 8) for k in range(1, 9))})


def sweep(
    brief: Brief,
    sizes: list[int],
    options: dict[str, Any],
    progress: Progress,
    stop: threading.Event,
) -> tuple[Design, ...]:
    """Today's network, if there is one, and a design of each size. Stop keeps those finished."""
    designs = tuple(filter(None, [today_of(brief)]))
    for size in sizes:
        progress(Sweep(designs, size))
        design = minimax.design(brief, size, **options, stop=stop)
        if design.stopped:
            break
        designs += (design,)
    return designs


class HowMany(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.task, self.designs = Task(state), tuple[Design, ...]()
        self._searching = False
        look = {"size": "small", "sizing_mode": "stretch_width", "margin": (6, 0, 0, 0)}
        self.distance = pmui.TextInput(**look)
        self.sizes = pmui.TextInput(label="Numbers to try", placeholder="1, 2, 5, 10", **look)
        self._find = button("Find the fewest", partial(in_order, self.find))
        self._chart_button = button("Draw the chart", partial(in_order, self.chart))
        for control in (self._find, self._chart_button):
            control.param.update(align="end", margin=(0, 0, 4, 0), sizing_mode="fixed", width=120)
        self._answer, self._status = html(margin=(8, 0, 0, 0)), html(margin=(8, 0, 0, 0))
        self._plot = TradeOff(lambda index: in_order(partial(self.open, index)))
        self._chart = column(
            pn.pane.Bokeh(self._plot.figure, sizing_mode="stretch_width", margin=(6, 0, 0, 0)),
            html('<p class="muted">Click a dot to open that design.</p>'),
        )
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
            self._chart,
        )
        self.follow(self._clear, "baseline")
        self.follow(self._draw, "wanted_unit", "design")
        self.follow(self._draw, "running", "place", "snapshot", "problem", of=self.task)
        self.follow(self._follow_search, "running", "place")

    def find(self) -> None:
        """Look for the fewest stations as the main run; or stop that, if it is under way."""
        state = self.state
        if self._searching:
            state.stop()
            return
        try:
            radius = parse_distance(self.distance.value, state.unit)
            if state.running:
                raise InputError("A run is under way. Stop it first, or wait for it.")
            if (options := state.options("n")) is None:
                raise InputError(state.problem)
        except InputError as error:
            self._answer.param.update(**message(str(error)))
            return
        self._searching = True
        state.run(partial(_fewest, state.brief, state.unit, radius=radius, **options))

    def chart(self) -> None:
        """Make a design of each size; or stop that, if it is under way."""
        state = self.state
        if self.task.running:
            self.task.stop()
            return
        try:
            if (options := state.options()) is None:
                raise InputError(state.problem)
            n = options.pop("n")
            sizes = parse_sizes(self.sizes.value) or usual_sizes(n, state.brief)
        except InputError as error:
            self.task.problem = str(error).replace("Sizes:", "Numbers to try:")
            return
        self.task.start(partial(sweep, state.brief, sizes, options), self._finish)

    def open(self, index: int) -> None:
        if index in range(len(self.designs)):
            self.state.show(self.designs[index])
            self._take_count()

    def _take_count(self) -> None:
        if count := len(self.state.design.sites):
            self.state.enter("n", str(count))

    def _finish(self, designs: tuple[Design, ...]) -> None:
        self.designs = designs
        self._draw()

    def _clear(self) -> None:
        self.designs, self._searching = (), False
        self.task.abandon()
        self._follow_search()
        self._draw()

    def _follow_search(self) -> None:
        state, design, problem, words = self.state, self.state.design, "", ""
        if self._searching and state.running:
            words = waiting(state.place) or "Trying numbers of stations…"
        elif self._searching:
            self._searching, problem = False, state.problem
            if not problem and design is not None and design.notes:
                words = design.notes[-1]
                self._take_count()
        self._find.label = "Stop searching" if self._searching else "Find the fewest"
        self._answer.param.update(**message(problem, words))

    def _draw(self) -> None:
        state, live = self.state, self.task.snapshot
        if live is not None:
            self.designs = live.designs
        self.distance.label = titled("Distance", state.unit.symbol)
        self._chart_button.label = "Stop the chart" if self.task.running else "Draw the chart"
        words = f"Trying {live.size:,}…" if live else "Starting…" * self.task.running
        self._status.param.update(**message(self.task.problem, waiting(self.task.place) or words))
        self._chart.visible = bool(self.designs)
        self._plot.draw(self.designs, state.unit, state.design)
