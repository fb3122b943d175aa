"""A small invented county on a plane, and plain references for its figures."""

from itertools import combinations, product

import geopandas
import numpy as np
import pandas as pd
import shapely
from scipy.spatial.distance import cdist

from tests.common import SHAPES, shapely_radius

ELL = SHAPES["ell"]
TOWN, CAMPUS = shapely.box(0.1, 0.1, 0.9, 0.9), shapely.box(2.5, 0.1, 2.9, 0.4)


def scattered(count, rng):
    points = rng.uniform(0, 3, (6 * count + 30, 2))
    return points[shapely.contains_xy(ELL, *points.T)][:count]


def residents(rng, count=60):
    x, y = scattered(count, rng).T
    people = np.ceil(1000 * np.exp(-2 * np.hypot(x - 0.5, y - 0.5)) * rng.uniform(0.5, 2, count))
    return pd.DataFrame({"x": x, "y": y, "people": people, "children": np.round(20 * x)})


def zones(distance=0.5, stations=1):
    rules = {"max_distance": [distance, None], "min_stations": [None, stations]}
    return geopandas.GeoDataFrame({"name": ["Town", "Campus"], **rules}, geometry=[TOWN, CAMPUS])


def cost(people, network, within=None, column="people"):
    """The mean distance, or the share that is too far."""
    distances = cdist(people[["x", "y"]], network).min(axis=1)
    return np.average(distances if within is None else distances > within, weights=people[column])


def keeps(network, limit=np.inf, distance=np.inf, stations=0):
    return (
        shapely.intersects_xy(CAMPUS, *network.T).sum() >= stations
        and (distance == np.inf or shapely_radius(TOWN, network) <= distance)
        and (limit == np.inf or shapely_radius(ELL, network) <= limit)
    )


def every_network(candidates, n, existing, close):
    choices = product(combinations(candidates, n), combinations(existing, len(existing) - close))
    return [np.array([*new, *staying]) for new, staying in choices]
