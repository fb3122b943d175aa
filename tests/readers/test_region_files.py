"""Region files as they really come."""

import json
import sqlite3

import geopandas
import numpy as np
import pyproj
import pytest
import shapely

import minimax
from minimax import InputError
from minimax.model.outlines import drawn_region
from minimax.writers.export import encode_region
from tests.samples import EAST, FRAME, WEST, every_format, geojson, true_area, written, zipped

BOTH = true_area(WEST | EAST)
RING = list(EAST.exterior.coords)


def read(files, **options):
    return minimax.load_region(files, **options)


def noted(region, words):
    return any(words in note for note in region.notes)


@pytest.mark.parametrize("kind", every_format())
def test_every_format_gives_the_union_or_a_feature(kind):
    files = every_format()[kind]
    assert read(files).area == pytest.approx(BOTH, rel=1e-5)
    assert read(files).parts == 1
    if kind not in ("wkt", "poly"):
        west = read(files, where={"name": "doña west"})
        assert (west.name, west.area) == ("Doña West", pytest.approx(true_area(WEST), rel=1e-5))


@pytest.mark.parametrize("kind", ["geojson", "esri", "kml", "wkt"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_other_encodings_and_line_ends(kind, encoding):
    ((name, data),) = every_format()[kind].items()
    text = data.decode().replace("\n", "\r\n")
    assert read({name.upper(): text.encode(encoding)}).area == pytest.approx(BOTH, rel=1e-5)


def test_a_shapefile_on_disk_brings_its_parts(cli, tmp_path):
    FRAME.to_file(tmp_path / "a.shp")
    found = cli("region", tmp_path / "a.shp", "--where", "CODE=9", "--json").json
    assert found["area"] == pytest.approx(true_area(WEST), rel=1e-5)
    assert (
        "Did you mean Doña West"
        in cli("region", tmp_path / "a.shp", "--where", "NAME=Dona Wst").err
    )
    assert "NAME, CODE" in cli("region", tmp_path / "a.shp", "--where", "STATE=GA").err


def test_a_lone_shp_names_what_is_missing():
    with pytest.raises(InputError, match=r"a\.shx, a\.dbf, a\.prj"):
        read({"a.shp": every_format()["shapefile"]["a.shp"]})
    with pytest.raises(InputError, match=r"a\.shp is missing"):
        read({"a.dbf": every_format()["shapefile"]["a.dbf"]})


def test_layers_are_picked_by_name_and_empty_ones_passed_over(tmp_path):
    path = tmp_path / "a.gpkg"
    FRAME[:0].to_file(path, layer="empty")
    FRAME[:1].to_file(path, layer="west")
    FRAME[1:].to_crs(3857).to_file(path, layer="east")
    assert minimax.load_region(path).area == pytest.approx(BOTH, rel=1e-5)
    assert minimax.load_region(path, layer="East").area == pytest.approx(true_area(EAST), rel=1e-5)
    with pytest.raises(InputError, match="east, west"):
        minimax.load_region(path, layer="north")


def test_kml_with_an_empty_folder_points_lines_and_heights():
    ring = " ".join(f"{x}, {y},12" for x, y in RING)
    text = f"""<kml xsi:schemaLocation="x"><Document><Folder><name>Empty</name></Folder><Folder>
        <Placemark><Point><coordinates>0,0</coordinates></Point></Placemark>
        <Placemark><LineString><coordinates>1,1 2,2 3,1</coordinates></LineString></Placemark>
        <Placemark><MultiGeometry><Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}
        </coordinates></LinearRing></outerBoundaryIs></Polygon></MultiGeometry></Placemark>
        </Folder></Document></kml>"""
    region = read({"a.kml": text.encode()})
    assert region.area == pytest.approx(true_area(EAST), rel=1e-5)
    assert noted(region, "Left out 2 with only points or lines")


@pytest.mark.parametrize(
    ("files", "note"),
    [
        (geojson(shapely.LineString(RING)), "closed line"),
        (geojson(shapely.LineString(RING[:3]), shapely.LineString(RING[2:])), "closed line"),
        (geojson(shapely.LineString(RING[:-1])), "open line"),
        (geojson({"type": "Polygon", "coordinates": [RING[:-1]]}), "Closed a ring"),
        ({"a.wkt": b"POLYGON ((-84 32, -83.5 32, -83.5 33, -84 33))"}, "Closed a ring"),
        (geojson(EAST, shapely.force_3d(EAST, 300)), "overlap"),
        ({"a.wkt": EAST.wkt.encode()}, "longitude and latitude were assumed"),
    ],
)
def test_what_is_mended_or_assumed_is_said(files, note):
    region = read(files)
    assert region.area == pytest.approx(true_area(EAST), rel=1e-5)
    assert noted(region, note)


def test_a_table_of_vertices():
    text = "lat;lon\n" + "".join(f"{y};{x}\n".replace(".", ",") for x, y in RING)
    assert read({"a.csv": text.encode()}).area == pytest.approx(true_area(EAST), rel=1e-5)


def test_a_bow_tie_keeps_both_wings():
    region = read(geojson(shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])), crs="none")
    assert (region.area, region.parts) == (pytest.approx(2), 2)
    assert noted(region, "Repaired 1")


