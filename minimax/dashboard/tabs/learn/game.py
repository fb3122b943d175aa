"""Lesson 3: place seven stations by hand, against the solver."""

from functools import cache, partial

import numpy as np

from minimax import api
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.learn.lesson import Lesson, pixel
from minimax.dashboard.view import action, item_at
from minimax.methods.paper.lesson_examples import SQUARE, STATIONS
from minimax.model.design import Design
from minimax.plots.lessons import pictures
from minimax.plots.lessons.svg import WHOLE
from minimax.writers.spreadsheets import Columns

STEPS = {"ArrowLeft": (-1, 0), "ArrowRight": (1, 0), "ArrowUp": (0, 1), "ArrowDown": (0, -1)}
#: How far an arrow key moves a station, as a share of the square's side; and with Shift.
SHORT_STEP, LONG_STEP = 0.01, 0.05
#: The button places a station this share of the way from the middle to the worst gap.
TOWARDS_GAP = 0.7


@cache
def _solutions() -> tuple[Design, ...]:
    """The paper's design and the polished one. Every tab would get the same from one seed."""
    return tuple(
        api.design("cube:2", STATIONS, effort="quick", polish=polish) for polish in (False, True)
    )


class Game(Lesson):
    """The lesson in which the user places stations in a square, against the solver's score."""

    stem = "seven-stations"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.sites, self.count, self.steps = np.empty((0, 2)), STATIONS, STEPS
        self.rivals: tuple[Design, ...] = ()
        #: The station that the arrow keys move.
        self.held: int | None = None
        self.revealed = False
        Task(store.tasks).start(
            lambda *_: _solutions(), partial(setattr, self, "rivals"), store.refuse
        )

    @action
    def tap(self, x: str, y: str) -> None:
        placement, (across, down) = WHOLE, pixel(x, y)
        inside = max(abs(across - placement.x), abs(down - placement.y)) <= placement.side / 2
        if inside and len(self.sites) < STATIONS:
            self.sites, self.held = np.vstack([self.sites, placement.point(across, down)]), None

    @action
    def drag(self, x: str, y: str, handle: str) -> None:
        if (at := item_at(self.sites, handle)) is not None:
            self.sites[at] = WHOLE.point(*pixel(x, y))

    @action
    def next_station(self) -> None:
        """Place one at the worst gap; or once all are there, take the next in turn."""
        if len(self.sites) < STATIONS:
            spot = np.zeros(2)
            if len(self.sites):
                spot = TOWARDS_GAP * SQUARE.farthest(self.sites).point
            self.sites, self.held = np.vstack([self.sites, spot]), len(self.sites)
        else:
            self.held = 0 if self.held is None else (self.held + 1) % STATIONS

    @action
    def nudge(self, key: str, shift: str) -> None:
        if self.held is not None and key in STEPS:
            step = np.multiply(STEPS[key], LONG_STEP if shift else SHORT_STEP)
            self.sites[self.held] = np.clip(self.sites[self.held] + step, -0.5, 0.5)

    @action
    def clear(self) -> None:
        self.sites, self.held = self.sites[:0], None

    @action
    def reveal(self, on: str) -> None:
        self.revealed = bool(on)

    @property
    def radius(self) -> float | None:
        return SQUARE.farthest(self.sites).radius if len(self.sites) else None

    def picture(self) -> str:
        best = self.rivals[-1] if self.rivals else None
        solution = best.sites - 0.5 if best and self.revealed else None
        return pictures.game_picture(self.sites, best.radius if best else None, solution, self.held)

    @property
    def verdict(self) -> str:
        if not self.rivals:
            return "The solver is at work…"
        radius = self.radius
        if radius is None or len(self.sites) < STATIONS:
            return f"{STATIONS - len(self.sites)} to place. The red cross marks the worst gap."
        paper, best = (rival.radius for rival in self.rivals)
        if radius < best:
            return "You have beaten the solver, polish and all."
        behind = f"You are {radius / best - 1:.1%} behind the polished design."
        if radius < paper:
            return f"You have beaten mMc-PSO. {behind}"
        return f"{behind} Closing one gap opens another: the best layouts have many equal gaps."

    def table(self) -> Columns:
        x, y = (self.sites + 0.5).T.tolist()
        worst = SQUARE.reaches(self.sites).tolist() if x else []
        return {"station": list(range(1, len(x) + 1)), "x1": x, "x2": y, "worst_distance": worst}
