"""Every name, argument, flag and JSON key that the first release documented."""

import dataclasses
import inspect
import json
import pickle
import subprocess
import sys
import threading
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import minimax

REQUIRED = inspect.Parameter.empty
READING = {"where": None, "layer": None, "crs": None}
RULES = {"existing": None, "existing_where": None, "include_closed": False, "across_border": True}
SEARCH = {
    "radius": None,
    "exclude": None,
    "candidates": None,
    "cover": None,
    "q": 10,
    "seed": 0,
    "method": "mmc-pso",
    "polish": True,
    "effort": "standard",
    "time_limit": None,
    "start": None,
    "allowance": 5,
    "tolerance": 1e-3,
    "inertia": 0.72,
    "c1": 1.49,
    "c2": 1.49,
} | dict.fromkeys(
    ["samples", "particles", "iterations", "post_iterations", "threads", "progress", "stop"]
)
SITES = dict.fromkeys(["cover", "sites_where", "sites_layer", "sites_crs", "sites_columns"])

#: For each callable: the arguments that may be given by position, then those given by name.
SIGNATURES = {
    "design": ({"region": REQUIRED, "n": None}, READING | RULES | SEARCH),
    "evaluate": ({"region": REQUIRED, "sites": None}, READING | RULES | SITES),
    "compare": (
        {"region": REQUIRED, "n": REQUIRED},
        dict.fromkeys(["methods", "progress", "stop"]),
    ),
    "load_region": ({"source": REQUIRED}, READING | {"columns": None}),
    "box": ({"factors": REQUIRED, "constraint": None}, {}),
    "point_set": ({"points": REQUIRED}, {}),
    "service": (
        {"design": REQUIRED, "population": None},
        dict.fromkeys(["within", "population_column"]),
    ),
    "metrics": ({"design": REQUIRED}, {}),
    "save": ({"result": REQUIRED, "path": REQUIRED}, {}),
    "open_plan": ({"path": REQUIRED}, {}),
    "example": ({}, {}),
    "study": ({"path": REQUIRED}, dict.fromkeys(["output", "workers", "scheduler", "progress"])),
    "InputError": ({"message": REQUIRED, "field": None, "choices": ()}, {}),
}
ATTRIBUTES = {
    "Region": "name area unit dimension parts crs notes",
    "Design": "sites existing names network radius unit exact farthest_point nearest_site "
    "lower_bound method stages seconds radius_seconds optimal region mean_distance before stopped "
    "notes",
    "Snapshot": "stage step fraction seconds sites radius existing farthest_point nearest_site",
    "Service": "people mean_distance share_within notes table",
    "Plan": "design scenarios options population within brief",
    "Comparison": "designs stopped table",
    "Metrics": "k minimax average maximin log_maxpro notes",
}
DESIGN_KEYS = set(ATTRIBUTES["Design"].split()) - {"network", "region", "mean_distance", "before"}
METHODS = "mmc-pso", "minimaxpro", "mmc", "principal-points", "fff", "bip", "maxpro"
EXPORTS = "csv", "xlsx", "geojson", "gpkg", "kml", "png", "svg", "pdf", "json", "html"
SMALL = {"samples": 500, "particles": 2, "iterations": 2, "post_iterations": 2, "effort": "quick"}

WARDS = geopandas.GeoDataFrame(
    {"name": ["West", "East"]},
    geometry=[shapely.box(10, 50, 11, 51), shapely.box(11, 50, 13, 51)],
    crs=4326,
)
TOWNS = """name,lon,lat,kind,status,heads
Alder,10.2,50.2,a,Active,100
Birch,10.8,50.8,a,Inactive,200
Cedar,10.5,50.4,b,Active,300
Damson,11.2,50.5,a,Active,400
"""
REGION_FLAGS = "wards.gpkg --layer wards --where name=West --crs EPSG:4326"
RULE_FLAGS = (
    "--existing towns.csv --existing-where kind=a --include-closed --no-across-border "
    "--cover towns.csv"
)
SITING_FLAGS = "--exclude park.wkt --exclude park.wkt --candidates towns.csv"
SEARCH_FLAGS = (
    "--no-polish --effort quick --time-limit 5 --allowance 3 --seed 1 --threads 1 -q 8 "
    "--samples 500 --particles 2 --iterations 2 --post-iterations 2 --tolerance 0.01 "
    "--inertia 0.7 --c1 1.4 --c2 1.4"
)
SERVICE_FLAGS = "--metrics --service --population towns.csv --population-column heads --within 20"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    WARDS.to_file("wards.gpkg", layer="wards")
    Path("towns.csv").write_text(TOWNS)
    Path("corners.csv").write_text("p,q\n0,0\n2,0\n2,1\n0,1\n")
    Path("park.wkt").write_text(shapely.box(10.1, 50.7, 10.3, 50.9).wkt)
    return tmp_path


