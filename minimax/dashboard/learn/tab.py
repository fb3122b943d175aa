"""The choice of lesson."""

import panel as pn

from minimax.dashboard.learn.centre import Centre
from minimax.dashboard.learn.game import Game
from minimax.dashboard.learn.lesson import Lesson, switch, words
from minimax.dashboard.learn.steps import Steps
from minimax.dashboard.ordering import in_order
from minimax.dashboard.state import State
from minimax.dashboard.view import View

LESSONS = {"1. The exponent q": Centre, "2. Clustering and the swarm": Steps, "3. Your turn": Game}


class Learn(View):
    """A lesson is built when it is first opened, and keeps its place after that."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._lessons: dict[str, Lesson] = {}
        self._choice = switch(list(LESSONS), margin=(0, 0, 10, 0))
        self._wait = words("<p>Compiling the solver, which is slow only the first time…</p>")
        self.layout = self._column = pn.Column(
            self._choice, self._wait, sizing_mode="stretch_both", margin=0
        )
        self._choice.param.watch(lambda event: in_order(self._show), "value")
        self.follow(self._show, "compiling", "tab")

    def _show(self) -> None:
        chosen = self._choice.value
        # Compiling here would freeze the page of everyone who uses this server.
        self._wait.visible = self.state.compiling
        if chosen not in self._lessons and not self.state.compiling:
            self._lessons[chosen] = LESSONS[chosen](self.state)
            self._column.append(self._lessons[chosen].layout)
        for name, lesson in self._lessons.items():
            lesson.layout.visible = name == chosen
            if isinstance(lesson, Steps):
                lesson.pause()
