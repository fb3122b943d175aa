import io
import json
import zipfile

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pyproj
import pytest
import shapely

from minimax import InputError, Source, load_region
from minimax.model.note_kinds import CoordinateNote, FileNote
from minimax.readers import limits
from minimax.readers.areas.vertices import read_vertices
from minimax.readers.points.read import read_points
from minimax.readers.tables.coordinates import angle
from minimax.readers.tables.read import read_table
from tests.common import geodesic_distances
from tests.samples import written

CLEAN = "name,code,lat,lon\nCañón,009,33.75,-84.39\nMacon,010,32.8,-83.6\nRome,011,34.25,-85.2\n"
SITES = [[-84.39, 33.75], [-83.6, 32.8], [-85.2, 34.25]]
NAMES = ("Cañón", "Macon", "Rome")


def read(content, region="georgia", **options):
    data = content.encode() if isinstance(content, str) else content
    return read_points(Source({"sites.csv": data}, **options), load_region(region))


def vertices(name, data):
    return read_vertices(name, read_table(name, data))


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet["B"]:
            cell.number_format = "000"
    book.save(file)
    return file.getvalue()


BOOK = workbook(
    About=[["Latitude", "Longitude"]],
    Sites=[
        ["Our stations"],
        [],
        ["name", "code", "lat", "lon"],
        *([NAMES[i], 9 + i, lat, lon] for i, (lon, lat) in enumerate(SITES)),
    ],
)
SPELLINGS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    **{repr(mark): CLEAN.replace(",", mark) for mark in ("\t", "|", ";", ", ", "  ")},
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r", "\r\n", ",,\n", "\n,,,\n\n")},
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Stations by latitude, longitude\nMade,2020\n\n" + CLEAN + "Source: EPA\n",
    "repeated header": CLEAN + CLEAN,
    "row of units": CLEAN.replace("lon\n", "lon\n,,degrees_north,degrees_east\n"),
    "long names": CLEAN.replace("lat,lon", "SITE_LATITUDE,decimalLongitude"),
    "german": CLEAN.replace("lat,lon", "Breite,Länge"),
    "west in the header": CLEAN.replace("lon", "Longitude (°W)").replace("-", ""),
    "x and y": CLEAN.replace("lat,lon", "Y,X"),
    "compass": CLEAN.replace("33.75,-84.39", "33.75 N,84°23'24\"W"),
    "trailing minus": CLEAN.replace("-84.39", "84.39-"),
    "row of means": CLEAN + "Average,,33.6,-84.4\n",
    "stray byte": CLEAN.encode().replace(b"name", b"\xff\nname"),
    "0 to 360": CLEAN.replace("-84.39", "275.61"),
    "guarded code": CLEAN.replace("009", '="009"'),
    "workbook": BOOK,
    "ouest": CLEAN.replace("-84.39", "84.39 O"),
    "degrees and side": CLEAN.replace("lon\n", "lon,side\n")
    .replace("-", "")
    .replace("9\n", "9,W\n")
    .replace("6\n", "6,W\n")
    .replace("2\n", "2,W\n"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_clean_result(spelling):
    points = read(SPELLINGS[spelling])
    np.testing.assert_allclose(points.coordinates, SITES, rtol=1e-14)
    assert points.names == NAMES
    assert points.columns["code"] == ["009", "010", "011"]


@pytest.mark.parametrize(
    "text",
    ["−84,39", "W 84.39", "84.39° west", "84 23 24 W", "-84:23:24", "84º23.4′W", "-84d23m24s"],
)
def test_angles(text):
    assert angle(text, "longitude") == pytest.approx(-84.39, abs=1e-12)


@pytest.mark.parametrize(
    ("content", "message", "field"),
    [
        ("", "empty", None),
        ("lat,lon\n", "no rows", None),
        ("lat,lon\n0,0\n,\n", "No row has usable", None),
        ("a,b\n3.7,-8.3\n", "not found.*'a', 'b'", "columns"),
        ("lat,lon,lat\n33,-84,34\n", "could each be", "columns"),
        ("lon,lat\n33.7,-84.3\n33.8,-84\n-84,33\n", "swapped", "columns"),
        ("lon,lat\n33.7,-122.3\n", "swapped", None),
        ("lon,lat\n33.7 N,84.3 W\n", "swapped", None),
        ("x,y\n741000,9737000\n", "coordinate system", "crs"),
        ("lat,lon\n33,-84\n3x.7,-84\n", "row 3, '3x.7' under 'lat'", None),
        ("lat,lon\n33 75 00,-84\n", "minutes", None),
        ("lat,lon\n-33 N,-84\n", "contradicts", None),
        ("lat,lon\n33,7,-84,3\n", "Row 2 .* 4 cells", None),
        ('lat,lon,name\n33,-84,"A\n32,-83,B\n', "row 2 .* quotation mark", None),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as", None),
    ],
)
def test_mistakes_are_named(content, message, field):
    with pytest.raises(InputError, match=message) as caught:
        read(content)
    assert caught.value.field == field


def test_columns_can_be_chosen():
    assert read(CLEAN.replace("lat,lon", "up,across")).coordinates.tolist() == SITES
    with pytest.raises(InputError) as caught:
        read(CLEAN.replace("lat,lon", "up,across"), "france")
    assert list(caught.value.choices) == ["name", "code", "up", "across"]
    chosen = read(CLEAN.replace("lat,lon", "up,across"), columns="Across,UP")
    assert chosen.coordinates.tolist() == SITES


def test_rows_are_filtered_merged_and_dropped_with_counts():
    text = CLEAN + "Again,009,33.750,-84.39\nZero,009,0,0\nBlank,009,,\nBlank,009,NA,-84\n"
    points = read(text, where={"CODE": "9"})
    assert (points.coordinates.tolist(), points.names) == (SITES[:1], NAMES[:1])
    assert points.account == (
        "Sites: used 1 of 7 rows. Left out 2 by the filter; "
        "2 with no coordinates (first at row 7); "
        "1 with a placeholder for coordinates, such as 0, 0 or -999 (first at row 6); "
        "1 at the same place as another.",
    )


@pytest.mark.parametrize(("row", "doubt"), [("-84,33", "swapped"), ("33,84", "sign")])
def test_one_doubtful_row_is_pointed_out(row, doubt):
    notes = read(f"{CLEAN}Odd,012,{row}\n").notes
    assert any(doubt in note and "row 5" in note for note in notes)


def test_the_region_settles_the_order_without_a_header():
    for rows in (SITES, np.fliplr(SITES)):
        text = "".join(f"{i},{a},{b}\n" for i, (a, b) in enumerate(rows))
        assert read(text).coordinates.tolist() == SITES
    with pytest.raises(InputError, match="either column"):
        read("30.5,30.6\n30.1,30.9\n", load_region(shapely.box(30, 30, 31, 31), crs=4326))


def test_airnow_needs_no_header():
    row = "13223|O3|0003|Yorkville|Inactive|GA1|DNR|R4|33.9|-85.0|0.0|-5.00|US|||1|A, B|13|GA|1|P||"
    other = row.replace("Inactive", "Active").replace("33.9", "34.9").replace("Yorkville", "Rome")
    points = read(f"{row}\n{other}\n{other.replace('O3', 'CO')}\n")
    assert (points.coordinates.tolist(), points.names) == ([[-85, 34.9]], ("Rome",))
    assert "Left out 1 marked as closed in the column 'status'" in points.account[0]


def test_epa_datums_and_codes():
    points = read(
        "State Code,County Code,Site Num,Latitude,Longitude,Datum,Parameter Name\n"
        "13,009,0001,33,-84,NAD27,Ozone\n13,021,0001,32,-83,NAD83,Ozone\n"
    )
    assert points.names == ("13-009-0001", "13-021-0001")
    assert 0.005 < geodesic_distances(points.coordinates, [[-84, 33]])[0, 0] < 0.05
    assert points.coordinates[1].tolist() == [-83, 32]


def test_projected_coordinates_with_thousands_marks():
    x, y = pyproj.Transformer.from_crs(4326, 32617, always_xy=True).transform(*SITES[0])
    text = f"Easting;Northing\n{x:,.3f};{y:,.3f}\n"
    for spelled in (text, text.translate(str.maketrans(",.", ".,"))):
        np.testing.assert_allclose(read(spelled, crs=32617).coordinates, SITES[:1], atol=1e-7)


def test_a_plane_keeps_its_origin_and_does_not_guess_at_commas():
    assert read("x;y\n0;0\n1,234;0,5\n", "cube:2").coordinates.tolist() == [[0, 0], [1.234, 0.5]]
    with pytest.raises(InputError, match="thousands"):
        read("x;y\n1,234;2\n", "cube:2")


def test_objects():
    frame = pd.DataFrame(SITES, columns=["lon", "lat"]).assign(name=NAMES)
    shapes = shapely.points(SITES)
    layer = geopandas.GeoDataFrame(frame[["name"]], geometry=shapes, crs=4326).to_crs(3857)
    georgia = load_region("georgia")
    for source in (frame, layer, layer.geometry, list(shapes), shapely.multipoints(shapes), SITES):
        np.testing.assert_allclose(read_points(Source(source), georgia).coordinates, SITES)
    assert read_points(Source(layer, where={"name": "rome"}), georgia).names == ("Rome",)
    assert len(read_points(Source([[0, 0], [0, 0]]), georgia).coordinates) == 2
    for bad in ([], [[1, 2, 3]], [[1, np.nan]], [[1], [1, 2]], None):
        with pytest.raises(InputError):
            read_points(Source(bad), georgia)


def test_points_among_other_shapes():
    shapes = [shapely.box(-85, 32, -84, 33), *shapely.points(SITES)]
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shape.__geo_interface__}
        for name, shape in zip(("Box", *NAMES), shapes, strict=True)
    ]
    content = json.dumps({"type": "FeatureCollection", "features": features}).encode()
    points = read_points(Source({"mixed.geojson": content}), load_region("georgia"))
    assert (points.coordinates.tolist(), points.names) == (SITES, NAMES)
    text = "name,WKT\n" + "".join(f'A,"{shape.wkt}"\n' for shape in shapes)
    assert read(text).coordinates.tolist() == SITES


