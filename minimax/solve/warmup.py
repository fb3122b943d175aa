"""First-time compiling, kept apart so that it is neither timed nor mistaken for a hang."""

import threading
from collections.abc import Collection

import numpy as np
import shapely

from minimax.kernels import crowding
from minimax.kernels.cover import Incidence, find_cover
from minimax.kernels.demand import prices, serve
from minimax.kernels.descent import descend
from minimax.kernels.discs import enclosing_centres, peak_arcs
from minimax.kernels.interchange import interchange
from minimax.kernels.peak_pool import Search, descend_on_peaks, new_pool, with_more_peaks
from minimax.kernels.penalties import PenaltyTerms, least_spacing, pack
from minimax.methods.search.constrained.tiles import tiled
from minimax.methods.search.radius.convex_search import can_hop
from minimax.methods.search.radius.cover_starts import is_archipelago
from minimax.spaces.ascent import AscentSpace
from minimax.spaces.convex import Cube
from minimax.spaces.polygon import Polygon
from minimax.spaces.samples import Samples
from minimax.spaces.siting import DemandPoints
from minimax.spaces.space import Space

_started = threading.Lock()
_done = threading.Event()


def compile_for(space: Space, kernels: Collection[str] = ()) -> None:
    """Compile what a run on a space needs, and the `kernels` that its method names."""
    compile_kernels()
    one, no_points = np.zeros((2, 1)), np.zeros((0, 1))
    if isinstance(space, AscentSpace) or "climb" in kernels:
        Cube(1).peaks(one, no_points)
    if "polish" in kernels and isinstance(space, AscentSpace) and can_hop(space, 1):
        compile_convex_descent()
    if "crowding" in kernels:
        crowding.crowding(one, 0, one)
        crowding.anneal(one, no_points, no_points, 0.0)
    anywhere = (
        isinstance(space, Polygon)
        and isinstance(space.target, DemandPoints)
        and space.candidates is None
    )
    if anywhere:
        none, corner = np.zeros(1, np.int64), np.zeros((1, 3))
        peak_arcs(corner, none, 1.0, 0.0, np.zeros((1, 3), np.int64))
        enclosing_centres(corner, none)
    islands = "polish" in kernels and isinstance(space, Polygon) and is_archipelago(space, 1)
    if "cover" in kernels or space.candidates is not None or anywhere or islands:
        empty, none = Incidence(np.zeros(1, np.int32), np.zeros(0, np.int32)), np.zeros(0, np.int64)
        find_cover(empty, empty, none, none, 0, 0)
    if "constrained" in kernels:
        _compile_constrained_search()


def compile_convex_descent() -> None:
    walls, sites = Cube(1).walls, np.full((1, 1), 0.5)
    search = Search(sites / 2, np.zeros(1, np.uint64))
    pool = with_more_peaks(walls, sites, new_pool(2, 1), search, 1)
    descend_on_peaks(walls, sites, 1, pool, search, 0.1, 0.1, 1)


def _compile_constrained_search() -> None:
    outline, sites = Polygon(shapely.box(0, 0, 0.5, 0.5)).outline, np.full((1, 2), 0.2)
    no_counts = np.zeros((0, 3), np.int64)
    terms = PenaltyTerms(pack([outline, outline]), np.full(2, np.inf), no_counts, False, 1.0, 1.0)
    demand, first = tiled(np.zeros((1, 3)), np.ones(1)), np.zeros(1, np.int64)
    descend(sites, 1, 0.0, 1, None, None, terms, demand, 0.1, 0.1, 0.1, 0.1)
    interchange(terms, False, demand, np.zeros((1, 5)), first, first, first, 0.0)
    least_spacing(np.zeros((1, 3)), 1)
    prices(demand, serve(demand, np.zeros((1, 3)))[1], np.zeros((1, 3)))


def compile_kernels() -> None:
    """Compile what a run on a map needs, or load it from the disk cache."""
    if _done.is_set():
        return
    space = Polygon(shapely.box(0, 0, 0.5, 0.5))
    sites = space.project(space.sample(3))
    space.farthest(sites)
    descend(sites, 3, 0.0, 2, space.outline, space.outline, None, None, 0.1, 0.0, 0.0, 0.1)
    Samples(space.sample(100), 10, 1e-3).cluster(sites)
    _done.set()


def _compile_in_background() -> None:
    try:
        compile_kernels()
    finally:  # After a failure, let runs go ahead and report it, not wait for ever.
        _done.set()


def start() -> None:
    """Compile on a background thread, once."""
    if _started.acquire(blocking=False):
        threading.Thread(target=_compile_in_background, name="minimax-compile", daemon=True).start()


def ready() -> bool:
    return _done.is_set()
