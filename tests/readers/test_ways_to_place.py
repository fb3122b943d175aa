"""The many ways in which a table gives a place, each against the same four stations."""

import csv
import io
import json
import struct

import numpy as np
import pyproj
import pytest
import shapely

import minimax
from minimax import InputError, Source
from minimax.model.note_kinds import TableNote
from minimax.readers.air.readings import read_readings
from minimax.readers.points.read import read_points
from tests.readers.test_real_kinds import FOUR, INPUTS, NAMES, THREE, VALE, network

SITES = np.array([[-0.75, 51.3], [-0.25, 51.3], [-0.75, 51.6], [-0.25, 51.6]])
TO_GRID = pyproj.Transformer.from_crs(4326, 27700, always_xy=True).transform


def table(header, cells, separator=","):
    """Rows of headings, and for each station its name and the `cells` of its x and y."""
    file = io.StringIO()
    rows = [[name, *cells(x, y)] for name, (x, y) in zip(NAMES, SITES.tolist(), strict=True)]
    csv.writer(file, delimiter=separator).writerows(rows)
    return f"{header}\n{file.getvalue()}"


def read(text, region=VALE, **options):
    return read_points(Source({"sites.txt": text.encode()}, **options), region)


def assert_the_four(points, tolerance=1e-7):
    np.testing.assert_allclose(points.coordinates, SITES, atol=tolerance, rtol=0)
    assert list(points.names) == NAMES


def kinds(points):
    return [note.kind for note in points.notes]


def dm(angle):
    """The whole degrees and minutes of an angle, without its sign."""
    return divmod(round(abs(angle) * 60), 60)


def on_grid(x, y):
    return shapely.set_srid(shapely.Point(TO_GRID(x, y)), 27700)


@pytest.mark.parametrize(
    "name", ["wkt_and_xy", "wkb", "geojson_cell", "collection", "pair_letters", "packed"]
)
def test_files_of_each_kind(name):
    today = network(f"{name}.csv")
    assert (today.radius, today.names) == (FOUR, NAMES)


def test_files_with_other_layouts():
    aligned = network("fixed_width.txt")
    assert (aligned.radius, aligned.names) == (THREE, ["Alder", "Birch, Upper End", "Cedar Hill"])
    split = network("dms_split.xlsx", INPUTS / "plain_east.geojson")
    assert (split.radius, split.notes) == (pytest.approx(27.138, abs=0.01), ())
    assert network("aqs_api_one_monitor.json", "georgia").existing.tolist() == [[-84.3, 33.7]]


CELLS = {
    "EWKT": lambda x, y: f"SRID=27700;{on_grid(x, y).wkt}",
    "EWKB": lambda x, y: shapely.to_wkb(on_grid(x, y), hex=True, include_srid=True),
    "big-endian": lambda x, y: shapely.to_wkb(shapely.Point(x, y), hex=True, byte_order=0),
    "ISO with height": lambda x, y: shapely.to_wkb(shapely.Point(x, y, 9), True, flavor="iso"),
    "bytea": lambda x, y: "\\x" + shapely.MultiPoint([(x, y)]).wkb_hex.lower(),
    "feature": lambda x, y: json.dumps(
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [x, y]}}
    ),
    "Python": lambda x, y: str(shapely.Point(x, y).__geo_interface__),
    "Esri": lambda x, y: json.dumps({"x": x, "y": y, "spatialReference": {"wkid": 4326}}),
    "R": lambda x, y: f"c({x}, {y})",
    "with height": lambda x, y: f"{x},{y},0",
    "letters first": lambda x, y: "W{:03} {}.000 N{} {}.000".format(*dm(x), *dm(y)),
    "sexagesimal": lambda x, y: "{}°{}'00\"N {}°{}'00\"W".format(*dm(y), *dm(x)),
    "packed": lambda x, y: "{}{}N{:03}{}W".format(*dm(y), *dm(x)),
    "ISO 6709": lambda x, y: f"{y:+.2f}{x:+07.2f}/",
    "decimal commas": lambda x, y: f"{y}; {x}".replace(".", ","),
    "labels": lambda x, y: json.dumps({"longitude": str(x), "latitude": str(y)}),
    "link": lambda x, y: f"https://maps.example/place/@{y},{x},15z",
}


