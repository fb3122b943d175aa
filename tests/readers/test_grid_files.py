"""Grids with empty cells, sidecars, unusual longitudes and in text, for people and for the air."""

from pathlib import Path

import numpy as np
import pytest
import rasterio
import rasterio.warp
import shapely

import minimax
from minimax import InputError, Source
from minimax.readers.air.surface import read_surface
from minimax.readers.formats.files import gather
from minimax.readers.formats.geotiff import open_tiff
from minimax.readers.people.read import read_population
from tests.readers.test_people import write_grid
from tests.samples import zipped

INPUTS = Path(__file__).parent / "inputs"
VALE = minimax.load_region(INPUTS / "vale.geojson")
#: Four cells in the vale. The last is to be marked as empty.
CELLS = np.array([[30, 40], [10, 77]], "float32")
VALID = np.array([[255, 255], [255, 0]], "uint8")
PLACE = "EPSG:4326", -0.7, 51.65, 0.2
CENTRES = np.array([[-0.6, 51.55], [-0.4, 51.55], [-0.6, 51.35], [-0.4, 51.35]])
HEADER = "ncols 2\nnrows 2\nxllcorner -0.7\nyllcorner 51.25\ncellsize 0.2\nNODATA_value 77\n"


def people(data, region=VALE):
    return read_population(Source(data), region).people.sum()


def auxiliary(path, band="", whole=""):
    text = f'<PAMDataset>{whole}<PAMRasterBand band="1">{band}</PAMRasterBand></PAMDataset>'
    Path(f"{path}.aux.xml").write_text(text)


def assert_three_cells(data):
    assert people(data) == pytest.approx(80)
    levels = read_surface(Source(data), VALE).at(CENTRES)
    np.testing.assert_allclose(levels, [30, 40, 10, np.nan])


@pytest.mark.parametrize(
    ("name", "region", "total"),
    [
        ("internal_mask.tif", "georgia", 5995),
        ("nodata_in_aux.tif", "georgia", 5995),
        ("fiji_west_of_180.tif", "fiji", 1612),
        ("history_tag.tif", "georgia", 14_671),
        ("people.asc", INPUTS / "vale.geojson", 10_000),
    ],
)
def test_totals_of_the_sample_grids(name, region, total):
    assert people(INPUTS / name, minimax.load_region(region)) == pytest.approx(total, rel=0.01)


@pytest.mark.parametrize("mark", ["internal", "msk", "alpha", "aux", "mask and no-data"])
def test_an_empty_cell_is_empty_however_it_is_marked_and_carried(tmp_path, mark):
    path = tmp_path / "a.tif"
    if mark == "alpha":
        write_grid(path, [CELLS, VALID.astype("float32")], *PLACE, alpha="YES")
    else:
        write_grid(path, CELLS, *PLACE, nodata=77 if mark == "mask and no-data" else None)
    if mark == "aux":
        auxiliary(path, "<NoDataValue>7.7E+01</NoDataValue>")
    elif mark != "alpha":
        with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=mark != "msk"), rasterio.open(path, "r+") as file:
            file.write_mask(VALID | 255 if mark == "mask and no-data" else VALID)
    files = {each.name: each.read_bytes() for each in tmp_path.iterdir()}
    assert len(files) == 1 + (mark in ("msk", "aux"))
    for data in path, gather(path), {"a.zip": zipped(files)}:
        assert_three_cells(data)


def test_an_aux_xml_gives_place_scale_unit_and_description(tmp_path):
    path = write_grid(tmp_path / "a.tif", CELLS * 2, None, 5, 5, 1, nodata=154)
    auxiliary(
        path,
        "<Description>NO2</Description><UnitType>ppb</UnitType><Scale>0.5</Scale>",
        "<SRS>EPSG:4326</SRS><GeoTransform>-0.7, 0.2, 0, 51.65, 0, -0.2</GeoTransform>",
    )
    assert_three_cells(path)
    with open_tiff("a.tif", path) as grid:
        assert (grid.units, grid.descriptions) == (["ppb"], ["NO2"])


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_a_world_file_places_a_bare_tiff(tmp_path):
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 2, 2, 1, dtype="uint8", nodata=77) as file:
        file.write(CELLS.astype("uint8"), 1)
    (tmp_path / "a.tfw").write_text("0.2\n0\n0\n-0.2\n-0.6\n51.55\n")
    assert_three_cells(tmp_path / "a.tif")


