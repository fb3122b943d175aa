"""Notes and errors as the command line words them."""

from collections.abc import Mapping
from typing import Any

from minimax.cli.parser import flag
from minimax.errors import InputError
from minimax.model.note import NoteFormatter
from minimax.model.settings import OPTIONS
from minimax.model.typed_numbers import text_of


def _flags_for(remedy: Mapping[str, Any]) -> str:
    """Such as "with -n 8 --phases 4,4". Blank if flags cannot say it all, as of a zone's rule."""
    given = {name: value for name, value in remedy.items() if value is not None}
    if not given.keys() <= OPTIONS.keys():
        return ""
    wanted = " ".join(f"{flag(name)} {text_of(value)}" for name, value in given.items())
    parts = [f"with {wanted}"] if wanted else []
    parts += [f"without {flag(name)}" for name in remedy if name not in given]
    return " and ".join(parts)


class CommandFormatter(NoteFormatter):
    """Advice names flags and commands."""

    def option(self, keyword: str) -> str:
        return flag(keyword)

    def use(self, keyword: str, value: str) -> str:
        return f"use {flag(keyword)} {value}"

    def filter(self, keyword: str, condition: str) -> str:
        return f'{flag(keyword)} "{condition}"'

    def action(self, name: str) -> str:
        return {"open_plan": "'minimax plan FILE'"}[name]

    def explain(self, error: InputError) -> str:
        message = super().explain(error)
        if error.field in OPTIONS and message.startswith(f"{error.field} is "):
            message = flag(error.field) + message.removeprefix(error.field)
        flags = _flags_for(error.remedy)
        return f"{message} Run it again {flags}." if flags else message


FORMATTER = CommandFormatter()
