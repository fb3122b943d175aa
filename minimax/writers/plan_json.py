"""A plan as its own file. docs/plan-format.md describes the format."""

import json
from dataclasses import asdict
from typing import Any

import shapely

from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.model.plan import PLAN_FORMAT, PLAN_VERSION, Plan
from minimax.model.points import Points
from minimax.model.region import Region


class _Writer:
    """Writes each region and each list of points once, however many scenarios share it."""

    def __init__(self) -> None:
        self.regions: dict[Region, int] = {}
        self.points: dict[Points, int] = {}

    def inputs(self, brief: Brief) -> dict[str, Any]:
        def listed(points: Points | None) -> int | None:
            return None if points is None else self.points.setdefault(points, len(self.points))

        region, *excluded = (
            self.regions.setdefault(r, len(self.regions)) for r in (brief.region, *brief.excluded)
        )
        return {
            "region": region,
            "excluded": excluded,
            "existing": listed(brief.existing),
            "candidates": listed(brief.candidates),
            "cover": listed(brief.cover),
            "across_border": brief.across_border,
        }

    def design(self, design: Design) -> dict[str, Any]:
        return {
            "inputs": self.inputs(design.brief),
            "method": design.method,
            "sites": design.sites.tolist(),
            "names": design.names[: len(design.sites)],
            "pinned": list(design.pinned),
            "radius": design.radius,
            "optimal": design.optimal,
            "stopped": design.stopped,
            "seconds": design.seconds,
            "notes": list(design.notes),
            "stages": design.stages,
            "history": [list(record) for record in design.history],
            "settings": asdict(design.settings) if design.settings else None,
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
        "notes": list(region.notes),
    }


def encode_plan(plan: Plan) -> bytes:
    writer, people = _Writer(), plan.population
    content = {
        "format": PLAN_FORMAT,
        "version": PLAN_VERSION,
        "options": plan.options,
        "inputs": writer.inputs(plan.brief),
        "design": writer.design(plan.design) if plan.design else None,
        "scenarios": [
            {"name": name, "design": writer.design(d)} for name, d in plan.scenarios.items()
        ],
        "within": plan.within,
        "population": people
        and {
            "coordinates": people.coordinates.tolist(),
            "people": people.people.tolist(),
            "notes": list(people.notes),
        },
        "regions": [_write_region(region) for region in writer.regions],
        "points": [
            {
                "coordinates": p.coordinates.tolist(),
                "names": p.names,
                "columns": p.columns,
                "notes": p.notes,
            }
            for p in writer.points
        ],
    }
    return json.dumps(content, allow_nan=False).encode()
