"""A plan as its own file. docs/plan-format.md describes the format."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.model.note import Notes
from minimax.model.plan import PLAN_FORMAT, PLAN_VERSION, Plan
from minimax.model.points import Points
from minimax.model.region import Region


def _notes(notes: Notes) -> dict[str, Any]:
    return {
        "notes": list(notes),
        "note_kinds": [{"kind": note.kind.name, "values": note.values} for note in notes],
    }


class _PlanWriter:
    """Writes each region and each list of points once, however many scenarios share it."""

    def __init__(self) -> None:
        self.regions: dict[Region, int] = {}
        self.points: dict[tuple[Points, frozenset[int]], int] = {}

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
            "settings": asdict(design.settings) if design.settings else None,
        }


def _write_points(points: Points, without: frozenset[int]) -> dict[str, Any]:
    if without:
        points = points.subset(~np.isin(range(len(points.names)), list(without)))
    return {
        "coordinates": points.coordinates.tolist(),
        "names": points.names,
        "columns": points.columns,
        **_notes(points.notes),
        "tally": points.tally and asdict(points.tally),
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
            **_notes(people.notes),
            "tally": people.tally and asdict(people.tally),
        },
        "regions": [_write_region(region) for region in writer.regions],
        "points": [_write_points(*item) for item in writer.points],
    }
    return json.dumps(content, allow_nan=False).encode()
