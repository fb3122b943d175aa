"""The one exception that stands for a user's mistake."""

from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy.

    `field` is the name of the argument to correct, where there is just one, and `choices`
    are values that would do.
    """

    def __init__(self, message: str, field: str | None = None, choices: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.field = field
        self.choices = tuple(choices)
