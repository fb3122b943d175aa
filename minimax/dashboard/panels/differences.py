"""Which stations two designs of one region do not share."""

from typing import NamedTuple

from minimax.model.design import Design
from minimax.model.region import SAME_PLACE
from minimax.model.stations import Status

#: Two new stations that no list of candidates tells apart are the same one if they are within this
#: share of the radius of each other. Chosen.
HARDLY_MOVED = 0.02


class Differences(NamedTuple):
    """Rows of one design's `all_stations`, by what the other design does not do with them."""

    built: list[int]
    closed: list[int]
    #: Both build them, but this one in an earlier phase.
    sooner: list[int]


def differences(design: Design, other: Design) -> Differences:
    region, table = design.region, design.all_stations
    same = SAME_PLACE * region.scale
    near = (
        same
        if design.brief.listed is not None
        else max(same, HARDLY_MOVED * min(design.radius, other.radius))
    )
    built, sooner = list(range(len(design.sites))), []
    if len(design.sites) and len(other.sites):
        apart, twins = region.nearest(design.sites, other.sites)
        if design.new_stations.phases[0] and other.new_stations.phases[0]:
            own, theirs = design.phase, other.phase
            sooner = [row for row in built if apart[row] <= near and own[row] < theirs[twins[row]]]
        built = [row for row in built if apart[row] > near]
    closed = table.rows_of(Status.CLOSED)
    if closed and len(other.closed):
        apart = region.nearest(design.closed, other.closed)[0]
        closed = [row for row, gap in zip(closed, apart, strict=True) if gap > same]
    return Differences(built, closed, sooner)