@pytest.mark.parametrize("spelling", CELLS)
def test_one_cell_gives_the_place_with_or_without_metres_beside_it(spelling):
    cell = CELLS[spelling]
    assert_the_four(read(table("name,where", lambda x, y: [cell(x, y)])))
    assert_the_four(read(table("name,X,Y,where", lambda x, y: [*TO_GRID(x, y), cell(x, y)])))


@pytest.mark.parametrize("spelling", ["EWKB", "sexagesimal"])
def test_readings_are_placed_by_one_cell(spelling):
    text = table("station,date,pm25,where", lambda x, y: ["2020-01-01", 9, CELLS[spelling](x, y)])
    assert_the_four(read_readings(Source({"a.csv": text.encode()}), VALE, {}, None).stations)


@pytest.mark.parametrize("spell", [shapely.to_wkt, shapely.to_geojson, lambda x: x.wkb_hex])
def test_outlines_in_any_spelling(spell):
    def yard(x, y):
        return [spell(shapely.box(x - 1e-3, y - 1e-3, x + 1e-3, y + 1e-3))]

    assert_the_four(read(table("name,geom", yard)))
    beside = read(table("name,lon,lat,geom", lambda x, y: [x, y, *yard(x, y)]))
    assert kinds(beside) == [TableNote.SHAPES_NOT_USED]
    outline = spell(shapely.box(-0.9, 51.2, -0.1, 51.7)).replace('"', '""')
    region = minimax.load_region({"a.csv": f'lat,lon,geom\n51,0,"{outline}"\n'.encode()})
    assert region.area == pytest.approx(VALE.area)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (shapely.Point(0, 51).wkb_hex[:-4], "row 3.*cut it short"),
        ('{""type"": ""Point"", ""coordinates"": [0,', "row 3.*cut it short"),
        ("SRID=27700;POINT (1 2)", "Row 3 is in another coordinate system"),
        ("GEOMETRYCOLLECTION (" * 999 + "POINT (0 51)" + ")" * 999, "nested"),
        (struct.pack("<BII", 1, 7, 1).hex() * 999 + shapely.Point(0, 51).wkb_hex, "nested"),
    ],
    ids=range(5),
)
def test_a_faulty_geometry_is_refused(cell, message):
    with pytest.raises(InputError, match=message):
        read(f'name,geom\nA,SRID=4326;POINT (0 51)\nB,"{cell}"\n')


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("name,lat,lon,wkt", lambda x, y: ["", "", f"POINT ({x} {y})"]),
        ("name,lat,lon,wkt", lambda x, y: [0, 0, f"POINT ({x} {y})"]),
        ("name,x,y,wkt", lambda x, y: [x, y, on_grid(x, y).wkt]),
        ("name,geom,the_geom", lambda x, y: [on_grid(x, y).wkt, f"POINT ({x} {y})"]),
        ("name,owner_lat,owner_lon,site_lat,site_lon", lambda x, y: [40.7, -74.1, y, x]),
        ("name,lat,lon,site_lat,site_lon", lambda x, y: [40.7, -74.1, y, x]),
    ],
)
def test_of_several_columns_those_that_fit_are_read(header, cells):
    assert_the_four(read(table(header, cells)))


def test_columns_that_fit_equally_are_asked_about():
    with pytest.raises(InputError, match="could each be"):
        read(table("name,old_lat,old_lon,new_lat,new_lon", lambda x, y: [y + 0.01, x, y, x]))
    assert TableNote.FITTING_COLUMNS in [note.kind for note in network("wkt_and_xy.csv").notes]


def test_a_projected_pair_needs_its_system():
    text = table("name,where", lambda x, y: ["{:.2f}, {:.2f}".format(*TO_GRID(x, y))])
    assert_the_four(read(text, crs=27700), 1e-6)


