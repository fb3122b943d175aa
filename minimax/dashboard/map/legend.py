"""The key below a map, which lists all that is drawn."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from minimax.model.air.surface import Patch
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot
from minimax.model.lines import Lines
from minimax.model.zones import MappedZone
from minimax.readers.roles import ROLES

#: Words for the mark of each input other than the stations, by its role.
_INPUTS = {
    "candidates": "Candidate",
    "cover": "Point to cover",
    "exclude": "Excluded",
    "population": "People (darker: denser)",
}


class Ramp(NamedTuple):
    """The key of a shading: its colours, the words at their ends, and a remark below."""

    title: str
    colours: Sequence[str]
    low: str
    high: str
    remark: str = ""
    alpha: float = 1


def station_keys(*shown: Design | Snapshot | None, hidden: Collection[str] = ()) -> dict[str, str]:
    """Words for each mark of the `legend` macro that stands for a station or the red line."""
    drawn = [each for each in shown if each is not None]
    designs = [each for each in drawn if isinstance(each, Design)]
    live = [each for each in drawn if isinstance(each, Snapshot)]
    existing, visible = any(len(each.existing) for each in drawn), "existing" not in hidden
    entries = [
        ("existing", "Existing", visible and existing),
        ("kept", "Kept open", visible and any(each.brief.kept for each in designs)),
        ("closed", "Closing", visible and any(each.brief.closed for each in designs)),
        ("new", "New station" if existing else "Station", any(len(each.sites) for each in drawn)),
        ("particle", "Designs being tried", any(each.particles is not None for each in live)),
        ("pinned", "Pinned", any(each.pinned for each in designs)),
        ("worst", "Farthest point from a station", bool(drawn)),
    ]
    return {mark: words for mark, words, present in entries if present}


def zone_keys(zones: Sequence[MappedZone]) -> dict[str, str]:
    """The same for zones and hot spots, which have one mark."""
    spots = [isinstance(zone.given, Patch) for zone in zones]
    if not any(spots):
        return {"zones": "Zone"} if zones else {}
    return {"zones": "Hot spot" if all(spots) else "Zone or hot spot"}


def input_keys(brief: Brief, hidden: Collection[str] = ()) -> dict[str, str]:
    """The same for the brief's other layers, and the parts of its region's file."""
    keys = {}
    for role, words in _INPUTS.items():
        item = None if role in hidden else getattr(brief, ROLES[role].field)
        if isinstance(item, Lines):
            keys[f"{role}-lines"] = ROLES[role].lines_title
        elif item:
            keys[role] = words
    if brief.region.mapped_subdivisions is not None:
        keys["subdivisions"] = "Parts of the region"
    return keys
