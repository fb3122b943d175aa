"""A plan with one zone added, changed or removed. The design in hand stays, and is checked anew."""

from dataclasses import replace
from itertools import count

from minimax.errors import InputError
from minimax.model.note import without_kind
from minimax.model.note_kinds import PROOF_KINDS
from minimax.model.plan import Plan
from minimax.model.region import Region
from minimax.model.zones import MappedZone, Zone, Zones
from minimax.readers.limits import MAX_ZONES

#: The most characters in a zone's label, as in a file of zones. Chosen.
LONGEST_LABEL = 80


def zones_of(plan: Plan) -> tuple[Zone, ...]:
    return plan.brief.zones.items if plan.brief.zones else ()


def with_zones(plan: Plan, zones: Zones | None, same_rules: bool = False) -> Plan:
    """The plan with other zones. A proof lapses unless they have the `same_rules`."""
    changed, design = plan.with_brief(plan.brief.with_input("zones", zones)), plan.design
    if design is None:
        return changed
    brief = design.brief.with_input("zones", zones)
    own_notes = tuple(note for note in design.notes if note not in design.brief.notes)
    design = replace(design, brief=brief, notes=(*brief.notes, *own_notes))
    if not same_rules:
        design = replace(design, optimal=None, notes=without_kind(design.notes, *PROOF_KINDS))
    return replace(changed, design=design.rechecked())


def with_drawn_zone(plan: Plan, area: Region) -> Plan:
    """The plan with one more zone, which asks for one station until its rule is changed."""
    zones = zones_of(plan)
    if len(zones) >= MAX_ZONES:
        raise InputError(f"A plan holds at most {MAX_ZONES:,} zones. Remove one first.")
    taken = {zone.area.name for zone in zones}
    labels = (f"Zone {number}" for number in count(len(zones) + 1))
    zone = Zone(replace(area, name=next(x for x in labels if x not in taken)), None, 1)
    region = plan.brief.region
    if not MappedZone(zone, region).in_region:
        raise InputError(f"The zone does not reach into {region.name}. Move its corners.")
    return with_zones(plan, Zones((*zones, zone)))


def without_zone(plan: Plan, index: int) -> Plan:
    rest = tuple(zone for at, zone in enumerate(zones_of(plan)) if at != index)
    in_region = any(MappedZone(zone, plan.brief.region).in_region for zone in rest)
    return with_zones(plan, Zones(rest) if in_region else None)


def with_zone_changed(plan: Plan, index: int, **changes: object) -> Plan:
    """The plan with another `label`, `max_distance` or `min_stations` for one zone."""
    zones = plan.brief.zones
    if zones is None or index >= len(zones.items):  # An Undo came first.
        return plan
    old = zones.items[index]
    label = changes.pop("label", None)
    new = old._replace(**changes)  # type: ignore[arg-type]
    if label is not None:
        name = " ".join(str(label).split())
        if not 0 < len(name) <= LONGEST_LABEL:
            raise InputError(f"Give the zone a label of 1 to {LONGEST_LABEL} characters.")
        new = new._replace(area=replace(old.area, name=name))
    if changes and not (new.max_distance or new.min_stations):
        raise InputError("A zone needs a distance or a number of stations. Give the other first.")
    return with_zones(plan, zones.replacing(old, new), same_rules=not changes)