@pytest.mark.parametrize(
    ("code", "shape"), [(2240, WEST), (27700, shapely.box(-2, 52, -1, 53)), (3857, EAST)]
)
def test_projected_coordinates(code, shape):
    frame = geopandas.GeoDataFrame(geometry=[shapely.segmentize(shape, 0.02)], crs=4326).to_crs(
        code
    )
    stated = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
    expected = pytest.approx(true_area(shape), rel=1e-4)
    assert read(geojson(frame.geometry[0], crs=stated)).area == expected
    assert read(written("a.shp", frame)).area == expected
    assert minimax.load_region(frame).area == expected

    bare = geojson(frame.geometry[0])
    without_prj = {name: data for name, data in written("a.shp", frame).items() if name != "a.prj"}
    undefined = 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]'
    for files in (
        bare,
        without_prj,
        written("a.gpkg", frame.set_crs(undefined, allow_override=True)),
    ):
        with pytest.raises(InputError, match="cannot be longitude and latitude") as caught:
            read(files)
        assert caught.value.field == "crs"
        assert read(files, crs=code).area == expected
    assert read(bare, crs="none").area == pytest.approx(frame.area[0])


def test_an_esri_code_and_a_null_one():
    content = json.loads(every_format()["esri"]["a.json"]) | {"spatialReference": {"wkid": None}}
    assert noted(read({"a.json": json.dumps(content).encode()}), "assumed")
    rings = [shapely.get_coordinates(FRAME.to_crs(3857).geometry[1]).tolist()]
    content = {"rings": rings, "spatialReference": {"wkid": 102100}}
    area = read({"a.json": json.dumps(content).encode()}).area
    assert area == pytest.approx(true_area(EAST), rel=1e-5)


@pytest.mark.parametrize(
    "shape",
    [
        shapely.box(178, -18, 183, -15),
        shapely.Polygon([(178, -18), (-177, -18), (-177, -15), (178, -15)]),
        shapely.box(178, -18, 180, -15) | shapely.box(-180, -18, -177, -15),
    ],
)
def test_across_180_split_or_not(shape):
    region = read(geojson(shape))
    assert region.area == pytest.approx(true_area(shapely.box(0, -18, 5, -15)), rel=1e-5)
    assert region.parts == 1


@pytest.mark.parametrize(
    "shape",
    [
        shapely.box(-180, 75, 180, 90),
        shapely.box(-180, -90, 180, -75),
        shapely.Polygon([(x, 75) for x in range(-170, 180, 40)]),
    ],
)
def test_round_a_pole(shape):
    region = read(geojson(shape))
    assert region.area == pytest.approx(4 * true_area(shapely.box(0, 75, 90, 90)), rel=1e-5)
    assert (
        region.parts,
        shapely.get_num_interior_rings(
            region.outline.geoms[0]
            if region.outline.geom_type == "MultiPolygon"
            else region.outline
        ),
    ) == (1, 0)
    assert abs(minimax.design(region, 1, effort="quick").sites[0, 1]) == pytest.approx(90, abs=1e-3)


def test_the_whole_world_is_refused_with_the_reason():
    with pytest.raises(InputError, match="too large"):
        read(geojson(shapely.box(-180, -90, 180, 90)))


def test_an_archive_with_no_map():
    with pytest.raises(InputError, match="GeoJSON"):
        read({"a.zip": zipped({"a.png": b"\x89PNG", "b.pdf": b"%PDF"})})


def test_a_drawn_region_with_a_hole_across_180():
    part = np.array([[178.0, -18], [-177, -18], [-177, -15], [178, -15]])
    hole = np.array([[-179.0, -17], [-178, -17], [-178, -16], [-179, -16]])
    region = drawn_region([part], [hole], minimax.load_region("fiji"))
    expected = true_area(shapely.box(0, -18, 5, -15) - shapely.box(1, -17, 2, -16))
    assert region.area == pytest.approx(expected, rel=1e-5)


def test_an_exported_plane_loads_back_as_a_plane():
    region = read({"a.geojson": encode_region(minimax.load_region("simplex:2"))})
    assert (region.unit, region.area) == (None, pytest.approx(0.5))


