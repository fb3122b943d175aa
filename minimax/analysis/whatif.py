"""Edits to a design by hand. Each returns a new design, so undo is keeping the old one.

Stations are counted as in `Design.network`: the new ones, and then the existing ones.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from minimax import api
from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.design import Design, measured
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import Kind
from minimax.model.points import Points

#: Matching more stations than this to an earlier design's would take seconds.
MOST_MATCHED = 1000


def _edited(
    brief: Brief, sites: Floats, names: Sequence[str], pinned: Sequence[int], notes: Notes = ()
) -> Design:
    design = measured(brief, "edited", sites, notes)
    return replace(design, labels=tuple(names), pinned=tuple(sorted(pinned))).rechecked()


def _nearest_allowed(design: Design, point: ArrayLike, others: Floats) -> tuple[Floats, Notes]:
    """The nearest place to `point` that the rules allow, and a note if that is elsewhere."""
    brief, region = design.brief, design.region
    wanted = region.to_space(point)
    if brief.listed is not None:
        if len(others) >= len(brief.listed):
            raise InputError("Every candidate has a station already. Delete one first.")
        return brief.place(np.vstack([region.to_space(others), wanted]))[-1], ()
    allowed = brief.space.project(wanted)
    moved = np.linalg.norm(allowed - wanted) > 1e-9
    return brief.place(allowed)[0], (Note(Kind.MOVED_TO_ALLOWED),) * bool(moved)


def add(design: Design, point: ArrayLike, name: str = "") -> Design:
    site, notes = _nearest_allowed(design, point, design.sites)
    free = (f"Station {k}" for k in range(len(design.sites) + 1, 2 * len(design.network) + 3))
    name = name or next(label for label in free if label not in design.names)
    sites = np.vstack([design.sites, site])
    return _edited(design.brief, sites, [*design.site_names, name], design.pinned, notes)


def _without(design: Design, index: int) -> tuple[Brief, Floats, list[str], list[int]]:
    """The brief, sites, names and pins that remain when one station is deleted or closed."""
    brief, count, names = design.brief, len(design.sites), design.site_names
    if index >= count:
        brief = brief.closing({*brief.closed, int(brief.existing_rows[index - count])})
        return brief, design.sites, names, list(design.pinned)
    pinned = [k - (k > index) for k in design.pinned if k != index]
    return brief, np.delete(design.sites, index, axis=0), names[:index] + names[index + 1 :], pinned


def delete(design: Design, index: int) -> Design:
    """Remove a new station, or close an existing one."""
    if len(design.network) == 1:
        raise InputError("The last station cannot be deleted. Add another first.")
    return _edited(*_without(design, index))


def move(design: Design, index: int, point: ArrayLike) -> Design:
    """Move a station. An existing one closes, and opens there as a pinned new one."""
    if index >= len(design.sites):
        site, notes = _nearest_allowed(design, point, design.sites)
        brief, sites, names, pinned = _without(design, index)
        names, pinned = [*names, design.names[index]], [*pinned, len(sites)]
        return _edited(brief, np.vstack([sites, site]), names, pinned, notes)
    sites = design.sites.copy()
    sites[index], notes = _nearest_allowed(design, point, np.delete(sites, index, axis=0))
    return _edited(design.brief, sites, design.site_names, design.pinned, notes)


def pin(design: Design, index: int, pinned: bool = True) -> Design:
    """Hold a new station in place for `reoptimise`. Existing ones are always held."""
    chosen = {index} if index < len(design.sites) else set()
    pins = {*design.pinned, *chosen} if pinned else {*design.pinned} - chosen
    return replace(design, pinned=tuple(sorted(pins)))


def reoptimise(design: Design, **options: Any) -> Design:
    """Search on from the unpinned new stations, by default for the design's own goal.

    `options` are those of `minimax.design`.
    """
    if (made := design.settings) and made.for_people and "goal" not in options:
        options |= {"goal": made.goal, "within": made.within, "max_radius": made.max_radius}
    free = np.setdiff1d(np.arange(len(design.sites)), design.pinned)
    if not len(free):
        raise InputError("Every station is pinned or existing. Unpin one, or add one.")
    brief, held = design.brief, design.network[np.setdiff1d(np.arange(len(design.network)), free)]
    if design.pinned:
        candidates = brief.used_candidates
        if candidates is not None:
            taken = (candidates.coordinates[:, None] == design.sites[list(design.pinned)]).all(
                axis=2
            )
            candidates = candidates.subset(~taken.any(axis=1))
        brief = replace(brief, candidates=candidates).with_input(
            "existing", Points(held, ("",) * len(held))
        )
    options |= {"polish": True, "method": "mmc-pso", "n": len(free), "start": design.sites[free]}
    found = api.design(brief, **options)
    sites = design.sites.copy()
    sites[free] = found.sites
    radius, point, nearest, _ = design.brief.worst(sites)
    return replace(
        found,
        brief=design.brief,
        sites=sites,
        radius=radius,
        farthest_point=point,
        nearest_site=nearest,
        optimal=None if design.pinned else found.optimal,
        notes=design.brief.notes,
        labels=design.labels,
        pinned=design.pinned,
    ).rechecked()


def numbered_like(design: Design, earlier: Design | None) -> Design:
    """The design with its sites in an order in which those that hardly moved keep their numbers."""
    count, region = len(design.sites), design.region
    unfit = design.labels or design.before or not 0 < count <= MOST_MATCHED
    if unfit or earlier is None or earlier.region is not region:
        return design
    numbers = {f"Station {k + 1}": k for k in range(count)}
    old = [k for k, name in enumerate(earlier.site_names) if name in numbers]
    distances = cdist(region.to_space(earlier.sites[old]), region.to_space(design.sites))
    far = 0.7 * design.radius / region.scale
    order = np.full(count, -1)
    for row, site in zip(*linear_sum_assignment(np.minimum(distances, far)), strict=True):
        if distances[row, site] < far:
            order[numbers[earlier.site_names[old[row]]]] = site
    order[order < 0] = np.setdiff1d(np.arange(count), order)
    nearest = (
        design.nearest_site
        if design.nearest_site >= count
        else order.tolist().index(design.nearest_site)
    )
    return replace(design, sites=design.sites[order], nearest_site=nearest).rechecked()


def numbered_alike(designs: Sequence[Design]) -> tuple[Design, ...]:
    """Each design numbered like the one before it."""
    return tuple(
        accumulate(designs, lambda last, each: numbered_like(replace(each, labels=()), last))
    )
