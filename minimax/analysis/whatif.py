"""Edits to a design by hand. Each returns a new design, so undo is keeping the old one.

Stations are counted as in `Design.all_stations`: the new ones, the existing, and the closed.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from minimax import api
from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.methods.registry import DEFAULT_METHOD
from minimax.model.brief import Brief
from minimax.model.design import Design, measured
from minimax.model.note import Note, Notes, without_kind
from minimax.model.note_kinds import PROOF_KINDS, DesignNote
from minimax.model.options import Part
from minimax.model.region import SAME_PLACE
from minimax.model.settings import OPTIONS, fitted_phases
from minimax.model.stations import Stations, Status
from minimax.solve.identity import MOST_MATCHED, labelled_like
from minimax.solve.phases import in_phases
from minimax.solve.request import Request

#: A site keeps an earlier one's number if it is within this share of the radius of it. Chosen.
SAME_STATION = 0.7


def _edited(brief: Brief, stations: Stations, notes: Notes = ()) -> Design:
    return measured(brief, "edited", stations, notes)


def _numbered(design: Design) -> Stations:
    """The new stations, each with the name that it is shown by, so that an edit renumbers none."""
    return design.new_stations.named("Station")


def _nearest_allowed(design: Design, point: ArrayLike, others: Floats) -> tuple[Floats, Notes]:
    """The nearest place to `point` that the rules allow, and a note if that is elsewhere.

    `others` are the stations that stay, new and existing.
    """
    brief, region = design.brief, design.region
    wanted = region.to_space(point)
    if brief.listed is not None:
        placed = region.to_space(brief.listed)
        free = np.ones(len(placed), bool)
        if len(others) and len(placed):
            free = KDTree(region.to_space(others)).query(placed)[0] > 0
        if not free.any():
            raise InputError("Every candidate has a station already. Delete one first.")
        return brief.listed[free][np.linalg.norm(placed[free] - wanted, axis=1).argmin()], ()
    allowed = brief.space.project(wanted)
    if (
        len(others)
        and np.linalg.norm(region.to_space(others) - allowed, axis=1).min() <= SAME_PLACE
    ):
        raise InputError("A station stands there already. Choose another place.")
    site = brief.place(allowed)[0]
    if np.linalg.norm(allowed - wanted) > 1e-9:
        return site, (Note(DesignNote.MOVED_TO_ALLOWED),)
    return site, ()


def _next_number(design: Design) -> str:
    taken = set(design.names)
    numbered = (f"Station {number}" for number in count(len(design.sites) + 1))
    return next(each for each in numbered if each not in taken)


def _last_phase(design: Design) -> int:
    return max(design.new_stations.phases, default=0)


def add(design: Design, point: ArrayLike, name: str = "") -> Design:
    """Add a new station, to the last phase if there are phases."""
    site, notes = _nearest_allowed(design, point, design.network)
    station = design.brief.new_stations_at(site[None])
    name = name or station.names[0] or _next_number(design)
    station = station.with_cells([0], names=name, phases=_last_phase(design))
    return _edited(design.brief, _numbered(design) + station, notes)


def _closing(design: Design, index: int) -> Brief:
    """The design's brief, with the existing station at this index closed too."""
    brief = design.brief
    row = int(brief.existing_rows[index - len(design.sites)])
    if row in brief.kept:
        name = design.names[index]
        raise InputError(f"{name} is kept open. To close or move it, first stop keeping it.")
    return brief.closing({*brief.closed, row})


def delete(design: Design, index: int) -> Design:
    """Remove a new station, or close an existing one."""
    if len(design.network) == 1:
        raise InputError("The last station cannot be deleted. Add another first.")
    if index >= len(design.sites):
        return _edited(_closing(design, index), _numbered(design))
    return _edited(design.brief, _numbered(design).without(index))


def reopen(design: Design, index: int) -> Design:
    """Open a closed station again."""
    brief = design.brief
    row = brief.used_rows[index - len(design.sites)]
    return _edited(brief.closing(brief.closed - {row}), _numbered(design))


