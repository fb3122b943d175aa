"""The one exception that stands for a user's mistake."""

from collections.abc import Iterable, Sequence


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy.

    `field` is the name of the argument to correct, where there is just one, and `choices`
    are values that would do.
    """

    def __init__(self, message: str, field: str | None = None, choices: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.field = field
        self.choices = tuple(choices)


def listing(words: Sequence[str], most: int = 12) -> str:
    """Some names for a message, cut short if there are many."""
    shown = ", ".join(word if len(word) <= 60 else f"{word[:57]}..." for word in words[:most])
    return shown + (f" and {len(words) - most:,} more" if len(words) > most else "")
