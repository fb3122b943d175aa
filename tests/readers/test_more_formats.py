"""MapInfo, file geodatabases, .poly, Parquet, a GeoPackage's log, and formats that are not read."""

import bz2
import gzip
import io
import json
import sqlite3
import struct
import sys
import tarfile
from contextlib import closing
from pathlib import Path

import geopandas
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyproj
import pytest
import shapely

import minimax
from minimax import InputError
from minimax.readers import limits
from minimax.readers.formats import parquet as parquet_reader
from minimax.readers.formats.contents import Contents, Upload
from minimax.text import listing
from tests.samples import EAST, FRAME, WEST, every_format, parquet, poly, true_area, written, zipped

INPUTS = Path(__file__).parent / "inputs"
VALE = INPUTS / "vale.geojson"
PLAIN = (INPUTS / "plain.csv").read_bytes()
BOTH = pytest.approx(true_area(WEST) + true_area(EAST), rel=1e-5)
STATIONS = geopandas.GeoDataFrame(
    {"name": ["Alder", "Birch", "Cedar", "Damson"], "population": [1e3, 2e3, 3e3, 4e3]},
    geometry=shapely.points([(-0.75, 51.3), (-0.25, 51.3), (-0.75, 51.6), (-0.25, 51.6)]),
    crs=4326,
)
FOUR_STATIONS = pytest.approx(24.094, abs=0.002)
read = minimax.load_region


def radius(sites, **options):
    return minimax.evaluate(VALE, sites, **options).radius


def noted(files, words):
    return any(words in note for note in read(files).notes)


def saved(files, folder):
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def as_parquet(table):
    buffer = io.BytesIO()
    pq.write_table(table, buffer)
    return {"a.parquet": buffer.getvalue()}


def with_geo(table, **column):
    geo = {"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB", **column}}}
    return as_parquet(table.replace_schema_metadata({"geo": json.dumps(geo)}))


def changed(kind, name, old, new):
    files = every_format()[kind]
    assert old in files[name]
    return files | {name: files[name].replace(old, new)}


@pytest.mark.parametrize(
    ("name", "area"),
    [
        ("vale.mif", 3093.66),
        ("vale.mid", 3093.66),
        ("vale_tab.zip", 3093.66),
        ("vale.gdb.zip", 3093.66),
        ("three_parts.poly", 929.10),
    ],
)
def test_the_area_of_a_file(name, area):
    assert read(INPUTS / name).area == pytest.approx(area, abs=0.01)


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        *(("tab", name) for name in ("a.tab", "a.dat", "a.map", "a.id")),
        ("geodatabase", "a.gdb"),
        ("geodatabase", "a.gdb/a00000001.gdbtable"),
    ],
)
def test_any_part_on_disk_brings_the_rest(kind, name, tmp_path):
    region = read(saved(every_format()[kind], tmp_path) / name)
    assert (region.name, region.area) == ("a", BOTH)


def test_the_files_of_a_geodatabase_may_be_uploaded_without_their_folder():
    upload = Upload({Path(n).name: data for n, data in every_format()["geodatabase"].items()})
    assert (upload.title, read(upload).area) == ("Geodatabase", BOTH)


@pytest.mark.parametrize("name", ["a.mif", "a.tab", "a.gdb", "a.parquet", "native.parquet"])
def test_stations_and_people_on_a_national_grid(name):
    frame = STATIONS.to_crs(27700)
    if name.endswith(".parquet"):
        files = parquet(frame, geometry_encoding="WKB" if name == "a.parquet" else "geoarrow")
    else:
        files = written(name, frame, driver="OpenFileGDB" if name == "a.gdb" else "MapInfo File")
    design = minimax.evaluate(VALE, files, population=files)
    assert design.radius == pytest.approx(24.094, abs=0.01)
    assert list(design.names) == list(STATIONS["name"])
    assert design.brief.population.people.sum() == 10_000


@pytest.mark.parametrize(
    ("kind", "lost", "message"),
    [
        ("tab", "a.map", r"missing: a\.map"),
        ("tab", "a.tab", r"a\.tab is missing"),
        ("mif", "a.mif", r"a\.mif is missing"),
        ("geodatabase", "a.gdb/a00000009.gdbtable", "lacks a00000009.gdbtable"),
        ("geodatabase", "a.gdb/a00000001.gdbtable", "whole folder"),
    ],
)
def test_a_missing_part_is_named(kind, lost, message):
    with pytest.raises(InputError, match=message):
        read({name: data for name, data in every_format()[kind].items() if name != lost})


