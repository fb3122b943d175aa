"""Every name, argument, flag, JSON key, column and link that the second release added.

test_surface.py has those of the first, which all still hold.
"""

import inspect
import json
import re
import threading
from pathlib import Path
from unittest.mock import PropertyMock, patch
from urllib.parse import parse_qsl
from xml.etree import ElementTree

import geopandas
import pandas as pd
import panel as pn
import pytest
import shapely
from bokeh.core.json_encoder import serialize_json
from bokeh.document import Document

import minimax
from minimax.dashboard import build
from tests.released.test_surface import DESIGN_KEYS, REQUIRED, SEARCH_FLAGS, SMALL

READING = dict.fromkeys(["where", "layer", "crs", "columns"])
WATCHING = dict.fromkeys(["progress", "stop"])
GOAL = {"goal": "worst-case", "within": None, "max_radius": None, "close": 0}
PEOPLE_AND_ZONES = dict.fromkeys(["population", "zones"])

#: For each callable: the arguments that may be given by position, then those given by name.
SIGNATURES = {
    "design": ({"region": REQUIRED, "n": None}, GOAL | PEOPLE_AND_ZONES),
    "evaluate": ({"region": REQUIRED, "sites": None}, PEOPLE_AND_ZONES),
    "tradeoff": ({"region": REQUIRED, "n": None}, {"goal": "mean", "within": None} | WATCHING),
    "prove": ({"design": REQUIRED}, {"radius": None} | WATCHING),
    "search": ({"text": REQUIRED}, {}),
    "load_region": ({"source": REQUIRED}, {"min_part_area": None}),
    "Source": ({"data": REQUIRED}, READING),
}
ATTRIBUTES = {
    "Design": "places farthest_place closed goal zones proof to_geodataframe __geo_interface__",
    "Region": "to_geodataframe __geo_interface__",
    "Service": "groups to_geodataframe __geo_interface__",
    "Snapshot": "for_people",
    "Tradeoff": "designs today stopped table",
    "Proof": "radius necessary points weights for_target",
    "Place": "name kind region inside",
}
KEYS = DESIGN_KEYS | {"places", "farthest_place", "closed", "goal", "zones"}
ZONE_KEYS = {"name", "radius", "stations", "max_distance", "min_stations"}
GROUP_KEYS = {"name", "people", "mean_distance", "share_within"}
GROUP_KEYS |= {"mean_distance_before", "share_within_before"}
STATION_COLUMNS = {"station", "status", "area_km2", "worst_distance_km", "radius_if_closed_km"}
STATION_COLUMNS |= {"people", "place"}

#: A ward, and an islet of 8 km².
WARD = shapely.box(10, 50, 11, 51) | shapely.box(11.1, 50, 11.2, 50.01)
#: A table with coordinates in columns that have no telling names, and one row of another kind.
TOWNS = """name,p,q,kind,heads,children
Alder,10.2,50.2,a,100,10
Birch,10.8,50.8,a,200,20
Cedar,10.5,50.4,a,300,30
Damson,10.3,50.9,b,400,40
"""
#: The south-west quarter of the ward.
CORNERS = "p,q\n10,50\n10.5,50\n10.5,50.5\n10,50.5\n10,50\n"
FILES = dict.fromkeys(["sites", "existing", "candidates", "cover", "population"], "towns.csv")
FILES |= dict.fromkeys(["exclude", "zones"], "corners.csv")
ZONE_RULES = {"zone_distance": 60, "zone_stations": 1}


def read_with_options(role):
    """The keywords that give one input with its reading options."""
    options = {"layer": FILES[role], "crs": "EPSG:4326", "columns": ["p", "q"]}
    if FILES[role] == "towns.csv":  # A table of corners is one area, with nothing to choose.
        options["where"] = "kind=a"
    keywords = {role: FILES[role]} | {f"{role}_{name}": value for name, value in options.items()}
    if role == "population":
        keywords["population_column"] = "heads"
    if role == "zones":
        keywords |= ZONE_RULES
    return keywords


