"""A search that gave no design within the rules, and the remedy that it advises."""

from typing import Any, NamedTuple

from minimax.dashboard.state.fields import with_field
from minimax.errors import InputError
from minimax.model.note import Note, Notes, of_kind, without_kind
from minimax.model.note_kinds import DesignNote
from minimax.model.plan import Plan
from minimax.model.settings import OPTIONS
from minimax.model.units import Unit
from minimax.readers.roles import ROLES
from minimax.text import counted, level_text, without_exponent

#: The digits of a length in a remedy, which are those that the solver advises. Derived.
ADVISED_DIGITS = 4


class Refusal(NamedTuple):
    """An error, and the plan that it is about. That holds the nearest miss, if there is one."""

    error: InputError
    plan: Plan
    #: Whether the search went on from the design in hand.
    was_improving: bool

    @property
    def _parts(self) -> list[Note]:
        message = self.error.message
        if isinstance(message, Note) and message.kind is DesignNote.NOT_MET:
            return message.values["why"]
        return []

    @property
    def breaches(self) -> Notes:
        """Those that the error names."""
        listed = of_kind(self._parts, DesignNote.IN_THE_NEAREST)
        return tuple(note for each in listed for note in each.values["breaches"])

    @property
    def message(self) -> str:
        """The error's message without its `breaches`, which the page lists."""
        message = self.error.message
        if not (isinstance(message, Note) and self._parts):
            return message
        advice = without_kind(self._parts, DesignNote.IN_THE_NEAREST, DesignNote.MORE_BREACHES)
        return Note(message.kind, **message.values | {"why": advice})

    def remedy_words(self, unit: Unit) -> str:
        """Words that complete "Run with …"; blank if there is no remedy."""
        changes = [each for each in self.error.remedy.items() if each[0] != "phases"]
        return " and ".join(_change_words(name, value, unit) for name, value in changes)

    def remedied(self, plan: Plan) -> Plan:
        for name, value in self.error.remedy.items():
            if name in ROLES:
                plan = plan.with_brief(plan.brief.with_input(ROLES[name].field, value))
            else:
                plan = with_field(plan, name, value or None)
        return plan


def _change_words(name: str, value: Any, unit: Unit) -> str:
    if name in ROLES:
        return f"no {ROLES[name].short}" if value is None else f"that change to the {name}"
    if name == "n":
        return counted(value, "new station")
    if name == "close":
        return counted(value, "closure")
    if name == "close_by":
        return f"closures chosen by the {value}"
    if name == "weigh_by_pollution":
        return "no weighing by pollution"
    if name == "hot_spots":
        return f"hot spots from {level_text(value)}" if value else "no hot spots"
    label = OPTIONS[name].label.lower()
    if value is None:
        return f"no {label}"
    if OPTIONS[name].is_length:
        value = f"{without_exponent(value * unit.factor, ADVISED_DIGITS)} {unit.symbol}"
    return f"{label} {value}".strip()
