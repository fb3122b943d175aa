"""A replay's scenes are true to its run, and so is its animation."""

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from PIL import Image
from scipy.spatial.distance import cdist

import minimax
from minimax.analysis import whatif
from minimax.cli import main
from minimax.methods.paper.cq_centre import cq_centre
from minimax.methods.registry import METHODS
from minimax.model.units import KM, unit_for
from minimax.plots import style
from minimax.plots.arrays.axis_pair import canvas_for
from minimax.plots.replay.clusters import Clusters
from minimax.plots.replay.convergence import curves_of
from minimax.plots.replay.scenes import replay_of

SMALL = {"samples": 1000, "particles": 2, "iterations": 3, "post_iterations": 3, "effort": "quick"}
TODAY = pd.DataFrame({"x": [0.1, 0.9, 0.5], "y": [0.1, 0.2, 0.9]})
PEOPLE = pd.DataFrame(
    {"x": [0.2, 0.3, 0.8, 0.7], "y": [0.2, 0.7, 0.6, 0.1], "people": [9, 5, 3, 1]}
)


def replayed(design):
    return replay_of(design, canvas_for(design.region), unit_for(design.region, KM))


def colours_at(fills, xy):
    """The colour that each point is filled with, by the winding rule; -1 if there is none."""
    winding = np.zeros((len(fills), len(xy)))
    for colour, run in enumerate(fills):
        for ring in np.split(run, np.flatnonzero(np.isnan(run[:, 0]))) if len(run) else ():
            ring = ring[~np.isnan(ring[:, 0])]
            sign = 1 if shapely.LinearRing(ring).is_ccw else -1
            winding[colour] += sign * Path(ring).contains_points(xy)
    return np.where(winding.any(axis=0), winding.argmax(axis=0), -1)


@pytest.mark.parametrize(
    "options",
    [
        *({"method": name} for name in METHODS if name != "bip"),
        {"n": 1},
        {"n": None, "radius": 0.45},
        {"existing": TODAY, "close": 1},
        {"existing": TODAY, "close": 1, "n": 0},
        {"candidates": PEOPLE, "n": 2},
        {"cover": PEOPLE, "n": 2},
        {"population": PEOPLE, "goal": "mean", "max_radius": 0.6},
        {"population": PEOPLE, "goal": "within", "within": 0.2, "n": 2},
    ],
    ids=str,
)
def test_any_run_has_true_red_lines_and_ends_on_its_design(options):
    design = minimax.design("cube:2", **{"n": 3} | SMALL | options)
    replay = replayed(design)
    grid = np.stack(np.meshgrid(*2 * [np.linspace(0, 1, 101)]), axis=-1).reshape(-1, 2)
    targets = PEOPLE[["x", "y"]] if "cover" in options else grid
    for scene in replay.scenes:
        radius = cdist(targets, np.vstack([scene.sites, scene.existing])).min(axis=1).max()
        assert scene.radius == pytest.approx(radius, abs=0.008)
        assert np.linalg.norm(np.diff(scene.red_line, axis=0)) == pytest.approx(scene.radius)
    last = replay.scenes[-1]
    assert len(replay.scenes) > 1 and last.radius == design.radius
    assert np.array_equal(np.vstack([last.sites, last.existing]), design.network)
    assert curves_of([replay])[-1].reached == last.figure


def test_a_move_takes_each_station_to_the_centre_of_the_cluster_that_is_shown():
    design = minimax.design("cube:2", 5, method="mmc", **SMALL)
    start, assign, move, *_ = replayed(design).scenes
    assert np.array_equal(start.sites, assign.sites) and move.has_trails
    samples = design.region.from_space(design.region.space.sample(SMALL["samples"]))
    nearest = cdist(samples, assign.sites).argmin(axis=1)
    own = colours_at(move.clusters, assign.sites)
    assert np.mean(colours_at(move.clusters, samples) == own[nearest]) > 0.99
    for station, after in enumerate(move.sites):
        assert after == pytest.approx(cq_centre(samples[nearest == station], 10), abs=3e-3)


RING = shapely.box(0, 0, 9, 9) - shapely.box(3, 3, 6, 6)


@pytest.mark.parametrize(
    ("region", "n", "mercator"),
    [("georgia", 1, False), ("georgia", 60, True), ("kazakhstan", 4, False), (RING, 30, False)],
)
def test_a_point_has_its_nearest_stations_colour_and_neighbours_differ(region, n, mercator):
    region = minimax.load_region(region, crs="none" if region is RING else None)
    canvas, rng = canvas_for(region, mercator=mercator), np.random.default_rng(0)
    stations = region.from_space(region.space.sample(n, rng))
    points = region.from_space(region.space.sample(2000))
    fills = Clusters(canvas).fills(np.vstack([stations, stations[:1]]))
    own = colours_at(fills, canvas.project(stations))
    ranked = np.argsort([region.distance(point, stations) for point in points], axis=1)
    assert np.mean(colours_at(fills, canvas.project(points)) == own[ranked[:, 0]]) > 0.99
    if n > 1:
        assert np.mean(own[ranked[:, 0]] != own[ranked[:, 1]]) > 0.98
    if not region.on_earth:
        assert colours_at(fills, [[4.5, 4.5]]) == [-1]


def test_a_pinned_station_stands_still_among_the_stations():
    design = whatif.pin(minimax.design("cube:2", 3, method="mmc", **SMALL), 1)
    scenes = replayed(whatif.reoptimise(design, effort="quick")).scenes
    assert all(len(scene.sites) == 3 and not len(scene.existing) for scene in scenes)
    assert all(cdist(scene.sites, design.sites[[1]]).min() == 0 for scene in scenes)


def test_the_command_saves_an_animation_whose_red_line_moves(tmp_path):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in SMALL.items()]
    assert not main(
        ["design", "ohio", "-n", "4", "--no-polish", *flags, "-o", str(tmp_path / "a.gif")]
    )
    gif, reds = Image.open(tmp_path / "a.gif"), set()
    assert gif.n_frames == len(replayed(minimax.design("ohio", 4, polish=False, **SMALL)).scenes)
    for step in range(gif.n_frames):
        gif.seek(step)
        on_map = np.asarray(gif.convert("RGB"), float)[:480, :530] / 255
        red = np.argwhere(np.abs(on_map - to_rgb(style.WORST)).max(axis=2) < 0.1)
        assert len(red) > 100
        reds.add(tuple(red.mean(axis=0).round(-1)))
    assert len(reds) > 1


def test_the_command_refuses_an_animation_of_a_cube_before_it_searches(tmp_path, capsys):
    assert main(["design", "cube:5", "-n", "4", "-o", str(tmp_path / "a.gif")])
    printed = capsys.readouterr()
    assert "only miniMaxPro" in printed.err and not printed.out
