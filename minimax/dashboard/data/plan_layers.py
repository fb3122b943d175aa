"""A plan with a layer added or taken away, or moved to another region with its layers."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.dashboard.data.origins import Input, Origin, Origins, PlanWithOrigins
from minimax.dashboard.data.upload_draft import UploadDraft
from minimax.dashboard.state.air_inputs import (
    air_line,
    informing_edits,
    range_of,
    with_inputs,
    with_their_stations,
)
from minimax.dashboard.state.edits import check_brief
from minimax.errors import InputError
from minimax.model.air.readings import Readings
from minimax.model.air.surface import Surface
from minimax.model.brief import Brief
from minimax.model.lines import LinePoints, Lines
from minimax.model.note import of_kind
from minimax.model.note_kinds import PeopleNote, RegionNote
from minimax.model.plan import Plan
from minimax.model.points import Points, Population
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.model.zones import MappedZone, Zones
from minimax.readers.air.surface import read_surface
from minimax.readers.people.totals import with_total_checked
from minimax.readers.roles import POPULATION_AREAS, REGION_ROLE, ROLES, Role
from minimax.text import counted
from minimax.writers.air_words import measure_of, what_was_read

#: The column that marks stations that were clicked in, so that they outlast a change of file.
CLICKED = "Clicked on the map"
#: A point this far outside a region, as a share of its scale, is on the border but for rounding.
_ON_BORDER = 1e-9


def items_of(brief: Brief, role: Role) -> tuple[Any, ...]:
    """What a brief holds in one role: nothing, one item, or several."""
    held = getattr(brief, role.field)
    if role.several:
        return held
    return () if held is None else (held,)


def _holding(brief: Brief, role: Role, items: Sequence[Any]) -> Brief:
    return brief.with_input(role.field, tuple(items) if role.several else next(iter(items), None))


def with_item(plan: Plan, role: Role, new: Any, old: Any = None) -> Plan:
    """The plan with an item added, or put in place of `old`. With no `new`, `old` is removed."""
    held = items_of(plan.brief, role) if role.several else ()
    items = [new if item is old else item for item in held]
    if old not in held:
        items.append(new)
    brief = _holding(plan.brief, role, [item for item in items if item is not None])
    if role.holds == "readings":
        brief = with_their_stations(brief, old)
    if brief.existing and not len(replace(brief, across_border=True).existing_rows):
        raise InputError(f"No station in it is in or near {brief.region.name}. Check the region.")
    changed = with_inputs(plan, brief)
    return informing_edits(changed) if role.holds in ("readings", "surface") else changed


def moved_to(plan: Plan, region: Region, origins: Origins) -> PlanWithOrigins:
    """The plan for another region, with those of its layers that still apply there."""
    old = plan.brief
    if region is old.region:
        return PlanWithOrigins(plan, {})
    brief = Brief(region, across_border=old.across_border)
    if region.outline is None or region.on_earth != old.region.on_earth:
        return PlanWithOrigins(replace(with_inputs(plan, brief), within=None), {})
    new_origins: dict[Input, Origin] = {}
    for role in ROLES.values():
        with suppress(InputError):  # Such as candidates that all lie in an excluded area.
            items = []
            for item in items_of(old, role):
                origin = _with_its_areas(item, origins.of(item), old.region)
                moved = _recut(item, origin, role, old, region)
                if moved is None or not _applies(role, moved, region):
                    continue
                items.append(moved)
                if moved is not item and origin is not None:
                    new_origins[moved] = origin
            trial = _holding(brief, role, items)
            if role.holds == "readings" and old.existing is not None:
                trial = with_their_stations(trial, old.readings)
            check_brief(trial)
            brief = trial
    return PlanWithOrigins(with_inputs(plan, brief), new_origins)


def _with_its_areas(item: Input, origin: Origin | None, region: Region) -> Origin | None:
    """A census table that was joined to a region's own file keeps those areas when that goes."""
    if not isinstance(origin, UploadDraft) or POPULATION_AREAS.name in origin.answers:
        return origin
    if not of_kind(item.notes, PeopleNote.JOINED):
        return origin
    return origin.amended(**{POPULATION_AREAS.name: region})


