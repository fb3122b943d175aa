"""The choice of lesson."""

from collections.abc import Callable
from functools import partial

import panel as pn

from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.learn.centre import Centre
from minimax.dashboard.tabs.learn.everyone import Everyone
from minimax.dashboard.tabs.learn.game import Game
from minimax.dashboard.tabs.learn.lesson import Lesson
from minimax.dashboard.tabs.learn.projections import Projections
from minimax.dashboard.tabs.learn.swarm import Swarm
from minimax.dashboard.view import TabView, View, action

TITLES = {
    1: "1. The exponent q",
    2: "2. Clustering and the swarm",
    3: "3. Your turn",
    4: "4. Everywhere or everyone?",
    5: "5. Projections",
}


class LearnTab(TabView):
    """The Learn tab. A lesson is built when it is first opened, and keeps its place after that."""

    def __init__(self, store: Store, slot: pn.Column) -> None:
        super().__init__(store)
        self.titles = TITLES
        self._makers: dict[int, Callable[[Store], Lesson]] = {
            1: Centre,
            2: partial(Swarm, slot=slot),
            3: Game,
            4: Everyone,
            5: Projections,
        }
        self._lessons: dict[int, Lesson] = {}

    def parts(self) -> dict[str, View]:
        # Compiling here would freeze the page of everyone who uses this server.
        if self.store.tasks.compiling:
            return {"above": self}
        number = self.store.lesson
        if number not in self._lessons:
            self._lessons[number] = self._makers[number](self.store)
        return {"above": self, "below": self._lessons[number]}

    @action
    def choose(self, text: str) -> None:
        self.store.lesson = next((number for number in TITLES if str(number) == text), 1)
