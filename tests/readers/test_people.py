"""People as areas and as grids, beside closed forms and sums over every cell."""

import geopandas
import numpy as np
import pyproj
import pytest
import rasterio
import shapely

import minimax
from minimax import InputError, Source
from minimax.geo.quadtree import merged
from minimax.readers.people.read import read_population
from tests.common import geodesic_distances
from tests.samples import true_area, written, zipped

TRIANGLE = shapely.Polygon([(4, 50), (6, 50.3), (4.6, 51.6)])
STATIONS = [[4.5, 50.4], [5.2, 50.6]]
TODAY = minimax.evaluate(TRIANGLE, STATIONS, crs=4326)


def write_grid(path, values, crs, west, north, step, **options):
    values = np.array(values, ndmin=3)
    count, height, width = values.shape
    place = {"crs": crs, "transform": rasterio.Affine(step, 0, west, 0, -step, north)}
    with rasterio.open(
        path, "w", "GTiff", width, height, count, dtype=values.dtype, **place, **options
    ) as file:
        file.write(values)
    return path


def test_people_are_spread_evenly_and_cut_at_the_border():
    # Half of the area is the unit square, whose mean distance from its centre is known.
    areas = geopandas.GeoDataFrame({"pop": [1000]}, geometry=[shapely.box(0, 0, 2, 1)])
    served = minimax.service(minimax.evaluate("cube:2", [[0.5, 0.5]]), areas, within=0.4)
    assert served.people == pytest.approx(500)
    assert served.mean_distance == pytest.approx((np.sqrt(2) + np.arcsinh(1)) / 6, rel=1e-3)
    assert served.share_within == pytest.approx(np.pi * 0.4**2, rel=3e-3)
    assert "500 more people outside" in served.notes[-1]


def test_an_area_that_holds_the_whole_region_gives_its_share():
    country = shapely.box(0, 45, 12, 55)
    areas = geopandas.GeoDataFrame({"Einwohner": [1e6]}, geometry=[country], crs=4326)
    share = true_area(TRIANGLE) / true_area(country)
    assert minimax.service(TODAY, written("a.shp", areas)).people == pytest.approx(
        1e6 * share, rel=3e-3
    )


@pytest.mark.parametrize(
    ("crs", "west", "north", "step", "size"),
    [
        ("EPSG:4326", 3, 52, 0.01, 400),
        ("EPSG:4326", 3, 52, 0.0014, 2400),
        ("ESRI:54009", 2e5, 6.1e6, 1000, 350),
        ("EPSG:3035", 3.85e6, 3.25e6, 500, 700),
    ],
)
def test_a_grid_in_any_system_matches_a_sum_over_its_cells(tmp_path, crs, west, north, step, size):
    rng = np.random.default_rng(0)
    values = (rng.random((size, size)) * np.linspace(0, 9, size)).astype("float32")
    values[rng.random(values.shape) < 0.2] = -99999
    path = write_grid(tmp_path / "a.tif", values, crs, west, north, step, nodata=-99999, tiled=True)
    x, y = np.meshgrid(*(np.arange(size) + 0.5,) * 2)
    lon, lat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(
        west + step * x, north - step * y
    )
    counted = shapely.contains_xy(TRIANGLE, lon, lat) & (values > 0)
    some = slice(None, None, 1 + counted.sum() // 100_000)
    distances = geodesic_distances(np.c_[lon[counted], lat[counted]][some], STATIONS).min(axis=1)
    served = minimax.service(TODAY, path, within=20)
    assert served.people == pytest.approx(values[counted].sum(dtype=float), rel=3e-3)
    weights = values[counted][some]
    assert served.mean_distance == pytest.approx(np.average(distances, weights=weights), rel=5e-3)
    assert served.share_within == pytest.approx(
        np.average(distances <= 20, weights=weights), abs=5e-3
    )
    tally = served.notes[0].values
    assert tally["used"] == pytest.approx(counted.sum(), rel=0.02)


@pytest.mark.parametrize("west", [-180, 0])
@pytest.mark.parametrize("box", [(178, -18, 183, -15), (-2, 10, 3, 13)])
def test_a_world_grid_is_read_on_both_sides_of_its_seam(tmp_path, west, box):
    path = write_grid(tmp_path / "a.tif", np.ones((180, 360), "uint8"), "EPSG:4326", west, 90, 1)
    today = minimax.evaluate(shapely.box(*box), [box[:2]], crs=4326)
    upload = {"a.zip": zipped({"a.tif": path.read_bytes(), "about.txt": b"People"})}
    for source in path, upload:
        assert minimax.service(today, source).people == pytest.approx(15, rel=1e-2)


def test_bands_systems_and_limits(tmp_path, monkeypatch):
    ones = np.ones((40, 40))
    path = write_grid(tmp_path / "a.tif", [ones, 2 * ones], None, 3.85e6, 3.25e6, 10_000)
    with pytest.raises(InputError, match=r"1, 2\. The option for that is population_layer"):
        minimax.service(TODAY, path)
    with pytest.raises(InputError, match="population_crs"):
        minimax.service(minimax.evaluate("ohio", [[-83, 40]]), path, population_layer="2")
    whole = Source(path, layer="2", crs=3035)
    assert minimax.service(TODAY, whole).people == pytest.approx(true_area(TRIANGLE) / 50, rel=3e-3)
    monkeypatch.setattr("minimax.readers.grids.MAX_WINDOW_CELLS", 100)
    with pytest.raises(InputError, match=r"the limit is 100\. Use a coarser grid"):
        minimax.service(TODAY, whole)
    monkeypatch.undo()
    half = write_grid(tmp_path / "b.tif", ones, "EPSG:4326", 1, 53, 0.1)
    assert "covers only" in " ".join(minimax.service(TODAY, half).notes)
    with pytest.raises(InputError, match="does not reach"):
        minimax.service(TODAY, write_grid(tmp_path / "c.tif", ones, "EPSG:4326", 90, 53, 0.1))


def test_a_grid_opens_no_other_file(tmp_path):
    path = write_grid(tmp_path / "a.tif", np.ones((40, 40)), "EPSG:4326", 3, 53, 0.1)
    source = f"<SimpleSource><SourceFilename>{path}</SourceFilename></SimpleSource>"
    band = f"<VRTRasterBand>{source}</VRTRasterBand>"
    vrt = f'<VRTDataset rasterXSize="9" rasterYSize="9">{band}</VRTDataset>'
    for start in b"", b"II*\0":
        (tmp_path / "b.tif").write_bytes(start + vrt.encode())
        with pytest.raises(InputError):
            minimax.service(TODAY, tmp_path / "b.tif")
    with rasterio.open(path, "r+") as file:
        file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=str(tmp_path / "b.tif"))
    with pytest.raises(InputError, match="refers to another file"):
        minimax.service(TODAY, path)


