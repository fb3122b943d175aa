"""The command line."""

import re
import subprocess
import sys

import pytest
import shapely

from tests.common import SHAPES

SMALL = ["--samples", 2000, "--iterations", 5, "--post-iterations", 5, "--no-polish"]


@pytest.mark.parametrize("region", ["georgia", "cube:2", "cube:3"])
def test_a_saved_design_evaluates_to_the_same_radius(cli, tmp_path, region):
    made = cli("design", region, "-n", 5, *SMALL, "-o", tmp_path / "sites.csv", "--json").json
    assert {"method", "radius", "unit", "exact", "seconds", "existing", "notes"} <= made.keys()
    assert made["unit"] == ("km" if region == "georgia" else None)
    again = cli("evaluate", region, "--sites", tmp_path / "sites.csv", "--json").json
    assert again["sites"] == made["sites"]
    assert again["radius"] == made["radius"]
    assert again["farthest_point"] == made["farthest_point"]


def test_plain_output_has_the_headline(cli):
    assert "Worst-case distance: " in cli("design", "georgia", "-n", 3, *SMALL).out
    assert "Area: 152," in cli("region", "georgia").out


def test_a_file_can_be_a_plain_plane(cli, tmp_path):
    (tmp_path / "plan.geojson").write_text(shapely.to_geojson(SHAPES["frame"]))
    read = cli("region", tmp_path / "plan.geojson", "--crs", "none", "--json").json
    assert read["area"] == pytest.approx(12)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["design", "georgia", "-n", "many"], "is not a whole number from 1 to"),
        (["design", "georgia", "-n", 0], "from 1 to"),
        (["design", "georgia", "-n", 3, "-o", "sites.doc"], ".csv"),
        (["design", "georgia", "-n", 3, "-o", "no/such/sites.csv"], "does not exist"),
        (["design", "georgia", "-n", 3, "--field-sheet"], "-o FILE.html"),
        (["design", "georgia", "-n", 3, "--field-sheet", "-o", "a.csv"], ".html"),
        (["design", "georgia", "--phases", "4,x"], "--phases is '4,x'"),
        (["design", "georgia", "-n", 3, "--keep", "Mill"], "needs --existing"),
        (["design", "cube:2", "-n", 3, "--min-spacing", "1km"], "--min-spacing is '1km'"),
        (["design", "cube:2", "-n", 3, "--goal", "within", "--within", "1km"], "not on Earth"),
        (["evaluate", "georgia", "--sites", "missing.csv"], "missing.csv"),
        (["region", "missing.geojson"], "missing.geojson"),
    ],
)
def test_a_mistake_exits_with_status_2_and_one_line(cli, arguments, cause):
    result = cli(*arguments)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err


def test_the_library_and_the_help_do_not_load_the_dashboard():
    script = (
        "import sys, minimax, minimax.cli; minimax.design; minimax.cli.make_parser().format_help();"
        "sys.exit(bool({'panel', 'bokeh', 'geopandas'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_the_help_does_not_wait_for_the_solver():
    script = "import sys, minimax.cli; minimax.cli.make_parser(); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_compare_prints_the_table_and_saves_the_figure(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = cli("compare", "georgia", "-n", 4, "--methods", "fff,mmc-pso", "--effort", "quick")
    assert "FFF" in result.out
    assert "mMc-PSO + polish" in result.out
    assert (tmp_path / "comparison.png").read_bytes().startswith(b"\x89PNG")


def test_metrics_are_valid_json_even_for_one_site(cli):
    made = cli("design", "cube:3", "-n", 1, *SMALL, "--metrics", "--json").json
    assert made["metrics"]["maximin"] == [None] * 3
    assert made["metrics"]["average"][0] == pytest.approx(0.25, abs=0.02)
    assert made["radius_seconds"] > 0


def test_a_reader_that_leaves_early_costs_no_traceback_and_no_file(tmp_path):
    command = [sys.executable, "-m", "minimax", "plan", "example", "-o", tmp_path / "a.csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        complaints = process.stderr.read()
    assert b"Error" not in complaints and process.returncode == 141
    assert (tmp_path / "a.csv").exists()


@pytest.fixture
def planning(tmp_path, monkeypatch):
    """The flags for Delaware with four schools and three stations, two of them twins."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "schools.csv").write_text(
        "name,nick,lon,lat\nA,Alder,-75.6,39.7\nB,Birch,-75.6,39\nC,Cedar,-75.6,38.55\n"
        "D,Dogwood,-75.25,38.55\n"
    )
    (tmp_path / "today.csv").write_text(
        "id,called,owner,lon,lat\n1,Mill,city,-75.5,38.7\n2,Twin,state,-75.501,38.7\n"
        "3,Dover,state,-75.52,39.16\n"
    )
    inputs = "--candidates schools.csv --candidates-name nick --existing today.csv"
    return f"delaware {inputs} --existing-name called --effort quick".split()


def test_a_plan_with_names_closures_and_phases(cli, planning, tmp_path):
    asked = "--phases 2,1 --close 1 --keep 3 --keep-where owner=city --min-spacing 500m"
    saving = "--title", "Coast", "-o", "plan.json", "--json"
    made = cli(
        "design", *planning, *asked.split(), "--goal", "within", "--within", "9mi", *saving
    ).json
    assert (made["closed_names"], made["phase"]) == (["Twin"], [1, 1, 2])
    assert [phase["stations"] for phase in made["phases"]] == [2, 1]
    assert made["phases"][0]["radius"] >= made["phases"][1]["radius"] == made["radius"]
    assert set(made["names"][:3]) < {"Alder", "Birch", "Cedar", "Dogwood"}

    lines = cli("plan", "plan.json", "-o", "a.csv", "--list-closed").out.splitlines()
    assert lines[0].startswith("Coast (Delaware")
    assert re.fullmatch(r"Points of the region within 14.5 km: [\d.]+ % -> [\d.]+ %", lines[1])
    assert {"Closed: Twin", "Kept open: Mill, Dover", f"  {made['names'][2]}"} <= set(lines)
    assert "Twin,-75.501,38.7,closed" in (tmp_path / "a.csv").read_text("utf-8-sig")
    again = cli("evaluate", "delaware", "--sites", "a.csv", "--sites-name", "id", "--json").json
    assert again["radius"] == made["radius"] and again["names"][3:] == ["1", "3"]
    cli("plan", "plan.json", "-o", "a.html", "--field-sheet", "--title", "Visit")
    assert "<h1>Field sheet: Visit</h1>" in (tmp_path / "a.html").read_text("utf-8")


def test_a_length_keeps_its_unit_where_the_command_uses_it(cli):
    flags = "--radius 30mi --within 5000m --population bundled:towns --prove --effort quick"
    made = cli("design", "delaware", *flags.split(), "--json").json
    assert made["service"]["within"] == 5
    assert made["proof"]["radius"] == pytest.approx(30 * 1.609344)


def test_the_flags_that_a_refusal_advises_work(cli, planning):
    asked = "design", *planning, "--phases", "2,2", "--min-spacing", "20mi"
    refused = cli(*asked)
    assert refused.status == 2 and "min_spacing" not in refused.err
    (advice,) = re.findall(r"Run it again with (.*)\.$", refused.err)
    assert cli(*asked, *advice.split()).status == 0
