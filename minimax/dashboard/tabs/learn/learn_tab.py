"""The choice of lesson."""

import panel as pn

from minimax.dashboard.runtime.workarounds import on_edit
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.learn.centre import Centre
from minimax.dashboard.tabs.learn.game import Game
from minimax.dashboard.tabs.learn.lesson import Lesson, large_switch, large_text
from minimax.dashboard.tabs.learn.step_through import StepThrough
from minimax.dashboard.view import View

LESSONS = {
    "1. The exponent q": Centre,
    "2. Clustering and the swarm": StepThrough,
    "3. Your turn": Game,
}


class LearnTab(View):
    """A lesson is built when it is first opened, and keeps its place after that."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._lessons: dict[str, Lesson] = {}
        self._choice = large_switch(list(LESSONS), margin=(0, 0, 10, 0))
        self._wait = large_text("<p>Compiling the solver, which is slow only the first time…</p>")
        self.layout = self._column = pn.Column(
            self._choice, self._wait, sizing_mode="stretch_both", margin=0
        )
        on_edit(self._choice, "value", lambda lesson: self._show())
        self.follow(self._show, "tab")
        self.follow(self._show, "compiling", of=store.tasks)

    def _show(self) -> None:
        chosen = self._choice.value
        # Compiling here would freeze the page of everyone who uses this server.
        self._wait.visible = self.store.tasks.compiling
        if chosen not in self._lessons and not self.store.tasks.compiling:
            self._lessons[chosen] = LESSONS[chosen](self.store)
            self._column.append(self._lessons[chosen].layout)
        for name, lesson in self._lessons.items():
            lesson.layout.visible = name == chosen
            if isinstance(lesson, StepThrough):
                lesson.pause()
