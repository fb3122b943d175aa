"""Notes and errors as the command line words them."""

from minimax.cli.parser import flag
from minimax.model.note import NoteFormatter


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


FORMATTER = CommandFormatter()
