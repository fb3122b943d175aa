"""Lesson 3: place seven stations by hand, against the solver."""

from functools import cache
from html import escape

import numpy as np
import panel_material_ui as pmui

from minimax import api
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.runtime.workarounds import on_edit
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.learn.lesson import Lesson, large_button, large_text
from minimax.dashboard.view import row
from minimax.errors import InputError
from minimax.methods.lesson_frames import SQUARE, STATIONS
from minimax.model.design import Design
from minimax.plots import lesson_pictures
from minimax.writers.spreadsheets import Columns

_INTRO = """
<h2>Can you beat the solver?</h2>
<p>Click to place seven stations, then drag them to shorten the red line. Amber ground is farther
from a station than the solver’s best allows.</p>
"""


@cache
def _solutions() -> tuple[Design, ...]:
    """The paper's design and the polished one. Every tab would get the same from one seed."""
    return tuple(
        api.design("cube:2", STATIONS, effort="quick", polish=polish) for polish in (False, True)
    )


class Game(Lesson):
    stem = "seven-stations"

    def __init__(self, store: Store) -> None:
        super().__init__(store, click=self._place, drag=self._drag)
        self._sites = np.empty((0, 2))
        self._rivals: tuple[Design, ...] = ()
        self._waiting = "The solver is at work…"
        self._reveal = pmui.Switch(label="Show the solver’s stations", margin=(6, 0, 0, 0))
        self._reading = large_text(css_classes=["reading"], min_height=250)
        self.arrange(
            large_text(_INTRO),
            self._reading,
            row(large_button("Start again", self._clear)),
            self._reveal,
        )
        self._draw()
        on_edit(self._reveal, "value", lambda shown: self._draw())
        Task(store.tasks).start(lambda *_: _solutions(), self._solved, self._failed)

    def _solved(self, rivals: tuple[Design, ...]) -> None:
        self._rivals = rivals
        self._draw()

    def _failed(self, error: InputError) -> None:
        self._waiting = escape(str(error))
        self._draw()

    def _place(self, x: float, y: float) -> None:
        placement = lesson_pictures.WHOLE
        inside = max(abs(x - placement.x), abs(y - placement.y)) <= placement.side / 2
        if inside and len(self._sites) < STATIONS:
            self._sites = np.vstack([self._sites, placement.point(x, y)])
            self._draw()

    def _drag(self, x: float, y: float, handle: int) -> None:
        if handle in range(len(self._sites)):
            self._sites[handle] = lesson_pictures.WHOLE.point(x, y)
            self._draw()

    def _clear(self) -> None:
        self._sites = self._sites[:0]
        self._draw()

    def _draw(self) -> None:
        best = self._rivals[-1] if self._rivals else None
        solution = best.sites - 0.5 if best and self._reveal.value else None
        self.board.svg = lesson_pictures.game_picture(
            self._sites, best.radius if best else None, solution
        )
        radius = SQUARE.farthest(self._sites).radius if len(self._sites) else None
        scores = "".join(
            f'<p class="spread"><span>{rival.title}</span><b>{rival.radius:.4f}</b></p>'
            for rival in self._rivals
        )
        self._reading.object = (
            f'<p class="spread" style="align-items: baseline"><span>You, with {len(self._sites)} '
            f'of {STATIONS}</span><span class="headline">'
            f"{'–' if radius is None else f'{radius:.4f}'}</span></p>"
            f'{scores}<p class="prompt">{self._verdict(radius)}</p>'
        )

    def _verdict(self, radius: float | None) -> str:
        if not self._rivals:
            return self._waiting
        if radius is None or len(self._sites) < STATIONS:
            return f"{STATIONS - len(self._sites)} to place. The red cross marks the worst gap."
        paper, best = (rival.radius for rival in self._rivals)
        if radius < best:
            return "You have beaten the solver, polish and all."
        behind = f"You are {radius / best - 1:.1%} behind the polished design."
        if radius < paper:
            return f"You have beaten mMc-PSO. {behind}"
        return f"{behind} Closing one gap opens another: the best layouts have many equal gaps."

    def table(self) -> Columns:
        x, y = (self._sites + 0.5).T.tolist()
        worst = SQUARE.reaches(self._sites).tolist() if x else []
        return {"station": list(range(1, len(x) + 1)), "x1": x, "x2": y, "worst_distance": worst}