def test_the_names():
    assert {*SIGNATURES, *ATTRIBUTES} <= set(minimax.__all__)
    assert issubclass(minimax.InputError, ValueError)


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_places_and_defaults(name):
    by_position, by_name = SIGNATURES[name]
    parameters = inspect.signature(getattr(minimax, name)).parameters
    assert list(parameters)[: len(by_position)] == list(by_position)
    expected = by_position | by_name
    assert {key: parameters[key].default for key in expected} == expected
    others = [p for key, p in parameters.items() if key not in expected]
    assert all(p.default is not REQUIRED or p.kind is p.VAR_KEYWORD for p in others)


def test_results_keep_their_attributes_and_notes_are_text(folder):
    snapshots = []
    region = minimax.load_region("wards.gpkg")
    design = minimax.design(region, 2, **SMALL, progress=snapshots.append, stop=threading.Event())
    results = {
        "Region": region,
        "Design": design,
        "Snapshot": snapshots[0],
        "Service": minimax.service(design, "towns.csv", within=20, population_column="heads"),
        "Plan": minimax.example(),
        "Comparison": minimax.compare(region, [2], methods=["mmc-pso-paper"], **SMALL),
        "Metrics": minimax.metrics(design),
    }
    for kind, result in results.items():
        assert isinstance(result, getattr(minimax, kind))
        assert [name for name in ATTRIBUTES[kind].split() if not hasattr(result, name)] == []
    columns = {"station", "area", "worst_distance", "radius_if_closed", "people"}
    assert columns <= set(results["Service"].table)
    assert design.notes == region.notes == ("The region is the union of 2 features.",)
    assert json.loads(json.dumps(design.notes)) == list(pickle.loads(pickle.dumps(design.notes)))
    assert design._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(dataclasses.FrozenInstanceError):
        design.radius = 0


@pytest.mark.parametrize("method", METHODS)
def test_every_method(method):
    assert minimax.design("cube:2", 1, method=method, **SMALL).method == method


def test_every_kind_of_region_and_of_points(folder):
    west = minimax.load_region(WARDS, where={"name": "West"})
    assert minimax.load_region(WARDS.geometry[0], crs=4326).area == pytest.approx(west.area)
    assert minimax.load_region(WARDS.geometry[0]).unit is None
    floor = minimax.load_region("corners.csv", columns=["p", "q"], crs="none")
    assert floor.area == pytest.approx(2)
    assert [minimax.load_region(f"{k}:3").dimension for k in ("cube", "simplex", "ball")] == [3] * 3
    oven = minimax.box({"heat": (150, 250), "minutes": (10, 40)}, lambda x: x["heat"] <= 200)
    assert minimax.design(oven, 1, **SMALL).sites[0, 0] <= 200
    assert minimax.design(minimax.point_set([[0], [1], [2]]), 1, **SMALL).sites.tolist() == [[1]]

    table = pd.read_csv("towns.csv")
    layer = geopandas.GeoDataFrame(geometry=shapely.points(table[["lon", "lat"]]), crs=4326)
    forms = folder / "towns.csv", table, layer, table[["lon", "lat"]].to_numpy()
    assert len({minimax.evaluate(west, form, include_closed=True).radius for form in forms}) == 1


def test_a_search_starts_from_a_design_or_from_its_sites():
    rough = minimax.design("cube:2", 3, polish=False, **SMALL)
    for start in rough, rough.sites:
        assert minimax.design("cube:2", 3, start=start, **SMALL).radius <= rough.radius
    assert minimax.design("cube:2", 3, method="minimaxpro", start=rough, **SMALL).before


