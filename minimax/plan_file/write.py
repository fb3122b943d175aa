"""A plan as its own file. docs/plan-format.md describes the format."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.certificate import Proof
from minimax.model.design import Design
from minimax.model.note import Notes, of_kind
from minimax.model.note_kinds import Kind
from minimax.model.plan import PLAN_FORMAT, Plan
from minimax.model.points import Points, Population
from minimax.model.region import Region
from minimax.model.settings import Settings
from minimax.model.zones import Zones


def _notes(notes: Notes) -> dict[str, Any]:
    return {
        "notes": list(notes),
        "note_kinds": [{"kind": note.kind.name, "values": note.values} for note in notes],
    }


def _account(item: Points | Population | Zones) -> dict[str, Any]:
    return {**_notes(item.notes), "tally": item.tally and asdict(item.tally)}


class _PlanWriter:
    """Writes each region and each list of points once, however many scenarios share it."""

    def __init__(self) -> None:
        self.regions: dict[Region, int] = {}
        self.points: dict[tuple[Points, frozenset[int]], int] = {}
        #: The oldest format that holds all that has been written, so that more releases open it.
        self.version = 1

    def zones(self, zones: Zones | None) -> dict[str, Any]:
        if zones is None:
            return {}
        self.version = 2
        items = [
            {
                "region": self.regions.setdefault(zone.area, len(self.regions)),
                "max_distance": zone.max_distance,
                "min_stations": zone.min_stations,
            }
            for zone in zones.items
        ]
        return {"zones": {"items": items, **_account(zones)}}

    def settings(self, settings: Settings) -> dict[str, Any]:
        if settings.for_people or settings.close:
            self.version = 2
            return asdict(settings)
        later = "goal", "within", "max_radius", "close"
        return {key: value for key, value in asdict(settings).items() if key not in later}

    def people(self, people: Population) -> dict[str, Any]:
        content = {"coordinates": people.coordinates.tolist(), "people": people.people.tolist()}
        if people.groups:
            self.version = 2
            content["groups"] = {name: counts.tolist() for name, counts in people.groups.items()}
        return content | _account(people)

    def listed(self, points: Points | None, without: frozenset[int] = frozenset()) -> int | None:
        if points is None or len(without) == len(points.names):
            return None
        return self.points.setdefault((points, without), len(self.points))

    def inputs(self, brief: Brief) -> dict[str, Any]:
        region, *excluded = (
            self.regions.setdefault(r, len(self.regions)) for r in (brief.region, *brief.excluded)
        )
        closed = brief.closed and {
            "among": self.listed(brief.existing),
            "rows": sorted(brief.closed),
        }
        return {
            "region": region,
            "excluded": excluded,
            # Only those that stay, so that a release that ignores `closed` measures rightly.
            "existing": self.listed(brief.existing, brief.closed),
            "closed": closed or None,
            "candidates": self.listed(brief.candidates),
            "cover": self.listed(brief.cover),
            "across_border": brief.across_border,
            **self.zones(brief.zones),
        }

    def design(self, design: Design) -> dict[str, Any]:
        return {
            "inputs": self.inputs(design.brief),
            "method": design.method,
            "sites": design.sites.tolist(),
            "names": design.site_names,
            "pinned": list(design.pinned),
            "radius": design.radius,
            "optimal": design.optimal,
            "stopped": design.stopped,
            "seconds": design.seconds,
            **_notes(design.notes),
            "stages": design.stages,
            "history": [list(record) for record in design.history],
            "settings": self.settings(design.settings) if design.settings else None,
            **({"proof": proof_content(design.proof)} if design.proof else {}),
        }


def proof_content(proof: Proof) -> dict[str, Any]:
    return vars(proof) | {"points": proof.points.tolist(), "weights": proof.weights.tolist()}


def _write_points(points: Points, without: frozenset[int]) -> dict[str, Any]:
    if without:
        points = points.subset(~np.isin(range(len(points.names)), list(without)))
    return {
        "coordinates": points.coordinates.tolist(),
        "names": points.names,
        "columns": points.columns,
        **_account(points),
    }


def _write_region(region: Region) -> dict[str, Any]:
    if region.key is None and (region.outline is None or region.factors):
        raise InputError(f"A plan cannot hold a {region.name.lower()}. Save the sites as .csv.")
    outline = None if region.outline is None else region.shape_from_map(region.outline)
    return {
        "name": region.name,
        "bundled": region.key,
        "on_earth": region.on_earth,
        "source_crs": region.crs,
        "geometry": None if outline is None else json.loads(shapely.to_geojson(outline)),
        **_notes(region.notes),
    }


def encode_plan(plan: Plan) -> bytes:
    writer, people = _PlanWriter(), plan.population
    content: dict[str, Any] = {
        "options": plan.options,
        "inputs": writer.inputs(plan.brief),
        "design": writer.design(plan.design) if plan.design else None,
        "scenarios": [
            {"name": name, "design": writer.design(d)} for name, d in plan.scenarios.items()
        ],
        "within": plan.within,
        "population": people and writer.people(people),
        "regions": [_write_region(region) for region in writer.regions],
        "points": [_write_points(*item) for item in writer.points],
    }
    if plan.options.keys() & {"goal", "max_radius", "close"}:
        writer.version = 2
    # A reader of format 1 would take a bundled region whole.
    if any(area.key and of_kind(area.notes, Kind.SMALL_PARTS) for area in writer.regions):
        writer.version = 2
    content = {"format": PLAN_FORMAT, "version": writer.version, **content}
    return json.dumps(content, allow_nan=False).encode()
