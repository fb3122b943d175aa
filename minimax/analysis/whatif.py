"""Edits to a design by hand. Each returns a new design, so undo is keeping the old one.

Stations are counted as in `Design.network`: the new ones, and then the existing ones.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from minimax import api
from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.methods.registry import DEFAULT_METHOD
from minimax.model.brief import Brief
from minimax.model.design import Design, measured
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import Kind
from minimax.model.options import Part
from minimax.model.points import Points
from minimax.model.stations import Stations, Status

#: Matching more stations than this to an earlier design's would take seconds. Tuned.
MOST_MATCHED = 1000
#: A site keeps an earlier one's number if it is within this share of the radius of it. Chosen.
SAME_STATION = 0.7


def _edited(brief: Brief, stations: Stations, notes: Notes = ()) -> Design:
    return measured(brief, "edited", stations, notes)


def _numbered(design: Design) -> Stations:
    """The new stations, each with the name that it is shown by, so that an edit renumbers none."""
    return design.new_stations.named("Station")


def _nearest_allowed(design: Design, point: ArrayLike, others: Floats) -> tuple[Floats, Notes]:
    """The nearest place to `point` that the rules allow, and a note if that is elsewhere."""
    brief, region = design.brief, design.region
    wanted = region.to_space(point)
    if brief.listed is not None:
        if len(others) >= len(brief.listed):
            raise InputError("Every candidate has a station already. Delete one first.")
        return brief.place(np.vstack([region.to_space(others), wanted]))[-1], ()
    allowed = brief.space.project(wanted)
    site = brief.place(allowed)[0]
    if np.linalg.norm(allowed - wanted) > 1e-9:
        return site, (Note(Kind.MOVED_TO_ALLOWED),)
    return site, ()


def add(design: Design, point: ArrayLike, name: str = "") -> Design:
    site, notes = _nearest_allowed(design, point, design.sites)
    if not name:
        taken = set(design.names)
        numbered = (f"Station {number}" for number in count(len(design.sites) + 1))
        name = next(each for each in numbered if each not in taken)
    return _edited(design.brief, _numbered(design) + Stations.at(site[None], names=(name,)), notes)


def _closing(design: Design, index: int) -> Brief:
    """The design's brief, with the existing station at this index closed too."""
    brief = design.brief
    return brief.closing({*brief.closed, int(brief.existing_rows[index - len(design.sites)])})


def delete(design: Design, index: int) -> Design:
    """Remove a new station, or close an existing one."""
    if len(design.network) == 1:
        raise InputError("The last station cannot be deleted. Add another first.")
    if index >= len(design.sites):
        return _edited(_closing(design, index), _numbered(design))
    return _edited(design.brief, _numbered(design).without(index))


def move(design: Design, index: int, point: ArrayLike) -> Design:
    """Move a station. An existing one closes, and opens there as a pinned new one."""
    if index >= len(design.sites):
        site, notes = _nearest_allowed(design, point, design.sites)
        station = design.all_stations.take([index]).moved(site)
        station = station.with_cells([0], statuses=Status.NEW, pinned=True)
        return _edited(_closing(design, index), _numbered(design) + station, notes)
    site, notes = _nearest_allowed(design, point, np.delete(design.sites, index, axis=0))
    return _edited(design.brief, _numbered(design).moved(site, [index]), notes)


def pin(design: Design, index: int, pinned: bool = True) -> Design:
    """Hold a new station in place for `reoptimise`. Existing ones are always held."""
    return replace(design, new_stations=design.new_stations.with_cells([index], pinned=pinned))


def _with_pinned_as_existing(design: Design) -> Brief:
    """The brief for a search that may move only the unpinned new stations."""
    brief, pinned = design.brief, design.sites[list(design.pinned)]
    if not len(pinned):
        return brief
    candidates = brief.used_candidates
    if candidates is not None:
        taken = (candidates.coordinates[:, None] == pinned).all(axis=2).any(axis=1)
        brief = replace(brief, candidates=candidates.subset(~taken))
    held = np.vstack([pinned, design.existing])
    return brief.with_input("existing", Points(held, ("",) * len(held)))


def reoptimise(design: Design, **options: Any) -> Design:
    """Search on from the unpinned new stations, by default for the design's own goal and rules.

    `options` are those of `minimax.design`.
    """
    if design.settings and "goal" not in options:
        options = design.settings.changed(Part.QUESTION) | options
    free = [row for row, pinned in enumerate(design.new_stations.pinned) if not pinned]
    if not free:
        raise InputError("Every station is pinned or existing. Unpin one, or add one.")
    options |= {"n": len(free), "close": 0, "polish": True, "method": DEFAULT_METHOD}
    found = api.design(_with_pinned_as_existing(design), **options, start=design.sites[free])
    stations = design.new_stations.moved(found.sites, free)
    radius, point, nearest, _ = design.brief.worst(stations.coordinates)
    return replace(
        found,
        brief=design.brief,
        new_stations=stations,
        radius=radius,
        farthest_point=point,
        nearest_site=nearest,
        optimal=None if design.pinned else found.optimal,
        notes=design.brief.notes,
    ).rechecked()


def numbered_like(design: Design, earlier: Design | None) -> Design:
    """The design with its sites in an order in which those that hardly moved keep their numbers."""
    size, region = len(design.sites), design.region
    if any(design.new_stations.names) or design.before or not 0 < size <= MOST_MATCHED:
        return design
    if earlier is None or earlier.region is not region:
        return design
    numbers, names = {f"Station {k + 1}": k for k in range(size)}, earlier.site_names
    old = [k for k, name in enumerate(names) if name in numbers]
    distances = cdist(region.to_space(earlier.sites[old]), region.to_space(design.sites))
    far = SAME_STATION * design.radius / region.scale
    order = np.full(size, -1)
    for row, site in zip(*linear_sum_assignment(np.minimum(distances, far)), strict=True):
        if distances[row, site] < far:
            order[numbers[names[old[row]]]] = site
    order[order < 0] = np.setdiff1d(np.arange(size), order)
    nearest = design.nearest_site
    if nearest < size:
        nearest = order.tolist().index(nearest)
    stations = design.new_stations.take(order)
    return replace(design, new_stations=stations, nearest_site=nearest).rechecked()


def numbered_alike(designs: Sequence[Design]) -> tuple[Design, ...]:
    """Each design numbered like the one before it."""
    numbered = list(designs[:1])
    for design in designs[1:]:
        unnamed = replace(design, new_stations=Stations.at(design.sites))
        numbered.append(numbered_like(unnamed, numbered[-1]))
    return tuple(numbered)
