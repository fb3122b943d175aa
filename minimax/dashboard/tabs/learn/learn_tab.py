"""The choice of lesson."""

from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.learn.centre import Centre
from minimax.dashboard.tabs.learn.everyone import Everyone
from minimax.dashboard.tabs.learn.game import Game
from minimax.dashboard.tabs.learn.lesson import Lesson
from minimax.dashboard.tabs.learn.step_through import StepThrough
from minimax.dashboard.view import TabView, View, action

LESSONS = {
    1: ("1. The exponent q", Centre),
    2: ("2. Clustering and the swarm", StepThrough),
    3: ("3. Your turn", Game),
    4: ("4. Everywhere or everyone?", Everyone),
}


class LearnTab(TabView):
    """The Learn tab. A lesson is built when it is first opened, and keeps its place after that."""

    def __init__(self, store: Store, slot: None) -> None:
        super().__init__(store)
        self.titles = {number: title for number, (title, _) in LESSONS.items()}
        self._lessons: dict[int, Lesson] = {}

    def parts(self) -> dict[str, View]:
        # Compiling here would freeze the page of everyone who uses this server.
        if self.store.tasks.compiling:
            return {"above": self}
        number = self.store.lesson
        if number not in self._lessons:
            _, make = LESSONS[number]
            self._lessons[number] = make(self.store)
        return {"above": self, "below": self._lessons[number]}

    @action
    def choose(self, text: str) -> None:
        self.store.lesson = next((number for number in LESSONS if str(number) == text), 1)
        for lesson in self._lessons.values():
            lesson.pause()
