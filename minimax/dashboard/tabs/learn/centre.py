"""Lesson 1: q moves the C_q-centre from the mean to the centre of the smallest circle."""

import numpy as np
from scipy.spatial.distance import cdist

from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.learn.lesson import Lesson, pixel
from minimax.dashboard.view import action, item_at
from minimax.methods.paper.lesson_examples import (
    centre_path,
    enclosing_circle,
    lopsided_cloud,
    pull,
)
from minimax.plots import style
from minimax.plots.lessons import pictures
from minimax.plots.lessons.svg import WHOLE
from minimax.writers.spreadsheets import Columns

#: Closer together where the centre moves fastest.
EXPONENTS = (2, 2.25, 2.5, 2.75, 3, 3.5, 4, 5, 6, 8, 10, 14, 20, 30, 50, 100)
LABELLED = (2, 3, 5, 10, 20, 100)


class Centre(Lesson):
    """The lesson in which a slider raises q, and moves the centre of a cloud of points."""

    stem = "cq-centre"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.points, self.index, self.exponents = lopsided_cloud(), 0, EXPONENTS
        self._solve()

    @action
    def slide(self, index: str) -> None:
        self.index = item_at(EXPONENTS, index) or 0

    @action
    def drag(self, x: str, y: str, handle: str) -> None:
        if (at := item_at(self.points, handle)) is not None:
            self.points[at] = WHOLE.point(*pixel(x, y))
            self._solve()

    def _solve(self) -> None:
        self._path = centre_path(self.points, EXPONENTS)
        self.worst = cdist(self._path, self.points).max(axis=1).tolist()
        self.least = enclosing_circle(self.points)[1]

    @property
    def far_share(self) -> float:
        """The share of the pull that the three farthest points have."""
        shares = pull(self.points, self._path[self.index], EXPONENTS[self.index])
        return float(np.sort(shares)[-3:].sum())

    def picture(self) -> str:
        return pictures.centre_picture(self.points, self._path, self.index, EXPONENTS[self.index])

    def chart(self) -> str:
        so_far = pictures.Series(
            "", style.STATION, range(self.index + 1), self.worst[: self.index + 1]
        )
        ticks: dict[float, str] = {EXPONENTS.index(q): f"{q}" for q in LABELLED}
        return pictures.chart([so_far], ticks, (self.least, max(self.worst)), "q")

    def table(self) -> Columns:
        x, y = (self._path + 0.5).T.tolist()
        return {"q": list(EXPONENTS), "x1": x, "x2": y, "worst_distance": self.worst}
