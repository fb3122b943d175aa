"""The rules that are one option each, such as closures, a limit, a spacing and phases."""

from minimax.dashboard.rules.rule_list import RuleKind
from minimax.dashboard.state.goals import AIR_OPTIONS, offered_options, rule_options
from minimax.dashboard.view import action
from minimax.model.settings import OPTIONS

#: What the menu calls each. Any other has its label there.
IN_MENU = {
    "max_radius": "Limit the worst case",
    "close": "Close some stations",
    "min_spacing": "Keep stations apart",
    "phases": "Build in phases",
}
#: What an empty field suggests.
EXAMPLES = {"close": "How many", "phases": "4,4,4"}


class OptionRules(RuleKind):
    """A line with a field for each such option that has a value."""

    options, examples = OPTIONS, EXAMPLES
    #: The one that was just chosen from the menu. It has a line, but no value yet.
    begun = ""

    @property
    def names(self) -> list[str]:
        """The options of this kind that apply."""
        return [name for name in rule_options(self.store.plan) if name not in AIR_OPTIONS]

    @property
    def listed(self) -> list[str]:
        return [name for name in self.names if self.store.typed(name) or name == self.begun]

    @property
    def closed_by(self) -> str:
        """What chooses the closures, "readings" or "goal"; blank if only the goal can."""
        if "close_by" not in offered_options(self.store.plan):
            return ""
        return self.store.value("close_by") or "readings"

    def offers(self) -> dict[str, str]:
        names = [name for name in self.names if name not in self.listed]
        return {name: IN_MENU.get(name, OPTIONS[name].label) for name in names}

    def add(self, name: str) -> None:
        self.begun = name

    @action
    def enter(self, name: str, text: str) -> None:
        if name in self.listed:
            self.store.enter(name, text)
            if name == self.begun:
                self.begun = ""

    @action
    def close_by(self, chooser: str) -> None:
        # Left to itself, a run turns to the goal where the readings cannot choose.
        self.store.choose("close_by", "goal" if chooser == "goal" else None)

    @action
    def remove(self, name: str) -> None:
        self.enter(name, "")
