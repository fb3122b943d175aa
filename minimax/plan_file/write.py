"""A plan as a file of the newest format."""

import json
from dataclasses import asdict
from typing import Any

import shapely

from minimax.errors import InputError
from minimax.model.air.readings import Readings
from minimax.model.air.surface import Surface
from minimax.model.brief import Brief
from minimax.model.certificate import Proof
from minimax.model.design import Design
from minimax.model.lines import Lines
from minimax.model.note import Notes
from minimax.model.plan import PLAN_FORMAT, Plan
from minimax.model.points import Points, Population
from minimax.model.region import Region
from minimax.model.stations import BLANKS, Stations
from minimax.model.zones import Zones
from minimax.plan_file.formats import PLAN_VERSION, Content
from minimax.plan_file.paths import write_paths
from minimax.plan_file.readings import write_readings
from minimax.plan_file.surface import write_surface
from minimax.readers.people.codes import possible_codes
from minimax.readers.roles import ROLES

#: The decimals of a subdivision's degrees. Chosen, as about 10 cm.
DEGREE_DECIMALS = 6


def _notes(notes: Notes) -> Content:
    return {
        "notes": list(notes),
        "note_kinds": [{"kind": note.kind.name, "values": note.values} for note in notes],
    }


def _account(item: Points | Population | Zones | Readings | Surface) -> Content:
    return {**_notes(item.notes), "tally": asdict(item.tally) if item.tally else None}


def _changed_columns(stations: Stations, base: Stations) -> Content:
    """The columns of a table that are not as in the one that a reader starts from."""
    names = [name for name in BLANKS if getattr(stations, name) != getattr(base, name)]
    content: Content = {name: getattr(stations, name) for name in names}
    if stations.columns and not base.columns:
        content["columns"] = dict(stations.columns)
    return content


class _PlanWriter:
    """Writes each region and each list of points once, however many scenarios share it."""

    def __init__(self) -> None:
        self.regions: dict[Region, int] = {}
        self.points: dict[Points, int] = {}

    def item(self, item: Region | Points | Zones | None) -> Any:
        """What stands for one input in an *inputs* object."""
        if isinstance(item, Region):
            return self.regions.setdefault(item, len(self.regions))
        if isinstance(item, Points):
            return self.points.setdefault(item, len(self.points))
        if item is None:
            return None
        zones = [
            {
                "region": self.item(zone.area),
                "max_distance": zone.max_distance,
                "min_stations": zone.min_stations,
            }
            for zone in item.items
        ]
        return {"items": zones, **_account(item)}

    def readings(self, readings: Readings | None) -> Content | None:
        if readings is None:
            return None
        stations = self.item(readings.stations)
        return {"stations": stations, **write_readings(readings), **_account(readings)}

    def inputs(self, brief: Brief) -> Content:
        content = {"region": self.item(brief.region), "across_border": brief.across_border}
        for role in ROLES.values():
            if role.field not in brief.information:  # A plan has those once, for all its designs.
                held = getattr(brief, role.field)
                content[role.field] = (
                    list(map(self.item, held)) if role.several else self.item(held)
                )
        as_read = brief.with_input("existing", brief.existing).stations
        return content | {"stations": _changed_columns(brief.stations, as_read)}

    def design(self, design: Design) -> Content:
        content = {
            "inputs": self.inputs(design.brief),
            "method": design.method,
            "sites": design.sites.tolist(),
            "stations": _changed_columns(design.new_stations, Stations.at(design.sites)),
            "radius": design.radius,
            "optimal": design.optimal,
            "stopped": design.stopped,
            "seconds": design.seconds,
            **_notes(design.notes),
            "stages": design.stages,
            "history": [list(record) for record in design.history],
            "settings": design.settings.as_dict() if design.settings else None,
        }
        if design.proof:
            content["proof"] = proof_content(design.proof)
        return content


def proof_content(proof: Proof) -> Content:
    return vars(proof) | {"points": proof.points.tolist(), "weights": proof.weights.tolist()}


def _write_people(people: Population) -> Content:
    return {
        "coordinates": people.coordinates.tolist(),
        "people": people.people.tolist(),
        "groups": {name: counts.tolist() for name, counts in people.groups.items()},
        **_account(people),
    }


def _write_points(points: Points) -> Content:
    content = {
        "coordinates": points.coordinates.tolist(),
        "names": points.names,
        "columns": points.columns,
        **_account(points),
    }
    if isinstance(points, Lines):
        content["paths"] = write_paths(points.paths)
    return content


def _write_subdivisions(region: Region) -> Content | None:
    mapped = region.mapped_subdivisions
    if mapped is None:
        return None
    shapes = shapely.transform(mapped.shapes, region.from_map)
    if region.on_earth:
        shapes = shapely.transform(shapes, lambda lonlat: lonlat.round(DEGREE_DECIMALS))
    assert region.subdivisions is not None
    columns = region.subdivisions.columns
    return {
        "names": mapped.names,
        "codes": {name: columns[name] for name in possible_codes(columns)},
        "geometries": list(map(json.loads, shapely.to_geojson(shapes))),
    }


def _write_region(region: Region) -> Content:
    if region.key is None and (region.outline is None or region.factors):
        raise InputError(f"A plan cannot hold a {region.name.lower()}. Save the sites as .csv.")
    geometry = None
    if region.outline is not None:
        geometry = json.loads(shapely.to_geojson(region.shape_from_map(region.outline)))
    return {
        "name": region.name,
        "bundled": region.key,
        "on_earth": region.on_earth,
        "source_crs": region.crs,
        "geometry": geometry,
        "subdivisions": _write_subdivisions(region),
        **_notes(region.notes),
    }


def encode_plan(plan: Plan) -> bytes:
    writer, surface = _PlanWriter(), plan.brief.pollution
    content = {
        "format": PLAN_FORMAT,
        "version": PLAN_VERSION,
        "title": plan.title,
        "options": plan.options,
        "inputs": writer.inputs(plan.brief),
        "design": writer.design(plan.design) if plan.design else None,
        "scenarios": [
            {"name": name, "design": writer.design(design)}
            for name, design in plan.scenarios.items()
        ],
        "within": plan.within,
        "population": _write_people(plan.population) if plan.population else None,
        "readings": writer.readings(plan.brief.readings),
        "pollution": write_surface(surface) | _account(surface) if surface else None,
        "regions": [_write_region(region) for region in writer.regions],
        "points": [_write_points(points) for points in writer.points],
    }
    return json.dumps(content, allow_nan=False).encode()
