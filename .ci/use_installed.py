"""Use an installed Minimax Siting: every module, command, public name and export format.

Run it with the installed Python, in an empty folder. Its arguments name the PARTS to run, and the
default is all of them. A command, name or format that is new fails here until it is given a use.
"""

# ruff: noqa: F403, F405

import ast
import importlib
import importlib.util
import json
import math
import pkgutil
import re
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import holoviews as hv
import numpy as np
import pandas as pd
import pyogrio
from bokeh.document import Document
from PIL import Image

import minimax
from minimax import *

COMMAND = Path(sysconfig.get_path("scripts")) / "minimax"
INPUTS = Path(__file__).resolve().parents[1] / "tests" / "readers" / "inputs"
#: A region near London, four stations in it, and its people as a grid and as a table.
VALE, STATIONS = INPUTS / "vale.geojson", INPUTS / "plain.csv"
PEOPLE, TOWNS = INPUTS / "people.tif", INPUTS / "pop_exponent.csv"
VALE_AREA, VALE_RADIUS = 3093.66, 24.094
Result = Design | Comparison | Tradeoff | Assessment

SCHOOLS = """known_as,longitude,latitude,roof
Alder,-0.9,51.35,flat
Birch,-0.5,51.45,flat
Cedar,-0.1,51.5,flat
Dogwood,-0.6,51.65,flat
"""
STUDY = """
regions = ["delaware", "cube:2"]
n = [2, 3]

[options]
effort = "quick"
"""


def close(found: float | None, expected: float) -> bool:
    return found is not None and math.isclose(found, expected, rel_tol=1e-3)


