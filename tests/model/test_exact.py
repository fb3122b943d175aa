"""The exact radius against shapely, closed forms and geodesics."""

import itertools

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

import minimax
from tests.common import (
    GEOD,
    SHAPES,
    geodesic_distances,
    geodesic_radius,
    random_polygon,
    shapely_cells,
    shapely_radius,
)

ANGLES = np.linspace(0, 2 * np.pi, 12, endpoint=False)
AWKWARD = {
    "one": [[0.3, 0.4]],
    "two": [[0.3, 0.4], [0.7, 0.6]],
    "coincident": [[0.5, 0.5]] * 3 + [[0.1, 0.9]] * 2,
    "collinear": [[k / 5, k / 5] for k in range(6)],
    "cocircular": 0.5 + 0.45 * np.c_[np.cos(ANGLES), np.sin(ANGLES)],
    "grid": list(itertools.product([0, 0.25, 0.5, 0.75, 1], repeat=2)),
    "far outside": [[-500, 3], [900, 900], [0.5, -40]],
}


@pytest.mark.parametrize("seed", range(60))
def test_random_polygons_agree_with_shapely(seed):
    rng = np.random.default_rng(seed)
    shape, sites = random_polygon(rng), rng.uniform(-1.2, 1.2, (rng.integers(1, 80), 2))
    if seed % 3 == 0:
        sites = np.round(sites * 4) / 4
    design = minimax.evaluate(shape, sites)
    assert design.exact
    assert design.radius == pytest.approx(shapely_radius(shape, sites), abs=1e-9)
    assert shape.distance(shapely.Point(design.farthest_point)) < 1e-9
    assert np.linalg.norm(design.farthest_point - sites[design.nearest_site]) == pytest.approx(
        design.radius
    )


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("sites", AWKWARD)
def test_ties_and_degenerate_sites(shape, sites):
    expected = shapely_radius(SHAPES[shape], AWKWARD[sites])
    assert minimax.evaluate(SHAPES[shape], AWKWARD[sites]).radius == pytest.approx(expected, 1e-9)


@pytest.mark.parametrize("apart", [1e-6, 1e-9, 3e-10, 1e-12, 1e-15])
def test_sites_that_nearly_coincide(apart):
    rng = np.random.default_rng(0)
    for _ in range(30):
        sites = rng.random((8, 2))
        crowd = np.repeat(sites, 4, axis=0) + apart * rng.normal(size=(32, 2))
        expected = shapely_radius(SHAPES["square"], sites)
        radius = minimax.evaluate("cube:2", rng.permutation(crowd)).radius
        assert radius == pytest.approx(expected, abs=5 * apart + 1e-9)


@pytest.mark.parametrize("n", [1, 3, 20])
def test_georgia_agrees_with_geodesics(n):
    region = minimax.load_region("georgia")
    shape = shapely.transform(region.outline, region.from_map)
    sites = np.random.default_rng(n).uniform([-85, 31], [-82, 34.5], (n, 2))
    design = minimax.evaluate(region, sites)
    assert design.radius == pytest.approx(geodesic_radius(shape, sites), rel=5e-5)
    assert design.radius == pytest.approx(geodesic_distances([design.farthest_point], sites).min())


def test_long_edges_follow_the_parallel():
    shape, sites = shapely.box(-109, 37, -102, 41), [[-108, 39.5], [-103, 39.6]]
    design = minimax.evaluate(shape, sites, crs="EPSG:4326")
    assert design.radius == pytest.approx(geodesic_radius(shape, sites), rel=5e-5)
    area = GEOD.geometry_area_perimeter(shapely.segmentize(shape, 0.01))[0] / 1e6
    assert design.region.area == pytest.approx(area, rel=1e-5)


@pytest.mark.parametrize("p", [1, 3, 5])
def test_cube_closed_forms(p):
    assert minimax.evaluate(f"cube:{p}", [[0.5] * p]).radius == pytest.approx(np.sqrt(p) / 2)
    design = minimax.evaluate(f"cube:{p}", list(itertools.product([0.1, 0.9], repeat=p)))
    assert design.exact
    assert design.radius == pytest.approx(0.4 * np.sqrt(p))


def test_no_sample_of_the_cube_beats_its_exact_radius():
    rng = np.random.default_rng(0)
    sites = rng.random((15, 3))
    sampled = cdist(rng.uniform(-0.2, 1.2, (100_000, 3)).clip(0, 1), sites).min(axis=1).max()
    assert sampled <= minimax.evaluate("cube:3", sites).radius + 1e-12 <= 1.03 * sampled


@pytest.mark.parametrize("p", [1, 3, 6])
def test_climbing_reaches_the_exact_radius(p):
    space, rng = minimax.load_region(f"cube:{p}").space, np.random.default_rng(p)
    sites = rng.random((25, p))
    peaks = space.peaks(sites, space.starts(sites, 2000, rng))
    np.testing.assert_allclose(peaks.distance, cdist(peaks.point, sites).min(axis=1), atol=1e-9)
    assert peaks.distance.max() == pytest.approx(space.farthest(sites).radius)


def test_a_radius_that_is_too_dear_to_prove_is_marked():
    assert not minimax.evaluate("cube:16", np.random.default_rng(0).random((50, 16))).exact


def test_service_areas_are_the_voronoi_cells():
    shape, sites = SHAPES["frame"], np.random.default_rng(0).uniform(0, 4, (9, 2))
    design, cells = minimax.evaluate(shape, sites), shapely_cells(shape, sites)
    for area, cell in zip(design.region.service_areas(design.network), cells, strict=True):
        assert area.symmetric_difference(cell).area < 1e-9
    worst = [
        cdist(shapely.get_coordinates(c), [s]).max() for c, s in zip(cells, sites, strict=True)
    ]
    np.testing.assert_allclose(design.station_table()["worst_distance"], worst)


def test_service_areas_on_earth_share_out_the_region():
    design = minimax.evaluate("alaska", [[-150, 61], [-160, 68], [-150, 61], [178, 52]])
    table = design.station_table()
    assert table["area"].sum() == pytest.approx(design.region.area, rel=1e-5)
    assert table["area"][2] == 0
    assert table["worst_distance"].max() == pytest.approx(design.radius, rel=1e-4)
