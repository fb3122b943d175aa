"""How well some stations serve weighted points, and what adding or removing one would change.

A demand point's *cost* is the distance to its nearest station, as in the p-median problem; or, as
in maximal covering, 1 if that is beyond a threshold and 0 if not. The points come in compact tiles,
so that most stations are ruled out for a whole tile at once.
"""

from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.kernels.jit import inlined, kernel, vectorised
from minimax.kernels.soft_radius import pull_site

#: The points in a tile. Tuned.
TILE = 32
#: Farther than any station, in a region of radius 1.
FAR = 100.0


class DemandTiles(NamedTuple):
    """Weighted demand points, and what their cost is."""

    at: Floats  # (tiles, 4, TILE): the lifted x, y and z, and weights that sum to 1
    tiles: Floats  # (tiles, 5): the centre's x, y and z, the radius, and the weight
    covering: bool  # whether the cost is a step at the threshold, and not the distance
    threshold: float


class Served(NamedTuple):
    """Each demand point's nearest station. Arrays are (tiles, TILE) unless they say otherwise."""

    owner: Ints
    first: Floats  # the cost
    second: Floats  # the cost if the owner closed
    reach: Floats  # (tiles): a new station matters only if it is this near to the tile's centre
    losses: Floats  # (stations): what closing each would add to the mean cost


@inlined
def _from_centre(tiles: Floats, t: int, m: Floats, squares: Floats) -> float:
    """The squared distance of each station from a tile's centre, and the least of them."""
    x, y, z, least = tiles[t, 0], tiles[t, 1], tiles[t, 2], FAR**2
    for i in range(len(squares)):
        square = (m[i, 0] - x) ** 2 + (m[i, 1] - y) ** 2 + (m[i, 2] - z) ** 2
        squares[i], least = square, square if square < least else least
    return least


