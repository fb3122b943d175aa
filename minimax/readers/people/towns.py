"""The atlas's towns as people: each spread round its centre, and some evenly over the region."""

import numpy as np

from minimax.arrays import Floats
from minimax.model.region import Region
from minimax.readers.people.spreading import as_few_points

#: A town is a Gaussian whose σ is this many km times the root of its millions of people; and this
#: share of everyone is spread evenly. Tuned, against the censuses of four cities and a state.
SIGMA_KM, EVEN_SHARE = 3.0, 0.15
#: The points that stand for the towns, and for the even share. Chosen.
TOWN_POINTS, EVEN_POINTS = 6000, 2000
#: The atlas knows too little with fewer towns than this. So it does if one town has over this share
#: of the people, and a σ of over this share of the region's radius. Chosen.
FEWEST_TOWNS, MOST_IN_ONE, WIDEST_SIGMA = 10, 0.5, 0.1
#: The turn between one point of a spiral and the next that spreads them most evenly. Derived.
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def _sigmas(people: Floats) -> Floats:
    return SIGMA_KM * np.sqrt(people / 1e6)


def tell_where_people_live(people: Floats, region: Region) -> bool:
    """Whether towns of these sizes are a fair stand-in for a census of the region."""
    if np.count_nonzero(people) < FEWEST_TOWNS:
        return False
    is_one_city = people.max() > MOST_IN_ONE * people.sum()
    return not (is_one_city and _sigmas(people).max() > WIDEST_SIGMA * region.scale)


def spread_towns(centres: Floats, people: Floats, region: Region) -> tuple[Floats, Floats]:
    """Points in the user's coordinates, and their people. Each town keeps its own in the region."""
    centres, people = region.to_map(centres[people > 0]), people[people > 0]
    counts = np.ceil(TOWN_POINTS * people / people.sum()).astype(int)
    town = np.repeat(np.arange(len(people)), counts)
    rank = np.arange(len(town)) - np.repeat(np.cumsum(counts) - counts, counts)
    # A spiral whose radii are the Gaussian's quantiles. Its first point is the centre.
    radii = _sigmas(people)[town] * np.sqrt(-2 * np.log1p(-rank / counts[town]))
    angles = GOLDEN_ANGLE * rank
    xy = centres[town] + radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    inside = (rank == 0) | region.contains(region.from_map(xy))
    xy, town = xy[inside], town[inside]
    weights = (1 - EVEN_SHARE) * (people / np.bincount(town))[town]
    even = region.to_map(region.from_space(region.space.sample(EVEN_POINTS)))
    even_weights = np.full(EVEN_POINTS, EVEN_SHARE * people.sum() / EVEN_POINTS)
    return as_few_points(np.vstack([xy, even]), np.concatenate([weights, even_weights]), region)
