"""The widest gaps of a convex space, followed as its sites move, and the descent on them.

Above two dimensions the gaps are too many to list at every step. A pool holds the widest that are
known. At each step they are climbed to again, and climbs from new starts look for those that have
opened. L-BFGS minimises the same smooth stand-in φ for their maximum as it does on a plane.
"""

from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.climb import (
    COUNT,
    ON_SPHERE,
    OWNER,
    WALLS,
    Walls,
    Workspace,
    climb_on,
    load_sites,
    new_workspace,
    resume_at,
    start_at,
)
from minimax.kernels.jit import inlined, kernel, strict
from minimax.kernels.lbfgs import advance, best_sites, new_state, revise_upwards, would_accept
from minimax.kernels.soft_radius import water_level

#: Tuned: a climb from a new start costs as much as following this many known gaps.
CLIMB_WORK = 3
#: Tuned: new starts come in batches of this share of the pool, and at least so many.
BATCH_SHARE, LEAST_BATCH = 0.06, 8
#: Tuned: this share of them is near a known gap, at up to this share of its width from it.
NEAR_SHARE, NEAR_DISTANCE = 0.7, 0.7
#: Tuned: the most batches after one step. They go on while they find gaps that count.
MOST_BATCHES = 6
#: Tuned: gaps are kept down to this share of the level, if the pool then has this much room left.
LEAST_WIDTH, SPARE_ROOM = 0.88, 0.2
#: Tuned: no coordinate moves by more than this share of the level in one step.
REACH = 0.15
#: Chosen: peaks on the sphere are told apart to about one over this.
PLACE_STEPS = 1e4
#: Derived: odd constants of SplitMix64, which scatter whole numbers well.
_GOLDEN, _MIXER = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9)


class Pool(NamedTuple):
    """Distinct peaks, each with its contact and weights as `climb_on` gives them."""

    distance: Floats
    point: Floats
    contact: Ints
    weights: Floats
    #: A hash table of the contacts' keys, with 0 for a free slot.
    keys: np.ndarray
    #: Its one entry is the number of peaks.
    size: Ints


class Search(NamedTuple):
    """What looking for gaps needs: points of the space, and the state of its random numbers."""

    starts: Floats
    draws: np.ndarray


class PoolDescent(NamedTuple):
    """Where a descent ended, the gaps there, and the work, in gaps that were followed."""

    sites: Floats
    pool: Pool
    predicted_value: float
    work: int


@kernel
def new_pool(room: int, p: int) -> Pool:
    slots = 4
    while slots < 2 * room:
        slots *= 2
    return Pool(
        np.empty(room),
        np.empty((room, p)),
        np.zeros((room, WALLS + p + 1), np.int64),
        np.empty((room, p + 1)),
        np.zeros(slots, np.uint64),
        np.zeros(1, np.int64),
    )


@inlined
def _scattered(number: np.uint64) -> np.uint64:
    number *= _GOLDEN
    number = (number ^ (number >> np.uint64(30))) * _MIXER
    return number ^ (number >> np.uint64(27))


@inlined
def _uniform(search: Search) -> float:
    search.draws[0] += np.uint64(1)
    return float(_scattered(search.draws[0]) >> np.uint64(11)) / 2.0**53


@strict
def _keep_last(pool: Pool) -> bool:
    """Keep the peak in the first free row, unless one with the same walls is there already."""
    contact = pool.contact[pool.size[0]]
    key = _scattered(np.uint64(contact[OWNER] + 2))
    if contact[ON_SPHERE]:
        # Flat walls meet the sphere in two points or more, which their places tell apart.
        point, place = pool.point[pool.size[0]], 0.0
        for a in range(len(point)):
            place += (1 + point[a]) * np.sqrt(a + 2.0)
        key += _scattered(np.uint64(place * PLACE_STEPS)) >> np.uint64(1)
    for k in range(contact[COUNT]):
        key += _scattered(np.uint64(contact[WALLS + k] + 2))
    slot = np.int64(key >> np.uint64(1)) & (len(pool.keys) - 1)
    while pool.keys[slot]:
        if pool.keys[slot] == key:
            return False
        slot = (slot + 1) & (len(pool.keys) - 1)
    pool.keys[slot] = key
    pool.size[0] += 1
    return True


@inlined
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@strict
def _follow(work: Workspace, ball: bool, sites: Floats, old: Pool, floor: float, new: Pool) -> int:
    """Fill a pool with what has become of another's peaks above a floor. Returns the work."""
    new.size[0], done = 0, 0
    for slot in range(len(new.keys)):
        new.keys[slot] = 0
    for k in range(old.size[0]):
        if old.distance[k] < floor:
            continue
        row = new.size[0]
        x, contact = new.point[row], new.contact[row]
        _copy(old.point[k], x)
        _copy(old.contact[k], contact)
        done += 1
        if not resume_at(work, ball, sites, x, contact):
            _copy(old.point[k], x)
            start_at(work, len(sites), x, contact)
            done += CLIMB_WORK
        new.distance[row] = climb_on(work, ball, sites, x, contact, new.weights[row])
        _keep_last(new)
    return done


