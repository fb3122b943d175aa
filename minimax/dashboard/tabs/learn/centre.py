"""Lesson 1: q moves the C_q-centre from the mean to the centre of the smallest circle."""

import numpy as np
import panel_material_ui as pmui
from scipy.spatial.distance import cdist

from minimax.dashboard.runtime.workarounds import on_edit
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.learn.lesson import Lesson, large_text
from minimax.methods.lesson_frames import centre_path, enclosing_circle, lopsided_cloud, pull
from minimax.plots import lesson_pictures, style
from minimax.writers.spreadsheets import Columns

#: Closer together where the centre moves fastest.
EXPONENTS = (2, 2.25, 2.5, 2.75, 3, 3.5, 4, 5, 6, 8, 10, 14, 20, 30, 50, 100)
LABELLED = (2, 3, 5, 10, 20, 100)

_INTRO = """
<h2>Where should one station go?</h2>
<p>The C<sub>q</sub>-centre makes the sum of distance<sup>q</sup> least. Raise q, and far points
count for more: a dot’s size is its pull. You can drag the dots.</p>
"""


class Centre(Lesson):
    stem = "cq-centre"

    def __init__(self, store: Store) -> None:
        super().__init__(store, drag=self._drag)
        self._points = lopsided_cloud()
        self._ticks: dict[float, str] = {EXPONENTS.index(q): f"{q}" for q in LABELLED}
        self._slider = pmui.IntSlider(
            label="",
            start=0,
            end=len(EXPONENTS) - 1,
            value=0,
            show_value=False,
            tooltips=False,
            marks=[{"value": index, "label": q} for index, q in self._ticks.items()],
            width=403,
            margin=(0, 0, 14, 68),  # In line with the chart's axis.
            sx={"& .MuiSlider-markLabel": {"fontSize": 16}},
        )
        self._reading, self._chart = large_text(css_classes=["reading"]), large_text()
        self.arrange(large_text(_INTRO), self._slider, self._chart, self._reading)
        self._solve()
        self._draw()
        on_edit(self._slider, "value", lambda index: self._draw())

    def _drag(self, x: float, y: float, handle: int) -> None:
        if handle in range(len(self._points)):
            self._points[handle] = lesson_pictures.WHOLE.point(x, y)
            self._solve()
            self._draw()

    def _solve(self) -> None:
        self._path = centre_path(self._points, EXPONENTS)
        self._worst = cdist(self._path, self._points).max(axis=1).tolist()

    def _draw(self) -> None:
        index, points = self._slider.value, self._points
        q, worst, least = EXPONENTS[index], self._worst[index], enclosing_circle(points)[1]
        self.board.svg = lesson_pictures.centre_picture(points, self._path, index, q)
        so_far = lesson_pictures.Series(
            "", style.STATION, range(index + 1), self._worst[: index + 1]
        )
        self._chart.object = lesson_pictures.chart(
            [so_far], self._ticks, (least, max(self._worst)), "q"
        )
        share = np.sort(pull(points, self._path[index], q))[-3:].sum()
        why = (
            "Every point pulls alike, so the centre is the mean, and the crowd wins."
            if q == 2
            else f"The 3 farthest of the {len(points)} points have {share:.0%} of the pull."
        )
        self._reading.object = (
            f'<p class="prompt">At <b>q = {q:g}</b> the worst case is <b>{worst:.3f}</b>, '
            f"{max(0, worst / least - 1):.0%} above the least possible. {why}</p>"
        )

    def table(self) -> Columns:
        x, y = (self._path + 0.5).T.tolist()
        return {"q": list(EXPONENTS), "x1": x, "x2": y, "worst_distance": self._worst}
