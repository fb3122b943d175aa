"""The options as the page has them, and how typed text becomes their values."""

import math
import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import DesignNote
from minimax.model.options import Choice, Number, Option, Sizes
from minimax.model.plan import Plan
from minimax.model.settings import OPTIONS, check, fitted_phases, range_of
from minimax.model.typed_numbers import length_in_km, parse_number, text_of
from minimax.model.units import PLAIN, Unit
from minimax.text import listing, without_exponent

#: The options of a new page, and of an opened plan where it has none. Their fields are never blank.
DEFAULTS: dict[str, Any] = {"n": 20} | {
    name: OPTIONS[name].default for name in ("q", "seed", "effort", "polish", "method")
}
#: The most values in a list of them. Chosen.
MOST_SIZES = 12
#: The significant digits of a length in a field. Chosen.
FIELD_DIGITS = 5


def page_options() -> dict[str, Option[Any]]:
    """The options that have a control on the page, and a name in a link."""
    return {name: option for name, option in OPTIONS.items() if option.label}


def is_typed(name: str) -> bool:
    """Whether this is the name of an option whose control is a text field."""
    return name in page_options() and isinstance(OPTIONS[name].values, Number | Sizes)


def parse_field(name: str, text: str, unit: Unit = PLAIN) -> Any:
    """Read a field's text, or raise `InputError` with the message to show beside it.

    None leaves the option to the library. A blank means that, unless the page needs a value.
    """
    option, required = OPTIONS[name], name in (*DEFAULTS, "radius")
    if not text.strip() and not required:
        return None
    if option.is_length:
        return parse_distance(text, unit)
    if isinstance(option.values, Sizes):
        try:
            return option.checked(text)
        except InputError:
            raise InputError(f"Enter {option.values.words}.", field=name) from None
    try:
        value = check(name, parse_number(text))
    except ValueError:
        raise InputError(f"Enter {range_of(name).words}.", field=name) from None
    return None if value == option.default and not required else value


def parse_option(name: str, text: str, unit: Unit = PLAIN) -> Any:
    """Read any option from the text that a link or a control has for it."""
    values = OPTIONS[name].values
    if isinstance(values, Number | Sizes):
        return parse_field(name, text, unit)
    if isinstance(values, Choice):
        return one_of(text, values.names)
    return one_of(text, ["true", "false"]) == "true"


def one_of(text: str, choices: Collection[str]) -> str:
    if text.lower() not in choices:
        raise InputError(f"Use one of {listing(list(choices))}.")
    return text.lower()


def _spread(name: str, first: str, last: str) -> list[int]:
    """The whole numbers of a range; of a long one, as many as a list may have, evenly spaced."""
    low, high = sorted([int(parse_field(name, first)), int(parse_field(name, last))])
    step = max(math.ceil((high - low) / (MOST_SIZES - 1)), 1)
    return [*range(low, high, step), high]


def parse_list(name: str, text: str, label: str) -> list[Any]:
    """Read several values of one field, such as "10, 20, 40" or "4-12". There may be none."""
    values: set[Any] = set()
    try:
        for word in re.findall(r"[^\s,;]+", re.sub(r"\s*(?:[-–—]|\.\.+|to)\s*", "-", text)):
            if ends := re.fullmatch(r"(\d+)-(\d+)", word):
                values.update(_spread(name, *ends.groups()))
            else:
                values.add(parse_field(name, word) or 0)
    except InputError as error:
        advice = "separate them with commas, as in 10, 20, 40, or give a range, as in 4-12"
        raise InputError(f"{label}: {advice}. {error}") from None
    if len(values) > MOST_SIZES:
        raise InputError(f"{label}: there are {len(values)}. Give at most {MOST_SIZES}.")
    return sorted(values)


def parse_distance(text: str, unit: Unit) -> float:
    """A distance in the region's own unit. It is typed in `unit`, unless it names another."""
    in_km = length_in_km(text)
    if in_km is not None and not unit.symbol:
        raise InputError("This region is not on Earth. Enter a plain number, with no unit.")
    try:
        return check("radius", parse_number(text) / unit.factor if in_km is None else in_km)
    except ValueError:
        examples = "50, 500m or 15mi" if unit.symbol else "0.5"
        raise InputError(f"Enter a distance above zero, such as {examples}.") from None


def length_text(length: float | None, unit: Unit) -> str:
    """A length as its field shows it; blank for None."""
    return without_exponent(length * unit.factor, FIELD_DIGITS).replace(",", "") if length else ""


def number_text(value: float | tuple[int, ...] | None) -> str:
    """Any other value as its field shows it. A satellite's levels are tiny, and get no exponent."""
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")
    return text_of(value)


def parse_zone_rule(name: str, text: str, unit: Unit) -> float | None:
    """A `zone_distance`, or else a `zone_stations`; None for a blank."""
    if not text.strip():
        return None
    if name == "zone_distance":
        return parse_distance(text, unit)
    try:
        return check("zone_stations", parse_number(text))
    except ValueError:
        raise InputError(f"Enter {range_of('zone_stations').words}, or leave it blank.") from None


def parse_area(text: str) -> float:
    """A blank is 0."""
    try:
        return check("min_part_area", parse_number(text) if text.strip() else 0)
    except ValueError:
        raise InputError("Enter an area such as 100, or leave it blank.") from None


def value_in(plan: Plan, name: str) -> Any:
    """An option as a plan has it; None if it is left to the library."""
    return plan.within if name == "within" else plan.options.get(name)


def with_field(plan: Plan, name: str, value: Any) -> Plan:
    """The plan with one option set; None leaves it to the library.

    The phases add up to the number of stations, so each follows a change of the other.
    """
    if name == "within":
        return replace(plan, within=value)
    options = plan.options | {name: value}
    if name == "n":
        options["phases"] = fitted_phases(options.get("phases"), value or 0)
    elif name == "phases" and value:
        if "radius" in options:
            raise InputError(Note(DesignNote.PHASES_WITHOUT_COUNT, radius="radius"), name)
        options["n"] = sum(value)
    return replace(plan, options={key: v for key, v in options.items() if v is not None})
