"""Covering a list of points from anywhere, beside brute force."""

import itertools

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

import minimax
from minimax.methods.covering.set_cover import FromAnywhere
from tests.common import shapely_radius

SQUARE = shapely.box(0, 0, 1, 1)


def least_radius(points, n, existing=()):
    """Over every way to share the points out, with shapely's least circle round each share."""
    subsets = range(1, 2 ** len(points))
    members = {s: points[[k for k in range(len(points)) if s >> k & 1]] for s in subsets}
    one = {s: shapely.minimum_bounding_radius(shapely.multipoints(x)) for s, x in members.items()}
    best = {
        s: cdist(x, existing).min(axis=1).max() if len(existing) else np.inf
        for s, x in members.items()
    }
    best[0] = one[0] = 0
    for _ in range(n):
        best = {s: min(max(one[t], best[s ^ t]) for t in one if t & s == t) for s in best}
    return best[subsets[-1]]


@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_is_found_and_proven(seed):
    rng, n = np.random.default_rng(seed), 2 + seed % 3
    # On a coarse grid many circles meet at one point, and some points repeat.
    points = rng.integers(0, 5, (9, 2)) / 4 if seed % 2 else rng.random((9, 2))
    existing = rng.random((seed // 3, 2))
    rules = {"existing": existing} if len(existing) else {}
    design = minimax.design(SQUARE, n, cover=points, effort="quick", **rules)
    assert design.radius == pytest.approx(least_radius(points, n, existing), abs=1e-8)
    assert design.optimal and design.lower_bound == design.radius


@pytest.mark.parametrize("region", [SQUARE, "texas"])
def test_the_faces_are_just_the_sets_that_no_other_disc_beats(region):
    region, rng = minimax.load_region(region), np.random.default_rng(0)
    points = region.from_space(region.space.sample(40, rng))
    space = minimax.evaluate(region, points[:1], cover=points).brief.space
    demand = FromAnywhere(space, space.target)
    demand.add(space.target.tree.data, urgent=False)
    demand.tighten(0.25, demand.points[:1])
    faces = {frozenset(np.flatnonzero(x)) for x in demand.conclusive.toarray().T}
    anywhere = cdist(space.from_chart(rng.uniform(-1, 1, (50_000, 2))), demand.points) <= 0.25
    for row in np.unique(anywhere, axis=0):
        assert any(set(np.flatnonzero(row)) <= face for face in faces)
    ideal = [frozenset(np.flatnonzero(x)) for x in cdist(demand._ideal, demand.points) <= 0.25]
    assert not any(a <= b for a, b in itertools.permutations(ideal, 2))


def test_a_proof_is_not_claimed_where_an_exclusion_bars_the_best_place():
    points, park = np.array([[0.1, 0.5], [0.9, 0.5]]), shapely.box(0.3, 0.2, 0.7, 0.9)
    design = minimax.design(SQUARE, 1, cover=points, exclude=park)
    assert design.radius == pytest.approx(0.5, abs=1e-4) and not design.optimal
    assert not park.contains(shapely.Point(design.sites[0]))


def test_many_points_are_covered_at_least_as_well_as_the_area_that_they_fill():
    points = np.random.default_rng(0).random((20_000, 2))
    design = minimax.design(SQUARE, 7, cover=points, effort="quick")
    assert design.radius == pytest.approx(cdist(points, design.sites).min(axis=1).max())
    assert design.radius < 1 / (1 + 7**0.5)


@pytest.mark.parametrize("seed", range(4))
def test_grouped_islands_give_the_same_answers_as_shapely(seed):
    rng = np.random.default_rng(seed)
    specks = shapely.buffer(
        shapely.points(rng.random((150, 2))), rng.random(150) ** 4 / 8 + 1e-3, quad_segs=2
    )
    region = minimax.load_region(islands := shapely.union_all(specks))
    tries = rng.uniform(-0.2, 1.2, (500, 2))
    moved = region.from_space(region.space.project(region.to_space(tries)))
    away = shapely.distance(islands, shapely.points(tries))
    assert np.linalg.norm(moved - tries, axis=1) == pytest.approx(away, abs=1e-9)
    assert minimax.evaluate(region, tries[:9]).radius == pytest.approx(
        shapely_radius(islands, tries[:9])
    )


def test_a_long_row_of_points_is_split_at_the_best_place():
    x = np.sort(np.random.default_rng(0).random(800))
    design = minimax.design(SQUARE, 2, cover=np.c_[x, np.full(800, 0.5)], effort="quick")
    assert design.radius == pytest.approx(np.maximum(x[:-1] - x[0], x[-1] - x[1:]).min() / 2)
    assert design.optimal