def as_flags(keywords):
    flags = []
    for name, value in keywords.items():
        flags += [f"--{name.replace('_', '-')}", ",".join(value) if type(value) is list else value]
    return flags


PLANNING = read_with_options("existing") | read_with_options("population")
PLANNING |= read_with_options("zones") | {"min_part_area": 100}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    geopandas.GeoDataFrame(geometry=[WARD], crs=4326).to_file("ward.geojson")
    halves = {"NAME": ["West", "East"], "kind": ["a", "b"], "max_distance": [70, 80]}
    shapes = [shapely.box(10, 50, 10.5, 51), shapely.box(10.5, 50, 11, 51)]
    geopandas.GeoDataFrame(halves, geometry=shapes, crs=4326).to_file("halves.gpkg", layer="halves")
    Path("towns.csv").write_text(TOWNS)
    Path("corners.csv").write_text(CORNERS)
    return tmp_path


@pytest.fixture
def planned(folder):
    """One station moved for people, within a zone's rules."""
    goal = {"goal": "within", "within": 20, "max_radius": 90, "close": 1}
    return minimax.design("ward.geojson", 1, **goal, **PLANNING, **SMALL)


def test_the_names():
    assert {*SIGNATURES, *ATTRIBUTES} <= set(minimax.__all__)


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_places_and_defaults(name):
    by_position, by_name = SIGNATURES[name]
    parameters = inspect.signature(getattr(minimax, name)).parameters
    assert list(parameters)[: len(by_position)] == list(by_position)
    expected = by_position | by_name
    assert {key: parameters[key].default for key in expected} == expected
    others = [p for key, p in parameters.items() if key not in expected]
    assert all(p.default is not REQUIRED or p.kind is p.VAR_KEYWORD for p in others)


def test_results_keep_their_attributes(planned):
    snapshots, shares, stop = [], [], threading.Event()
    curve = minimax.tradeoff(
        "ward.geojson", 1, **PLANNING, **SMALL, progress=snapshots.append, stop=stop
    )
    plain = minimax.design("ward.geojson", 2, **SMALL)
    results = {
        "Design": planned,
        "Region": planned.region,
        "Service": minimax.service(planned, within=20),
        "Snapshot": snapshots[-1],
        "Tradeoff": curve,
        "Proof": minimax.prove(plain, radius=50, progress=shares.append, stop=stop).proof,
        "Place": minimax.search("atlanta")[0],
    }
    for kind, result in results.items():
        assert isinstance(result, getattr(minimax, kind))
        assert [name for name in ATTRIBUTES[kind].split() if not hasattr(result, name)] == []
    assert set(dir(planned.zones[0])) >= ZONE_KEYS
    assert set(dir(results["Service"].groups[0])) >= GROUP_KEYS
    assert (planned.goal, planned.closed.shape, planned.proof) == ("within", (1, 2), None)
    assert (results["Proof"].radius, results["Proof"].for_target) == (50, True)
    assert shares and all(0 <= share <= 1 for share in shares)
    assert (len(curve.today.existing), curve.stopped) == (3, False)
    assert {"radius", "mean_distance"} <= set(curve.table())


def test_results_are_layers(planned):
    served = minimax.service(planned)
    for result, rows, geometry, columns in (
        (planned, 3, "Point", {"station", "area", "worst_distance", "place", "status"}),
        (served, 3, "Polygon", set(served.table)),
        (planned.region, 1, "Polygon", {"name", "area"}),
    ):
        layer = result.to_geodataframe()
        assert (len(layer), layer.crs.to_epsg(), columns - set(layer)) == (rows, 4326, set())
        assert all(kind.endswith(geometry) for kind in layer.geom_type)
        assert result.__geo_interface__["type"] == "FeatureCollection"
        assert len(result.__geo_interface__["features"]) == rows
    assert minimax.evaluate("cube:2", [[0.5, 0.5]]).to_geodataframe().crs is None


