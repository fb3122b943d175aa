"""The menu that adds a rule, and the lines of those that are set."""

from collections.abc import Sequence

from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, action


class RuleKind(View):
    """The lines of one kind of rule. Its markup is blank while there is no such rule."""

    look = "stack rule-lines"

    def offers(self) -> dict[str, str]:
        """Its entries in the menu: the words for each, by a name that no other kind uses."""
        raise NotImplementedError

    def add(self, name: str) -> None:
        """Follow a choice of one of its `offers`."""
        raise NotImplementedError


class RuleList(View):
    """The one menu of rules, above the lines of each of the `kinds`."""

    look = "stack rule-lines"

    def __init__(self, store: Store, kinds: Sequence[RuleKind]) -> None:
        super().__init__(store)
        self.kinds = kinds

    @property
    def offers(self) -> dict[str, str]:
        return {name: words for kind in self.kinds for name, words in kind.offers().items()}

    @action
    def add(self, name: str) -> None:
        for kind in self.kinds:
            if name in kind.offers():
                kind.add(name)
