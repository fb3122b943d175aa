"""Roads and rivers, to cover or to place stations on."""

import json
import pickle
from pathlib import Path

import geopandas
import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

import minimax
from minimax import InputError
from minimax.model.lines import LinePoints
from minimax.model.plan import Plan
from minimax.plan_file.read import decode_plan
from minimax.plan_file.write import encode_plan
from minimax.readers.formats.contents import Upload
from minimax.readers.guessing.roles import likely_roles
from minimax.readers.inputs import read_brief
from tests.common import GEOD, SHAPES, geodesic_distances, random_polygon

INPUTS = Path(__file__).with_name("inputs")
VALE, ROADS, RING = (INPUTS / f"{name}.geojson" for name in ("vale", "roads", "ring_and_road"))
STATIONS = INPUTS / "plain.csv"
QUICK = {"effort": "quick", "samples": 2000, "particles": 2, "iterations": 5}
SQUARE = minimax.load_region(SHAPES["square"])


def frame(*shapes):
    names = [f"Road {k}" for k in range(len(shapes))]
    return geopandas.GeoDataFrame({"name": names}, geometry=list(shapes), crs="EPSG:4326")


def loop(x, y, size):
    return shapely.LineString(shapely.box(x, y, x + size, y + size).exterior.coords)


@pytest.mark.parametrize("form", ["geojson", "projected", "wkt", "shapely", "collection", "pieces"])
def test_roads_in_any_form_give_one_worst_case(form, tmp_path):
    roads = geopandas.read_file(ROADS)
    table = roads[["name"]].assign(WKT=roads.geometry.to_wkt(), lon=-0.5, lat=[51.3, 51.6])
    table.to_csv(tmp_path / "roads.csv")
    dense = roads.geometry.segmentize(0.01)
    corners = [shapely.get_coordinates(road) for road in dense]
    given = {
        "geojson": ROADS,
        "projected": dense.to_crs("EPSG:27700"),
        "wkt": tmp_path / "roads.csv",
        "shapely": list(roads.geometry),
        "collection": shapely.GeometryCollection([shapely.MultiLineString(list(roads.geometry))]),
        "pieces": [shapely.LineString(xy[k : k + 2]) for xy in corners for k in range(len(xy) - 1)],
    }[form]
    assert minimax.evaluate(VALE, STATIONS, cover=given).radius == pytest.approx(17.436, rel=1e-3)


def test_a_closed_line_among_lines_is_a_line():
    covering = minimax.design(VALE, 1, cover=RING, **QUICK)
    assert covering.radius == pytest.approx(32.99, rel=1e-3)
    siting = minimax.design(VALE, 1, candidates=RING, **QUICK)
    assert siting.radius == pytest.approx(52.47, rel=1e-3)
    assert list(siting.names) == ["Ring Road"] and siting.optimal is False
    assert geopandas.read_file(RING).geometry[0].distance(shapely.Point(siting.sites[0])) < 1e-9


@pytest.mark.parametrize(
    ("shapes", "are_lines"),
    [
        ([loop(-0.8, 51.3, 0.3)], True),
        ([loop(-0.8, 51.3, 0.001), loop(-0.5, 51.3, 0.001)], False),
        ([loop(-0.8, 51.3, 0.001), shapely.LineString([(-0.5, 51.3), (-0.4, 51.4)])], True),
        ([*shapely.points([(-0.8, 51.3), (-0.7, 51.4)]), loop(-0.5, 51.3, 0.001)], False),
    ],
    ids=["a ring road", "buildings", "a roundabout and a road", "a building among points"],
)
def test_closed_lines_are_buildings_only_where_they_look_it(shapes, are_lines):
    used = read_brief(VALE, {"cover": frame(*shapes)}).used_cover
    assert isinstance(used, LinePoints) == are_lines
    assert are_lines or len(used.coordinates) == len(shapes)


@pytest.mark.parametrize("role", ["existing", "population"])
def test_lines_are_no_stations_or_people_even_if_one_is_closed(role):
    with pytest.raises(InputError, match=r"only lines.*Lines can be covered"):
        read_brief(VALE, {role: RING})


@pytest.mark.parametrize("seed", range(6))
def test_points_are_on_the_lines_in_the_region_and_a_step_apart(seed):
    rng = np.random.default_rng(seed)
    shape = random_polygon(rng)
    lines = [shapely.LineString(rng.normal(0, 0.8, (rng.integers(2, 5), 2))) for _ in range(3)]
    lines += [
        shapely.LineString([(-900, -700), (900, 700.3)]),
        shapely.LineString([(5, 5), (6, 6)]),
    ]
    used = read_brief(shape, {"cover": lines}).used_cover
    inside = [line & shape for line in lines]
    some = rng.choice(len(used.line), 2000)
    apart = shapely.distance(
        np.array(inside)[used.line[some]], shapely.points(used.coordinates[some])
    )
    assert apart.max() < used.step
    truth = shapely.get_coordinates(shapely.segmentize(inside, 10.3 * used.step))
    assert KDTree(used.coordinates).query(truth)[0].max() <= 0.501 * used.step
    assert used.tally.used == sum(not part.is_empty for part in inside)
    assert any("cut at its border" in note for note in used.notes)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:27700"])