def test_a_mif_needs_no_mid_but_may_not_disagree_with_it():
    mif, mid = (every_format()["mif"][name] for name in ("a.mif", "a.mid"))
    assert read({"a.mif": mif}).area == BOTH
    assert noted({"a.mif": mif}, "a.mid is missing")
    for files in (
        {"a.mif": mif[: mif.rindex(b"Region")], "a.mid": mid},
        {"a.mif": mif[: mif.rindex(b"-83.5")], "a.mid": mid},
        {"a.mif": mif, "a.mid": mid.splitlines(keepends=True)[0]},
    ):
        with pytest.raises(InputError, match="could not be read"):
            read(files)


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_a_mif_as_mapinfo_writes_it(ending):
    mif = """VERSION 450
Charset "WindowsCyrillic"
Delimiter ";"
Index 1
CoordSys Earth Projection 1, 104
  Bounds (-180, -90) (180, 90)
Transform 2, 1, 0, 0
Columns 2
  Имя Char(20)
  Площадь Decimal(8, 2)
Data

Rect -42 32 -41.75 33
    Pen (1,2,0)
none
"""
    texts = {"A.MIF": mif, "A.MID": '"Тверь";1.5\n"Ржев";2\n'}
    files = {name: text.replace("\n", ending).encode("cp1251") for name, text in texts.items()}
    region = read(files, where={"Имя": "Тверь"})
    assert region.area == pytest.approx(true_area(EAST), rel=1e-5)
    assert not noted(files, "encoding")


def test_a_tab_may_keep_its_columns_in_a_dbf():
    files = changed("tab", "a.tab", b"Type NATIVE", b'File "A.DBF"\n  Type DBF')
    files["a.tab"] = files["a.tab"].replace(b"(254)", b"(80)")
    files["a.dbf"] = every_format()["shapefile"]["a.dbf"]
    del files["a.dat"]
    assert read(files, where={"NAME": "Doña West"}).area == pytest.approx(true_area(WEST), rel=1e-5)


def test_copies_in_several_formats_are_read_once():
    files = every_format()["shapefile"] | every_format()["tab"] | every_format()["mif"]
    assert len(Contents.of_files({"a.zip": zipped(files)}).layers) == 1


def test_a_table_of_text_may_still_be_called_tab(tmp_path):
    saved({"a.tab": PLAIN.replace(b",", b"\t"), "a.dat": PLAIN, "a.id": b"1"}, tmp_path)
    assert radius(tmp_path / "a.tab") == radius(tmp_path / "a.dat") == FOUR_STATIONS


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ('Definition Table\n File "{}.tif"\n Type "RASTER"', "link to a picture"),
        ('Definition Table\n File "{}.shp"\n Type SHAPEFILE', "link to another file"),
        ('Open Table "{0}" Hide\nOpen Table "{0}" Hide\nCreate View a As', "view of other"),
        ('Definition Table\n File "{}.dbf"\n Type DBF\n Fields 1\n a Float ;', "never opened"),
        (
            "Definition Table\n Type NATIVE\n Fields 1\n Table Char (254) ;\n"
            'begin_metadata\n"\\IsSeamless" = "TRUE"\nend_metadata',
            "seamless",
        ),
    ],
)
def test_a_tab_leads_to_no_other_file(header, message, tmp_path):
    FRAME.to_file(tmp_path / "private.tab", driver="MapInfo File")
    FRAME.to_file(tmp_path / "private.shp")
    text = "!table\n!version 300\n\n" + header.format(tmp_path / "private")
    with pytest.raises(InputError, match=message):
        read(every_format()["tab"] | {"a.tab": text.encode()})


def test_no_part_of_a_new_format_is_taken_for_a_virtual_file(tmp_path):
    geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 1, 1)], crs=4326).to_file(tmp_path / "p.fgb")
    source = f"<OGRVRTLayer name='p'><SrcDataSource>{tmp_path}/p.fgb</SrcDataSource></OGRVRTLayer>"
    vrt = f"<OGRVRTDataSource>{source}</OGRVRTDataSource>".encode()
    for kind in "mif", "tab", "geodatabase", "geoparquet":
        files = every_format()[kind]
        for name in [name for name in files if "0000" not in name or "1.gdb" in name]:
            for data in vrt, files[name][:40] + b"\n" + vrt + b"\n" + files[name][40:]:
                try:
                    assert read(files | {name: data}).area == BOTH
                except InputError:
                    continue


def test_a_coordinate_system_that_names_a_file_is_never_resolved():
    table = "a.gdb/a00000009.gdbtable"
    old, new = (text.encode("utf-16-le") for text in ("GCS_WGS_1984", "+init=/a/b:1"))
    shifted = pyproj.CRS("+proj=longlat +ellps=clrk66 +nadgrids=private.gsb").to_json_dict()
    for files in (
        with_geo(pa.table({"geometry": [EAST.wkb]}), crs=shifted),
        changed("geodatabase", table, old, new),
        changed("geodatabase", "a.gdb/a00000004.gdbtable", b"GCS_WGS_1984", b"init&#61;a:1"),
    ):
        with pytest.raises(InputError, match="another file"):
            read(files)