def test_a_plan_is_a_dataclass_whose_brief_is_a_region(tmp_path):
    plan = minimax.example()
    better = minimax.design(plan.brief, **plan.options, **SMALL)
    assert (len(better.sites), len(better.existing)) == (5, 10)
    changed = dataclasses.replace(plan, design=better, scenarios={"Today": plan.design}, within=9)
    minimax.save(changed, tmp_path / "plan.json")
    back = minimax.open_plan(tmp_path / "plan.json")
    assert (back.design.radius, list(back.scenarios), back.within) == (better.radius, ["Today"], 9)
    assert minimax.service(back.design, back.population).people == 4_764_565

    minimax.save(dataclasses.replace(plan, population=None), tmp_path / "plan.json")
    assert minimax.open_plan(tmp_path / "plan.json").population is None
    fresh = minimax.evaluate("georgia", [[-83, 32]])
    built = minimax.Plan(fresh.brief, fresh, {}, {}, plan.population, 50)
    minimax.save(built, tmp_path / "plan.json")
    assert minimax.open_plan(tmp_path / "plan.json").population.people.sum() == 4_764_565


@pytest.mark.parametrize("kind", EXPORTS)
def test_every_export(tmp_path, kind):
    minimax.save(minimax.evaluate("delaware", [[-75.5, 39]]), tmp_path / f"out.{kind}")
    assert (tmp_path / f"out.{kind}").stat().st_size


def test_the_flags_and_keys_of_design(cli, folder):
    flags = f"{REGION_FLAGS} {RULE_FLAGS} {SITING_FLAGS} {SEARCH_FLAGS} {SERVICE_FLAGS}"
    made = cli("design", *flags.split(), "-n", 1, "--method", "mmc", "-o", "a.csv", "--json").json
    assert made.keys() >= DESIGN_KEYS
    assert made["names"] == ["Cedar", "Alder", "Birch"]  # A candidate has its own name.
    assert made["metrics"].keys() >= set(ATTRIBUTES["Metrics"].split())
    served = made["service"]
    assert served.keys() >= {"mean_distance", "within", "share_within", "notes", "stations"}
    assert served["people"] == 600
    columns = "station longitude latitude status area worst_distance radius_if_closed people"
    assert served["stations"][0].keys() >= set(columns.split())
    columns = "station longitude latitude status area_km2 worst_distance_km"
    assert list(pd.read_csv("a.csv"))[:6] == columns.split()

    flags = "corners.csv --columns p,q --crs none --radius 0.8 --effort quick --output b.csv"
    assert len(cli("design", *flags.split(), "--json").json["sites"]) == 2


def test_the_flags_and_keys_of_evaluate(cli, folder):
    sites = "--sites towns.csv --sites-where kind=b --sites-crs EPSG:4326 --sites-columns lon,lat"
    flags = f"{REGION_FLAGS} {RULE_FLAGS} {SERVICE_FLAGS} {sites} --sites-layer towns.csv"
    made = cli("evaluate", *flags.split(), "-o", "a.json", "--json").json
    assert made.keys() >= DESIGN_KEYS | {"metrics", "service"}
    assert (made["sites"], made["radius"]) == ([[10.5, 50.4]], 0)
    assert cli("plan", "a.json", "--json").json.keys() >= DESIGN_KEYS | {"service"}


def test_the_flags_and_keys_of_compare_region_and_plan(cli, folder):
    flags = f"{REGION_FLAGS} {RULE_FLAGS} {SITING_FLAGS} {SEARCH_FLAGS} --methods mmc,mmc-pso"
    made = cli("compare", *flags.split(), "-n", 1, 2, "-o", "a.csv", "--json").json
    assert made.keys() >= {"unit", "designs", "stopped", "notes"}
    columns = {"method", "n", "radius", "exact", "mean_distance", "seconds"}
    assert [row.keys() >= columns for row in made["designs"]] == [True] * 4

    read = cli("region", *REGION_FLAGS.split(), "--json").json
    assert read.keys() >= set(ATTRIBUTES["Region"].split())

    saved = Path(__file__).parent / "saved" / "meeting.json"
    shown = cli("plan", saved, "--scenario", "Two more", "--output", "a.geojson", "--json").json
    assert np.shape(shown["sites"]) == (2, 2)
    assert len(cli("plan", "example", "--json").json["existing"]) == 10


def test_the_flags_of_study_and_serve(cli):
    flags = "--output out --workers 1 --scheduler tcp://127.0.0.1:1"
    assert "missing.toml" in cli("study", "missing.toml", *flags.split()).err
    refused = cli("serve", "--port", 0, "--no-show")
    assert (refused.status, "from 1 to 65535" in refused.err) == (2, True)


def test_the_dashboard_is_built_by_the_documented_lines():
    script = "from minimax.dashboard import build\nbuild().servable()"
    subprocess.run([sys.executable, "-c", script], check=True, timeout=300)
