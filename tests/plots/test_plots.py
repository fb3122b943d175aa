import numpy as np
import pytest
import shapely

import minimax
from minimax.dashboard.map.live_map import COLUMNS, LiveMap
from minimax.dashboard.map.streets import tiles_for
from minimax.dashboard.runtime.task import Tasks
from minimax.model.outlines import plane_region
from minimax.model.units import KM, MILES, unit_for
from minimax.plots.arrays import map_arrays
from minimax.plots.arrays.canvas import MERCATOR_RADIUS, MOST_VERTICES, Canvas

SITES = np.array([[-84.39, 33.75], [-81.5, 32.1], [-84.0, 31.3]])


@pytest.fixture(scope="module")
def design():
    return minimax.evaluate("georgia", SITES)


@pytest.fixture(params=[False, True], ids=["local", "mercator"])
def canvas(request, design):
    return Canvas(design.region, mercator=request.param)


def test_lengths_and_areas_follow_the_unit():
    assert KM.length(1609.344) == "1,609.3 km"
    assert MILES.length(1.609344) == "1.00 mi"
    assert MILES.area(1000 * 1.609344**2) == "1,000 mi²"
    assert unit_for(minimax.load_region("cube:2"), MILES).length(0.27429) == "0.274"


def test_canvas_round_trip_keeps_sites_in_the_outline(canvas):
    xy = canvas.project(SITES)
    np.testing.assert_allclose(canvas.unproject(xy), SITES, atol=1e-7)
    assert shapely.contains_xy(canvas.outline, *xy.T).all()


def test_mercator_keeps_alaska_in_one_piece_across_180():
    west, _, east, _ = Canvas(minimax.load_region("alaska"), mercator=True).outline.bounds
    assert 50 < np.degrees((east - west) / MERCATOR_RADIUS) < 65


def test_polygons_keep_holes_and_parts_and_drop_slivers():
    ring = shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 2)
    mixed = shapely.GeometryCollection([ring, shapely.box(4, 0, 5, 1), shapely.Point(9, 9)])
    rows = map_arrays.polygons([mixed, shapely.Polygon()])["xs"]
    assert [[len(part) for part in row] for row in rows] == [[2, 1], []]


def test_red_line_joins_the_farthest_point_to_its_station(canvas, design):
    line = map_arrays.worst_case(canvas, design, KM)
    ends = canvas.unproject(np.array([line["x"] + line["y"], line["x1"] + line["y1"]]))
    assert design.region.distance(ends[:1], ends[1:])[0] == pytest.approx(design.radius)


def test_circles_cover_the_region_with_nothing_to_spare(canvas, design):
    rings = map_arrays.circles(canvas, design)
    discs = shapely.union_all(
        [shapely.Polygon(np.column_stack(xy)) for xy in zip(rings["xs"], rings["ys"], strict=True)]
    )
    slack = 0.005 * np.sqrt(canvas.outline.area)
    assert discs.buffer(slack).contains(canvas.outline)
    assert not discs.buffer(-slack).contains(canvas.outline)


def test_shading_peaks_at_the_radius_and_vanishes_at_a_station(canvas, design):
    shaded = {name: column[0] for name, column in map_arrays.shading(canvas, design, MILES).items()}
    image = shaded["image"]
    assert np.nanmax(image) == pytest.approx(design.radius * MILES.factor, rel=0.02)
    share = canvas.outline.area / (shaded["dw"] * shaded["dh"])
    assert np.isfinite(image).mean() == pytest.approx(share, rel=0.01)
    x, y = canvas.project(SITES)[0]
    row = int((y - shaded["y"]) / shaded["dh"] * image.shape[0])
    column = int((x - shaded["x"]) / shaded["dw"] * image.shape[1])
    assert image[row, column] < 1


def test_live_map_has_tiles_only_when_asked(design):
    live = LiveMap(Tasks())
    plain = len(live.figure.renderers)
    live.set_background(Canvas(design.region, mercator=True), tiles_for("streets"))
    assert len(live.figure.renderers) == plain + 1
    live.set_background(Canvas(design.region))
    assert len(live.figure.renderers) == plain
    assert len(live.base.sources["districts"].data["x"]) > 100
    assert all(set(live.sources[name].data) == set(COLUMNS[name]) for name in COLUMNS)


def test_a_detailed_outline_is_simplified_for_display_only():
    disc = shapely.Point(1000, 1000).buffer(500, quad_segs=MOST_VERTICES // 2)
    region = plane_region("disc", [disc])
    shown = Canvas(region).outline
    assert shapely.get_num_coordinates(shown) <= MOST_VERTICES
    assert shown.area == pytest.approx(disc.area, rel=1e-3)
    assert shapely.get_num_coordinates(region.outline) > 2 * MOST_VERTICES
