"""The steps behind a design. A saved plan does not keep them, but its seed gives them again."""

import threading

from scipy.spatial import KDTree

from minimax.errors import InputError
from minimax.methods.registry import METHODS
from minimax.methods.workers import Stopped
from minimax.model.design import Design
from minimax.model.recording import Recording
from minimax.solve.request import Request
from minimax.solve.solvers import solve

#: Two designs are the same if no site is farther than this share of the region's radius from one of
#: the other's. Chosen, as less than a pixel.
SAME_SITES = 1e-3


def _is_recorded(dimension: int, method: str) -> bool:
    return dimension <= 2 or (method in METHODS and bool(METHODS[method].refines))


def refuse_without_picture(dimension: int, method: str) -> None:
    """Raise InputError if a run of this method, in so many dimensions, is not recorded."""
    if not _is_recorded(dimension, method):
        raise InputError(
            "Above two dimensions, only miniMaxPro's refinement can be played back. Use that "
            "method, or another format."
        )


def can_be_replayed(design: Design) -> bool:
    """Whether it has a recording, or a run that may be repeated to make one."""
    if design.recording:
        return True
    settings = design.settings
    if settings is None or settings.time_limit or design.stopped or design.method not in METHODS:
        return False
    if list(design.stages) == ["readings"]:  # Closures alone, with no search on the map.
        return False
    return _is_recorded(design.region.dimension, design.method)


def recording_of(design: Design, stop: threading.Event | None = None) -> Recording:
    """The design's own recording, or else that of the same run made again."""
    if design.recording:
        return design.recording
    if design.settings is None:
        raise InputError("No search made this design, so there is no run to play back. Run one.")
    refuse_without_picture(design.region.dimension, design.method)
    if can_be_replayed(design):
        again = solve(Request(design.open_brief, design.settings, stop=stop))
        if again.stopped:
            raise Stopped
        if again.recording and _has_same_sites(again, design):
            return again.recording
    raise InputError(
        "A saved plan does not keep the steps of a run, and this design's cannot be made again "
        "from its seed. Run the search afresh, and play that back."
    )


def _has_same_sites(one: Design, other: Design) -> bool:
    first, second = (each.region.to_space(each.network) for each in (one, other))
    return first.shape == second.shape and KDTree(first).query(second)[0].max() <= SAME_SITES
