"""The set-up as the end of an address, such as ?region=ohio&n=23&tab=compare.

A link names only bundled things, so nothing in one can make the server read a file.
"""

from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import urlencode

from minimax.dashboard.state.display import LESSON_COUNT, TABS
from minimax.dashboard.state.fields import (
    DEFAULTS,
    one_of,
    page_options,
    parse_area,
    parse_option,
    value_in,
    with_field,
)
from minimax.dashboard.state.goals import FEWEST, for_closures, goal_of, goal_titles, with_goal
from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.note import of_kind
from minimax.model.note_kinds import PeopleNote, RegionNote
from minimax.model.objectives import PCentre
from minimax.model.outlines import without_small_parts
from minimax.model.plan import Plan
from minimax.model.typed_numbers import text_of
from minimax.model.units import KM, unit_for
from minimax.readers.areas.named_regions import bundled, listed_region
from minimax.readers.bundled_layers import LAKES, LAYER_FOR, TOWNS, is_bundled_layer
from minimax.readers.inputs import read_brief
from minimax.readers.roles import ROLES
from minimax.text import quote

#: The roles that a bundled layer can fill. Towns are no network of stations.
_LAYERS = [name for name, role in ROLES.items() if role.holds in LAYER_FOR and name != "existing"]
#: The notes by which an input is known to be a bundled layer.
_BUNDLED = PeopleNote.TOWNS_AS_PEOPLE, RegionNote.BUNDLED_TOWNS, RegionNote.BUNDLED_LAKES
#: The longest value that is read. Chosen.
LONGEST_VALUE = 200


class Link(NamedTuple):
    """What an address asks for."""

    plan: Plan
    tab: str = "map"
    lesson: int = 1
    #: Whether to run at once, and play the run back.
    replay: bool = False
    #: Why some of its values were not taken.
    problems: tuple[str, ...] = ()


def _names() -> list[str]:
    """A link's names in the order that they are taken, since some depend on others."""
    options = [name for name in page_options() if name != "goal"]
    return ["region", "min_part_area", *_LAYERS, "goal", *options, "tab", "lesson", "replay"]


def _with_value(link: Link, name: str, text: str) -> Link:
    plan, brief = link.plan, link.plan.brief
    if name == "tab":
        return link._replace(tab=one_of(text, TABS))
    if name == "lesson":
        lessons = [str(number) for number in range(1, LESSON_COUNT + 1)]
        return link._replace(lesson=int(one_of(text, lessons)))
    if name == "replay":
        return link._replace(replay=one_of(text, ("0", "1")) == "1" and link.tab == "map")
    if name == "region":
        plan = plan.with_brief(Brief(listed_region(text)))
    elif name == "min_part_area":
        plan = plan.with_brief(Brief(without_small_parts(brief.region, parse_area(text))))
    elif name in _LAYERS:
        if not is_bundled_layer(text):
            raise InputError(f"A link can name only {TOWNS} or {LAKES}.")
        plan = plan.with_brief(read_brief(brief, {name: text}))
    elif name == "goal":
        plan = with_goal(plan, one_of(text, goal_titles()), KM)
    else:
        if name == "radius":
            plan = with_goal(plan, FEWEST, KM)
        plan = with_field(plan, name, parse_option(name, text, unit_for(brief.region, KM)))
    return link._replace(plan=plan)


def read_link(values: Mapping[str, str]) -> Link:
    """A value that will not do leaves its default, and a problem. Other names are not ours."""
    link = Link(Plan(Brief(bundled("georgia")), options=dict(DEFAULTS)))
    for name in _names():
        if name not in values:
            continue
        text = values[name][:LONGEST_VALUE].strip()
        try:
            link = _with_value(link, name, text)
        except InputError as error:
            problem = f"The link’s {name}, {quote(text)}, was not used. {error}"
            link = link._replace(problems=(*link.problems, problem))
    return link


def _layers(brief: Brief) -> dict[str, str]:
    """The bundled layer that each role has, if it has one."""
    layers = {}
    for name in _LAYERS:
        role = ROLES[name]
        held = getattr(brief, role.field)
        items = held if role.several else [held]
        if any(item and of_kind(item.notes, *_BUNDLED) for item in items):
            layers[name] = LAYER_FOR[role.holds]
    return layers


def holds_all(plan: Plan) -> bool:
    """Whether a link can say the whole question, because no part of it is from a file."""
    brief, inputs = plan.brief, 0
    for role in ROLES.values():
        held = getattr(brief, role.field)
        if held:
            inputs += len(held) if role.several else 1
    return brief.region.key is not None and inputs == len(_layers(brief))


def _option_texts(plan: Plan) -> dict[str, str]:
    """The options that differ from a new page's. One that needs a user's file is left out."""
    texts, goal = {}, goal_of(plan.options)
    if goal != PCentre.name:
        texts["goal"] = goal
    for name, option in page_options().items():
        value = value_in(plan, name)
        needs_file = option.needs or name in for_closures(goal)
        if name == "goal" or needs_file or value in (None, DEFAULTS.get(name, option.default)):
            continue
        if isinstance(value, str | bool):
            texts[name] = str(value).lower()
        else:
            texts[name] = text_of(value if isinstance(value, tuple) else round(value, 6))
    return texts


def query_of(plan: Plan, tab: str, lesson: int, replay: bool = False) -> str:
    """It leaves out what is as on a new page."""
    if tab == "learn":
        return f"?tab=learn&lesson={lesson}"
    region, values = plan.brief.region, dict[str, str]()
    if region.key not in (None, "georgia"):
        values["region"] = region.key
    if region.key:
        for note in of_kind(region.notes, RegionNote.SMALL_PARTS):
            values["min_part_area"] = text_of(note.values["least"])
        values |= _layers(plan.brief)
    values |= _option_texts(plan)
    if tab != "map":
        values["tab"] = tab
    elif replay and holds_all(plan):
        values["replay"] = "1"
    return f"?{urlencode(values, safe=':,')}" if values else ""