@pytest.mark.parametrize(
    "header",
    [
        "Station,Latitude,,,,Longitude,,,\n,Deg,Min,Sec,N/S,Deg,Min,Sec,E/W",
        "Station,Lat,Lat,Lat,Lat,Lon,Lon,Lon,Lon\nStation,D,M,S,H,D,M,S,H",
        ',Latitude,,,,Longitude,,,\nStation,°,\',"""",,°,\',"""",',
        "Station,,Latitude,,,,Longitude,,\n,Grados,Minutos,Segundos,,Grados,Minutos,Segundos,",
        "Station,Position,,,,,,,\n,Latitude,,,,Longitude,,,\n,d,m,s,,d,m,s,",
        "站名,纬度,,,,经度,,,\n,度,分,秒,,度,分,秒,",
        "Nazwa,Szerokość,,,,Długość,,,\n,stopnie,minuty,sekundy,,stopnie,minuty,sekundy,",
        "Station,Latitude,,,,Longitude,,,",
        "Station,LatD,LatM,LatS,NS,LonD,LonM,LonS,EW",
    ],
)
def test_degrees_and_minutes_under_any_headings(header):
    points = read(table(header, lambda x, y: [*dm(y), 0, "N", *dm(x), 0, "W"]))
    assert_the_four(points)
    assert not points.columns.keys() - {"Station", "站名", "Nazwa"} and not points.tally.left_out


def test_other_headers_of_two_rows():
    assert_the_four(read(table("Station,Position,\n,Longitude,Latitude", lambda x, y: [x, y])))
    header = "Station,Degrees,,Minutes,\n,Lat,Lon (W),Lat,Lon (W)"
    assert_the_four(read(table(header, lambda x, y: np.transpose([dm(y), dm(x)]).ravel())))
    header = "Station,Date,PM2.5,Latitude,,Longitude (W),\n,,,Deg,Min,Deg,Min"
    text = table(header, lambda x, y: ["2020-01-01", 9, *dm(y), *dm(x)])
    assert_the_four(read_readings(Source({"a.csv": text.encode()}), VALE, {}, None).stations)


def test_a_height_is_no_minutes_and_whole_degrees_are_doubted():
    points = read("name,lat,lon,Height (m)\nA,51,0,30\nB,51,0,20\nC,52,-1,10\n")
    assert points.coordinates.tolist() == [[0, 51], [-1, 52]]
    assert kinds(points) == [TableNote.WHOLE_DEGREES]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Station name      Latitude Longitude Kind", "{0:17} {2:8.3f} {1:9.3f} urban park"),
        ("Name              Lat   Lon\n----------------- ----- -----", "{0:17} {2:<5} {1}"),
        ("Our sites\n\nSite name  Latitude  Longitude", "{0}  {2}  {1}"),
        ("Breite Laenge Name Land Abgabe", "   {2:.4f}   {1:.4f} {0:20} Nord Tal"),
    ],
)
def test_aligned_columns(header, row):
    names = "Alder Road", "Birch", "Cedar on the Hill", "Damson"
    lines = [row.format(name, x, y) for name, (x, y) in zip(names, SITES, strict=True)]
    points = read("\r\n".join([header, *lines, "", "(4 rows affected)"]))
    assert (points.names, points.coordinates.tolist()) == (names, SITES.tolist())


@pytest.mark.parametrize(
    "content",
    [
        {"errors": [], "units": [{"a": 1}, {"a": 2}], "sites": [{"name": "A", "x": 0, "y": 51}]},
        {"status": "ok", "data": {"name": "A", "lat": 51, "lon": 0, "sensors": [{"id": 1}]}},
        {"name": "A", "at": {"type": "Point", "coordinates": [0, 51]}, "sensors": [{"id": 1}]},
        [{"name": "A", "geometry": "POINT (0 51)"}],
        {"name": ["A"], "lat": [51], "lon": [0]},
        {"A": {"lat": 51, "lon": 0}, "B": {"lat": None, "lon": None}},
    ],
)
def test_one_record_among_other_json(content):
    points = read(json.dumps(content))
    assert (points.names, points.coordinates.tolist()) == (("A",), [[0, 51]])
    assert TableNote.UNCLEAR_STATUS not in kinds(points)


