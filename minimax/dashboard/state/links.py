"""The set-up as the end of an address, such as ?region=ohio&n=23&tab=compare.

A link names only bundled things, so nothing in one can make the server read a file.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple
from urllib.parse import urlencode

from minimax.dashboard.state.display import LESSON_COUNT, TABS
from minimax.dashboard.state.fields import (
    DEFAULTS,
    FIELDS,
    parse_area,
    parse_field,
    text_of,
    with_field,
)
from minimax.dashboard.state.goals import GOAL_TITLES, goal_of, with_goal
from minimax.errors import InputError
from minimax.methods.registry import METHODS
from minimax.model.brief import Brief
from minimax.model.note import of_kind
from minimax.model.note_kinds import Kind
from minimax.model.outlines import without_small_parts
from minimax.model.plan import Plan
from minimax.model.settings import EFFORTS
from minimax.model.units import KM
from minimax.readers.areas.named_regions import bundled, listed_region
from minimax.readers.bundled_layers import LAKES, TOWNS, is_bundled_layer
from minimax.readers.inputs import read_brief
from minimax.text import listing, quote

_CHOICES: dict[str, dict[str, Any]] = {
    "effort": {name: name for name in EFFORTS},
    "method": {name: name for name in METHODS},
    "polish": {"true": True, "false": False},
}
_LAYERS = "population", "candidates", "cover", "exclude"
#: The order in which a link's values are taken, since some depend on others.
_NAMES = "region", "min_part_area", *_LAYERS, "goal", *FIELDS, *_CHOICES, "tab", "lesson"


class Link(NamedTuple):
    plan: Plan
    tab: str = "map"
    lesson: int = 1
    #: Why some of its values were not taken.
    problems: tuple[str, ...] = ()


def _one_of(text: str, choices: Mapping[str, Any]) -> str:
    if text.lower() not in choices:
        raise InputError(f"Use one of {listing(list(choices))}.")
    return text.lower()


def _with_value(link: Link, name: str, text: str) -> Link:
    plan, brief = link.plan, link.plan.brief
    if name == "tab":
        return link._replace(tab=_one_of(text, TABS))
    if name == "lesson":
        return link._replace(
            lesson=int(_one_of(text, dict.fromkeys(map(str, range(1, LESSON_COUNT + 1)))))
        )
    if name == "region":
        plan = plan.with_brief(Brief(listed_region(text)))
    elif name == "min_part_area":
        plan = plan.with_brief(Brief(without_small_parts(brief.region, parse_area(text))))
    elif name in _LAYERS:
        if not is_bundled_layer(text):
            raise InputError(f"A link can name only {TOWNS} or {LAKES}.")
        plan = plan.with_brief(read_brief(brief, {name: text}))
    elif name == "goal":
        plan = with_goal(plan, _one_of(text, GOAL_TITLES), KM)
    elif name in _CHOICES:
        plan = replace(
            plan, options=plan.options | {name: _CHOICES[name][_one_of(text, _CHOICES[name])]}
        )
    else:
        plan = with_field(
            with_goal(plan, "fewest", KM) if name == "radius" else plan,
            name,
            parse_field(name, text),
        )
    return link._replace(plan=plan)


def read_link(values: Mapping[str, str]) -> Link:
    """A value that will not do leaves its default, and a problem. Other names are not ours."""
    link = Link(Plan(Brief(bundled("georgia")), options=dict(DEFAULTS)))
    for name in filter(values.__contains__, _NAMES):
        try:
            link = _with_value(link, name, text := values[name][:200].strip())
        except InputError as error:
            problem = f"The link’s {name}, {quote(text)}, was not used. {error}"
            link = link._replace(problems=(*link.problems, problem))
    return link


def _layers(brief: Brief) -> dict[str, str]:
    kinds = {
        "population": ([brief.population], Kind.TOWNS_AS_PEOPLE, TOWNS),
        "candidates": ([brief.candidates], Kind.BUNDLED_TOWNS, TOWNS),
        "cover": ([brief.cover], Kind.BUNDLED_TOWNS, TOWNS),
        "exclude": (list(brief.excluded), Kind.BUNDLED_LAKES, LAKES),
    }
    return {
        role: name
        for role, (items, kind, name) in kinds.items()
        if any(item and of_kind(item.notes, kind) for item in items)  # type: ignore[attr-defined]
    }


def holds_all(plan: Plan) -> bool:
    """Whether a link can say the whole question, because no part of it is from a file."""
    brief = plan.brief
    inputs = (
        brief.existing,
        brief.zones,
        brief.population,
        brief.candidates,
        brief.cover,
        *brief.excluded,
    )
    return brief.region.key is not None and sum(map(bool, inputs)) == len(_layers(brief))


def query_of(plan: Plan, tab: str, lesson: int) -> str:
    """It leaves out what is as on a new page."""
    if tab == "learn":
        return f"?tab=learn&lesson={lesson}"
    region, values = plan.brief.region, dict[str, str]()
    if region.key not in (None, "georgia"):
        values["region"] = region.key
    if region.key:
        for note in of_kind(region.notes, Kind.SMALL_PARTS):
            values["min_part_area"] = text_of(note.values["least"])
        values |= _layers(plan.brief)
    options = plan.options | {"within": plan.within, "close": None}
    if goal_of(options) != "worst-case":
        values["goal"] = goal_of(options)
    for name in *FIELDS, *_CHOICES:
        if (value := options.get(name)) not in (None, DEFAULTS.get(name)):
            values[name] = str(value).lower() if name in _CHOICES else text_of(round(value, 6))
    if tab != "map":
        values["tab"] = tab
    return f"?{urlencode(values, safe=':')}" if values else ""