def test_the_new_method_and_regions(folder):
    assert minimax.design("cube:2", 4, method="lattice", **SMALL).method == "lattice"
    for name, area in ("around:atlanta:25", 1963), ("bavaria", 70_024):
        assert minimax.load_region(name).area == pytest.approx(area, rel=0.01)
    assert minimax.load_region("ward.geojson").parts == 2
    assert minimax.load_region("ward.geojson", min_part_area=100).parts == 1
    assert minimax.design("ward.geojson", 1, min_part_area=100, **SMALL).region.parts == 1


def test_the_default_method_may_be_named_for_any_goal(folder):
    found = minimax.design("ward.geojson", 1, method="mmc-pso", goal="mean", **PLANNING, **SMALL)
    assert found.goal == "mean"


def test_closing_needs_no_n(cli, folder):
    existing = read_with_options("existing")
    for n in None, 0:
        found = minimax.design("ward.geojson", n, close=1, **existing, **SMALL)
        assert (len(found.sites), len(found.closed), found.optimal) == (0, 1, True)
    made = cli("design", "ward.geojson", "--close", 1, *as_flags(existing), "--json").json
    assert made["closed"] == found.closed.tolist()


@pytest.mark.parametrize("role", FILES)
def test_reading_options_are_keywords_flags_or_a_source(cli, folder, role):
    keywords = read_with_options(role)
    options = {name: keywords.get(f"{role}_{name}") for name in READING}
    bundled = {name: value for name, value in keywords.items() if name.startswith("zone_")}
    if role == "population":
        bundled["population_column"] = "heads"
    bundled[role] = minimax.Source(FILES[role], **options)
    command, more = ("evaluate", {}) if role == "sites" else ("design", {"n": 1, **SMALL})

    by_keyword, by_source = (
        getattr(minimax, command)("ward.geojson", **given, **more) for given in (keywords, bundled)
    )
    flags = ["-n" if flag == "--n" else flag for flag in as_flags(keywords | more)]
    by_flag = cli(command, "ward.geojson", *flags, "--json").json
    assert by_keyword.sites.tolist() == by_source.sites.tolist() == by_flag["sites"]
    assert by_keyword.radius == by_source.radius == by_flag["radius"]


def test_areas_are_chosen_by_their_values(cli, folder):
    source = minimax.Source("halves.gpkg", where={"kind": "a"}, layer="halves", crs="none")
    assert minimax.load_region(source).area == pytest.approx(0.5)
    areas = {"exclude": "halves.gpkg", "exclude_where": "kind=a"}
    areas |= {"zones": "halves.gpkg", "zones_where": "kind=b"}
    found = minimax.design("ward.geojson", 2, **areas, **SMALL)
    assert found.sites[:, 0].min() >= 10.499
    assert [(zone.name, zone.max_distance) for zone in found.zones] == [("East", 80)]
    made = cli("design", "ward.geojson", "-n", 2, *as_flags(areas | SMALL), "--json").json
    assert made["sites"] == found.sites.tolist()


def test_the_flags_and_keys_of_design(cli, folder):
    goal = "-n 1 --goal within --within 20 --max-radius 90 --close 1 --effort quick"
    more = "--population-column children --population-where kind=a"
    made = cli("design", "ward.geojson", *as_flags(PLANNING), *f"{goal} {more} --json".split()).json
    assert made.keys() >= KEYS and "proof" not in made
    assert (made["goal"], len(made["closed"]), len(made["places"])) == ("within", 1, 3)
    (zone,) = made["zones"]
    assert zone.keys() >= ZONE_KEYS and (zone["max_distance"], zone["min_stations"]) == (60, 1)
    groups = made["service"]["groups"]
    assert {group["name"]: group["people"] for group in groups} == {"heads": 600, "children": 60}
    assert groups[0].keys() >= GROUP_KEYS


