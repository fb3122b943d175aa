"""The versions of the plan file, and the way from each to the next."""

from collections.abc import Iterator
from typing import Any

from minimax.errors import InputError
from minimax.methods.registry import CONSTRAINED_SEARCH
from minimax.model.plan import PLAN_FORMAT

PLAN_VERSION = 3

Content = dict[str, Any]


def upgraded(content: Any) -> Content:
    """A plan's JSON of any version, as the newest would have it."""
    if not isinstance(content, dict) or content.get("format") != PLAN_FORMAT:
        raise InputError("This is not a Minimax Siting plan. Choose a file that was saved as one.")
    if content["version"] > PLAN_VERSION:
        raise InputError(
            f"This plan is in format {content['version']}, and this release reads up to format "
            f"{PLAN_VERSION}. Upgrade Minimax Siting to open it."
        )
    if content["version"] < 3:  # Format 2 only added keys to format 1.
        _to_format_3(content)
    return content


def _designs(content: Content) -> Iterator[Content]:
    if content["design"] is not None:
        yield content["design"]
    for scenario in content["scenarios"]:
        yield scenario["design"]


def _to_format_3(content: Content) -> None:
    """Stations become tables, and the constrained search gets its own name."""
    own_inputs = dict(content["inputs"])
    for inputs in content["inputs"], *(design["inputs"] for design in _designs(content)):
        if "closed" not in inputs:
            inputs["closed"] = _unrecorded_closures(inputs, own_inputs, content["points"])
        closed = inputs.pop("closed")
        if closed:
            inputs["existing"] = closed["among"]
            inputs["stations"] = {"statuses": _statuses(closed, content["points"])}
    for design in _designs(content):
        pinned = [row in design["pinned"] for row in range(len(design["sites"]))]
        design["stations"] = {"names": design.pop("names"), "pinned": pinned}
        if design["settings"]:
            design["settings"]["method"] = design["method"]
            if _is_from_constrained_search(design):
                design["method"] = CONSTRAINED_SEARCH


def _statuses(closed: Content, lists: list[Content]) -> list[str]:
    rows = range(len(lists[closed["among"]]["coordinates"]))
    if not set(closed["rows"]) <= set(rows):
        raise ValueError("a closed station is not among the existing ones")
    return ["closed" if row in closed["rows"] else "existing" for row in rows]


def _unrecorded_closures(inputs: Content, plans: Content, lists: list[Content]) -> Content | None:
    """The `closed` of inputs that lack it, and that just list fewer stations than the plan's."""
    whole = plans["existing"]
    if whole is None or inputs | {"existing": whole} != plans:
        return None
    before = [tuple(place) for place in lists[whole]["coordinates"]]
    staying = set()
    if inputs["existing"] is not None:
        staying = {tuple(place) for place in lists[inputs["existing"]]["coordinates"]}
    if not staying < set(before):
        return None
    return {"among": whole, "rows": [row for row, at in enumerate(before) if at not in staying]}


def _is_from_constrained_search(design: Content) -> bool:
    """Formats 1 and 2 give such a design the method that was asked for."""
    settings = design["settings"]
    for_people = settings.get("goal", "worst-case") != "worst-case"
    needed = for_people or settings.get("close") or design["inputs"].get("zones")
    return bool(needed and design["stages"].keys() & {"people", "rules"})