def _recut(
    item: Input, origin: Origin | None, role: Role, old: Brief, region: Region
) -> Input | None:
    """What was cut at the old region's border is read again; None if it cannot be."""
    is_spread = isinstance(item, Population) and item.is_spread
    if isinstance(item, Population) and not is_spread:
        return with_total_checked(item, region)
    if not (is_spread or isinstance(item, Readings | Surface)):
        return item
    if isinstance(origin, UploadDraft):
        return origin.read(role, region, old.existing)
    if isinstance(item, Readings):
        return item
    if isinstance(item, Surface):  # It says so if it no longer covers the region.
        return read_surface(Source(item), region)
    corners = region.from_map(shapely.get_coordinates(region.outline))
    return item if old.region.holds(corners).all() else None


def _applies(role: Role, item: Input, region: Region) -> bool:
    """Stations serve a region from nearby. Anything else must reach into it."""
    if isinstance(item, Zones):
        return any(MappedZone(zone, region).in_region for zone in item.items)
    if isinstance(item, Region):
        return Brief(region, excluded=(item,)).exclusion.intersects(region.outline)
    if isinstance(item, Surface):  # It was read for this region.
        return True
    if isinstance(item, Lines):
        return len(item.in_region(region).coordinates) > 0
    places = item.stations.coordinates if isinstance(item, Readings) else item.coordinates
    if not len(places):
        return False
    reach = region.scale if role.name in ("existing", "readings") else _ON_BORDER * region.scale
    return bool(region.distance_outside(places).min() <= reach)


def left_behind(before: Brief, after: Brief) -> list[Role]:
    """The roles that lost an item in a move to another region."""
    return [r for r in ROLES.values() if len(items_of(after, r)) < len(items_of(before, r))]


def clicked(points: Points | None) -> Points | None:
    """Those of the points that were clicked in."""
    if points is None or not any(points.columns.get(CLICKED, ())):
        return None
    return replace(points.subset(np.array(points.columns[CLICKED]) != ""), notes=())


def joined(first: Points | None, second: Points) -> Points:
    """The points of both. A column that only one has is blank for the other."""
    if first is None:
        return second
    columns = {
        name: [cell for p in (first, second) for cell in p.columns.get(name, [""] * len(p.names))]
        for name in first.columns | second.columns
    }
    coordinates = np.vstack([first.coordinates, second.coordinates])
    tally = first.tally
    if tally is not None:
        tally = replace(tally, read=tally.read + len(second.names))
    return Points(coordinates, first.names + second.names, columns, first.notes, tally)


def with_click(points: Points | None, place: Floats) -> Points:
    if points is not None and (points.coordinates == place).all(axis=1).any():
        return points  # A double click.
    return joined(points, Points(place.reshape(1, 2), ("",), {CLICKED: ["yes"]}))


def count_of(brief: Brief, role: Role, item: Any) -> str:
    """One line for a layer, such as "22 existing stations"."""
    if role.holds == "area":
        return item.name if role is REGION_ROLE else f"No station in: {item.name}"
    if role.holds in ("readings", "surface"):
        return air_line(item)
    used = getattr(brief, f"used_{role.field}")
    if role.holds == "zones":
        return counted(len(used), role.noun)
    if role.holds == "people":
        people = used.people.sum()
        count = f"{people / 1e6:,.1f} million" if people >= 1e6 else f"{people:,.0f}"
        if of_kind(used.notes, PeopleNote.TOWNS_AS_PEOPLE):
            return f"{count} people (towns only)"
        return f"{count} people"
    if isinstance(used, LinePoints):
        count = counted(used.line_count, "line" if role.name == "cover" else "candidate line")
    else:
        count = counted(len(used.coordinates), role.noun)
    return f"{count} to cover" if role.name == "cover" else count


def account_of(brief: Brief, role: Role, item: Any) -> list[str]:
    """What was left out of a layer, or assumed about it."""
    if role is REGION_ROLE:
        return list(item.notes)
    if role.holds == "area":
        outline = brief.region.outline
        assert outline is not None
        inside = brief.region.outline_of(item).intersection(outline).area / outline.area
        return [f"It covers {100 * inside:.3g} % of the region.", *item.notes]
    if role.holds == "zones":
        return [*(item.tally.notes if item.tally else ()), *item.notes]
    if role.holds == "readings":
        return [what_was_read(item), *item.account, *brief.monitors.notes]
    if role.holds == "surface":
        return [f"It is of {measure_of(item)}: {range_of(item)} in the region.", *item.account]
    used = getattr(brief, f"used_{role.field}")
    abroad = of_kind(brief.notes, RegionNote.COUNTED_ABROAD) if used is brief.used_existing else ()
    return [*used.account, *abroad]
