"""The one exception that stands for a user's mistake."""


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy.

    `field` is the name of the argument to correct, where there is just one.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field
