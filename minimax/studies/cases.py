"""One run of a study. A case carries its region with it, so that workers need no shared disk."""

import hashlib
import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import shapely

from minimax.api import design
from minimax.atlas.catalogue import entries
from minimax.atlas.gazetteer import Grade, mentions
from minimax.errors import InputError
from minimax.methods.registry import method_options
from minimax.model.design import Design
from minimax.model.points import figures
from minimax.model.region import Region
from minimax.readers.areas.named_regions import bundled
from minimax.readers.areas.read import build_region
from minimax.readers.formats.layer import Layer

Result = dict[str, Any]


@dataclass(frozen=True, eq=False)
class StudyRegion:
    """A bundled region by its name, or some features that were read from a file."""

    name: str
    layers: tuple[Layer, ...] = ()
    crs: str | None = None

    @cached_property
    def identity(self) -> str:
        digest = hashlib.sha256(f"{self.name}|{self.crs}".encode())
        for layer in self.layers:
            digest.update(b"".join(shapely.to_wkb(layer.shapes)) + str(layer.crs).encode())
        return digest.hexdigest()

    @property
    def is_us_county(self) -> bool:
        rows = [] if self.layers else [x.place for x in mentions(self.name) if x.grade == Grade.KEY]
        return any(entries()[row].layer == "counties" for row in rows)

    def load(self) -> Region:
        return build_region(self.name, self.layers, self.crs) if self.layers else bundled(self.name)


def _checksum(content: bytes | Path) -> str:
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()
    with content.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass(frozen=True, eq=False)
class Inputs:
    """A study's planning keywords.

    Each file is there as its bytes, by name. A GeoTIFF that is too large for that is its path.
    """

    keywords: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def identity(self) -> str:
        text = json.dumps(self.keywords, sort_keys=True, default=_checksum)
        return hashlib.sha256(text.encode()).hexdigest()


@dataclass(frozen=True, eq=False)
class Case:
    """One run: a region, a method and their options."""

    place: StudyRegion
    method: str
    n: int
    q: float | None  # None for a method that has no q
    seed: int
    options: dict[str, Any] = field(default_factory=dict)
    inputs: Inputs = Inputs()

    @cached_property
    def key(self) -> str:
        """Changes with anything that could change the design, so no stale result is reused.

        It takes only what the study file says, so a new setting with a default leaves it alone.
        """
        facts = [self.place.identity, self.method, self.n, self.q, self.seed, self.options]
        if self.inputs.keywords:
            facts.append(self.inputs.identity)
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]


def failure(error: BaseException) -> Result:
    if isinstance(error, InputError):
        return {"error": str(error)}
    return {"error": f"{type(error).__name__}: {error}"}


def _planning_figures(found: Design) -> Result:
    """The figures that only some questions have."""
    settings, people = found.settings, found.brief.used_population
    result: Result = {"closed": "; ".join(found.closed_names) or None}
    if settings and (people or not found.objective.is_radius):
        result |= {"goal": found.goal, "max_radius": settings.max_radius}
    if settings and people:
        mean, share = figures(found.nearest_to_people[0], people.people, settings.within)
        result |= {"people_mean_distance": mean, "share_within": share}
    result["closure_error"] = found.closure_error
    if error := found.map_error:
        result |= {"mean_map_error": error.mean, "largest_map_error": error.largest}
    if found.phases:
        result["phase_radii"] = [phase.radius for phase in found.phases]
    return result


def _identities(found: Design) -> Result:
    """Those of `results.SITE_COLUMNS` that any new site has something under."""
    sites = found.new_stations
    columns = {"station": sites.names, "id": sites.ids, "phase": sites.phases}
    return {name: list(cells) for name, cells in columns.items() if any(cells)}


def run_case(case: Case) -> Result:
    """The result, or the cause of the failure. One thread: the parallel work is across cases."""
    try:
        region = case.place.load()
        options = case.options | method_options(case.method)
        if case.q is not None:
            options["q"] = case.q
        found = design(region, case.n, seed=case.seed, threads=1, **options, **case.inputs.keywords)
        people = found.brief.used_population
        return {
            "title": found.title,
            "radius": found.radius,
            "unit": found.unit or "",
            "exact": found.exact,
            "mean_distance": found.mean_distance,
            "seconds": found.seconds,
            "notes": " ".join([*found.notes, *(people.account if people else ())]),
            "axes": region.axes,
            "sites": found.sites.tolist(),
            "places": found.places[: len(found.sites)],
            **_identities(found),
            **_planning_figures(found),
        }
    except Exception as error:
        return failure(error)
