"""What a row of the table of options says. The table itself is `Settings`."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from enum import Enum
from numbers import Real
from typing import Any, Generic, NamedTuple, TypeVar

from minimax.errors import InputError
from minimax.model.typed_numbers import length_in_km, parse_number

T = TypeVar("T")


@dataclass(frozen=True)
class Number:
    """The numbers from `low` to `high`. A length is in km on Earth, or is text such as "15mi"."""

    low: float
    high: float
    whole: bool = False
    is_length: bool = False

    @property
    def words(self) -> str:
        """Such as "a whole number from 1 to 5,000"."""
        if self.is_length:
            return "a length above 0, such as 12, 500m or 15mi"
        if self is LEVEL:
            return "a concentration above 0"
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {self.low:,} to {self.high:,}"

    def checked(self, name: str, value: object) -> float:
        """The value as an int or a float, or an InputError that states the range."""
        given = length_in_km(value) if self.is_length and isinstance(value, str) else value
        if isinstance(given, Real) and not isinstance(given, bool):
            number = float(given)
            if self.low <= number <= self.high:
                if not self.whole:
                    return number
                if number.is_integer():
                    return int(number)
        if value is None:
            value = "empty"
        elif isinstance(value, str):
            value = repr(value)
        raise InputError(f"{name} is {value}; use {self.words}.", name)


@dataclass(frozen=True)
class Sizes:
    """Up to `most` numbers of stations, which add up to at most `total`."""

    most: int
    total: int

    @property
    def words(self) -> str:
        return (
            f"up to {self.most} whole numbers, such as 4,4,4, with a sum of at most {self.total:,}"
        )

    def checked(self, name: str, value: object) -> tuple[int, ...]:
        """The numbers from a list, or from text with commas or spaces between them."""
        each = Number(1, self.total, whole=True)
        try:
            if isinstance(value, str):
                items = list(map(parse_number, re.findall(r"[^\s,;+]+", value)))
            else:
                items = list(value) if isinstance(value, Iterable) else []
            sizes = tuple(int(each.checked(name, item)) for item in items)
        except ValueError:
            sizes = ()
        if not 0 < len(sizes) <= self.most or sum(sizes) > self.total:
            raise InputError(f"{name} is {repr(value)[:60]}; use {self.words}.", name)
        return sizes


@dataclass(frozen=True)
class Choice:
    """One of some `names`. `title` gives the words that the page shows for a name."""

    names: Collection[str]
    title: Callable[[str], str] = str.capitalize

    def checked(self, name: str, value: object) -> str:
        if isinstance(value, str) and value in self.names:
            return value
        raise InputError(f"There is no {name} '{value}'. Use {', '.join(self.names)}.", name)


@dataclass(frozen=True)
class Switch:
    """On or off."""

    def checked(self, name: str, value: object) -> bool:
        if value in (True, False):
            return bool(value)
        raise InputError(f"{name} must be true or false, with no quotation marks.", name)


#: Any distance above zero. Chosen: the bounds only keep the arithmetic finite.
LENGTH = Number(1e-9, 10**12, is_length=True)
#: Any concentration above zero, from moles to molecules. Chosen in the same way.
LEVEL = Number(1e-30, 1e30)


class Part(Enum):
    """Whether an option says what is wanted, or only how to search for it."""

    QUESTION = "question"
    TUNING = "tuning"


class Need(NamedTuple):
    """An input that an option cannot do without, and what to call the option in that error."""

    role: str
    subject: str


@dataclass(eq=False)
class Option(Generic[T]):
    """One option of a run. As an attribute of `Settings`, it gives the option's value."""

    part: Part
    values: Number | Sizes | Choice | Switch
    default: T
    #: The flag's help, and what that calls the value.
    about: str
    metavar: str | None = None
    #: Its control on the page: the label, the tooltip, and what a blank field says.
    #: An option with no label is on neither the page nor a link.
    label: str = ""
    hint: str = ""
    blank: str = ""
    #: Works out the value from the other settings, where it is left as None.
    automatic: Callable[[Any], T] | None = None
    needs: Need | None = None
    #: The keyword, which is the name of its attribute.
    name: str = ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, settings: Any, owner: type | None = None) -> T:
        return self if settings is None else settings[self.name]  # type: ignore[return-value]

    @property
    def is_length(self) -> bool:
        return isinstance(self.values, Number) and self.values.is_length

    def checked(self, value: object) -> Any:
        """The value in its proper type, or an InputError that says what would do."""
        if value is None and self.default is None:
            return None
        return self.values.checked(self.name, value)
