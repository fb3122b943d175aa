"""Which new stations a goal has no use for."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from minimax.arrays import Flags, Floats
from minimax.model.design import Design, measured
from minimax.model.objectives import DemandObjective
from minimax.model.points import Population
from minimax.model.region import SAME_PLACE, Region
from minimax.spaces.polygon import Polygon

#: Radii tie if they differ by less than this share of the region's own. Chosen.
TIE = 1e-9
#: A first look takes this many points, and so many more for each station. Tuned.
FIRST_LOOK, FIRST_LOOK_EACH = 1000, 20
#: A distance in the space is within this factor of the true one. Chosen, as well above the sphere's
#: scale error.
ROUGHLY = 1.02
#: The most stations that are taken out in turn to see whether the radius grows: in search of one
#: that is spare, and among those at the widest gaps. Tuned.
MOST_TRIED, MOST_CHECKED = 12, 100
#: A station holds the radius if it is nearest to a gap of at least this share of it. Tuned: the
#: descent aims further than this inside a limit, so it could not find such a place again.
CRITICAL_SHARE = 0.998


def longest_tie(design: Design) -> float:
    """The longest radius that is as good as the design's."""
    return design.radius + TIE * design.region.scale


def negligible(objective: DemandObjective, region: Region) -> float:
    """A rise in a demand point's cost that is no loss: that of a move within one place."""
    return float(np.ptp(objective.costs(np.array([0, SAME_PLACE * region.scale]))))


def _two_nearest(design: Design, placed: Floats) -> tuple[Floats, Floats, np.ndarray]:
    """For points of the space: about how far the nearest station and the next are; and which."""
    apart, near = KDTree(design.region.to_space(design.network)).query(placed, 2)
    return *(apart * design.region.scale).T, near[:, 0]


def spare_for_demand(design: Design, objective: DemandObjective, demand: Population) -> list[int]:
    """Rows of the new stations that could all go, and leave the demand as well served."""
    region, network = design.region, design.network
    if len(network) < 2:
        return []
    points, no_loss = demand.coordinates[demand.people > 0], negligible(objective, region)
    some = points[:: 1 + len(points) // (FIRST_LOOK + FIRST_LOOK_EACH * len(network))]
    first, second, near = _two_nearest(design, region.to_space(some))
    missed = objective.costs(second / ROUGHLY) > objective.costs(first * ROUGHLY) + no_loss
    doubtful = np.setdiff1d(np.arange(len(design.sites)), near[missed])
    if not len(doubtful):
        return []
    distances, nearest = region.nearest(points, network)
    affordable = objective.costs(distances) + no_loss
    staying = np.ones(len(network), bool)
    # Those that serve the fewest points go first.
    for row in doubtful[np.argsort(np.bincount(nearest, minlength=len(network))[doubtful])]:
        staying[row] = False
        own, others = np.flatnonzero(nearest == row), np.flatnonzero(staying)
        if not len(own):
            continue
        if len(others):
            without, taken_over = region.nearest(points[own], network[others])
            if np.all(objective.costs(without) <= affordable[own]):
                nearest[own] = others[taken_over]
                continue
        staying[row] = True
    return np.flatnonzero(~staying).tolist()


def has_spare_for_radius(design: Design) -> bool:
    """Whether some new station could go, and leave the radius and every rule as they are."""
    space, count = design.brief.space, len(design.sites)
    assert isinstance(space, Polygon)
    if len(design.network) < 2:
        return False
    placed = space.sample(FIRST_LOOK + FIRST_LOOK_EACH * len(design.network))
    _, second, near = _two_nearest(design, placed)
    without = np.zeros(len(design.network))
    np.maximum.at(without, near, second)
    for row in np.argsort(without[:count])[:MOST_TRIED]:
        if without[row] > ROUGHLY * longest_tie(design):
            break
        radius = design.brief.worst(np.delete(design.sites, row, axis=0)).radius
        if radius <= longest_tie(design) and not _breaks_a_rule_without(design, row):
            return True
    return False


def _breaks_a_rule_without(design: Design, row: int) -> bool:
    if not design.rules:
        return False
    others = measured(design.brief, design.method, design.new_stations.without(row))
    return bool(replace(others, settings=design.settings).breaches)


def critical_for_radius(design: Design) -> Flags:
    """Which new stations the radius needs, and which could hardly move without lengthening it."""
    brief, sites = design.brief, design.sites
    widest = CRITICAL_SHARE * design.radius - TIE * design.region.scale
    critical = brief.worst_distances(design.network)[: len(sites)] >= widest
    if brief.used_cover is not None:  # With a radius of 0, that holds for the idle ones too.
        serving = design.region.nearest(brief.used_cover.coordinates, design.network)[1]
        critical &= np.isin(np.arange(len(sites)), serving)
    # One may be at a widest gap beside another that would hold it alone.
    staying = np.ones(len(sites), bool)
    for row in np.flatnonzero(critical)[:MOST_CHECKED]:
        staying[row] = False
        others = brief.network(sites[staying])
        staying[row] = not len(others) or brief.worst_of(others).radius > longest_tie(design)
    return critical & staying
