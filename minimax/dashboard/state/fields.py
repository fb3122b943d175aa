"""The settings that a person types, and how their text becomes arguments of `minimax.design`."""

import re
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from minimax.errors import InputError
from minimax.methods.registry import DEFAULT_METHOD
from minimax.model import settings
from minimax.model.plan import Plan
from minimax.model.units import PLAIN, Unit


class Field(NamedTuple):
    """A typed setting. Unless it is required, a blank leaves it to the library."""

    label: str
    hint: str
    kind: Literal["whole", "number", "length"] = "whole"


FIELDS = {
    "n": Field("Stations", "How many new ones to place."),
    "q": Field("Exponent q", "In the paper’s method, a higher q favours remote spots.", "number"),
    "radius": Field("Distance", "Every point is to be this near to a station.", "length"),
    "within": Field("Within", "People who are this near to a station count as near.", "length"),
    "max_radius": Field("Nobody farther than", "A guarantee for every point.", "length"),
    "close": Field("Close", "How many existing stations to close: those that are missed least."),
    "time_limit": Field(
        "Time limit in seconds", "Search this long, whatever the effort.", "number"
    ),
    "samples": Field("Sample points", "Spots that stand in for the whole region."),
    "particles": Field("Swarm size", "Designs that are tried side by side."),
    "iterations": Field("Spreading rounds", "Rounds that spread the stations out."),
    "post_iterations": Field("Gap-closing rounds", "Rounds that shorten the worst case."),
    "seed": Field("Seed", "The same seed gives the same design."),
}
#: The options that say what is wanted. The others say how to search for it.
GOAL_OPTIONS = "n", "radius", "goal", "within", "max_radius", "close"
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


def parse_field(name: str, text: str, unit: Unit = PLAIN) -> float | None:
    """Read a field's text, or raise `InputError` with the message to show beside it."""
    field, text = FIELDS[name], text.strip()
    if (not text and name not in (*DEFAULTS, "radius")) or (name, text) == ("close", "0"):
        return None
    if field.kind == "length":
        return parse_distance(text, unit)
    # The message below writes thousands with commas, so they must be accepted.
    if re.fullmatch(r"\d{1,3}(,\d{3})+", text) and field.kind == "whole":
        text = text.replace(",", "")
    try:
        value = int(text) if field.kind == "whole" else float(text)
        settings.check(name, value)
    except (ValueError, OverflowError):
        low, high = (f"{limit:,}" for limit in settings.LIMITS[name])
        kind = "a whole number" if field.kind == "whole" else "a number"
        raise InputError(f"Enter {kind} from {low} to {high}.", field=name) from None
    return value


def parse_list(name: str, text: str, label: str) -> list[Any]:
    """Read several values of one field, such as "10, 20, 40". There may be none."""
    try:
        values = {parse_field(name, word) or 0 for word in re.findall(r"[^\s,;]+", text)}
    except InputError as error:
        raise InputError(f"{label}: separate them with commas, as in 10, 20, 40. {error}") from None
    if len(values) > MOST_SIZES:
        raise InputError(f"{label}: there are {len(values)}. Give at most {MOST_SIZES}.")
    return sorted(values)


def parse_distance(text: str, unit: Unit) -> float:
    """A distance typed in `unit`, in the region's own."""
    text = text.strip().removesuffix(unit.symbol).strip()
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text):
        text = text.replace(",", "")
    try:
        return settings.check("radius", float(text.replace(",", ".")) / unit.factor)
    except ValueError:
        raise InputError("Enter a distance above zero, such as 50.") from None


def parse_area(text: str) -> float:
    """A blank is 0."""
    try:
        return settings.check("min_part_area", float(text.replace(",", "").strip() or 0))
    except ValueError:
        raise InputError("Enter an area such as 100, or leave it blank.") from None


def with_field(plan: Plan, name: str, value: Any) -> Plan:
    """The plan with one option set; None leaves it to the library."""
    if name == "within":
        return replace(plan, within=value)
    options = {key: v for key, v in (plan.options | {name: value}).items() if v is not None}
    return replace(plan, options=options)