def run(*arguments: object) -> str:
    """What the command prints. It must succeed."""
    command = [str(part) for part in (COMMAND, *arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def run_json(*arguments: object) -> dict[str, Any]:
    return json.loads(run(*arguments, "--json"))


def calls_here() -> list[ast.Call]:
    tree = ast.parse(Path(__file__).read_text("utf-8"))
    return [node for node in ast.walk(tree) if isinstance(node, ast.Call)]


def use_modules() -> None:
    assert Path(minimax.__file__).is_relative_to(sysconfig.get_path("purelib")), minimax.__file__
    for name in "tests", "benchmarks", "regions":
        assert importlib.util.find_spec(name) is None, f"The checkout's {name} can be imported."
    for module in pkgutil.walk_packages(minimax.__path__, "minimax."):
        if module.name != "minimax.__main__":
            importlib.import_module(module.name)
    subprocess.run([sys.executable, "-m", "minimax", "--help"], check=True, stdout=subprocess.PIPE)


def use_georgia() -> None:
    """The first command in the README."""
    printed = run("design", "georgia", "-n", 20, "-o", "georgia.html")
    radius = re.findall(r"Worst-case distance: ([\d.]+) km", printed)
    assert [round(float(each), 1) for each in radius] == [59.7], printed
    assert "59.7 km" in Path("georgia.html").read_text("utf-8")


def use_study() -> None:
    Path("small.toml").write_text(STUDY)
    assert "4 of 4 cases are done" in run("study", "small.toml", "--workers", 2)
    table = pd.read_csv("small-results/results.csv")
    # Two discs cover the unit square at best with half of it each.
    square = table[(table["region"] == "cube:2") & (table["n"] == 2)]
    assert close(square["radius"].item(), math.hypot(0.5, 0.25)), table
    assert list(Path("small-results/charts").iterdir())


def use_station_flags() -> None:
    """Names, a closure, a spacing and phases, to a table and to the field sheet."""
    Path("schools.csv").write_text(SCHOOLS)
    asked = "--phases 2,1 --close 1 --min-spacing 500m --goal mean --effort quick"
    kept = evaluate(VALE, STATIONS).names[0]
    inputs = "--existing", STATIONS, "--candidates", "schools.csv", "--candidates-name", "known_as"
    made = run_json("design", VALE, *inputs, *asked.split(), "--keep", kept, "-o", "phased.json")
    assert made["phase"] == [1, 1, 2] and len(made["phases"]) == 2
    assert len(made["closed_names"]) == 1 and kept not in made["closed_names"]

    run("plan", "phased.json", "--list-closed", "-o", "phased.csv")
    table = pd.read_csv("phased.csv")
    assert list(table["station"]) == made["names"] + made["closed_names"]
    assert list(table["roof"][:3]) == ["flat"] * 3
    run("plan", "phased.json", "--field-sheet", "--title", "The visit", "-o", "sheet.html")
    sheet = Path("sheet.html").read_text("utf-8")
    assert all(words in sheet for words in ["The visit", "<svg", *made["names"][:3]])


def write_air() -> None:
    """The four stations' readings in two files, and a surface with one hot spot."""
    stations = evaluate(VALE, STATIONS).stations[["station", "longitude", "latitude"]]
    random = np.random.default_rng(0)
    days = pd.DataFrame({"date": pd.date_range("2023-01-01", "2024-12-31")})
    table = days.assign(weather=random.gamma(9, size=len(days))).merge(stations, how="cross")
    table["pm25"] = (table.pop("weather") + random.random(len(table))).round(1)
    for year, rows in table.groupby(table["date"].dt.year):
        rows.to_csv(f"pm25-{year}.csv", index=False)
    x, y = np.mgrid[-1.1:0.1:0.02, 51.2:51.8:0.02].reshape(2, -1).round(2)
    levels = 8 + 10 * np.exp(-(np.hypot(x + 0.3, y - 51.4) ** 2) / 0.004)
    pd.DataFrame({"longitude": x, "latitude": y, "pm25": levels}).to_csv("model.csv", index=False)


def use_air_flags() -> None:
    """An assessment, and a design that closes by the readings and watches a hot spot."""
    write_air()
    readings = "--readings", "pm25-2023.csv", "pm25-2024.csv"
    assessed = run_json("assess", VALE, *readings, "-o", "assessed.xlsx")
    assert [each["days"] for each in assessed["stations"]] == [731] * 4
    assert len(assessed["pairs"]) == 6 and assessed["check"]["error"] < 1
    check_file(Path("assessed.xlsx"))
    asked = "-n 1 --close 1 --pollution model.csv --hot-spots 12 --effort quick -o air.html"
    made = run_json("design", VALE, *readings, *asked.split())
    assert made["closure_error"] < 1 and made["map_error"]["largest"] < 1
    assert [zone["stations"] for zone in made["zones"]] == [1]
    assert "How the air was assessed" in Path("air.html").read_text("utf-8")


def use_commands() -> None:
    # An outline of many parts, which ends the process with shapely 2.1.0.
    france = run_json("design", "france", "-n", 5, "--effort", "quick")
    assert len(france["sites"]) == 5 and france["exact"]

    assert close(run_json("region", VALE)["area"], VALE_AREA)
    assert run_json("search", "bayern")["places"][0]["region"] == "bavaria-germany"
    measured = run_json("evaluate", VALE, "--sites", STATIONS, "-o", "vale.json")
    assert close(measured["radius"], VALE_RADIUS)
    assert run_json("plan", "vale.json")["sites"] == measured["sites"]

    methods = "principal-points,fff,mmc-pso"
    compared = run_json("compare", VALE, "-n", 3, "--methods", methods, "--effort", "quick")
    *rivals, ours = (row["radius"] for row in compared["designs"])
    assert len(rivals) == 2 and ours < min(rivals)
    check_file(Path("comparison.png"))

    curve = run_json("tradeoff", VALE, "-n", 3, "--population", TOWNS, "--effort", "quick")
    first, last = curve["designs"][0], curve["designs"][-1]
    assert first["radius"] < last["radius"]
    assert first["service"]["mean_distance"] > last["service"]["mean_distance"]
    check_file(Path("tradeoff.png"))

    use_station_flags()
    use_air_flags()

    used = {"serve"}  # use_dashboard.py runs it, for a browser.
    for call in calls_here():
        if ast.unparse(call.func) in ("run", "run_json"):
            used.add(ast.unparse(call.args[0]).strip("'"))
    listed = set(re.findall(r"^ {4}(\w+)", run("--help"), re.MULTILINE))
    assert "design" in listed, "The list of commands was not understood."
    assert listed <= used, f"Use these commands here: {listed - used}"


def use_library() -> None:
    place = search("delaware")[0]
    assert isinstance(place, Place)
    delaware = load_region(place.region)
    assert isinstance(delaware, Region) and delaware.unit == "km"

    snapshots: list[Snapshot] = []
    found = design(delaware, 3, effort="quick", progress=snapshots.append)
    assert isinstance(found, Design) and isinstance(snapshots[0], Snapshot)
    assert close(evaluate(delaware, found.sites).radius, found.radius)
    assert len(found.to_geodataframe()) == 3

    chosen = design(delaware, 3, candidates="bundled:towns", effort="quick")
    assert chosen.optimal and chosen.radius > found.radius

    proven = prove(found)
    assert isinstance(proven.proof, Proof)
    assert found.lower_bound < proven.lower_bound <= found.radius

    served = service(found, Source("bundled:towns"), within=1000)
    assert isinstance(served, Service) and close(served.share_within, 1)

    oven = box({"heat": (150, 250), "minutes": (10, 40)}, lambda x: x["heat"] <= 200)
    runs = design(oven, 4, method="minimaxpro", effort="quick")
    assert runs.sites[:, 0].max() <= 200
    scores = metrics(runs)
    assert isinstance(scores, Metrics) and list(scores.k) == [1, 2]
    assert design(point_set([[0], [1], [2]]), 1, effort="quick").sites.tolist() == [[1]]

    # Four discs cover the unit square at best with a quarter of it each.
    compared = compare("cube:2", [4], methods=["lattice", "mmc-pso"], effort="quick")
    assert isinstance(compared, Comparison)
    assert close(compared.designs[-1].radius, math.hypot(0.25, 0.25))
    curve = tradeoff(delaware, 2, population="bundled:towns", effort="quick")
    assert isinstance(curve, Tradeoff) and curve.designs[0].radius < curve.designs[-1].radius

    assessed = assess(example().brief)
    assert isinstance(assessed, Assessment) and len(assessed.pairs) == 45

    for result in found, runs, scores, compared, curve, assessed:
        for backend in "bokeh", "matplotlib":
            assert hv.render(result.plot(), backend=backend) is not None

    plan = example()
    assert isinstance(plan, Plan)
    save(plan, "example.json")
    for each in plan, open_plan("example.json"):
        assert each.design is not None and len(each.design.existing) == 10

    Path("library.toml").write_text(STUDY)
    table = study("library.toml", workers=1)
    assert len(table) == 4 and table["error"].isna().all()

    try:
        design(delaware, -1)
    except ValueError as error:
        assert isinstance(error, InputError)
    else:
        raise AssertionError("A negative n was accepted.")

    from minimax.dashboard import build

    assert len(build().get_root(Document()).references()) > 1

    # A function is used by calling it, and a class by calling it or by being given one.
    used = set()
    for call in calls_here():
        name = ast.unparse(call.func)
        used.add(ast.unparse(call.args[1]) if name == "isinstance" else name)
    assert set(minimax.__all__) <= used, f"Use these names here: {set(minimax.__all__) - used}"


def formats_of(result: Result) -> list[str]:
    """The extensions that `save` offers when it is given one that it does not know."""
    try:
        save(result, "file.unknown")
    except InputError as error:
        offered = re.findall(r"(?<= )\.(\w+)", str(error))
        assert "csv" in offered, f"The list of formats was not understood: {error}"
        return offered
    raise AssertionError("An unknown extension was accepted.")


def check_file(path: Path) -> None:
    """Open the file as what its extension says that it is."""
    content = path.read_bytes()
    match path.suffix:
        case ".csv":
            assert len(pd.read_csv(path)) > 1
        case ".xlsx":
            assert len(pd.read_excel(path, engine="openpyxl")) > 1
        case ".geojson" | ".gpkg" | ".kml":
            assert len(pyogrio.read_dataframe(path, layer=0)) > 1
        case ".gpx":
            assert len(ElementTree.fromstring(content).findall("{*}wpt")) > 1
        case ".png":
            assert content.startswith(b"\x89PNG")
        case ".gif":
            assert getattr(Image.open(path), "n_frames", 0) > 1
        case ".pdf":
            assert content.startswith(b"%PDF")
        case ".svg":
            assert ElementTree.fromstring(content).tag.endswith("svg")
        case ".json":
            assert open_plan(path).design is not None
        case ".html":
            subject = b"removal bias" if path.stem == "assessment" else b"worst-case distance"
            assert b"</html>" in content and subject in content.lower()
        case _:
            raise AssertionError(f"Say here how to check a {path.suffix} file.")


def use_exports() -> None:
    found = design(VALE, 3, existing=STATIONS, population=PEOPLE, effort="quick")
    results: dict[str, Result] = {
        "design": found,
        "comparison": compare(VALE, [2, 3], methods=["mmc-pso"], effort="quick"),
        "tradeoff": tradeoff(VALE, 2, population=TOWNS, effort="quick"),
        "assessment": assess(example().brief),
    }
    for name, result in results.items():
        for extension in formats_of(result):
            save(result, path := Path(f"{name}.{extension}"))
            check_file(path)
    for extension in "csv", "xlsx", "geojson", "gpkg", "kml", "gpx":
        radius = evaluate(VALE, f"design.{extension}").radius
        assert close(radius, found.radius), extension


def use_inputs() -> None:
    """A file for each library that reads one. use_exports reads a workbook."""
    for name in "vale_grid.gpkg", "arcgis_index.zip", "latin1_value.zip", "empty_arcs.topojson":
        assert close(load_region(INPUTS / name).area, VALE_AREA), name
    for name in "greek.csv", "records.json", "stations.gpx", "linked.kmz":
        assert close(evaluate(VALE, INPUTS / name).radius, VALE_RADIUS), name
    today = evaluate(VALE, Source(INPUTS / "easting.csv", crs="EPSG:27700"))
    assert close(today.radius, VALE_RADIUS)
    for name in "people.tif", "people.asc", "pop_areas.geojson":
        assert close(service(today, INPUTS / name).people, 10_000), name
    for name in "vale.mif", "vale_tab.zip", "vale.gdb.zip":
        assert close(load_region(INPUTS / name).area, VALE_AREA), name
    assert close(evaluate(VALE, STATIONS, cover=INPUTS / "roads.geojson").radius, 17.436)


def use_experiment() -> None:
    """A grid of eight runs that lacks one, in a box from a file."""
    Path("oven.toml").write_text('[factors]\na = [0, 4]\nb = [0, 4]\nc = [1, 10000, "log"]\n')
    grid = [(a, b, c) for a in (1, 3) for b in (1, 3) for c in (10, 1000)]
    pd.DataFrame(grid[1:], columns=["a", "b", "c"]).to_csv("done.csv", index=False)
    made = run_json("design", "oven.toml", "-n", 1, "--existing", "done.csv")
    assert np.allclose(made["sites"][0], grid[0], rtol=1e-2), made["sites"]


PARTS = {
    "modules": use_modules,
    "georgia": use_georgia,
    "study": use_study,
    "commands": use_commands,
    "library": use_library,
    "exports": use_exports,
    "inputs": use_inputs,
    "experiment": use_experiment,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        print(f"  {part}", flush=True)
        PARTS[part]()
