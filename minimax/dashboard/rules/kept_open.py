"""The existing stations that never close, picked by name, by level or by one of their columns."""

from collections.abc import Collection
from itertools import takewhile

import numpy as np

from minimax.analysis.labelling import kept_open
from minimax.atlas.catalogue import key_of
from minimax.dashboard.rules.rule_list import RuleKind
from minimax.dashboard.state.edits import Edit
from minimax.dashboard.state.fields import number_text
from minimax.dashboard.view import LONGEST_TEXT, MOST_TICKS, action, item_at
from minimax.dashboard.widgets.sortable_table import natural
from minimax.model.plan import Plan
from minimax.model.settings import check, range_of
from minimax.model.typed_numbers import parse_number, rounded_down
from minimax.readers.points.keeping import rows_above
from minimax.readers.tables.table import AMONG
from minimax.text import level_text, listing

#: The most names in the rule's line. Chosen.
MOST_NAMED = 3
#: What stands for the levels among the columns. No column's name begins with a space.
BY_LEVEL = " level"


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
    #: The level that was last entered, and why it was refused.
    _level: float | None = None
    mistake = ""

    def offers(self) -> dict[str, str]:
        brief = self.store.brief
        if self.store.today is None or self.is_open:
            return {}
        offers = {} if brief.kept else {"keep": "Keep some stations open"}
        if not brief.kept.issuperset(self._highest):
            offers["keep_highest"] = "Keep the highest stations open"
        return offers

    def add(self, name: str) -> None:
        if name == "keep_highest":
            self._column = BY_LEVEL
            self._change(keep=self._highest)
        else:
            self.is_open = True

    @property
    def _highest(self) -> list[int]:
        """The rows of the highest quarter."""
        return np.flatnonzero(self.store.brief.monitors.among_highest).tolist()

    @property
    def _by_level(self) -> list[int]:
        """The rows that count and have a level, the highest first."""
        levels = self.store.brief.monitors.levels
        known = [row for row in self.store.brief.used_rows if np.isfinite(levels[row])]
        return sorted(known, key=lambda row: -levels[row])

    @property
    def _kept_by_level(self) -> list[int]:
        return list(takewhile(self.store.brief.kept.__contains__, self._by_level))

    @property
    def level(self) -> str:
        """The level from which all are kept open; blank if the highest is not."""
        brief, rows = self.store.brief, self._kept_by_level
        if not rows:
            return ""
        if self._level and set(rows_above(brief, self._level)) & set(brief.used_rows) == set(rows):
            return number_text(self._level)
        return number_text(rounded_down(max(brief.monitors.levels[rows[-1]], 0)))

    @property
    def names(self) -> str:
        brief = self.store.brief
        names = brief.stations.named("Existing").names
        levels = np.nan_to_num(brief.monitors.levels)
        rows = sorted(brief.kept, key=lambda row: (-levels[row], row))
        return listing([names[row] for row in rows], MOST_NAMED)

    @property
    def columns(self) -> dict[str, str]:
        """The words for each thing that they can be picked by."""
        levels = {BY_LEVEL: "Their levels"} if self._by_level else {}
        return {"": "Their names", **levels} | {x: x for x in self.store.brief.stations.columns}

    @property
    def is_by_level(self) -> bool:
        return self.column == BY_LEVEL

    @property
    def column(self) -> str:
        """The column whose values can be ticked; blank for the names."""
        return self._column if self._column in self.columns else ""

    @property
    def groups(self) -> list[tuple[str, list[int]]]:
        """Each name or value, with the rows of the stations that have it."""
        brief, groups = self.store.brief, dict[str, list[int]]()
        stations = brief.used_stations
        if self.is_by_level:
            names, levels = brief.stations.named("Existing").names, brief.monitors.levels
            return [(f"{level_text(levels[row])} · {names[row]}", [row]) for row in self._by_level]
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
            rows = groups[at][1]
            self._change(keep=rows if on else (), release=() if on else rows)

    @action
    def keep_from(self, text: str) -> None:
        """Keep those from this level up, in place of those from the level before."""
        try:
            self._level = check("keep_above", parse_number(text)) if text.strip() else None
        except ValueError:
            self.mistake = f"Enter {range_of('keep_above').words}."
            return
        rows = rows_above(self.store.brief, self._level) if self._level else []
        self._change(keep=rows, release=set(self._kept_by_level).difference(rows))
        if self._level and not rows:
            self.mistake = f"No station’s level is as high as {number_text(self._level)}."

    @action
    def remove(self) -> None:
        self.is_open = False
        self._change(release=self.store.brief.kept)

    def _change(self, keep: Collection[int] = (), release: Collection[int] = ()) -> None:
        def change(plan: Plan) -> Plan:
            return with_kept(with_kept(plan, release, False), keep, True)

        self.mistake = ""
        label = "keep stations open" if keep else "stop keeping stations open"
        self.store.edits.submit(Edit(change, label, self.store.refuse))
