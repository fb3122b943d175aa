"""The existing stations that never close, picked by name or by a value in one of their columns."""

from collections.abc import Collection
from functools import partial

from minimax.analysis.labelling import kept_open
from minimax.atlas.catalogue import key_of
from minimax.dashboard.rules.rule_list import RuleKind
from minimax.dashboard.state.edits import Edit
from minimax.dashboard.view import LONGEST_TEXT, MOST_TICKS, action, item_at
from minimax.dashboard.widgets.sortable_table import natural
from minimax.model.plan import Plan
from minimax.readers.tables.table import AMONG
from minimax.text import listing

#: The most names in the rule's line. Chosen.
MOST_NAMED = 3


def with_kept(plan: Plan, rows: Collection[int], keep: bool) -> Plan:
    """The plan with some rows of its brief's `stations` kept open, or no longer so."""
    for row in rows:
        design = plan.design
        if design and row in design.brief.used_rows and (row in plan.brief.kept) != keep:
            plan = kept_open(plan, len(design.sites) + design.brief.used_rows.index(row), keep)
    return plan


class KeptOpen(RuleKind):
    """One line that names them. It opens into a list of ticks."""

    is_open = False
    _column = narrowing = ""

    def offers(self) -> dict[str, str]:
        if self.store.today is None or self.is_open or self.store.brief.kept:
            return {}
        return {"keep": "Keep some stations open"}

    def add(self, name: str) -> None:
        self.is_open = True

    @property
    def names(self) -> str:
        brief = self.store.brief
        names = brief.stations.named("Existing").names
        return listing([names[row] for row in sorted(brief.kept)], MOST_NAMED)

    @property
    def columns(self) -> list[str]:
        return list(self.store.brief.stations.columns)

    @property
    def column(self) -> str:
        """The column whose values can be ticked; blank for the names."""
        return self._column if self._column in self.columns else ""

    @property
    def groups(self) -> list[tuple[str, list[int]]]:
        """Each name or value, with the rows of the stations that have it."""
        brief, groups = self.store.brief, dict[str, list[int]]()
        stations = brief.used_stations
        if not self.column:
            listed = [
                (name, [row]) for name, row in zip(stations.names, brief.used_rows, strict=True)
            ]
            return sorted(listed, key=lambda group: natural(group[0]))
        for cell, row in zip(stations.columns[self.column], brief.used_rows, strict=True):
            for value in cell.split(AMONG):
                groups.setdefault(value, []).append(row)
        return sorted(groups.items(), key=lambda group: natural(group[0]))

    def ticks(self) -> tuple[list[tuple[int, str, bool]], int]:
        """The groups on show, each with its index and its tick; and how many more there are."""
        kept, wanted = self.store.brief.kept, key_of(self.narrowing)
        found = [
            (index, value, kept.issuperset(rows))
            for index, (value, rows) in enumerate(self.groups)
            if wanted in key_of(value)
        ]
        return found[:MOST_TICKS], len(found[MOST_TICKS:])

    @action
    def toggle(self) -> None:
        self.is_open = not self.is_open

    @action
    def choose_column(self, name: str) -> None:
        self._column, self.narrowing = name, ""

    @action
    def narrow(self, text: str) -> None:
        self.narrowing = text[:LONGEST_TEXT]

    @action
    def tick(self, index: str, on: str) -> None:
        groups = self.groups
        if (at := item_at(groups, index)) is not None:
            self._keep(groups[at][1], bool(on))

    @action
    def remove(self) -> None:
        self.is_open = False
        self._keep(self.store.brief.kept, False)

    def _keep(self, rows: Collection[int], keep: bool) -> None:
        label = "keep stations open" if keep else "stop keeping stations open"
        change = partial(with_kept, rows=rows, keep=keep)
        self.store.edits.submit(Edit(change, label, self.store.refuse))