def test_hairlines_between_features_are_closed_but_true_holes_and_straits_stay():
    def region(*shapes):
        return minimax.load_region(geopandas.GeoSeries(shapes, crs=32617).translate(5e5, 37e5))

    west, east = shapely.box(0, 0, 5000, 9000), shapely.box(5000, 0, 9000, 9000)
    sliver, pond = shapely.box(5000, 100, 5012, 4000), shapely.box(100, 100, 112, 4000)
    park = shapely.box(5000, 5000, 5300, 6000)
    mended = region(west - pond, east - sliver - park)
    assert shapely.get_num_interior_rings(shapely.get_parts(mended.outline)).tolist() == [2]
    assert mended.area == pytest.approx(region(west | east).area - 0.3468, abs=1e-3)
    assert noted(mended, "Closed 1 hairline gap")
    for gap, parts in (2, 1), (40, 2):
        assert region(west, shapely.box(5000 + gap, 0, 9000, 9000)).parts == parts
    assert not noted(region(west, east), "hairline")


@pytest.mark.parametrize(
    ("name", "encoding", "declared", "note"),
    [
        ("Doña", "utf-8", "65001", False),
        ("Doña", "utf-8", "1252", True),
        ("Doña", "cp1252", "UTF-8", True),
        ("Doña", "latin-1", "88591", False),
        ("Москва", "cp1251", "ANSI 1251", False),
        ("東京都", "cp932", "932", False),
    ],
)
def test_names_in_a_shapefile_whatever_its_cpg_says(name, encoding, declared, note):
    files = written("a.shp", FRAME[:1].assign(NAME="x" * 12))
    files["a.dbf"] = files["a.dbf"].replace(b"x" * 12, name.encode(encoding).ljust(12))
    region = read(files | {"a.cpg": declared.encode()}, where="CODE=9")
    assert (region.name, noted(region, "encoding")) == (name, note)


def test_heights_on_a_geoid_grid_are_ignored_and_a_linked_system_yields_to_a_given_one():
    grid = 'VERT_DATUM["x",2005,EXTENSION["PROJ4_GRIDS","g2012a_conus.gtx"]],UNIT["metre",1]'
    plain = pyproj.CRS(26917).to_wkt("WKT1_GDAL")
    compound = f'COMPD_CS["both",{plain},VERT_CS["NAVD88",{grid}]]'
    frame = FRAME.segmentize(0.01).to_crs(26917).to_frame("geometry")
    files = written("a.shp", frame)
    assert read(files | {"a.prj": compound.encode()}).area == pytest.approx(BOTH, rel=1e-5)
    for name in "a.gpkg", "a.fgb":
        layered = written(name, frame.set_crs(compound, allow_override=True))
        assert read(layered).area == pytest.approx(BOTH, rel=1e-5)
    linked = files | {"a.prj": b"+proj=utm +zone=17 +nadgrids=mine.gsb"}
    with pytest.raises(InputError, match=r"another file.*option for that is crs"):
        read(linked)
    assert read(linked, crs=26917).area == pytest.approx(BOTH, rel=1e-5)


def test_a_track_in_pieces_is_an_outline():
    tracks = "".join(
        f"<gx:Track>{''.join(f'<gx:coord>{x} {y} 0</gx:coord>' for x, y in piece)}</gx:Track>"
        for piece in (RING[:3], RING[2:])
    )
    text = f"<kml><Placemark><gx:MultiTrack>{tracks}</gx:MultiTrack></Placemark></kml>"
    assert read({"a.kml": text.encode()}).area == pytest.approx(true_area(EAST), rel=1e-5)


def test_a_kmz_says_when_it_links_to_more_than_it_holds():
    links = "".join(
        f"<NetworkLink><Link><href>{to}</href></Link></NetworkLink>" for to in ("b.kml", "../c.kml")
    )
    members = {"doc.kml": f"<kml>{links}</kml>", "b.kml": every_format()["kml"]["a.kml"]}
    assert noted(read({"a.kmz": zipped(members)}), "1 link to data outside it")


def test_a_geopackage_opens_where_its_schema_cannot_be_written(monkeypatch):
    """SQLite's defensive mode, which Python 3.11 cannot switch on, ignores this pragma."""
    connect = sqlite3.connect

    def defensive(*arguments, **options):
        database = connect(*arguments, **options)
        database.set_authorizer(
            lambda _, name, *rest: sqlite3.SQLITE_IGNORE if name == "writable_schema" else 0
        )
        return database

    monkeypatch.setattr(sqlite3, "connect", defensive)
    assert read(every_format()["geopackage"]).area == pytest.approx(BOTH, rel=1e-5)
