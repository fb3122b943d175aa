"""A planner's question: a region, the stations that stay, where to build and what to cover."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from minimax.arrays import Flags, Floats
from minimax.errors import InputError
from minimax.geo.mapping import draw
from minimax.geo.rings import polygons_of
from minimax.model.points import Points
from minimax.model.region import SAG, Region, Worst
from minimax.spaces.polygon import Polygon
from minimax.spaces.sited import Dots, Sited
from minimax.spaces.space import Space, distinct
from minimax.text import counted

#: Outlines are generalised, so a point this near to the region, beside its size, is of it.
BORDER = 0.005


def distance_outside(region: Region, points: Floats) -> Floats:
    """About how far each point is from the region."""
    placed = region.to_space(points)
    return np.linalg.norm(placed - region.space.project(placed), axis=1) * region.scale


def within(region: Region, points: Floats) -> Flags:
    return distance_outside(region, points) <= BORDER * region.scale


@dataclass(frozen=True, eq=False)
class Brief:
    """The inputs as they were given. The `used_` properties are what remains of them."""

    region: Region
    existing: Points | None = None
    excluded: tuple[Region, ...] = ()
    candidates: Points | None = None
    cover: Points | None = None
    across_border: bool = True

    def __post_init__(self) -> None:
        if not self.plain and self.region.outline is None:
            raise InputError(
                "Existing stations, excluded areas, candidates and points to cover need a "
                f"two-dimensional region with an outline, which {self.region.name} is not."
            )
        if any(area.on_earth != self.region.on_earth for area in self.excluded):
            raise InputError(
                "The region and an excluded area must both be on Earth, or both on a plain plane. "
                "Give the area's coordinate system.",
                "exclude",
            )

    @property
    def plain(self) -> bool:
        return not (self.existing or self.excluded or self.candidates or self.cover)

    @cached_property
    def used_existing(self) -> Points:
        region, given = self.region, self.existing
        if given is None:
            return Points(np.empty((0, region.dimension)), ())
        keep = within(region, given.coordinates)
        if self.across_border and not keep.all():
            # Beyond twice today's radius, a station stays idle even if its neighbours close.
            reach = min(2 * region.worst(given.coordinates).radius, 3 * region.scale)
            keep = distance_outside(region, given.coordinates) <= reach
            return given.keep(keep, "existing station", "too far away to matter")
        return given.keep(keep, "existing station", "across the border")

    @cached_property
    def used_cover(self) -> Points | None:
        if self.cover is None:
            return None
        used = self.cover.keep(within(self.region, self.cover.coordinates), "point", "outside")
        if not len(used.coordinates):
            raise InputError(f"No point to cover is in {self.region.name}. Check them.", "cover")
        return used

    @cached_property
    def used_candidates(self) -> Points | None:
        if self.candidates is None:
            return None
        region, used = self.region, self.candidates
        used = used.keep(within(region, used.coordinates), "candidate", "outside the region")
        barred = shapely.intersects_xy(self.exclusion, *region.to_map(used.coordinates).T)
        used = used.keep(~barred, "candidate", "in an excluded area")
        if not len(used.coordinates):
            message = f"No candidate is in {region.name} and outside the excluded areas. Add some."
            raise InputError(message, "candidates")
        return used

    @cached_property
    def exclusion(self) -> shapely.Geometry:
        """The excluded areas as one shape, in the region's map coordinates."""
        region, shapes = self.region, []
        for area in self.excluded:
            if not region.on_earth:
                shapes.append(area.outline)
                continue
            # Only the near part is mapped: the far side of the globe would turn inside out.
            centre = area.to_map(region.from_map([0, 0]))
            stretch = 1 + np.square(centre).sum() / 12_700**2
            near = polygons_of(
                area.outline & shapely.Point(centre[0]).buffer(3 * stretch * region.scale)
            )
            if near and stretch < 20:
                mapping = lambda xy, area=area: region.to_map(area.from_map(xy))  # noqa: E731
                drawn = draw(shapely.MultiPolygon(near), mapping, SAG * region.scale)
                shapes.append(drawn.buffer(2 * SAG * (area.scale + region.scale), quad_segs=1))
        return shapely.union_all(shapes)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What was assumed or left out."""
        inputs = self.used_existing, self.used_candidates, self.used_cover
        notes = [
            *self.region.notes,
            *(note for points in inputs if points for note in points.notes),
        ]
        if self.excluded and not self.exclusion.intersects(self.region.outline):
            notes.append("The excluded area does not touch the region, so it changes nothing.")
        if (
            abroad := int(np.sum(~within(self.region, self.used_existing.coordinates)))
            if self.existing
            else 0
        ):
            notes.append(f"Coverage counts {counted(abroad, 'station')} across the border.")
        return tuple(dict.fromkeys(notes))

    @cached_property
    def space(self) -> Space:
        region, whole = self.region, self.region.space
        if self.plain or not isinstance(whole, Polygon):
            return whole
        allowed = target = whole
        if not self.exclusion.is_empty:
            barred = shapely.transform(
                self.exclusion, lambda xy: (xy - region.origin) / region.scale
            )
            left = shapely.MultiPolygon(polygons_of(whole.shape - barred))
            if left.area < 1e-9 * whole.shape.area:
                raise InputError(
                    "The excluded areas leave no room for a station. Shrink them.", "exclude"
                )
            allowed = Polygon(left, whole.curvature)
        if self.used_cover:
            target = Dots(
                whole.to_chart(region.to_space(self.used_cover.coordinates)), whole.curvature
            )
        candidates = None if self.listed is None else region.to_space(self.listed)
        return Sited(allowed, target, region.to_space(self.used_existing.coordinates), candidates)

    @property
    def listed(self) -> Floats | None:
        """The points that sites must be chosen from, if any."""
        return self.used_candidates.coordinates if self.used_candidates else self.region.listed

    def place(self, sites: Floats) -> Floats:
        """Sites of the space in the user's coordinates, and sure to obey the rules."""
        if self.listed is not None:
            return self.listed[distinct(self.region.to_space(self.listed), sites)]
        return self.region.place(sites if self.plain else self.space.project(sites), self.space)

    def network(self, sites: Floats) -> Floats:
        """New sites, and then the existing stations."""
        return np.vstack([sites, self.used_existing.coordinates])

    def worst(self, sites: Floats, quick: bool = False) -> Worst:
        """The red line of the network that has these new sites."""
        return self.worst_of(self.network(sites), quick)

    def worst_of(self, stations: Floats, quick: bool = False) -> Worst:
        if not len(stations):
            raise InputError("There is no station to measure from. Add one.")
        if self.used_cover is None:
            return self.region.worst(stations, quick)
        distances, near = self.region.nearest(self.used_cover.coordinates, stations)
        top = distances.argmax()
        return Worst(
            float(distances[top]), self.used_cover.coordinates[top].copy(), int(near[top]), True
        )

    def lower_bound(self, n: int) -> float:
        """A radius that no n new sites can beat."""
        if self.plain:
            return self.region.lower_bound(n)
        return self.space.lower_bound(n) * self.region.scale * (1 - self.region.scale_error)

    @cached_property
    def floor(self) -> tuple[float, Floats] | None:
        """The radius with a station wherever one may go, and the point that sets it; if not 0."""
        region, space = self.region, self.space
        if self.listed is not None:
            return self.worst(self.listed)[:2]
        if not isinstance(space, Sited) or not (self.excluded or self.used_cover):
            return None
        if self.used_cover:
            points = self.used_cover.coordinates
        else:
            barred = polygons_of(space.target.shape - space.shape)
            if not barred or sum(part.area for part in barred) < 1e-12:
                return None
            # The farthest point from a close fence of stations is near the true one.
            fence = shapely.get_coordinates(
                shapely.segmentize(space.shape, space.shape.length / 4000)
            )
            fence = fence[:: 1 + len(fence) // 20_000]
            inside = Polygon(shapely.MultiPolygon(barred), space.curvature)
            stations = np.vstack([space.from_chart(fence), space.fixed])
            points = region.from_space(inside.gaps(stations, 0.99).point[:, : space.width])
        placed = region.to_space(points)
        distances = region.distance(points, region.from_space(space.project(placed)))
        if len(space.fixed):
            distances = np.minimum(
                distances, region.nearest(points, self.used_existing.coordinates)[0]
            )
        return float(distances.max()), points[distances.argmax()]
