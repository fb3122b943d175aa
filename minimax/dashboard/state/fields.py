"""The settings that a person types, and how their text becomes arguments of `minimax.design`."""

import re
from typing import Any, NamedTuple

from minimax.errors import InputError
from minimax.methods.registry import DEFAULT_METHOD
from minimax.model import settings
from minimax.model.units import Unit


class Field(NamedTuple):
    """A typed setting. Unless it is in `DEFAULTS`, a blank leaves it to the library."""

    label: str
    hint: str
    whole: bool = True


FIELDS = {
    "n": Field("Number of stations", "How many to place in the region."),
    "q": Field("Exponent q", "Higher q pulls stations toward remote spots.", whole=False),
    "time_limit": Field(
        "Time limit in seconds", "Search this long, whatever the effort.", whole=False
    ),
    "samples": Field("Sample points", "Spots that stand in for the whole region."),
    "particles": Field("Swarm size", "Designs that are tried side by side."),
    "iterations": Field("Spreading rounds", "Rounds that spread the stations out."),
    "post_iterations": Field("Gap-closing rounds", "Rounds that shorten the worst case."),
    "seed": Field("Seed", "The same seed gives the same design."),
}
#: The options of a new page, and of an opened plan where it has none.
DEFAULTS: dict[str, Any] = {
    "n": 20,
    "q": 10,
    "seed": 0,
    "effort": "standard",
    "polish": True,
    "method": DEFAULT_METHOD,
}
MOST_SIZES = 12


def text_of(value: float | None) -> str:
    """The text that `parse_field` reads as this value."""
    if value is None:
        return ""
    return str(int(value)) if value == int(value) else str(value)


def parse_field(name: str, text: str) -> float | None:
    """Read a field's text, or raise `InputError` with the message to show beside it."""
    field = FIELDS[name]
    text = text.strip()
    if not text and name not in DEFAULTS:
        return None
    # The message below writes thousands with commas, so they must be accepted.
    if re.fullmatch(r"\d{1,3}(,\d{3})+", text) and field.whole:
        text = text.replace(",", "")
    try:
        value = int(text) if field.whole else float(text)
        settings.check(name, value)
    except (ValueError, OverflowError):
        low, high = (f"{limit:,}" for limit in settings.LIMITS[name])
        kind = "a whole number" if field.whole else "a number"
        raise InputError(f"Enter {kind} from {low} to {high}.", field=name) from None
    return value


def parse_sizes(text: str, label: str) -> list[int]:
    """Read a list of numbers of stations, such as "10, 20, 40". It may be empty."""
    try:
        sizes = {int(parse_field("n", word) or 0) for word in re.findall(r"[^\s,;]+", text)}
    except InputError as error:
        raise InputError(f"{label}: separate them with commas, as in 10, 20, 40. {error}") from None
    if len(sizes) > MOST_SIZES:
        raise InputError(f"{label}: there are {len(sizes)}. Give at most {MOST_SIZES}.")
    return sorted(sizes)


def parse_distance(text: str, unit: Unit) -> float:
    """A distance typed in `unit`, in the region's own."""
    text = text.strip().removesuffix(unit.symbol).strip()
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text):
        text = text.replace(",", "")
    try:
        return settings.check("radius", float(text.replace(",", ".")) / unit.factor)
    except ValueError:
        raise InputError("Enter a distance above zero, such as 50.") from None
