"""Sampling and projection against shapely, and the map of the globe against pyproj."""

import numpy as np
import pytest
import shapely

import minimax
from minimax.geo.frames import Globe
from tests.common import GEOD, SHAPES


@pytest.mark.parametrize("name", SHAPES)
def test_samples_are_inside_and_uniform(name):
    shape, region = SHAPES[name], minimax.load_region(SHAPES[name])
    points = region.from_space(region.space.sample(20_000))
    assert len(points) == 20_000
    assert shapely.distance(shape, shapely.points(points)).max() < 1e-9
    west, south, east, north = shape.bounds
    for share in 0.2, 0.5, 0.9:
        window = shapely.box(west, south, west + share * (east - west), (south + north) / 2)
        found = shapely.intersects_xy(window, *points.T).mean()
        assert found == pytest.approx((window & shape).area / shape.area, abs=0.01)


def test_samples_on_a_continent_are_uniform_in_true_area():
    region = minimax.load_region(shapely.box(-40, -40, 40, 40), crs="EPSG:4326")
    points = region.from_space(region.space.sample(20_000))
    assert np.mean(np.abs(points[:, 0]) < 10) == pytest.approx(0.25, abs=0.005)


@pytest.mark.parametrize("name", SHAPES)
def test_projection_finds_the_nearest_point(name):
    shape, region = SHAPES[name], minimax.load_region(SHAPES[name])
    points = region.origin + region.scale * np.random.default_rng(0).normal(size=(300, 2))
    moved = region.from_space(region.space.project(region.to_space(points)))
    expected = shapely.distance(shape, shapely.points(points))
    np.testing.assert_allclose(np.linalg.norm(moved - points, axis=1), expected, atol=1e-9)
    assert shapely.intersects_xy(shape, *region.place(region.to_space(moved)).T).all()


@pytest.mark.parametrize("centre", [(-83, 33), (180, -17), (20, 90), (0, -89.5), (10, 0)])
def test_the_map_is_true_at_its_centre_and_can_be_inverted(centre):
    globe = Globe(*centre)
    xy = np.random.default_rng(0).normal(size=(50, 2))
    np.testing.assert_allclose(globe.to_map(globe.from_map(3000 * xy)), 3000 * xy, atol=1e-6)
    a, b = globe.from_map(xy), globe.from_map(-xy)
    true = GEOD.inv(*a.T, *b.T)[2] / 1000
    np.testing.assert_allclose(2 * np.linalg.norm(xy, axis=1), true, rtol=1e-6)
