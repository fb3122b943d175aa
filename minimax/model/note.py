"""What was assumed, mended or left out, as data that each front end can put in its own words."""

from collections.abc import Iterable
from string import Formatter
from typing import Any, Self

from minimax.errors import InputError
from minimax.model.note_kinds import Kind, Reason
from minimax.model.typed_numbers import rounded_up
from minimax.text import counted, level_text, listing, quote, without_exponent


class NoteFormatter(Formatter):
    """Fills in the patterns of `Kind`, as the library words them.

    Besides Python's own formats, a pattern may mark a value as `count NOUN`, `list`, `quote`,
    `level UNIT` for a concentration, `length UNIT`, `enough UNIT` for a length that must be rounded
    up, `option`, `use VALUE`, `filter`, `action`, `notes` or `reasons`. Another front end overrides
    the methods of those names, and `convert`.
    """

    def convert(self, length: float, unit: str) -> tuple[float, str]:
        """A length in the unit that this front end shows."""
        return length, unit

    def option(self, keyword: str) -> str:
        """What this front end calls one of the library's keywords."""
        return keyword

    def use(self, keyword: str, value: str) -> str:
        """Advice to give an option some value."""
        return f"use {keyword}={value if value[0].isdigit() else repr(value)}"

    def filter(self, keyword: str, condition: str) -> str:
        """How to give a filter, such as "Status=1", for one input."""
        return f'{keyword}="{condition}"'

    def action(self, name: str) -> str:
        """How to do what one of the library's functions does."""
        return f"minimax.{name}"

    def format_field(self, value: Any, format_spec: str) -> str:
        mark, _, rest = format_spec.partition(" ")
        if mark == "count":
            return counted(value, rest)
        if mark == "list":
            return listing(value)
        if mark == "quote":
            return quote(value)
        if mark == "filter":
            return self.filter(*value)
        if mark == "use":
            return self.use(value, rest)
        if mark == "option":
            return self.option(value) or value.replace("_", " ")
        if mark == "notes":
            return " ".join(map(self.say, value))
        if mark == "action":
            return self.action(value)
        if mark == "reasons":
            parts = (self.format(f"{{count:,}} {Reason[x['reason']].value}", **x) for x in value)
            return "; ".join(parts)
        if mark == "level":
            return level_text(value, rest)
        if mark not in ("length", "enough"):
            return format(value, format_spec)
        length, unit = self.convert(value, rest)
        if mark == "enough":
            length = rounded_up(length)
        return f"{without_exponent(length, 6)} {unit}".strip()

    def say(self, text: str) -> str:
        """A note in this front end's words. Any other text stays as it is."""
        return self.format(text.kind.value, **text.values) if isinstance(text, Note) else text

    def explain(self, error: InputError) -> str:
        """An error's message, and the option that would settle it."""
        return error.explained(self.say(error.message), self.option)


class Note(str):
    """A `kind` and its `values`, which are plain JSON. Code decides by these, never by the words.

    It is also a string, the library's own sentence, because that is what results' `notes` hold.
    """

    kind: Kind
    values: dict[str, Any]

    def __new__(cls, kind: Kind, /, **values: Any) -> Self:
        note = super().__new__(cls, NoteFormatter().format(kind.value, **values))
        note.kind, note.values = kind, values
        return note

    def __getnewargs_ex__(self) -> tuple[tuple[Kind], dict[str, Any]]:  # type: ignore[override]
        return (self.kind,), self.values


Notes = tuple[Note, ...]


def of_kind(notes: Iterable[Note], *kinds: Kind) -> Notes:
    return tuple(note for note in notes if note.kind in kinds)


def without_kind(notes: Iterable[Note], *kinds: Kind) -> Notes:
    return tuple(note for note in notes if note.kind not in kinds)


class ReportFormatter(NoteFormatter):
    """For people who have no keywords or flags to type: the readers of a page or a report."""

    def option(self, keyword: str) -> str:
        return ""

    def use(self, keyword: str, value: str) -> str:
        if keyword == "close_by":
            return f"choose them by the {value}"
        if keyword == "min_part_area":
            return f"set the region’s smallest part to {value} km²"
        return f"add the {value.replace(':', ' ')} as an excluded area"

    def filter(self, keyword: str, condition: str) -> str:
        if condition.endswith("="):
            return f"a blank {condition[:-1]}"
        return condition.replace("=", " = ", 1)