def test_sidecars_that_are_damaged_or_name_other_files_are_refused(tmp_path):
    path = write_grid(tmp_path / "a.tif", CELLS, *PLACE)
    auxiliary(path, "<NoDataValue>")
    with pytest.raises(InputError, match=r"beside a.tif is damaged"):
        people(path)
    auxiliary(path, whole=f"<SRS>+proj=longlat +nadgrids={tmp_path}/shift.gsb</SRS>")
    with pytest.raises(InputError, match="refers to another file"):
        people(path)
    auxiliary(path)
    source = f"<SimpleSource><SourceFilename>{path}</SourceFilename></SimpleSource>"
    Path(f"{path}.msk").write_text(
        '<VRTDataset rasterXSize="2" rasterYSize="2">'
        f'<VRTRasterBand dataType="Byte" band="1">{source}</VRTRasterBand></VRTDataset>'
    )
    with pytest.raises(InputError, match=r"a.tif.msk is damaged"):
        people(path)


def test_an_overview_is_not_the_grid(tmp_path):
    path = write_grid(tmp_path / "a.tif", CELLS, *PLACE, nodata=77)
    with rasterio.Env(TIFF_USE_OVR=True), rasterio.open(path, "r+") as file:
        file.build_overviews([2])
    assert_three_cells({each.name: each.read_bytes() for each in tmp_path.iterdir()})
    with pytest.raises(InputError, match=r"Give a.tif itself"):
        people(tmp_path / "a.tif.ovr")


@pytest.mark.parametrize(
    ("crs", "west", "north", "step"),
    [
        ("EPSG:4326", 179, -16, 1),
        ("EPSG:4326", -181, -16, 1),
        ("EPSG:4269", -181, -16, 1),
        ("EPSG:3857", 20_037_508 - 111_319, -1_804_723, 111_319),
        ("EPSG:3857", -20_037_508 - 111_319, -1_804_723, 111_319),
    ],
)
def test_a_grid_may_run_past_180_degrees_either_way(tmp_path, crs, west, north, step):
    region = minimax.load_region(shapely.box(178.5, -18.5, 181.5, -15.5), crs=4326)
    path = write_grid(tmp_path / "a.tif", CELLS, crs, west, north, step)
    assert people(path, region) == pytest.approx(CELLS.sum())
    surface = read_surface(Source(path), region)
    assert surface.at(np.array([[179.5, -16.5], [-179.5, -17.5]])).tolist() == [30, 77]


def test_a_grid_from_0_to_360_degrees(tmp_path):
    assert_three_cells(write_grid(tmp_path / "a.tif", CELLS, None, 359.3, 51.65, 0.2, nodata=77))


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "30 40\n10 77\n",
        HEADER.upper().replace("\n", "\r\n") + " 3e1\t40 10\r\n77\r\n\x1a",
        HEADER.replace("corner -0.7", "center -0.6").replace("corner 51.25", "center 51.35")
        + "30 40 10 77",
        HEADER.replace("cellsize 0.2", "dx 0.2\ndy 0.2") + "30 40\n10 nan\n",
        (HEADER + "30.0 40.0\n10.0 77.0\n").replace(".", ","),
    ],
)
def test_forms_of_an_ascii_grid(text):
    assert_three_cells({"a.txt": text.encode("utf-8-sig")})
    assert_three_cells({"a.zip": zipped({"a.asc": text.encode()})})


@pytest.mark.parametrize(
    "prj",
    [
        rasterio.CRS.from_epsg(32630).to_wkt(version="WKT1_ESRI"),
        "Projection UTM\nZone 30\nDatum WGS84\nUnits METERS\nParameters\n",
    ],
)
def test_an_ascii_grid_is_placed_by_its_prj(tmp_path, prj):
    text = "ncols 1\nnrows 1\nxllcenter 673700\nyllcenter 5702800\ncellsize 100\n12\n"
    (tmp_path / "a.asc").write_text(text)
    (tmp_path / "a.prj").write_text(prj)
    found = read_population(Source(tmp_path / "a.asc"), VALE)
    (x,), (y,) = rasterio.warp.transform("EPSG:32630", "EPSG:4326", [673_700], [5_702_800])
    assert np.average(found.coordinates, 0, found.people) == pytest.approx([x, y], abs=1e-5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + "30 40\n10\n", "3 values, but its header promises 4"),
        (HEADER + "30 many\n10 77\n", "'many' is not a number"),
        (HEADER + "1,030.5 40\n10 77\n", "both commas and points"),
        (HEADER.replace("cellsize 0.2\n", "") + "30 40\n10 77\n", "lacks 'cellsize'"),
        (HEADER.replace("51.25", "1e308") + "30 40\n10 77\n", "does not say where it lies"),
    ],
)
def test_a_faulty_ascii_grid_is_refused_with_its_fault(text, cause):
    with pytest.raises(InputError, match=cause):
        people({"a.asc": text.encode()})