def test_features_of_a_tab_may_not_share_a_shape():
    files = every_format()["tab"]
    with pytest.raises(InputError, match="does not match"):
        read(files | {"a.id": files["a.id"][:4] * 2})


def test_a_poly_with_an_island_in_a_lake():
    land, lake, island = (shapely.box(-k, 50 - k, k, 50 + k) for k in (0.5, 0.25, 0.125))
    expected = pytest.approx(true_area(land - lake) + true_area(island), rel=1e-5)
    rings = [("1", land), ("!lake", lake), ("an island", island)]
    for order in rings, rings[::-1], [rings[0], rings[2], rings[1]]:
        assert read(poly(*order)).area == expected
    data = poly(*rings, name="")["a.poly"]
    for form in data, data.replace(b"\n", b"\r\n\r\n"), data.decode().encode("utf-16"):
        assert read({"download.txt": form}).area == expected


def test_a_poly_may_leave_a_ring_open_but_not_be_cut_short():
    data = poly(("1", shapely.LineString(EAST.exterior.coords[:-1])))["a.poly"]
    assert read({"a.poly": data}).area == pytest.approx(true_area(EAST), rel=1e-5)
    with pytest.raises(InputError, match="cut short"):
        read({"a.poly": data.removesuffix(b"END\n")})


def test_parquet_with_nested_columns_and_no_stated_system():
    names = [{"primary": "West", "other": ["W"]}, {"primary": "East", "other": []}, None]
    table = pa.table({"names": names, "geometry": [WEST.wkb, EAST.wkb, None]})
    region = read(with_geo(table), where={"names.primary": "East"})
    assert region.area == pytest.approx(true_area(EAST), rel=1e-5)
    assert not noted(with_geo(table), "assumed")
    assert noted(with_geo(table, crs=None), "assumed")


def test_parquet_without_shapes_is_a_table():
    frame = pd.read_csv(io.BytesIO(PLAIN)).assign(seen=pd.Timestamp("2020-01-02"))
    files = as_parquet(pa.Table.from_pandas(frame))
    assert radius(files) == FOUR_STATIONS
    assert Contents.of_files(files).table().columns["seen"][0].startswith("2020-01-02")


def test_parquet_says_what_it_needs(monkeypatch):
    files = every_format()["geoparquet"]
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        read(files)


def test_parquet_is_bounded(monkeypatch):
    nested = struct.pack("<BII", 1, 7, 1) * 100_000 + EAST.wkb
    with pytest.raises(InputError, match="nested more than"):
        read(with_geo(pa.table({"geometry": [nested]})))
    monkeypatch.setattr(parquet_reader, "MAX_UNPACKED", 100_000)
    for column in "geometry", "name":
        with pytest.raises(InputError, match="holds more than"):
            read(with_geo(pa.table({"geometry": [EAST.wkb] * 500} | {column: [b"a" * 500] * 500})))
    monkeypatch.setattr(limits, "MAX_ROWS", 1)
    with pytest.raises(InputError, match="too large"):
        read(every_format()["geoparquet"])


