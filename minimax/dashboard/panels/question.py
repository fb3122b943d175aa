"""The question below the data: how many stations, for what goal, and Run."""

from collections.abc import Callable

from minimax.dashboard.data.layer_list import add_bundled
from minimax.dashboard.data.uploads import Uploads
from minimax.dashboard.state import searches
from minimax.dashboard.state.fields import FIELDS
from minimax.dashboard.state.goals import FOR_PEOPLE, GOAL_TITLES, goal_of, with_goal
from minimax.dashboard.view import Starter, View, action
from minimax.methods.registry import METHODS
from minimax.model.settings import EFFORTS

FOLDED = "time_limit", "samples", "particles", "iterations", "post_iterations", "seed"


class Question(View):
    def __init__(self, uploads: Uploads, starter: Callable[[], Starter]) -> None:
        super().__init__(uploads.store)
        self._uploads, self.starter = uploads, starter
        self.fields, self.folded, self.methods, self.efforts = FIELDS, FOLDED, METHODS, EFFORTS

    @property
    def goal(self) -> str:
        return goal_of(self.store.options)

    @property
    def goals(self) -> dict[str, str]:
        mapped = self.store.region.outline is not None
        return {
            k: v for k, v in GOAL_TITLES.items() if mapped or k not in FOR_PEOPLE or k == self.goal
        }

    @property
    def lacks_people(self) -> bool:
        return self.goal in FOR_PEOPLE and self.store.population is None

    @action
    def enter(self, name: str, text: str) -> None:
        # A distance is shown rounded, and must not change by being left as it is.
        if name in FIELDS and text != self.store.typed(name):
            self.store.enter(name, text[:40])

    @action
    def choose_goal(self, goal: str) -> None:
        if goal in GOAL_TITLES and goal != self.goal:
            self.store.commit(with_goal(self.store.plan, goal, self.store.unit), "change the goal")
            self.store.param.update(mistyped={}, mistakes={}, problem="")

    @action
    def choose(self, name: str, value: str) -> None:
        if (name == "method" and value in METHODS) or (name == "effort" and value in EFFORTS):
            self.store.choose(name, value)

    @action
    def polish(self, on: str) -> None:
        self.store.choose("polish", bool(on))

    @action
    def use_towns(self) -> None:
        add_bundled(self._uploads, "population")

    @action
    def run(self) -> None:
        self.starter().start()

    @action
    def stop(self) -> None:
        self.starter().task.stop()

    @action
    def improve(self) -> None:
        searches.improve(self.store)
