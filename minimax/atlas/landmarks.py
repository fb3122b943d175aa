"""Says where a point is, as a person would: "6 km NE of Dalton, Whitfield County"."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from minimax.arrays import Flags, Floats, Ints
from minimax.atlas.bundle import KM_PER_DEGREE, Window
from minimax.atlas.catalogue import districts_near, entries
from minimax.atlas.towns import Towns, town, towns_in
from minimax.geo.frames import WGS84, unit_vectors

#: Whether each of some points is in the region.
Holds = Callable[[Floats], Flags]

COMPASS = "N", "NE", "E", "SE", "S", "SW", "W", "NW"
#: Beyond this many km, only the nearest town counts, whatever its size. Chosen.
REACH = 150
#: A town that is ten times as large may be about twice as far away, and still be the one named.
#: Derived from that chosen rule: 10 ** 0.3 is about 2.
SIZE_EXPONENT = 0.3
#: Below and above these numbers of people, size makes no difference. Chosen.
LEAST_PEOPLE, MOST_PEOPLE = 300, 200_000
#: A town's own streets are near it, so this many km are added to every distance. Chosen.
STREETS_KM = 1.5
#: A bearing says little from far away, so a distance counts double at this many km. Chosen.
FAR_KM = 60
#: Outlines from two sources may disagree about a border by this many km. Chosen.
BORDER_KM = 4


class Landmark(NamedTuple):
    """Where a point is: its distance and bearing from a town, and its district."""

    town: str
    #: From the town's centre to the point.
    km: float
    bearing: float
    #: The county or province of the point, or "" at sea; and whether the town is in it too.
    district: str
    same_district: bool

    def words(self, symbol: str = "km", per_km: float = 1.0, decimals: int = 0) -> str:
        """Such as "6 km NE of Dalton", in some unit. From 10, it has one decimal fewer."""
        length = self.km * per_km
        digits = decimals if length < 9.95 else max(decimals - 1, 0)
        rounded = f"{length:,.{digits}f}"
        side = COMPASS[round(self.bearing / 45) % 8]
        where = f"{rounded} {symbol} {side} of" if rounded.strip("0.") else "In"
        if not self.district or (self.same_district and self.district == self.town):
            return f"{where} {self.town}"
        return f"{where} {self.town}, {'' if self.same_district else 'in '}{self.district}"


def _nearest(towns: Towns, points: Floats, count: int) -> tuple[Floats, Ints]:
    """About how many km it is from each point to some nearest towns, and their rows."""
    tree = KDTree(unit_vectors(towns.coordinates), balanced_tree=False)
    chords, rows = tree.query(unit_vectors(points), list(range(1, 1 + min(count, tree.n))))
    return np.degrees(chords) * KM_PER_DEGREE, rows


def _best_known(points: Floats, holds: Holds) -> Ints:
    """The number of the town to name for each point. One in the region is known better."""
    towns = towns_in(Window.around(points, REACH))
    best = np.full(len(points), -1)
    sizes = [int(np.sum(towns.people >= 10**power)) for power in (4, 5, 6)]
    if len(towns.people):
        # They are in order of size, so a row among the largest is the same row among all.
        counts = {len(towns.people), *sizes} - {0}
        found = [_nearest(towns.subset(np.arange(count)), points, 8) for count in sorted(counts)]
        km, rows = (np.hstack(each) for each in zip(*found, strict=True))
        fame = towns.people[rows].clip(LEAST_PEOPLE, MOST_PEOPLE) ** SIZE_EXPONENT
        different, index = np.unique(rows, return_inverse=True)
        abroad = ~holds(towns.coordinates[different])[index].reshape(rows.shape)
        remoteness = (km + STREETS_KM) * (1 + km / FAR_KM) * np.where(abroad, 2, 1)
        cost = np.where(km <= REACH, remoteness / fame, np.inf)
        choice = rows[np.arange(len(rows)), cost.argmin(axis=1)]
        best = np.where(np.isfinite(cost.min(axis=1)), towns.numbers[choice], -1)
    remote = best < 0
    if remote.any():
        towns = towns_in(Window(-180, -90, 180, 90))
        best[remote] = towns.numbers[_nearest(towns, points[remote], 1)[1][:, 0]]
    return best


def best_known_town(point: Floats, km: float) -> int:
    """The number of the largest town within a distance, or else of one to take a bearing from."""
    towns = towns_in(Window.around(point[None], km))
    chords = np.linalg.norm(unit_vectors(towns.coordinates) - unit_vectors(point[None]), axis=1)
    near = np.flatnonzero(np.degrees(chords) * KM_PER_DEGREE <= km)
    if len(near):
        return int(towns.numbers[near[0]])
    return int(_best_known(point[None], lambda points: np.ones(len(points), bool))[0])


def _districts(points: Floats, holds: Holds) -> list[int]:
    """The row of each point's county or province, or −1. On a border, it is the region's own."""
    rows, outlines = districts_near(Window.around(points, BORDER_KM))
    spots = shapely.points(points)
    found = [-1] * len(points)
    reach = BORDER_KM / KM_PER_DEGREE
    point, outline = shapely.STRtree(outlines).query(spots, "dwithin", reach)
    if len(point):
        different, index = np.unique(outline, return_inverse=True)
        own = holds(shapely.get_coordinates(shapely.point_on_surface(outlines[different])))[index]
        away = shapely.distance(spots[point], outlines[outline])
        # A region that is drawn by hand holds only part of a district, so its interior is exempt.
        edge = _near_the_edge(points, holds)[point]
        for k in np.lexsort([away, edge & ~own])[::-1].tolist():
            found[point[k]] = rows[outline[k]]
    return found


def _near_the_edge(points: Floats, holds: Holds) -> Flags:
    """Which points are within about 200 m of the region's edge."""
    steps = 0.002 * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])
    inside = holds((points[:, None] + steps).reshape(-1, 2).clip([-361, -90], [361, 90]))
    held = inside.reshape(-1, len(steps)).sum(axis=1)
    return (held > 0) & (held < len(steps))


def landmarks(points: Floats, holds: Holds) -> list[Landmark]:
    """Where each of some points, in longitude and latitude, is."""
    if not len(points):
        return []
    points = np.c_[(points[:, 0] + 180) % 360 - 180, points[:, 1]]
    towns = map(town, _best_known(points, holds))
    found = []
    for point, near, row in zip(points.tolist(), towns, _districts(points, holds), strict=True):
        bearing, _, metres = WGS84.inv(near.longitude, near.latitude, *point)
        district = "" if row < 0 else entries()[row].short_name
        found.append(Landmark(near.name, metres / 1000, bearing % 360, district, row == near.home))
    return found