def test_edits_in_a_geopackages_log_are_read_and_its_files_left_alone(tmp_path):
    FRAME.to_file(tmp_path / "a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("DELETE FROM a WHERE CODE = '009'")
        database.commit()
        files = {name: (tmp_path / name).read_bytes() for name in ("a.gpkg", "a.gpkg-wal")}
    east = pytest.approx(true_area(EAST), rel=1e-5)
    folder = saved(files, tmp_path / "open")
    for source in folder / "a.gpkg", files, {"a.zip": zipped(files | {"a.gpkg-shm": b"\0"})}:
        assert read(source).area == east
        assert noted(source, "edits were read")
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == files
    assert noted({"a.gpkg": files["a.gpkg"]}, "may be open")
    # Once it is closed, the file itself has the edit.
    assert read(tmp_path / "a.gpkg").area == east
    assert not noted(tmp_path / "a.gpkg", "-wal")


def _database(schema):
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute(f"CREATE TABLE {schema}")
        return database.serialize()


def _tar():
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    return buffer.getvalue()


REFUSED = [
    ("a.xml", (INPUTS / "vale.gml").read_bytes(), "GML.*QGIS"),
    ("a.txt", (INPUTS / "vale.dxf").read_bytes(), "DXF.*QGIS"),
    ("map", (INPUTS / "vale.osm").read_bytes(), "OpenStreetMap XML.*QGIS"),
    ("a.pbf", b"\0\0\0\r\n\tOSMHeader\x18", "OpenStreetMap PBF"),
    ("a", b"AC1032\0\0\0\0", "DWG"),
    ("a.mdb", b"\0\1\0\0Standard Jet DB\0", "personal geodatabase"),
    ("a", b"EXP  0 /HOME/A.E00\nARC  2\n", "E00"),
    ("a.qgz", zipped({"a.qgs": "<qgis/>", "a.qgd": _database("a (b)")}), "QGIS project"),
    ("a.aprx", zipped({"GISProject.json": "{}"}), "ArcGIS project"),
    ("a.lyrx", b'{"type": "CIMLayerDocument"}', "ArcGIS layer file"),
    ("a.sqlite", _database("geometry_columns (a)"), "SpatiaLite"),
    ("a.db", _database("tiles (zoom_level)"), "MBTiles"),
    ("a.pdf", b"%PDF-1.7", "PDF"),
    ("a.jpg", b"\xff\xd8\xff\xe0", "picture"),
    ("a.7z", b"7z\xbc\xaf\x27\x1c", "7z.*Unpack"),
    ("a.zip", b"Rar!\x1a\x07\0", "RAR"),
    ("a.tgz", _tar(), "tar archive"),
    ("a.csv.bz2", bz2.compress(PLAIN), "bzip2"),
    ("a", gzip.compress(b"X\n\0\0\0\3\0\4"), "R data.*st_write"),
    ("a", b"GRIB\0\0\0\2", "GRIB.*GeoTIFF"),
    ("a.hdf", b"\x0e\x03\x13\x01", "HDF4"),
    ("a.ods", zipped({"content.xml": "<office:document-content/>"}), "OpenDocument"),
    ("a.geojson", b'<?xml version="1.0"?>\n<ows:ExceptionReport >', "server's error"),
    ("a.zip", zipped({"a.pdf": "%PDF", "a.gml": "<a/>", "read me.txt": "Roads, 2020"}), "GML"),
]


@pytest.mark.parametrize(("name", "data", "message"), REFUSED, ids=[row[2] for row in REFUSED])
def test_another_format_is_refused_by_its_name(name, data, message):
    with pytest.raises(InputError, match=f"seems to be .*{message}"):
        read({name: data})


@pytest.mark.parametrize("first", ["GRIB_id", "BM", "PAR1", "LASF", "EXP 0", "version 2 of", "END"])
def test_a_table_that_begins_like_another_format_is_read(first):
    rows = [f"{first if n == 0 else n},{row}" for n, row in enumerate(PLAIN.decode().split())]
    assert list(Contents.of_files({"a": "\n".join(rows).encode()}).table().lines) == [2, 3, 4, 5]


def test_data_that_are_passed_over_get_a_note_and_a_manual_gets_none():
    files = every_format()["shapefile"] | {"a.pdf": b"%PDF", "a.qgz": zipped({"a": "a"})}
    files["a.shp.iso.xml"] = b'<gmi:MI_Metadata xmlns:gml="http://www.opengis.net/gml/3.2"/>'
    assert not noted(files, "Left out")
    assert noted(files | {"roads.dxf": b"0\nSECTION\n"}, "Left out roads.dxf")


def test_the_one_table_with_coordinates_in_an_archive_is_taken():
    design = minimax.evaluate(VALE, next(INPUTS.glob("transit_feed_*.zip")))
    assert design.radius == FOUR_STATIONS
    assert any("stops.txt, the only one of 3" in note for note in design.notes)
    for others in (
        {"fields.csv": "field,meaning\nlatitude,degrees north\nlongitude,degrees east\n"},
        {"data/counts.csv": "name,count\nAlder,3\n", "licence.txt": "Free"},
        {"datapackage.json": '{"resources": [{"path": "sites.csv"}]}'},
    ):
        assert radius({"a.zip": zipped(others | {"sites.csv": PLAIN})}) == FOUR_STATIONS


def test_two_usable_tables_are_offered_under_names_that_differ_and_work():
    three = PLAIN[: PLAIN.index(b"Damson")]
    files = {"x" * 80 + ".zip": zipped({"2020/sites.csv": three, "2021/sites.csv": PLAIN})}
    for layer in None, "sites.csv":
        with pytest.raises(InputError, match=r"layer: 2020/sites\.csv, 2021/sites\.csv\."):
            radius(minimax.Source(files, layer=layer))
    assert radius(minimax.Source(files, layer="2021/sites.csv")) == FOUR_STATIONS


@pytest.mark.parametrize("at", [0, 50, 100])
def test_long_names_are_never_cut_to_the_same_text(at):
    names = ["x" * at + year + "x" * (100 - at) for year in ("2020", "2025")]
    assert len(set(listing(names).split(", "))) == 2
