"""The settings that a person types, and how their text becomes arguments of `minimax.design`."""

import re
from typing import NamedTuple

from minimax.errors import InputError
from minimax.model import settings


class Field(NamedTuple):
    """A typed setting. One with no initial text may be left blank, for the library's default."""

    label: str
    hint: str
    initial: str = ""
    whole: bool = True


FIELDS = {
    "n": Field("Number of stations", "How many to place in the region.", "20"),
    "q": Field("Exponent q", "Higher q pulls stations toward remote spots.", "10", whole=False),
    "time_limit": Field(
        "Time limit in seconds", "Search this long, whatever the effort.", whole=False
    ),
    "samples": Field("Sample points", "Spots that stand in for the whole region."),
    "particles": Field("Swarm size", "Designs that are tried side by side."),
    "iterations": Field("Spreading rounds", "Rounds that spread the stations out."),
    "post_iterations": Field("Gap-closing rounds", "Rounds that shorten the worst case."),
    "seed": Field("Seed", "The same seed gives the same design.", "0"),
}


def text_of(name: str, value: float | None) -> str:
    """The text that `parse` reads as this value."""
    if value is None:
        return FIELDS[name].initial
    return str(int(value)) if value == int(value) else str(value)


def parse(name: str, text: str) -> float | None:
    """Read a field's text, or raise `InputError` with the message to show beside it."""
    field = FIELDS[name]
    text = text.strip()
    if not text and not field.initial:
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