@vectorised
def soft_cost(
    demand: DemandTiles,
    m: Floats,
    bend: float,
    soft: float,
    squares: Floats,
    lanes: Floats,
    gradient: Floats,
) -> float:
    """The mean cost for the lifted stations `m`, with its gradient added for the free ones.

    A distance d is smoothed to √(d² + soft²), and the step at the threshold to a ramp that rises
    over `soft` on either side. `squares` has room for each station, and `lanes` is (3, TILE).
    """
    at, tiles, total = demand.at, demand.tiles, 0.0
    covering, threshold = demand.covering, demand.threshold
    for t in range(len(tiles)):
        near, radius = np.sqrt(_from_centre(tiles, t, m, squares)), tiles[t, 3]
        bound = near + 2 * radius + 1e-12
        if covering:
            if near - radius >= threshold + soft:
                total += tiles[t, 4]
                continue
            bound = min(bound, threshold + soft + radius)
        for p in range(lanes.shape[1]):
            lanes[0, p] = FAR**2
        for i in range(len(squares)):
            if squares[i] <= bound * bound:
                x, y, z = m[i, 0], m[i, 1], m[i, 2]
                for p in range(lanes.shape[1]):
                    square = (
                        (at[t, 0, p] - x) ** 2 + (at[t, 1, p] - y) ** 2 + (at[t, 2, p] - z) ** 2
                    )
                    nearer = square < lanes[0, p]
                    lanes[1, p] = i if nearer else lanes[1, p]
                    lanes[0, p] = square if nearer else lanes[0, p]
        if covering:
            for p in range(lanes.shape[1]):
                distance = np.sqrt(lanes[0, p] + 1e-30)
                u = (distance - threshold) / (2 * soft) + 0.5
                u = 0.0 if u < 0 else 1.0 if u > 1 else u
                total += at[t, 3, p] * u * u * (3 - 2 * u)
                lanes[2, p] = at[t, 3, p] * 3 * u * (1 - u) / (soft * distance)
        else:
            for p in range(lanes.shape[1]):
                distance = np.sqrt(lanes[0, p] + soft * soft)
                total += at[t, 3, p] * distance
                lanes[2, p] = at[t, 3, p] / distance
        for i in range(len(gradient) // 2):
            if squares[i] <= bound * bound:
                x, y, z, dx, dy, dz = m[i, 0], m[i, 1], m[i, 2], 0.0, 0.0, 0.0
                for p in range(lanes.shape[1]):
                    pull = lanes[2, p] * (lanes[1, p] == i)
                    dx += pull * (x - at[t, 0, p])
                    dy += pull * (y - at[t, 1, p])
                    dz += pull * (z - at[t, 2, p])
                pull_site(gradient, m, i, bend, 1.0, (dx, dy, dz))
    return total


@inlined
def _cost(square: float, covering: bool, threshold: float) -> float:
    if covering:
        return 1.0 if square > threshold * threshold else 0.0
    return np.sqrt(square)


@vectorised
def assign(demand: DemandTiles, m: Floats, served: Served) -> float:
    """Fill in `served` for the lifted stations `m`, and return the mean cost."""
    at, tiles, total = demand.at, demand.tiles, 0.0
    covering, threshold = demand.covering, demand.threshold
    owner, first, second, squares = served.owner, served.first, served.second, served.losses
    for t in range(len(tiles)):
        least, next_least, radius = _from_centre(tiles, t, m, squares), FAR**2, tiles[t, 3]
        for square in squares:
            next_least = square if least < square < next_least else next_least
        bound = (threshold if covering else np.sqrt(next_least) + radius) + radius + 1e-12
        for p in range(owner.shape[1]):
            owner[t, p], first[t, p], second[t, p] = 0, FAR**2, FAR**2
        for i in range(len(squares)):
            if squares[i] <= bound * bound:
                x, y, z = m[i, 0], m[i, 1], m[i, 2]
                for p in range(owner.shape[1]):
                    square = (
                        (at[t, 0, p] - x) ** 2 + (at[t, 1, p] - y) ** 2 + (at[t, 2, p] - z) ** 2
                    )
                    nearer, other = square < first[t, p], second[t, p]
                    second[t, p] = first[t, p] if nearer else square if square < other else other
                    owner[t, p] = i if nearer else owner[t, p]
                    first[t, p] = square if nearer else first[t, p]
        farthest = 0.0
        for p in range(owner.shape[1]):
            first[t, p] = _cost(first[t, p], covering, threshold)
            second[t, p] = _cost(second[t, p], covering, threshold)
            total += at[t, 3, p] * first[t, p]
            farthest = second[t, p] if second[t, p] > farthest else farthest
        served.reach[t] = radius + (threshold if covering else farthest)
    for i in range(len(served.losses)):
        served.losses[i] = 0
    for t in range(len(tiles)):
        for p in range(owner.shape[1]):
            if second[t, p] > first[t, p]:
                served.losses[owner[t, p]] += at[t, 3, p] * (second[t, p] - first[t, p])
    return total


@kernel
def serve(demand: DemandTiles, m: Floats) -> tuple[float, Served]:
    """The mean cost for the lifted stations `m`, and who is served by which."""
    shape = len(demand.tiles), TILE
    owner, reach, losses = np.empty(shape, np.int64), np.empty(shape[0]), np.empty(len(m))
    served = Served(owner, np.empty(shape), np.empty(shape), reach, losses)
    return assign(demand, m, served), served


@vectorised
def price(demand: DemandTiles, served: Served, place: Floats, changes: Floats) -> float:
    """The gain from a station at a lifted place.

    `changes` gets, for each station, how the mean cost would change if that one moved there.
    """
    at, tiles, x, y, z, gain = demand.at, demand.tiles, place[0], place[1], place[2], 0.0
    for i in range(len(changes)):
        changes[i] = served.losses[i]
    for t in range(len(tiles)):
        apart = (tiles[t, 0] - x) ** 2 + (tiles[t, 1] - y) ** 2 + (tiles[t, 2] - z) ** 2
        if apart > served.reach[t] ** 2:
            continue
        limit = demand.threshold**2
        for p in range(at.shape[2]):
            square = (at[t, 0, p] - x) ** 2 + (at[t, 1, p] - y) ** 2 + (at[t, 2, p] - z) ** 2
            first, second = served.first[t, p], served.second[t, p]
            if square <= (limit if demand.covering else second * second):
                cost = _cost(square, demand.covering, demand.threshold)
                gain += at[t, 3, p] * max(first - cost, 0.0)
                changes[served.owner[t, p]] -= at[t, 3, p] * (second - max(cost, first))
    for i in range(len(changes)):
        changes[i] -= gain
    return gain


@kernel
def prices(demand: DemandTiles, served: Served, places: Floats) -> tuple[Floats, Floats]:
    """`price` for several places: their gains, and the changes as (places, stations)."""
    gains, changes = np.empty(len(places)), np.empty((len(places), len(served.losses)))
    for j in range(len(places)):
        gains[j] = price(demand, served, places[j], changes[j])
    return gains, changes
