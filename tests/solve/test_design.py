"""`minimax.design` as a caller sees it."""

import doctest
import io
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely
from PIL import Image

import minimax
from minimax import api
from tests.common import SHAPES, published, shapely_radius

SMALL = {"samples": 3000, "particles": 4, "iterations": 15, "post_iterations": 20, "polish": False}


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("n", [1, 2, 9])
def test_sites_lie_in_the_region_and_the_radius_is_theirs(name, n):
    design = minimax.design(SHAPES[name], n, **SMALL)
    assert design.sites.shape == (n, 2)
    assert shapely.intersects_xy(SHAPES[name], *design.sites.T).all()
    assert design.radius == pytest.approx(shapely_radius(SHAPES[name], design.sites), rel=1e-9)


@pytest.mark.parametrize("state", ["Florida", "Michigan", "Hawaii", "Alaska"])
def test_sites_lie_in_the_published_outline(state):
    (outline,) = published(state.lower())
    design = minimax.design(state, 15, **SMALL)
    assert shapely.intersects_xy(outline, *design.sites.T).all()


def test_the_papers_method_nears_a_known_optimum():
    design = minimax.design("cube:2", 4, **SMALL | {"post_iterations": 150})
    assert np.sqrt(2) / 4 <= design.radius < 1.005 * np.sqrt(2) / 4
    assert list(design.stages) == ["clustering", "post-processing"]
    assert design.stages["post-processing"] == design.radius <= design.stages["clustering"]


@pytest.mark.parametrize("region", ["georgia", "cube:4"])
def test_a_seed_decides_the_design_whatever_the_threads(region):
    one, two, other = (
        minimax.design(region, 8, seed=seed, threads=threads, **SMALL).sites
        for seed, threads in [(1, 1), (1, 3), (2, 3)]
    )
    np.testing.assert_array_equal(one, two)
    assert not np.array_equal(one, other)


def test_runs_at_once_do_not_disturb_each_other():
    def run(seed):
        return minimax.design("georgia", 6, seed=seed, **SMALL).radius

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(4))) == [run(seed) for seed in range(4)]


@pytest.mark.parametrize(
    "option", [{"q": 3.5}, {"inertia": 0.2}, {"c1": 0.3}, {"c2": 0.3}, {"tolerance": 0.05}]
)
def test_each_parameter_has_an_effect(option):
    plain = minimax.design("cube:2", 6, **SMALL).sites
    assert not np.array_equal(minimax.design("cube:2", 6, **SMALL, **option).sites, plain)


def test_stop_keeps_the_best_design_so_far():
    stop, seen = threading.Event(), []

    def watch(snapshot):
        seen.append(snapshot)
        if len(seen) == 4:
            stop.set()

    design = minimax.design("georgia", 10, iterations=100_000, progress=watch, stop=stop)
    assert design.stopped
    assert seen[-1].fraction < 1
    assert design.radius == pytest.approx(min(snapshot.radius for snapshot in seen), rel=1e-4)


def test_a_design_is_frozen():
    design = minimax.design("cube:3", 2, method="mmc", **SMALL)
    with pytest.raises(ValueError, match="read-only"):
        design.sites[0] = 0
    with pytest.raises(AttributeError):
        design.radius = 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 0}, "n is 0; use a whole number from 1"),
        ({"n": 2.5}, "whole number"),
        ({"n": "3"}, "whole number"),
        ({"q": 1}, "from 2 to 100"),
        ({"q": float("nan")}, "from 2 to 100"),
        ({"n": 200, "samples": 100}, "fewer than the 200 sites"),
        ({"method": "magic"}, "mmc-pso"),
        ({"region": "gorgia"}, "Did you mean georgia"),
        ({"region": "cube:0"}, "dimension from 1"),
        ({"region": shapely.Point(0, 0)}, "polygon"),
    ],
)
def test_mistakes_name_the_cause_and_the_remedy(arguments, message):
    with pytest.raises(minimax.InputError, match=message):
        minimax.design(**{"region": "georgia", "n": 3} | arguments)


def test_the_examples_in_docstrings():
    result = doctest.testmod(api)
    assert result.attempted
    assert not result.failed


@pytest.mark.parametrize("region", ["georgia", "cube:1", "cube:3"])
def test_a_notebook_shows_the_red_line(region):
    png = minimax.design(region, 3, **SMALL)._repr_png_()
    red, green, blue = np.array(Image.open(io.BytesIO(png)).convert("RGB")).T
    assert np.sum((red > 200) & (green < 60) & (blue < 60)) > 20
