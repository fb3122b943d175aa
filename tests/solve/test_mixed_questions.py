"""Small questions that mix every goal, rule and input get a legal design, or advice that works."""

import os
import warnings

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.spatial.distance import cdist

import minimax
from tests.common import geodesic_distances
from tests.solve.planning import CAMPUS, ELL, TOWN, scattered

#: For a longer hunt, set MINIMAX_SEEDS to a range such as 100-600.
SEEDS = range(*map(int, os.environ.get("MINIMAX_SEEDS", "0-36").split("-")))
POND = shapely.box(0.3, 1.6, 1.2, 3.2)


class County:
    """The L-shaped county, on a plane or at 60° north, where one of its units is about 11 km."""

    def __init__(self, on_earth):
        self.on_earth, self.km = on_earth, 11.0 if on_earth else 1.0
        self.crs = "EPSG:4326" if on_earth else None

    def placed(self, xy):
        return xy * [0.2, 0.1] + [10, 60] if self.on_earth else xy

    def shape(self, shape):
        return shapely.transform(shape, self.placed)

    def table(self, xy, prefix, **columns):
        axes = ["lon", "lat"] if self.on_earth else ["x", "y"]
        names = [f"{prefix} {row}" for row in range(len(xy))]
        return pd.DataFrame(self.placed(xy), columns=axes).assign(name=names, **columns)

    def distances(self, a, b):
        return geodesic_distances(a, b) if self.on_earth else cdist(a, b)

    def farthest(self, shape, network):
        """From close points, so never more than the true radius."""
        grid = np.stack(np.meshgrid(*[np.arange(0, 3, 0.04)] * 2), -1).reshape(-1, 2)
        edge = shapely.get_coordinates(shapely.segmentize(shape, 0.02))
        points = np.vstack([grid[shapely.contains_xy(shape, *grid.T)], edge])
        return self.distances(self.placed(points), network).min(axis=1).max()


def question(rng, county):
    def maybe(chance):
        return rng.random() < chance

    def some(prefix, counts):
        return county.table(scattered(rng.choice(counts), rng), prefix)

    asked = {"goal": rng.choice(["worst-case", "mean", "within"]).item(), "effort": "quick"}
    if asked["goal"] == "within":
        asked["within"] = county.km * rng.choice([0.01, 0.4, 5])
    if asked["goal"] != "worst-case" and maybe(0.3):
        asked["max_radius"] = county.km * rng.uniform(0.7, 2.5)
    if maybe(0.15):
        asked["radius"] = county.km * rng.uniform(0.8, 2)
    else:
        asked["n"] = int(rng.integers(1, 7))
        if asked["n"] > 1 and maybe(0.3):
            asked["phases"] = (1, asked["n"] - 1)
    if maybe(0.7):
        people = some("Hamlet", [1, 1, 2, 3, 30])
        asked["population"] = people.assign(population=rng.integers(1, 999, len(people)))
    if maybe(0.5):
        asked["existing"] = some("Old", [1, 2, 4])
        if maybe(0.6):
            asked["close"] = int(rng.integers(1, 3))
        if maybe(0.4):
            asked["keep"] = "Old 0"
    if maybe(0.4):
        asked["candidates"] = some("School", [1, 2, 6, 12])
        if "existing" in asked and maybe(0.3):
            asked["candidates"] = pd.concat([asked["candidates"], asked["existing"]])
    if maybe(0.2):
        asked["cover"] = some("Clinic", [1, 2, 9])
    if maybe(0.25):
        asked["exclude"] = county.shape(POND)
    if maybe(0.35):
        asked["min_spacing"] = county.km * rng.choice([0.1, 0.8, 1.5, 9])
    if maybe(0.3):
        rules = {
            "max_distance": [county.km * rng.uniform(0.35, 1), None],
            "min_stations": [None, int(rng.integers(1, 3))],
        }
        shapes = [county.shape(TOWN), county.shape(CAMPUS)]
        asked["zones"] = geopandas.GeoDataFrame(rules, geometry=shapes, crs=county.crs)
    return asked


def places(table):
    return table.iloc[:, :2].to_numpy()


def check_legal(design, asked, county):
    sites, network = design.sites, design.network
    assert len(sites) == asked.get("n", len(sites))
    assert len(design.closed) == asked.get("close", 0)
    assert asked.get("keep") not in design.closed_names
    assert shapely.intersects_xy(county.shape(ELL), *sites.T).all()
    if "exclude" in asked:
        assert not shapely.contains_xy(asked["exclude"], *sites.T).any()
    if asked.get("candidates") is not None:
        listed = dict(zip(asked["candidates"].name, places(asked["candidates"]), strict=True))
        for name, site in zip(design.names, sites, strict=False):
            assert listed[name] == pytest.approx(site, abs=1e-12)
    apart = county.distances(sites, network) + 99 * county.km * np.eye(len(sites), len(network))
    assert apart.min(initial=np.inf) >= (asked.get("min_spacing") or 1e-5 * county.km) * (1 - 1e-9)
    if "cover" in asked:
        radius = county.distances(places(asked["cover"]), network).min(axis=1).max()
    else:
        radius = county.farthest(ELL, network)
    assert design.radius - 0.04 * county.km <= radius <= design.radius * (1 + 1e-5) + 1e-9
    assert design.radius <= min(asked.get("radius", np.inf), asked.get("max_radius", np.inf))
    for zone in design.zones:
        shape = TOWN if zone.max_distance else CAMPUS
        assert county.farthest(shape, network) <= (zone.max_distance or np.inf) * (1 + 1e-5)
        assert shapely.intersects_xy(county.shape(shape), *network.T).sum() >= zone.min_stations
    if asked.get("phases"):
        assert tuple(np.bincount(design.phase)[1:]) == asked["phases"]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_question_gets_a_legal_design_or_advice_that_works(seed):
    rng = np.random.default_rng(seed)
    county = County(on_earth=seed % 2)
    region, asked = minimax.load_region(county.shape(ELL), crs=county.crs), question(rng, county)
    refusals = []
    with warnings.catch_warnings(action="error", category=RuntimeWarning):
        while True:
            try:
                design = minimax.design(region, **asked)
                break
            except minimax.InputError as error:
                if error.field == "candidates" and "outside the excluded areas" in str(error):
                    assert shapely.intersects_xy(
                        asked["exclude"], *places(asked["candidates"]).T
                    ).all()
                    return
                # Only a check of one input, made before any search, may lead to another refusal.
                assert error.remedy and not any(x.nearest for x in refusals), [*refusals, error]
                assert len(refusals) < 6, refusals
                refusals.append(error)
                asked |= error.remedy
    check_legal(design, asked, county)
    if "candidates" in asked and len(design.brief.listed) <= 3 and not design.objective.is_radius:
        assert design.optimal  # Even if everyone is at a station, and the cost is only rounding.