@strict
def _discover(
    work: Workspace,
    ball: bool,
    sites: Floats,
    pool: Pool,
    search: Search,
    climbs: int,
    floor: float,
) -> float:
    """Add the new peaks above a floor that some climbs find. Returns the width of the widest."""
    widest = 0.0
    for _ in range(climbs):
        row = pool.size[0]
        if row == len(pool.distance):
            break
        x = pool.point[row]
        _copy(search.starts[int(_uniform(search) * len(search.starts))], x)
        if row and _uniform(search) < NEAR_SHARE:
            # Towards a point of the space, and so still in it.
            known, square = int(_uniform(search) * row), 1e-300
            for a in range(len(x)):
                square += (x[a] - pool.point[known, a]) ** 2
            way = NEAR_DISTANCE * _uniform(search) * pool.distance[known]
            share = min(1.0, way / np.sqrt(square))
            for a in range(len(x)):
                x[a] = share * x[a] + (1 - share) * pool.point[known, a]
        start_at(work, len(sites), x, pool.contact[row])
        distance = climb_on(work, ball, sites, x, pool.contact[row], pool.weights[row])
        pool.distance[row] = distance
        if distance >= floor and _keep_last(pool):
            widest = max(widest, distance)
    return widest


@strict
def _floor(pool: Pool, level: float) -> float:
    """The width under which gaps are forgotten."""
    floor, most = LEAST_WIDTH * level, (1 - SPARE_ROOM) * len(pool.distance)
    if pool.size[0] <= most:
        return floor
    high = 0.0
    for k in range(pool.size[0]):
        high = max(high, pool.distance[k])
    for _ in range(12):
        middle, above = (floor + high) / 2, 0
        for k in range(pool.size[0]):
            above += pool.distance[k] >= middle
        if above > most:
            floor = middle
        else:
            high = middle
    return floor


@strict
def _soften(pool: Pool, sites: Floats, mu: float, gradient: Floats) -> tuple[float, float]:
    """The level r, and φ − r. The gradient of φ for the free sites goes to `gradient`."""
    p, total = sites.shape[1], 0.0
    level = water_level(pool.distance[: pool.size[0]], mu)
    for k in range(len(gradient)):
        gradient[k] = 0
    for k in range(pool.size[0]):
        excess, contact = pool.distance[k] - level, pool.contact[k]
        if excess <= 0:
            continue
        total += excess * excess
        pull = excess / (mu * pool.distance[k] + 1e-300)
        for slot in range(contact[COUNT] + 1):
            i = contact[WALLS + slot - 1] if slot else contact[OWNER]
            if i * p < len(gradient):
                for a in range(p):
                    away = sites[i, a] - pool.point[k, a]
                    gradient[i * p + a] += pull * pool.weights[k, slot] * away
    return level, total / (2 * mu)


@kernel
def with_more_peaks(walls: Walls, sites: Floats, old: Pool, search: Search, climbs: int) -> Pool:
    """The peaks of a pool among these sites, and those that some more climbs find."""
    work, pool = new_workspace(walls, len(sites)), new_pool(len(old.distance), sites.shape[1])
    load_sites(work, sites)
    floor = 0.0
    while True:
        _follow(work, walls.ball, sites, old, floor, pool)
        some = min(climbs, len(pool.distance))
        _discover(work, walls.ball, sites, pool, search, some, floor)
        climbs -= some
        if climbs == 0:
            return pool
        if pool.size[0] < len(pool.distance):
            _discover(work, walls.ball, sites, pool, search, climbs // 2, floor)
            climbs -= climbs // 2
        floor = max(floor, _floor(pool, 0.0))
        old, pool = pool, new_pool(len(old.distance), sites.shape[1])


@kernel
def descend_on_peaks(
    walls: Walls,
    sites: Floats,
    free: int,
    known: Pool,
    search: Search,
    mu: float,
    tolerance: float,
    most_evaluations: int,
) -> PoolDescent:
    """Move the first `free` sites until φ gains under `tolerance` in some iterations.

    `known` has peaks for these sites, and is overwritten. The sites may leave the space: moving
    them back into it, which is convex, lengthens no gap.
    """
    (n, p), ball = sites.shape, walls.ball
    work, trial = new_workspace(walls, n), new_pool(len(known.distance), p)
    state, moved = new_state(sites, free, mu), sites.copy()
    floor = _floor(known, water_level(known.distance[: known.size[0]], mu))
    predicted_value, done = np.inf, 0
    for _ in range(most_evaluations):
        for k in range(free * p):
            moved[k // p, k % p] = state.trial[k]
        load_sites(work, moved)
        done += _follow(work, ball, moved, known, floor, trial)
        level, penalty = _soften(trial, moved, mu, state.new_gradient)
        if would_accept(state, level + penalty):
            # Only now are new gaps sought, so that a line search sees one function throughout.
            before, floor = level + penalty, _floor(trial, level)
            batch, batches = max(LEAST_BATCH, int(BATCH_SHARE * trial.size[0])), 1
            while _discover(work, ball, moved, trial, search, batch, floor) > level:
                level, penalty = _soften(trial, moved, mu, state.new_gradient)
                if batches == MOST_BATCHES:
                    break
                batches += 1
            done += CLIMB_WORK * batch * batches
            revise_upwards(state, level + penalty - before)
        accepted, over = advance(state, level + penalty, REACH * (level + 2 * penalty), tolerance)
        if accepted:
            predicted_value = level + 2 * penalty
            known, trial = trial, known
        if over:
            break
    return PoolDescent(best_sites(state, sites), known, predicted_value, done)