def test_a_damaged_grid_gives_people_or_a_message(tmp_path):
    rng, refused = np.random.default_rng(0), 0
    path = write_grid(tmp_path / "a.tif", np.ones((8, 8), "uint8"), "EPSG:4326", 3, 53, 0.5)
    for trial in range(30):
        data = bytearray(path.read_bytes())
        data[rng.integers(4, len(data))] = rng.integers(256)
        try:
            upload = {"a.tif": bytes(data[: None if trial % 5 else rng.integers(5, len(data))])}
            assert read_population(Source(upload), TODAY.region).people.sum() >= 0
        except InputError:
            refused += 1
    assert refused


@pytest.mark.parametrize("most", [1, 10, 3000])
def test_merging_keeps_the_total_and_its_centre(most):
    rng = np.random.default_rng(most)
    xy, weights = rng.normal(size=(20_000, 2)).round(2), rng.random(20_000) + 0.01
    centres, totals = merged(xy, weights, most)
    assert most / 4 < len(centres) <= most and totals.sum() == pytest.approx(weights.sum())
    assert totals @ centres == pytest.approx(weights @ xy)


@pytest.mark.parametrize("blank", ["-99.999", "−99999", "(99999)", "99999-", "inf", "#DIV/0!"])
def test_a_placeholder_is_no_count_and_spoils_no_other(blank):
    text = f"x;y;people\n0.1;0.1;10.250\n0.2;0.2;{blank}\n0.3;0.3;75\n"
    people = read_population(Source({"a.csv": text.encode()}), minimax.load_region("cube:2"))
    assert people.people.tolist() == [10_250, 75]


def test_several_columns_are_spread_over_the_same_points():
    columns = {"all": [1000, 3000], "children": [400, None]}
    halves = [shapely.box(0, 0, 0.5, 1), shapely.box(0.5, 0, 1.5, 1)]
    areas, square = geopandas.GeoDataFrame(columns, geometry=halves), minimax.load_region("cube:2")
    people = read_population(Source(areas), square, ["all", "children"])
    for name, total, x in ("all", 2500, 0.55), ("children", 400, 0.25):
        counts = people.groups[name]
        assert (counts.sum(), counts @ people.coordinates[:, 0] / total) == pytest.approx(
            (total, x), rel=1e-3
        )
    assert "1 blank under 'children'" in people.notes[0]