def test_the_flag_and_keys_of_a_proof(cli, folder):
    flags = "ward.geojson --radius 60 --effort quick --prove -o a.csv --json"
    proof = cli("design", *flags.split()).json["proof"]
    assert proof.keys() >= set(ATTRIBUTES["Proof"].split())
    assert (proof["radius"], proof["for_target"]) == (60, True)
    assert cli("evaluate", "ward.geojson", "--sites", "a.csv", "-o", "a.json").status == 0
    for command in "evaluate ward.geojson --sites a.csv", "plan a.json":
        assert cli(*command.split(), "--prove", "--json").json["proof"]["for_target"] is False


def test_the_flags_and_keys_of_evaluate(cli, folder):
    flags = as_flags(PLANNING | read_with_options("cover"))
    made = cli("evaluate", "ward.geojson", *flags, "--json").json
    assert made.keys() >= KEYS
    assert (made["radius"], made["zones"][0].keys() >= ZONE_KEYS) == (0, True)


def test_the_flags_and_keys_of_tradeoff(cli, folder):
    search = SEARCH_FLAGS.replace("--no-polish", "").replace("--time-limit 5", "")
    goal = "-n 1 --goal within --within 20 --max-radius 90 --close 1"
    rules = "--include-closed --no-across-border"
    flags = [*as_flags(PLANNING), *f"{goal} {rules} {search} --json".split()]
    made = cli("tradeoff", "ward.geojson", *flags).json
    assert made["today"].keys() >= {"radius", "mean_distance", "share_within"}
    assert 1 <= len(made["designs"]) <= 8
    for each in made["designs"]:
        assert each.keys() >= KEYS and each["service"].keys() >= {"mean_distance", "share_within"}
    assert Path("tradeoff.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("command", ["tradeoff", "compare"])
def test_other_commands_take_the_flags_of_design(cli, command):
    # The region is looked for only after every flag has been understood.
    roles = ["existing", "exclude", "candidates", "cover", "zones"]
    flags = [flag for role in roles for flag in as_flags(read_with_options(role))]
    flags += f"{SEARCH_FLAGS} --where a=b --layer a --crs none --columns p,q".split()
    refused = cli(
        command, "missing.gpkg", "-n", 1, "--min-part-area", 1, "--output", "a.csv", *flags
    )
    assert (refused.status, "missing.gpkg" in refused.err) == (2, True)


def test_the_flags_and_keys_of_search_and_region(cli, folder):
    place = cli("search", "new", "york", "--json").json["places"][0]
    assert place.keys() >= set(ATTRIBUTES["Place"].split())
    assert cli("region", place["region"], "--json").json["name"].startswith("New York")
    assert cli("region", "ward.geojson", "--min-part-area", 100, "--json").json["parts"] == 1


def test_the_columns_sheets_and_layers_of_exports(planned):
    for kind in "csv", "xlsx", "geojson", "gpkg", "kml":
        minimax.save(planned, f"out.{kind}")
    sheets = list(pd.read_excel("out.xlsx", sheet_name=None, engine="openpyxl").values())
    for table in pd.read_csv("out.csv"), sheets[0]:
        assert set(table) >= STATION_COLUMNS | {"longitude", "latitude"}
        assert table["status"].tolist() == ["new", "existing", "existing"]
    assert pytest.approx(planned.radius) in sheets[1].to_numpy().ravel().tolist()
    for layer in (
        geopandas.read_file("out.geojson"),
        geopandas.read_file("out.gpkg", layer="stations"),
    ):
        assert (len(layer), STATION_COLUMNS - set(layer)) == (3, set())
    layers = {"stations", "worst_case", "service_areas"}
    assert set(geopandas.list_layers("out.gpkg")["name"]) >= layers
    folders = ElementTree.parse("out.kml").findall(".//{*}Folder/{*}name")
    assert {name.text for name in folders} >= layers

    minimax.save(minimax.evaluate("cube:2", [[0.2, 0.5], [0.8, 0.5]]), "plane.csv")
    columns = {"station", "x1", "x2", "area", "worst_distance", "radius_if_closed"}
    assert set(pd.read_csv("plane.csv")) >= columns


def test_every_export_of_a_trade_off(folder):
    curve = minimax.tradeoff("ward.geojson", 1, **read_with_options("population"), **SMALL)
    for kind in "png", "svg", "pdf", "csv", "xlsx", "json", "html":
        minimax.save(curve, f"out.{kind}")
        assert Path(f"out.{kind}").stat().st_size
    assert len(minimax.open_plan("out.json").scenarios) == len(curve.designs)


STUDY = """
regions = [
    "kent-*-delaware",
    { file = "halves.gpkg", layer = "halves", where = { kind = "a" }, each = true, name = "NAME" },
    { file = "corners.csv", columns = ["p", "q"], crs = "EPSG:4326" },
]
methods = ["mmc-pso"]
n = [1, 2]
q = [8]
seeds = [1]
output = "out"

[options]
effort = "quick"
polish = true
allowance = 3
samples = 500
particles = 2
iterations = 2
post_iterations = 2
tolerance = 0.01
inertia = 0.7
c1 = 1.4
c2 = 1.4
time_limit = 0.1
"""
STUDY_FOR_PEOPLE = """
regions = ["ward.geojson"]
n = 1

[options]
effort = "quick"
goal = "within"
within = 20
max_radius = 90
close = 1

[inputs]
"""


def test_the_keys_and_files_of_a_study(folder):
    Path("study.toml").write_text(STUDY)
    table = minimax.study("study.toml", workers=1)
    assert table["region"].unique().tolist() == ["kent-county-delaware", "West", "corners"]
    assert table["error"].isna().all()
    columns = "region method n q seed radius unit exact mean_distance seconds notes error"
    assert set(pd.read_csv("out/results.csv")) >= set(columns.split())
    assert set(pd.read_csv("out/designs.csv")) >= {"site", "longitude", "latitude", "place"}
    assert [len(list(Path("out", part).iterdir())) for part in ("charts", "cases")] == [3, 6]


def test_the_keys_and_columns_of_a_study_for_people(folder):
    inputs = "".join(f"{name} = {json.dumps(value)}\n" for name, value in PLANNING.items())
    Path("study.toml").write_text(STUDY_FOR_PEOPLE + inputs)
    (row,) = minimax.study("study.toml", workers=1).to_dict("records")
    assert pd.isna(row["error"]) and (row["goal"], row["max_radius"]) == ("within", 90)
    assert row.keys() >= {"people_mean_distance", "share_within", "closed"}
    assert Path("study-results/results.csv").is_file()


@pytest.fixture
def no_work_left():
    """Wait for what a page has started. A thread in compiled code can abort Python's exit."""
    before = set(threading.enumerate())
    yield
    for thread in set(threading.enumerate()) - before:
        if thread.daemon:
            thread.join()


@pytest.mark.parametrize(
    "link",
    [
        "region=ohio&n=23&q=20&seed=3&tab=compare",
        "tab=learn&lesson=2",
        "tab=learn&lesson=4",
        "region=cube:8&effort=quick&method=fff&polish=false&tab=minimaxpro",
        "time_limit=2&samples=900&particles=3&iterations=4&post_iterations=5",
        "region=around:atlanta:25&population=bundled:towns&goal=within&within=3&max_radius=12.5",
        "region=delaware&population=bundled:towns&goal=mean",
        "region=delaware&candidates=bundled:towns&cover=bundled:towns",
        "region=michigan&min_part_area=100&exclude=bundled:lakes&goal=fewest&radius=40",
    ],
)
def test_a_link_sets_the_page_up(no_work_left, link):
    """The page's address follows its set-up, so it has each value that was taken, and no other."""
    values = dict(parse_qsl(link))
    arguments = {name: [value.encode()] for name, value in values.items()}
    with patch.object(type(pn.state), "session_args", PropertyMock(return_value=arguments)):
        page = build()
    document = Document()
    document.add_root(page.get_root(document))
    addresses = re.findall(r'"\?([^"]+)"', serialize_json(document.to_json(deferred=False)))
    assert values in [dict(parse_qsl(address)) for address in addresses]