def test_vertices():
    corners = [(0, 0), (2, 0), (2, 1), (0, 0)]
    rows = [(part, x + 5 * part, y + 1) for part in (0, 1) for x, y in corners]
    text = "id,part,lon,lat\n" + "".join(f"{i},{p},{x},{y}\n" for i, (p, x, y) in enumerate(rows))
    layer = vertices("outline.csv", text.encode())
    assert [line.is_closed for line in layer.shapes] == [True, True]
    assert layer.crs.is_geographic
    layer = vertices("floor.csv", b"x,y\n0,0\n2,0\n2,1\n")
    assert (layer.shapes[0].length, layer.crs) == (3, None)
    layer = vertices("a.csv", b'lat,lon,shape\n1,1,"POLYGON ((0 0, 2 0, 2 1, 0 0))"\n')
    assert layer.shapes[0].area == 1


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    for content in (CLEAN, BOOK):
        with pytest.raises(InputError, match="too large"):
            read(content)


def damage(data, rng):
    data, at = bytearray(data), rng.integers(len(data))
    if rng.random() < 0.3:
        return bytes(data[:at])
    for at in rng.integers(len(data), size=rng.integers(1, 4)):
        alphabet = list(b"0123456789,;|\t\n\r\"'.-eNSW \0\xff<>") if rng.random() < 0.8 else 256
        data[at : at + rng.integers(3)] = bytes([rng.choice(alphabet)])
    return bytes(data)


