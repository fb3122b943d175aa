"""More runs for an experiment that has begun, in any space."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import Voronoi
from scipy.spatial.distance import cdist
from scipy.stats import qmc

import minimax
from minimax import InputError

QUICK = {"effort": "quick", "samples": 2000, "particles": 2, "iterations": 5, "post_iterations": 5}
FACTORS = {"heat": (150, 250), "rate": (1e-4, 0.1, "log"), "x": (0, 2000)}
TOML = '[factors]\nheat = [150, 250]\nrate = [1e-4, 0.1, "log"]\nx = [0, 2000]\n'
RUNS = pd.DataFrame(
    {"yield": [3, 4, 5], "x": [1.5, 1000, 2000], "rate": [1e-3, 0.01, 0.1], "heat": [150, 200, 260]}
)


def halton(p, n):
    return qmc.Halton(p, scramble=False).random(n + 1)[1:]


def mirrored_radius(sites):
    """The radius in the unit cube, from the Voronoi vertices of the sites and their reflections."""
    sites = sites.clip(1e-6, 1 - 1e-6)
    images = [sites]
    for axis, face in itertools.product(range(sites.shape[1]), (0, 1)):
        images.append(np.where(np.arange(sites.shape[1]) == axis, 2 * face - sites, sites))
    vertices = Voronoi(np.vstack(images)).vertices
    inside = vertices[np.all(np.abs(vertices - 0.5) <= 0.5 + 1e-7, axis=1)]
    return cdist(inside, sites).min(axis=1).max()


def in_unit_cube(runs):
    heat, rate, x = np.transpose(runs)
    return np.c_[(heat - 150) / 100, (np.log10(rate) + 4) / 3, x / 2000]


def test_new_runs_move_together_and_their_radius_is_exact():
    old = halton(3, 10)
    found = minimax.design("cube:3", 10, existing=old, **QUICK)
    assert np.array_equal(found.existing, old) and len(found.sites) == 10
    assert found.exact and found.radius == pytest.approx(mirrored_radius(found.network), rel=1e-5)
    assert found.radius < 0.37  # Each at the farthest point in turn gives 0.466.
    assert 0 < found.lower_bound < found.radius


def test_on_a_line_the_new_runs_part_the_gap_evenly():
    found = minimax.design("cube:1", 3, existing=[0, 1], **QUICK)
    assert np.sort(found.sites.ravel()) == pytest.approx([0.25, 0.5, 0.75], abs=1e-4)


@pytest.mark.parametrize(
    "region",
    [
        "ball:3",
        "simplex:3",
        minimax.box(dict.fromkeys("abc", (0, 1)), lambda x: x["a"] + x["b"] < 1),
        minimax.point_set(halton(3, 50)),
    ],
    ids=["ball", "simplex", "constraint", "point set"],
)
@pytest.mark.parametrize("polish", [True, False])
def test_old_runs_count_even_outside_the_space(region, polish):
    old = np.vstack([halton(3, 4), [1.2, 0.5, 0.5]])
    found = minimax.design(region, 4, existing=old, polish=polish, **QUICK)
    space = found.region.space
    assert len(found.existing) == 5 and any("outside the allowed" in note for note in found.notes)
    assert found.region.distance_outside(found.sites).max() < 1e-9
    assert cdist(found.sites, old).min() > 1e-3
    points = found.region.from_space(space.landmarks(20_000))
    sampled = cdist(points, found.network).min(axis=1).max()
    assert sampled - 0.003 <= found.radius <= 1.1 * sampled
    assert found.radius < minimax.evaluate(region, existing=old).radius


def test_the_one_run_that_a_grid_lacks_is_found():
    corners = np.array(list(itertools.product([0.25, 0.75], repeat=3)))
    paper = minimax.design("cube:3", 1, existing=corners[1:], polish=False, effort="quick")
    assert paper.sites[0] == pytest.approx(corners[0], abs=0.1)
    found = minimax.design("cube:3", 1, existing=corners[1:], **QUICK)
    assert found.sites[0] == pytest.approx(corners[0], abs=1e-3)


@pytest.mark.parametrize("form", ["array", "frame", "csv"])
def test_runs_come_in_a_boxs_own_units_and_by_its_factors_names(form, tmp_path):
    RUNS.to_csv(tmp_path / "runs.csv", index=False)
    runs = RUNS[list(FACTORS)].to_numpy()
    given = {"array": runs, "frame": RUNS, "csv": tmp_path / "runs.csv"}[form]
    found = minimax.evaluate(minimax.box(FACTORS), existing=given)
    assert np.array_equal(found.existing, runs)
    assert found.radius == pytest.approx(minimax.evaluate("cube:3", in_unit_cube(runs)).radius)


@pytest.mark.parametrize("p", [2, 3])
def test_minimaxpro_gives_no_new_run_a_value_of_an_old_one(p):
    old = np.array([*itertools.product([0, 0.5, 1], repeat=p), [0.25] * (p - 1) + [9]])
    box = minimax.box(dict.fromkeys("abc"[:p], (0, 1)))
    found = minimax.design(box, 2**p, existing=old, method="minimaxpro", **QUICK)
    assert np.abs(found.sites[:, None] - old).min() > 1e-3
    assert found.radius <= 1.05 * found.before.radius
    assert len(found.existing) == len(old)
    if p > 2:
        assert "Existing" in [element.label for element in found.plot()]


def test_the_fewest_runs_for_a_radius():
    corners = np.array(list(itertools.product([0.25, 0.75], repeat=3)))
    found = minimax.design("cube:3", radius=0.44, existing=corners[2:], **QUICK)
    assert len(found.sites) == 2 and found.radius <= 0.44


def test_each_phase_is_the_best_choice_among_the_runs_that_remain():
    old = halton(3, 4)
    found = minimax.design("cube:3", phases=[2, 3], existing=old, **QUICK)
    pairs = itertools.combinations(found.sites, 2)
    best = min(mirrored_radius(np.vstack([old, *pair])) for pair in pairs)
    assert [phase.stations for phase in found.phases] == [2, 3]
    assert found.phases[0].radius == pytest.approx(best, rel=1e-5)


def test_a_file_of_factors_on_the_command_line(cli, tmp_path):
    (tmp_path / "oven.toml").write_text(TOML)
    RUNS.to_csv(tmp_path / "runs.csv", index=False)
    arguments = "-n", 4, "--existing", tmp_path / "runs.csv", "--effort", "quick"
    ran = cli("design", tmp_path / "oven.toml", *arguments, "--json", "-o", tmp_path / "all.csv")
    table = pd.read_csv(tmp_path / "all.csv")
    assert list(table["status"]) == ["new"] * 4 + ["existing"] * 3
    placed = in_unit_cube(table[list(FACTORS)].to_numpy())
    assert ran.json["radius"] == pytest.approx(minimax.evaluate("cube:3", placed).radius)
    assert np.all(np.abs(placed[:4] - 0.5) <= 0.5)


def test_a_log_scale_is_even_in_the_logarithm_and_keeps_its_ends():
    box = minimax.box({"rate": (1e-4, 1, "log")})
    found = minimax.design(box, 2, **QUICK)
    assert np.sort(found.sites.ravel()) == pytest.approx([1e-3, 0.1], rel=1e-3)
    assert 1e-4 <= found.farthest_point[0] <= 1
    with pytest.raises(InputError, match="rate is on a log scale, but a run has 0"):
        minimax.evaluate(box, existing=[0.5, 0])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[factors\n", "not valid TOML"),
        ("heat = [1, 2]\n", r"no factors. Under a line \[factors\]"),
        ("[factors]\nheat = 5\n", "'heat' has '5'"),
        ("[factors]\nheat = '12'\n", "'heat' has '12'"),
        ("[factors]\nheat = [1, 2, 3]\n", "Give a range for each factor"),
        ("[factors]\nheat = [2, 1]\n", "lower end first"),
        ("[factors]\nheat = [0, 1, 'log']\n", "an end above 0"),
        ("constraint = 'heat < 2'\n[factors]\nheat = [1, 2]\n", "only in the library"),
    ],
)
def test_a_faulty_file_of_factors_is_explained(content, message, tmp_path):
    (tmp_path / "box.toml").write_text(content)
    with pytest.raises(InputError, match=message):
        minimax.load_region(tmp_path / "box.toml")
