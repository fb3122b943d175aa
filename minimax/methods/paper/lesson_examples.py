"""The unit square and the cloud of points that the lessons work on."""

from collections.abc import Sequence

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.spaces.polygon import Polygon
from minimax.spaces.samples import Samples

#: The unit square, centred on the origin because a space lies within the unit disc.
SQUARE = Polygon(shapely.box(-0.5, -0.5, 0.5, 0.5))
#: Chosen: the sites of a design in the lessons.
STATIONS = 7
#: Chosen: how closely the centres on a path are found.
PATH_TOLERANCE = 1e-6


def lopsided_cloud() -> Floats:
    """A town with a few outlying farms."""
    disc = SQUARE.sample(64, np.random.default_rng(1))
    town = 0.34 * disc[np.hypot(*disc.T) < 0.5] + [-0.22, -0.17]
    return np.vstack([town, [[0.39, 0.27], [0.11, 0.34], [0.34, -0.02]]])


def centre_path(points: Floats, exponents: Sequence[float]) -> Floats:
    """The C_q-centre of the points for each q, as the solver finds it."""
    path = [points.mean(axis=0, keepdims=True)]
    for q in exponents:
        path.append(Samples(points, q, PATH_TOLERANCE).cluster(path[-1])[0])
    return np.vstack(path[1:])


def pull(points: Floats, centre: Floats, q: float) -> Floats:
    """Each point's share of the weight. The C_q-centre is the mean with weights distance^(q−2)."""
    distances = np.linalg.norm(points - centre, axis=1)
    weights = (distances / distances.max()) ** (q - 2)
    return weights / weights.sum()


def enclosing_circle(points: Floats) -> tuple[Floats, float]:
    """The centre and the radius of the smallest circle round the points."""
    cloud = shapely.multipoints(points)
    centre = shapely.get_coordinates(shapely.minimum_bounding_circle(cloud).centroid)[0]
    return centre, float(shapely.minimum_bounding_radius(cloud))