def damage_inside(data, rng):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        victim = rng.choice([name for name in old.namelist() if name.startswith("xl/")])
        for name in old.namelist():
            new.writestr(name, damage(old.read(name), rng) if name == victim else old.read(name))
    return file.getvalue()


@pytest.mark.parametrize("seed", range(2))
def test_damaged_tables_give_a_result_or_a_message(seed):
    rng, refused = np.random.default_rng(seed), 0
    clean = [text if isinstance(text, bytes) else text.encode() for text in SPELLINGS.values()]
    clean += [b"33.7,-84.3\n32.5,-83.1\n", b'id,wkt\n1,"POINT (-84 33)"\n2,"POINT (-83 32)"\n']
    cases = [damage(data, rng) for data in clean * 8]
    cases += [damage_inside(BOOK, rng) for _ in range(15)]
    for data in cases:
        try:
            points = read(data)
            assert np.all(np.abs(points.coordinates) <= [180, 90])
            assert len(points.names) == len(points.coordinates) > 0
        except InputError:
            refused += 1
        try:
            assert len(vertices("outline.csv", data).shapes)
        except InputError:
            refused += 1
    assert 0 < refused < 2 * len(cases)


def test_the_letter_o_is_east_where_the_region_says_so():
    points = read("name,lat,lon\nA,48°08'N,11°35'O\n", "germany")
    assert points.coordinates[0] == pytest.approx([11.583, 48.133], abs=1e-3)


def test_a_datum_is_shifted_once_and_only_said_to_be_if_it_was():
    frame = geopandas.GeoDataFrame(
        {"Datum": ["NAD27"]}, geometry=[shapely.Point(-84, 33)], crs=4267
    )
    once = pyproj.Transformer.from_crs(4267, 4326, always_xy=True).transform(-84, 33)
    layer = read_points(Source(written("a.shp", frame)), load_region("georgia"))
    assert layer.coordinates[0] == pytest.approx(once, abs=1e-9)
    abroad = read("lon,lat,datum\n2,47,NAD27\n", "france")
    assert abroad.coordinates.tolist() == [[2, 47]]
    assert [note.kind for note in abroad.notes] == [CoordinateNote.DATUM_NOT_SHIFTED]


def test_a_filter_finds_one_of_a_records_several_values():
    results = [
        {"name": name, "lon": lon, "lat": lat, "sensors": [{"parameter": p} for p in measured]}
        for name, (lon, lat), measured in zip(
            NAMES, SITES, [["o3", "pm25"], ["o3"], ["pm25"]], strict=True
        )
    ]
    content = json.dumps({"meta": {"found": ">3"}, "results": results})
    points = read(content, where="sensors.parameter=pm25")
    assert (points.names, points.notes[0].kind) == (NAMES[::2], FileNote.CUT_SHORT_BY_SERVER)
