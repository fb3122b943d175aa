"""Studies: their files, resuming, and a real Dask cluster on loopback."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pandas as pd
import psutil
import pytest
import shapely
from distributed import LocalCluster

import minimax
from minimax.studies import executors
from minimax.studies.cases import run_case
from minimax.studies.spec import read_study
from tests.samples import EAST, WEST, geojson

EXAMPLES = Path(__file__).parents[2] / "examples"
STUDY = """
regions = ["cube:2", { file = "a.geojson", each = true }]
methods = ["mmc-pso"]
n = [2, 4]
seeds = [0, 1]
[options]
effort = "quick"
"""


def write(folder, text=STUDY):
    too_large = shapely.box(-170, -80, 170, 80)
    (folder / "a.geojson").write_bytes(geojson(WEST, too_large, EAST)["a.geojson"])
    (folder / "s.toml").write_text(text)
    return folder / "s.toml"


def designs(folder):
    return pd.read_csv(folder / "designs.csv", dtype=str)


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    path = write(tmp_path_factory.mktemp("local"))
    return minimax.study(path), path.parent / "s-results"


def test_a_study_writes_its_table_designs_and_charts_and_records_failures(local):
    table, folder = local
    assert len(table) == len(pd.read_csv(folder / "results.csv")) == 16
    assert list(table["error"].str.contains("too large", na=False)) == list(
        table["region"] == "a 2"
    )
    assert len(list((folder / "charts").glob("*.png"))) == 3
    sites = designs(folder).query("region == 'a 3' and n == '4' and seed == '1'")
    direct = minimax.design(EAST, 4, crs=4326, seed=1, effort="quick")
    assert sites[["longitude", "latitude"]].map(float).to_numpy().tolist() == direct.sites.tolist()


def test_a_killed_study_resumes_with_nothing_lost_or_run_again(local, tmp_path, cli):
    path = write(tmp_path)
    script = (
        "import minimax, os, sys\n"
        "minimax.study(sys.argv[1], workers=1, progress=lambda done, _: done == 3 and os._exit(9))"
    )
    assert subprocess.run([sys.executable, "-c", script, path], check=False).returncode == 9
    kept = {file: os.stat(file).st_mtime_ns for file in (tmp_path / "s-results/cases").iterdir()}
    assert len(kept) == 3

    result = cli("study", path)
    assert result.status == 1
    assert "12 of 16" in result.out
    assert {file: os.stat(file).st_mtime_ns for file in kept} == kept
    pd.testing.assert_frame_equal(designs(tmp_path / "s-results"), designs(local[1]))


def test_a_cluster_that_loses_a_worker_gives_the_same_designs(local, tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(
        n_workers=2, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **options
    ) as cluster:
        victim = psutil.Process(cluster.workers[0].pid)

        def sabotage(done, total):
            if done == 2:
                victim.kill()

        table = minimax.study(
            write(tmp_path), scheduler=cluster.scheduler_address, progress=sabotage
        )
        assert not victim.is_running()
    pd.testing.assert_series_equal(table["radius"], local[0]["radius"], check_exact=True)
    pd.testing.assert_frame_equal(designs(tmp_path / "s-results"), designs(local[1]))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("methods", "method", "Did you mean methods"),
        ('"mmc-pso"', '"magic"', "no method 'magic'"),
        ('"cube:2"', '"gorgia"', "Did you mean georgia"),
        ("a.geojson", "b.geojson", "no file"),
        ("each = true", 'each = true, name = "NAME"', "no column 'NAME'"),
        ("[2, 4]", "[2, 0]", "n is 0"),
        ("n = [2, 4]", "", "n is missing"),
        ('"quick"', '"fast"', "no effort 'fast'"),
        ('"quick"', "quick", "line 7"),
    ],
)
def test_a_mistake_is_named_before_anything_runs(cli, tmp_path, old, new, message):
    result = cli("study", write(tmp_path, STUDY.replace(old, new)))
    assert result.status == 2
    assert message in result.err
    assert not (tmp_path / "s-results").exists()


@pytest.mark.parametrize(("name", "count"), [("small", 48), ("counties", 159), ("paper", 1404)])
def test_the_examples(name, count):
    assert len(read_study(EXAMPLES / f"{name}.toml")[0]) == count


def test_a_worker_that_lacks_the_package_is_named(tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(
        n_workers=1, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **options
    ) as cluster:
        with cluster.get_client() as client:
            client.run(exec, "import sys; sys.modules['minimax'] = None")
        with pytest.raises(minimax.InputError, match="cannot be loaded on tcp"):
            minimax.study(write(tmp_path), scheduler=cluster.scheduler_address)


def test_windows_gets_no_more_processes_than_it_can_wait_on(tmp_path, monkeypatch):
    monkeypatch.setattr(executors, "sys", Mock(platform="win32"))
    monkeypatch.setattr(
        executors, "ProcessPoolExecutor", pool := Mock(side_effect=KeyboardInterrupt)
    )
    with pytest.raises(KeyboardInterrupt):
        minimax.study(write(tmp_path), workers=128)
    assert pool.call_args.args[0] == 61


def test_a_pattern_matches_the_unit_shapes(tmp_path):
    (tmp_path / "s.toml").write_text('regions = ["*:2"]\nn = [3]')
    cases, _ = read_study(tmp_path / "s.toml")
    assert [case.place.name for case in cases] == ["cube:2", "simplex:2", "ball:2"]


def test_a_study_takes_the_planning_options_and_records_a_refusal(tmp_path):
    (tmp_path / "schools.csv").write_text(
        "id,nick,lon,lat\nS1,Alder,-75.6,39.7\nS2,Birch,-75.6,39\nS3,Cedar,-75.25,38.55\n"
    )
    (tmp_path / "today.csv").write_text(
        "called,owner,lon,lat\nMill,city,-75.5,38.7\nTwin,state,-75.501,38.7\nDover,,-75.52,39.16\n"
    )
    text = """
        regions = ["delaware"]
        [options]
        effort = "quick"
        phases = [1, 1]
        close = 1
        min_spacing = "2mi"
        [inputs]
        candidates = "schools.csv"
        candidates_name = "nick"
        existing = "today.csv"
        existing_name = "called"
        keep = ["Dover"]
        keep_where = "owner=city"
    """
    (path := tmp_path / "s.toml").write_text(text)
    (row,) = minimax.study(path, workers=1).itertuples()
    assert (row.n, row.closed, row.radius_after_phase_2) == (2, "Twin", row.radius)
    first = designs(tmp_path / "s-results").iloc[0]
    assert list(first[["station", "id", "phase"]]) == ["Alder", "S1", "1"]

    path.write_text(text.replace("2mi", "200mi"))
    refusal = run_case(read_study(path)[0][0])
    assert "Set min_spacing to" in json.loads(json.dumps(refusal))["error"]


def test_a_unit_is_refused_for_a_region_off_earth(tmp_path):
    (path := tmp_path / "s.toml").write_text(
        'regions = "cube:2"\nn = 2\noptions.min_spacing = "9m"'
    )
    assert "not on Earth" in run_case(read_study(path)[0][0])["error"]


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "s.toml").write_text('regions = "cube:2"\nn = 1\noptions.effort = "quick"')
    script = tmp_path / "script.py"
    script.write_text("import minimax\nprint(round(minimax.study('s.toml').radius[0], 4))")
    ran = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, check=True)
    assert ran.stdout.split() == [b"0.7071"]


def test_a_grid_that_is_too_large_to_carry_is_read_where_it_lies(tmp_path, monkeypatch):
    inputs = Path(__file__).parents[1] / "readers" / "inputs"
    shutil.copy(inputs / "people.tif", tmp_path)
    text = f"regions = '{inputs / 'vale.geojson'}'\nn = 1\ninputs.population = 'people.tif'"
    (path := tmp_path / "s.toml").write_text(text)
    (carried,), _ = read_study(path)
    monkeypatch.setattr("minimax.studies.spec.MAX_UNPACKED", 10)
    (left,), _ = read_study(path)
    assert left.inputs.keywords["population"] == tmp_path / "people.tif"
    assert run_case(left)["people_mean_distance"] == run_case(carried)["people_mean_distance"]
    with (tmp_path / "people.tif").open("ab") as file:
        key = left.key
        file.write(b"\0")
    assert read_study(path)[0][0].key != key
