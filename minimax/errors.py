"""The one exception that stands for a user's mistake."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from minimax.model.design import Design


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy.

    `field` is the name of the argument to correct, where there is just one, and `choices`
    are values that would do. `option` is a keyword that the caller left out and that would settle
    it, such as "existing_crs".

    If a request cannot be met, `remedy` has the keywords of `design` that follow the advice, and
    `nearest` is the design that came nearest, if a search was made.
    """

    def __init__(
        self,
        message: str,
        field: str | None = None,
        choices: Iterable[str] = (),
        *,
        remedy: Mapping[str, Any] | None = None,
        nearest: "Design | None" = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.field = field
        self.choices = tuple(choices)
        self.option: str | None = None
        self.remedy = dict(remedy or {})
        self.nearest = nearest

    def explained(self, message: str, spell: Callable[[str], str]) -> str:
        """The message, and then the option as a front end spells it; "" leaves the option out."""
        option = spell(self.option) if self.option else ""
        return f"{message} The option for that is {option}." if option else message

    def __str__(self) -> str:
        return self.explained(self.message, str)