def test_a_line_of_no_length_is_a_point_or_nothing(crs):
    road, speck = [(-0.6, 51.4), (-0.5, 51.4)], [(-0.9, 51.6)] * 2
    roads = [shapely.MultiLineString([road, [(-0.1, 51.3)] * 2]), shapely.LineString(road)]
    given = frame(*roads, shapely.LineString(speck)).to_crs(crs)
    found = minimax.evaluate(VALE, [(-0.6, 51.4)], cover=given)
    assert found.farthest_point == pytest.approx(speck[0], abs=1e-6)


def test_a_straight_road_has_its_closed_form():
    road = shapely.LineString([(0.1, 0.5), (0.9, 0.5)])
    found = minimax.design(SQUARE, 8, cover=road, candidates=road, **QUICK)
    assert found.radius == pytest.approx(0.8 / 16, rel=5e-3)
    assert np.all(found.sites[:, 1] == 0.5)


def test_a_road_goes_the_short_way_across_180_degrees():
    sea = minimax.load_region(
        shapely.Polygon([(179, -18), (-179, -18), (-179, -16), (179, -16)]), crs=4326
    )
    ferry = frame(shapely.LineString([(179.5, -17), (-179.8, -17)]))
    found = minimax.evaluate(sea, [(179.5, -17)], cover=ferry)
    assert found.radius == pytest.approx(GEOD.inv(179.5, -17, -179.8, -17)[2] / 1000)
    assert np.abs(found.brief.used_cover.coordinates[:, 0]).min() >= 179.5


def test_a_road_along_the_border_is_kept_whole():
    border = geopandas.read_file(VALE).boundary
    found = minimax.evaluate(VALE, [(-0.5, 51.45)], cover=border)
    corners = border.get_coordinates().to_numpy()
    assert found.radius == pytest.approx(geodesic_distances(corners, [(-0.5, 51.45)]).max())
    assert not any("cut" in note for note in found.notes)


def test_stations_keep_to_the_roads_that_are_not_excluded_and_take_their_columns():
    roads = geopandas.read_file(ROADS).assign(lanes=["2", "4"])
    south = shapely.box(-1, 51.2, 0, 51.4)
    found = minimax.design(VALE, 3, candidates=roads, exclude=south, **QUICK)
    assert list(found.names) == ["North Road"] * 3 and set(found.stations["lanes"]) == {"4"}
    assert any("1 in an excluded area" in note for note in found.notes)


def test_stations_that_crowd_a_short_road_get_a_note():
    lane = shapely.LineString([(0.5, 0.5), (0.51, 0.5)])
    found = minimax.evaluate(read_brief(SQUARE, {"candidates": lane}), [(0.5, 0.5), (0.51, 0.5)])
    assert any("almost together" in note for note in found.notes)
    assert not any("together" in note for note in minimax.evaluate(found.brief, [(0.5, 0.5)]).notes)


def test_a_plan_keeps_its_lines():
    found = minimax.design(VALE, 2, candidates=RING, cover=ROADS, **QUICK)
    saved = encode_plan(Plan(found.brief, found))
    assert len(saved) < 20_000
    for brief in decode_plan(saved).brief, pickle.loads(pickle.dumps(found.brief)):
        assert np.array_equal(brief.cover.paths.vertices, found.brief.cover.paths.vertices)
        assert brief.worst(found.sites).radius == pytest.approx(found.radius, rel=1e-4)
    assert decode_plan(saved).design.names == found.names
    damaged = json.loads(saved)
    damaged["points"][0]["paths"]["sizes"] = damaged["points"][0]["paths"]["rows"]
    with pytest.raises(InputError, match="damaged"):
        decode_plan(json.dumps(damaged).encode())


def test_the_report_does_not_call_a_figure_from_points_exact(tmp_path):
    found = minimax.evaluate(VALE, STATIONS, cover=ROADS)
    minimax.save(found, tmp_path / "report.html")
    words = (tmp_path / "report.html").read_text()
    assert "computed exactly" not in words and "are taken as points at most" in words
    drawn = {element.label: element for element in found.plot()}["Lines to cover"]
    assert np.nanmin(drawn.array(), axis=0) == pytest.approx([-0.9, 51.3])


def test_lines_that_miss_the_region_or_the_earth_are_refused():
    with pytest.raises(InputError, match="Nothing to cover is in Georgia"):
        minimax.evaluate("georgia", [(-84, 33)], cover=ROADS)
    with pytest.raises(InputError, match=r"Line 1 goes through -0\.5, 95"):
        read_brief(VALE, {"cover": frame(shapely.LineString([(-0.5, 40), (-0.5, 95)]))})


@pytest.mark.parametrize(
    ("name", "role"),
    [("roads", "cover"), ("possible streets", "candidates"), ("boundary", "region")],
)
def test_a_file_of_roads_is_not_taken_for_a_region(name, role):
    assert likely_roles(Upload({f"{name}.geojson": ROADS.read_bytes()}))[0].name == role
