"""Two stations never share a place, whatever the method, and however early a run is stopped."""

import numpy as np
from scipy.spatial import KDTree

from minimax.arrays import Floats
from minimax.model.design import Design
from minimax.model.region import SAME_PLACE
from minimax.solve.driver import with_other_stations

#: The places on offer: this many, and so many more for each station that must move. Chosen.
OFFERS, OFFERS_EACH = 1000, 4


def _stacked(design: Design) -> list[int]:
    """The rows of the new stations that are at the place of an existing one, or of a later row."""
    if design.brief.listed is not None:  # Those are all different, however near they are.
        return []
    tree = KDTree(design.region.to_space(design.network))
    first = tree.query_pairs(SAME_PLACE, output_type="ndarray")[:, 0]
    return np.unique(first[first < len(design.sites)]).tolist()


def shares_a_place(design: Design) -> bool:
    return bool(_stacked(design))


def _offers(design: Design, count: int) -> Floats:
    """Allowed places all over the region and in each zone, in the user's coordinates."""
    brief, each = design.brief, OFFERS + OFFERS_EACH * count
    areas = [brief.space, *(zone.part for zone in design.mapped_zones if zone.min_stations)]
    if brief.used_cover is not None:  # The space's own sample is of the points to cover.
        areas.append(brief.region.space)
    points = np.vstack([area.sample(each if area is areas[0] else each // 10) for area in areas])
    return brief.place(brief.space.project(points))


def moved_apart(design: Design) -> Design:
    """The design with each station that is at another's place moved to the emptiest allowed one.

    It stays in the zones that count it.
    """
    rows = _stacked(design)
    if not rows:
        return design
    brief, region, sites = design.brief, design.region, design.sites.copy()
    offers = _offers(design, len(rows))
    placed = region.to_space(offers)
    room = KDTree(region.to_space(design.network)).query(placed)[0]
    zones = [(zone, zone.holds(offers)) for zone in design.mapped_zones if zone.min_stations]
    for row in rows:
        zones_kept = sum(inside & zone.holds(sites[row])[0] for zone, inside in zones)
        best = np.lexsort([room, zones_kept * (room > SAME_PLACE)])[-1]
        sites[row] = offers[best]
        room = np.minimum(room, np.linalg.norm(placed - placed[best], axis=1))
    return with_other_stations(design, brief, design.new_stations.moved(sites))