def move(design: Design, index: int, point: ArrayLike) -> Design:
    """Move a station. An existing one closes, and opens there as a pinned new one.

    Among candidates it becomes the one that it moves to, with that one's name and columns.
    """
    brief, stations = design.brief, _numbered(design)
    site, notes = _nearest_allowed(design, point, np.delete(design.network, index, axis=0))
    station = design.all_stations.take([index])
    if brief.candidates is not None and not np.array_equal(site, station.coordinates[0]):
        listed = brief.new_stations_at(site[None])
        name = listed.names[0] or station.names[0]
        station = replace(listed, names=(name,), pinned=station.pinned, phases=station.phases)
    station = station.moved(site)
    if index >= len(stations):
        own = {"statuses": Status.NEW, "pinned": True, "phases": _last_phase(design)}
        return _edited(_closing(design, index), stations + station.with_cells([0], **own), notes)
    order = [len(stations) if row == index else row for row in range(len(stations))]
    return _edited(brief, (stations + station).take(order), notes)


def pin(design: Design, index: int, pinned: bool = True) -> Design:
    """Hold a new station in place for `reoptimise`. For an existing one, see `kept_open`."""
    return replace(design, new_stations=design.new_stations.with_cells([index], pinned=pinned))


def reoptimise(design: Design, **options: Any) -> Design:
    """Search on from the unpinned new stations, by default for the design's own goal and rules.

    `options` are those of `minimax.design`. Any phases are chosen again.
    """
    if design.settings and "goal" not in options:
        options = design.settings.changed(Part.QUESTION) | options
    stations, pinned = design.new_stations, list(design.pinned)
    free = [row for row in range(len(stations)) if row not in pinned]
    if not free:
        raise InputError("Every station is pinned or existing. Unpin one, or add one.")
    phases = fitted_phases(OPTIONS["phases"].checked(options.pop("phases", None)), len(stations))
    options |= {"n": len(free), "close": 0, "polish": True, "method": DEFAULT_METHOD}
    brief = design.brief.holding(design.sites[pinned])

    def with_pinned(found: Design) -> Design:
        together = (stations.take(pinned) + found.new_stations).take(np.argsort([*pinned, *free]))
        radius, point, nearest, _ = design.brief.worst(together.coordinates)
        own_notes = tuple(note for note in found.notes if note not in brief.notes)
        if pinned:
            own_notes = without_kind(own_notes, *PROOF_KINDS)
        return replace(
            found,
            brief=design.brief,
            new_stations=together,
            radius=radius,
            farthest_point=point,
            nearest_site=nearest,
            optimal=None if pinned else found.optimal,
            notes=(*design.brief.notes, *own_notes),
        ).rechecked()

    try:
        found = with_pinned(api.design(brief, **options, start=_edited(brief, stations.take(free))))
    except InputError as error:
        error.nearest = error.nearest and with_pinned(error.nearest)
        if "n" in error.remedy:
            error.remedy["n"] += len(pinned)
        raise
    assert found.settings is not None
    phased = found.settings.replace(phases=phases)
    return in_phases(Request(design.brief, phased, design, stop=options.get("stop")), found)


def numbered_like(design: Design, earlier: Design | None) -> Design:
    """The design with its sites in an order in which those that hardly moved keep their numbers.

    One that is just where it was keeps the name and the remark that it was given, too.
    """
    if earlier is None or earlier.region is not design.region:
        return design
    stations = design.new_stations
    is_free_to_renumber = not (any(stations.names) or any(stations.phases) or design.before)
    if is_free_to_renumber and 0 < len(stations) <= MOST_MATCHED:
        design = design.reordered(_order_like(design, earlier)).rechecked()
    return labelled_like(design, earlier)


def _order_like(design: Design, earlier: Design) -> Ints:
    size, region = len(design.sites), design.region
    numbers, names = {f"Station {k + 1}": k for k in range(size)}, earlier.site_names
    old = [k for k, name in enumerate(names) if name in numbers]
    distances = cdist(region.to_space(earlier.sites[old]), region.to_space(design.sites))
    far = SAME_STATION * design.radius / region.scale
    order = np.full(size, -1)
    for row, site in zip(*linear_sum_assignment(np.minimum(distances, far)), strict=True):
        if distances[row, site] < far:
            order[numbers[names[old[row]]]] = site
    order[order < 0] = np.setdiff1d(np.arange(size), order)
    return order


def numbered_alike(designs: Sequence[Design]) -> tuple[Design, ...]:
    """Each design numbered like the one before it."""
    numbered = list(designs[:1])
    for design in designs[1:]:
        as_found = design.brief.new_stations_at(design.sites)
        as_found = replace(as_found, phases=design.new_stations.phases)
        numbered.append(numbered_like(replace(design, new_stations=as_found), numbered[-1]))
    return tuple(numbered)
