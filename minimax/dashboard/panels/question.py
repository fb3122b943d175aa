"""The question below the data: how many stations, for what goal, and Run."""

from collections.abc import Callable

from minimax.dashboard.data.layer_list import add_bundled
from minimax.dashboard.data.uploads import Uploads
from minimax.dashboard.rules.rule_list import RuleList
from minimax.dashboard.state import searches
from minimax.dashboard.state.fields import is_typed, page_options, parse_option
from minimax.dashboard.state.goals import (
    FEWEST,
    goal_of,
    goal_titles,
    objective_of,
    offered_options,
    rule_options,
    with_goal,
)
from minimax.dashboard.view import Starter, View, action
from minimax.methods.registry import CONSTRAINED_SEARCH, METHODS
from minimax.model.objectives import DemandObjective
from minimax.model.options import Choice, Part, Switch
from minimax.model.settings import OPTIONS

#: The tuning that a tab sets for itself, or that makes no sense there.
NOT_ON_TAB = {
    "minimaxpro": ("method", "time_limit"),
    "compare": ("method", "time_limit", "polish"),
}


class Question(View):
    """A control for each option that applies, from the table of options."""

    def __init__(self, uploads: Uploads, rules: RuleList, starter: Callable[[], Starter]) -> None:
        super().__init__(uploads.store)
        self._uploads, self.rules, self.starter = uploads, rules, starter
        self.options, self.methods = OPTIONS, METHODS

    def nested(self) -> list[View]:
        return [self.rules, *self.rules.kinds]

    @property
    def goal(self) -> str:
        return goal_of(self.store.options)

    @property
    def goals(self) -> dict[str, str]:
        titles = goal_titles()
        if self.store.region.outline is not None:
            return titles
        return {
            goal: title
            for goal, title in titles.items()
            if goal == self.goal or not issubclass(objective_of(goal), DemandObjective)
        }

    @property
    def first_row(self) -> list[str]:
        """The fields that stand side by side at the top."""
        if self.store.tab != "map":
            return ["n", "q"]
        return ["radius" if self.goal == FEWEST else "n", "q"]

    @property
    def below_goal(self) -> list[str]:
        plan = self.store.plan
        return [name for name in offered_options(plan) if name not in rule_options(plan)]

    @property
    def advanced(self) -> list[str]:
        left_out = *self.first_row, *NOT_ON_TAB.get(self.store.tab, ())
        tuning = [name for name, option in page_options().items() if option.part is Part.TUNING]
        return [name for name in tuning if name not in left_out]

    def choices(self, name: str) -> dict[str, str]:
        """The title of each value of an option, if it is a choice."""
        values = OPTIONS[name].values
        if not isinstance(values, Choice):
            return {}
        # That method takes over by itself whenever it is needed.
        hidden = {CONSTRAINED_SEARCH} - {self.store.value(name)}
        return {each: values.title(each) for each in values.names if each not in hidden}

    def is_switch(self, name: str) -> bool:
        return isinstance(OPTIONS[name].values, Switch)

    @property
    def lacks_people(self) -> bool:
        return issubclass(objective_of(self.goal), DemandObjective) and not self.store.population

    @action
    def enter(self, name: str, text: str) -> None:
        if is_typed(name):
            self.store.enter(name, text)

    @action
    def choose_goal(self, goal: str) -> None:
        if goal in goal_titles() and goal != self.goal:
            self.store.commit(with_goal(self.store.plan, goal, self.store.unit), "change the goal")
            self.store.param.update(mistyped={}, mistakes={}, problem="")

    @action
    def choose(self, name: str, value: str) -> None:
        if name in (*self.below_goal, *self.advanced) and value in self.choices(name):
            self.store.choose(name, parse_option(name, value))

    @action
    def switch(self, name: str, on: str) -> None:
        if name in page_options() and self.is_switch(name):
            self.store.choose(name, bool(on))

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