@pytest.mark.parametrize(
    ("header", "cells", "way"),
    [
        ("name,lat,lon", lambda x, y: ["{}{}00".format(*dm(y)), f"-{dm(x)[1]}00"], "seconds run"),
        ("name,y,x", lambda x, y: ["{}{}00".format(*dm(y)), f"-{dm(x)[1]}00"], "seconds run"),
        (
            "name,lat,ns,lon,ew",
            lambda x, y: ["{}{}.000".format(*dm(y)), "N", f"000{dm(x)[1]}.000", "W"],
            "minutes run",
        ),
        ("name,latE7,lon", lambda x, y: [round(y * 1e7), round(x * 1e7)], "ten-millionths"),
        (
            "name,lat,lon",
            lambda x, y: [f"{value * 1e6:,.0f}".replace(",", ".") for value in (y, x)],
            "as millionths",
        ),
        ("name,lat,lon", lambda x, y: [y, -x], "degrees west"),
        ("name,lat,lon", lambda x, y: ["{}{}00".format(*dm(y)), f"{dm(x)[1]}00"], "degrees west"),
    ],
)
def test_the_one_reading_that_fits_is_taken_and_named(header, cells, way):
    points = read(table(header, cells))
    assert_the_four(points)
    assert way in " ".join(points.notes)


@pytest.mark.parametrize("mark", ",.")
def test_the_region_settles_a_thousands_mark(mark):
    text = table(
        "name;x;y", lambda *xy: [f"{v:,.0f}".replace(",", mark) for v in TO_GRID(*xy)], ";"
    )
    points = read(text, crs=27700)
    assert_the_four(points, 1e-5)
    assert kinds(points) == [TableNote.READ_TO_FIT]


def test_what_the_region_does_not_settle_is_left_alone():
    assert read("lat,lon\n51.3,0.25\n").coordinates.tolist() == [[0.25, 51.3]]
    east = read(table("name,lat,lon", lambda x, y: [y, f"{-x} E"]))
    assert (east.coordinates[:, 0] > 0).all()
    with pytest.raises(InputError, match="could be millionths of a degree or degrees, minutes"):
        read("lat,lon\n51301234,-251234\n")
    with pytest.raises(InputError, match="coordinate system"):
        read("lat,lon\n401234,-741234\n")


def test_plain_degrees_and_placeholders_among_packed_ones():
    points = read(
        "lat,lon\n511800N,004500W\n51.3,-0.25\n513600N,004500W\n513600N,001500W\n-99,-99\n"
    )
    np.testing.assert_allclose(points.coordinates, SITES)


def test_both_signs_south_of_the_equator():
    points = read(
        "lat,lon\n33.45,70.66\n", minimax.load_region(shapely.box(-71, -34, -70, -33), crs=4326)
    )
    assert points.coordinates.tolist() == [[-70.66, -33.45]]
    assert kinds(points) == [TableNote.SIGN_ADDED] * 2


def test_a_slip_in_the_minutes_is_reported_however_short_the_table():
    with pytest.raises(InputError, match="row 4"):
        read("Lat,,Lon (W),\nDeg,Min,Deg,Min\n51,18,0,45\n51,81,0,15\n51,36,0,45\n")


def test_a_footnote_under_geometry_and_negative_numbers_in_brackets():
    assert_the_four(read(table("name,geom", lambda x, y: [f"POINT ({x} {y})"]) + ",see above\n"))
    assert_the_four(read(table("name,lat,lon", lambda x, y: [y, f"({-x})"])))


def test_a_pair_that_is_not_used_stays_as_it_is():
    points = read(table("name,x,y,hours", lambda x, y: [x, y, "8.30, 15.30"]))
    assert points.columns == {"name": NAMES, "hours": ["8.30, 15.30"] * 4}


def test_readings_in_aligned_columns():
    text = "Site name   Date       Lat   Lon   PM2.5\n"
    text += "Alder Road  2020-01-01 51.3  -0.75 9\nBirch       2020-01-01 51.3  -0.25 12\n"
    readings = read_readings(Source({"a.txt": text.encode()}), VALE, {}, None)
    assert (readings.stations.names, readings.values.tolist()) == (
        ("Alder Road", "Birch"),
        [[9, 12]],
    )


def test_lines_in_any_spelling_are_covered_alike():
    road = shapely.LineString([(-0.8, 51.25), (-0.2, 51.65)])
    radii = [
        network("plain.csv", cover={"name": ["A1"], "geom": [cell]}).radius
        for cell in (road.wkb_hex, shapely.to_geojson(road))
    ]
    assert radii == pytest.approx([network("plain.csv", cover=road).radius] * 2)
