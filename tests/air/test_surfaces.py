"""Pollution surfaces: one field in every form, against SciPy's labels and NumPy's means."""

import json
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import ndimage
from scipy.spatial.distance import cdist

import minimax
from minimax import InputError
from minimax.model.brief import Brief
from minimax.model.note import of_kind
from minimax.model.note_kinds import AirNote
from minimax.model.plan import Plan
from minimax.plan_file.packing import pack, unpack
from minimax.plan_file.read import decode_plan
from minimax.plan_file.write import encode_plan
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.arrays.shading import shading
from minimax.readers.air import surface_grids, surface_points
from minimax.readers.air.surface_levels import pollutant_in, stated_unit
from minimax.readers.formats.contents import Upload
from minimax.readers.guessing.roles import likely_roles, must_ask
from tests.air.surface_files import Grid, netcdf, read

HIGH = 12.2  # As a 32-bit number, it is a little less.
LEVELS = np.random.default_rng(3).choice([4, 7.5, 9, 11, HIGH, 15.3, np.nan], (12, 16))
LEVELS[0, 0], LEVELS[5, 7] = 5, 31
DEGREES = Grid(LEVELS, 9.2, 60.6, 0.1)
METRES = Grid(LEVELS, 510_000, 6_690_000, 5000, "EPSG:32632")
#: It holds the whole of both grids.
REGION = minimax.load_region(shapely.box(9, 59.2, 11, 60.8), crs=4326)
LAT, LON = ("lat", DEGREES.y), ("lon", DEGREES.x)
FORMS = "geotiff", "netcdf", "areas", "points", "rounded points"


def surface_in(form, grid, folder, region=REGION):
    if form == "geotiff":
        return read({"a.tif": grid.geotiff()}, region)
    if form == "netcdf":
        return read({"a.nc": grid.netcdf4(folder)}, region)
    if form == "areas":
        return read(grid.areas(), region)
    if form == "points":
        return read(grid.table(), region, crs=grid.crs)
    lon, lat = grid.places().round(3).T
    return read(pd.DataFrame({"lon": lon, "lat": lat, "no2": grid.levels.ravel()}), region)


def assert_levels(surface, grid=DEGREES, levels=LEVELS):
    for east, north in (0, 0), (0.45, 0.45), (-0.45, 0.45), (0.45, -0.45):
        np.testing.assert_allclose(surface.at(grid.places(east, north)), np.ravel(levels), 1e-5)


def notes_of(surface, kind):
    return [note.values for note in of_kind(surface.notes, kind)]


@pytest.mark.parametrize("grid", [DEGREES, METRES], ids=["degrees", "metres"])
@pytest.mark.parametrize("form", FORMS)
def test_one_field_in_every_form_and_after_reopening(form, grid, tmp_path):
    given = surface_in(form, grid, tmp_path)
    reopened = decode_plan(encode_plan(Plan(Brief(REGION, pollution=given)))).brief.pollution
    assert reopened.account == given.account
    labels, count = ndimage.label(LEVELS >= HIGH, np.ones((3, 3)))
    assert count < ndimage.label(LEVELS >= HIGH)[1]
    for surface in given, reopened:
        region = surface.region
        assert_levels(surface, grid)
        assert np.isnan(surface.at(grid.places(-0.6, 0)[::16])).all()
        assert surface.extremes == (4, 31)
        assert surface.tally.used == np.isfinite(LEVELS).sum()
        patches = surface.patches(HIGH)
        assert [x.level for x in patches] == sorted(
            ndimage.maximum(LEVELS, labels, range(1, count + 1)), reverse=True
        )
        centres = region.to_map(grid.places())
        for patch in patches:
            held = shapely.contains_xy(patch.shape, *centres.T)
            assert np.array_equal(held, labels.ravel() == labels.ravel()[held.argmax()])
            edge = shapely.get_coordinates(shapely.segmentize(patch.shape, 1))
            assert np.all(surface.at(region.from_map(edge)) >= HIGH)
            assert surface.at(patch.peak) == patch.level
        true = grid.areas().query("no2 >= @HIGH").to_crs("EPSG:6933").area.sum() / 1e6
        assert sum(region.area_of(x.shape) for x in patches) == pytest.approx(true, rel=5e-3)
        assert surface.patches(32) == []


@pytest.mark.parametrize("form", FORMS[:4])
def test_both_sides_of_180(form, tmp_path):
    region = minimax.load_region(shapely.box(179.5, -17, 180.5, -16), crs=4326)
    grid = Grid(np.tile([1, 2, 3, 9, 8, 4, 5, 6], (8, 1)), 179.2, -15.7, 0.2)
    surface = surface_in(form, grid, tmp_path, region)
    assert surface.at([[179.9, -16.4], [-179.9, -16.4], [-179.7, -16.4]]).tolist() == [9, 8, 4]
    (patch,) = surface.patches(8)
    assert region.area_of(patch.shape) == pytest.approx(0.4 * region.area, rel=1e-3)
    assert surface.extremes == (2, 9)


@pytest.mark.parametrize(("west", "middle"), [(-180, 180), (0, 0), (-2.5, -3), (0, -100)])
def test_a_grid_of_the_world_has_no_seam(west, middle):
    grid = Grid(np.tile(np.arange(72), (36, 1)), west, 90, 5)
    region = minimax.load_region(shapely.box(middle - 8, 0, middle + 8, 9), crs=4326)
    lon = (middle + np.arange(-7.7, 8) + 180) % 360 - 180
    files = netcdf(lat=("lat", grid.y), lon=("lon", grid.x), o3=("lat lon", grid.levels))
    for surface in read(files, region), read({"a.tif": grid.geotiff()}, region):
        assert np.array_equal(surface.at(np.c_[lon, 0 * lon + 4]), (lon - west) % 360 // 5)
        (whole,) = surface.patches(0)
        assert whole.shape.area == pytest.approx(region.outline.area, rel=1e-4)


def test_a_netcdf_in_any_order():
    lon, lat = np.meshgrid(DEGREES.x, DEGREES.y)
    marked = {"units": "degrees_north"}, {"units": "degrees_east"}
    for files in (
        netcdf(lat=LAT, lon=LON, pm=("lat lon", LEVELS)),
        netcdf(lat=("lat", DEGREES.y[::-1]), lon=LON, pm=("lat lon", LEVELS[::-1])),
        netcdf(lat=LAT, lon=("lon", DEGREES.x[::-1]), pm=("lat lon", LEVELS[:, ::-1])),
        netcdf(lat=LAT, lon=LON, pm=("lon lat", LEVELS.T)),
        netcdf(LAT=("r", DEGREES.y), LON=("c", DEGREES.x), pm=("r c", LEVELS)),
        netcdf(a=("a", DEGREES.y, marked[0]), b=("b", DEGREES.x, marked[1]), pm=("a b", LEVELS)),
        netcdf(XLAT=("r c", lat), XLONG=("r c", lon), pm=("r c", LEVELS)),
    ):
        assert_levels(read(files, REGION))
    square = Grid(LEVELS[:, :12], 9.2, 60.6, 0.1)
    for order, levels in ("lat lon", square.levels), ("lon lat", square.levels.T):
        files = netcdf(lat=LAT, lon=("lon", square.x), pm=(order, levels))
        assert_levels(read(files, REGION), square, square.levels)


def test_time_steps_are_unpacked_and_averaged_but_heights_are_not():
    steps = np.random.default_rng(0).integers(-900, 900, (3, 12, 16)).astype("i2")
    steps[0, :2], steps[1, :1] = 1000, 1001
    packing = {"scale_factor": 1e-11, "add_offset": 1e-8, "units": "kg m**-3"}
    packing |= {"_FillValue": np.int16(1000), "missing_value": np.int16(1001)}
    surface = read(netcdf(lat=LAT, lon=LON, pm2p5=("time lat lon", steps, packing)), REGION)
    assert_levels(surface, levels=10 + steps.mean(axis=0, where=steps < 1000) / 100)
    assert (surface.pollutant, surface.unit) == ("PM2.5", "µg/m³")
    assert notes_of(surface, AirNote.STEPS_AVERAGED) == [{"count": 3}]
    with pytest.raises(InputError, match="3 layers along 'lev'"):
        read(netcdf(lat=LAT, lon=LON, pm=("lev lat lon", steps)), REGION)


def test_a_geotiffs_scale_mask_and_placeholders():
    stored = Grid((LEVELS * 10 - 20).round(), 9.2, 60.6, 0.1)
    about = {"scales": [0.1], "offsets": [2], "units": ["ug m-3"], "descriptions": ["NO2 mean"]}
    masked = stored.geotiff("uint16", None, np.isfinite(LEVELS), **about)
    for data in stored.geotiff("uint16", 500, **about), masked:
        surface = read({"a.tif": data}, REGION)
        assert_levels(surface)
        assert (surface.pollutant, surface.unit) == ("NO2", "µg/m³")
    for placeholder in -999, 9999, 1e20:
        undeclared = Grid(np.nan_to_num(LEVELS, nan=placeholder), 9.2, 60.6, 0.1)
        assert_levels(read({"a.tif": undeclared.geotiff(nodata=None)}, REGION))
        surface = read(undeclared.table(), REGION)
        assert_levels(surface)
        assert f"{np.isnan(LEVELS).sum()} with a negative level or a" in surface.account[0]


def test_a_fine_surface_is_averaged_in_blocks(monkeypatch):
    monkeypatch.setattr(surface_grids, "MAX_SURFACE_CELLS", 60)
    monkeypatch.setattr("minimax.readers.grids.CHUNK", 40)
    surface = read({"a.tif": DEGREES.geotiff()}, REGION)
    means = np.nanmean(LEVELS.reshape(6, 2, 8, 2), axis=(1, 3))
    assert_levels(surface, levels=np.kron(means, np.ones((2, 2))))
    assert notes_of(surface, AirNote.SURFACE_IN_BLOCKS) == [{"count": 4, "noun": "cell"}]
    assert surface.tally.used == np.isfinite(LEVELS).sum()

    monkeypatch.setattr(surface_points, "MAX_SURFACE_CELLS", 1000)
    slope = Grid(np.tile(np.linspace(10, 20, 110), (90, 1)), 8.9, 60.9, 0.02)
    surface = read(slope.table(), REGION)
    inside = REGION.contains(slope.places())
    assert len(surface.levels) < 1200 and notes_of(surface, AirNote.SURFACE_IN_BLOCKS)
    assert surface.at(slope.places()[inside]) == pytest.approx(slope.levels.flat[inside], abs=0.3)


def test_it_asks_which_column_band_or_variable(tmp_path):
    two = Grid([LEVELS, 2 * LEVELS], 9.2, 60.6, 0.1)
    table = DEGREES.table().assign(gridcode=1, o3=lambda rows: 2 * rows.no2)
    for data in (
        table,
        {"a.tif": two.geotiff(descriptions=["no2", "o3"])},
        netcdf(lat=LAT, lon=LON, no2=("lat lon", LEVELS), o3=("lat lon", 2 * LEVELS)),
    ):
        for wanted in None, "so2":
            with pytest.raises(InputError) as error:
                read(data, REGION, wanted)
            assert error.value.field == "pollution_column"
            assert {"no2", "o3"} <= set(error.value.choices)
        assert_levels(read(data, REGION, "Ozone"), levels=2 * LEVELS)
    at_sea = Grid(np.vstack([np.full((20, 16), np.nan), LEVELS]), 9.2, 62.6, 0.1)
    lon, lat = at_sea.places().T
    assert_levels(read({"lon": lon, "lat": lat, "no2": at_sea.levels.ravel(), "h": lat}, REGION))
    dated = DEGREES.table().rename(columns={"no2": "mean"})
    assert_levels(read(dated.assign(**{"2004-06-01": 1, "2004-06-02": 2}), REGION))


def test_rows_at_one_place_are_averaged_but_pollutants_are_never_mixed():
    for rows in DEGREES.table(), DEGREES.areas():
        rows = rows.rename(columns={"no2": "value"}).assign(species="NO2", units="ppb")
        more = rows.assign(value=3 * rows.value)
        surface = read(pd.concat([rows, more]), REGION)
        assert_levels(surface, levels=2 * LEVELS)
        assert notes_of(surface, AirNote.ROWS_AVERAGED) == [{"count": len(rows)}]
        mixed = pd.concat([rows, more.assign(species="O3")])
        with pytest.raises(InputError, match="species=NO2"):
            read(mixed, REGION)
        surface = read(mixed, REGION, where="species=O3")
        assert (surface.pollutant, surface.unit, surface.extremes) == ("Ozone", "ppb", (12, 93))


def test_decimal_commas_are_read_unless_they_could_mark_thousands():
    def csv(rows, **options):
        return {"a.csv": rows.to_csv(sep=";", decimal=",", index=False, **options).encode()}

    assert_levels(read(csv(DEGREES.table()), REGION))
    with pytest.raises(InputError, match="decimal mark or a thousands mark"):
        read(csv(DEGREES.table(), float_format="%.3f"), REGION)


def test_scattered_points_on_a_plane_reach_only_so_far():
    region = minimax.load_region(shapely.box(0, 0, 200, 100))
    random = np.random.default_rng(1)
    xy, levels = random.uniform(0, 100, (300, 2)), random.integers(1, 50, 300)
    surface = read({"x": xy[:, 0], "y": xy[:, 1], "level": levels}, region)
    (note,) = notes_of(surface, AirNote.SCATTERED_POINTS)
    places = random.uniform(0, [200, 100], (4000, 2))
    distances = cdist(places, xy)
    true = np.where(distances.min(axis=1) < note["reach"], levels[distances.argmin(axis=1)], np.nan)
    np.testing.assert_array_equal(surface.at(places), true)
    high = shapely.union_all([patch.shape for patch in surface.patches(40)])
    assert np.array_equal(shapely.contains_xy(high, *places.T), true >= 40)
    (note,) = notes_of(surface, AirNote.SURFACE_TOO_SMALL)
    assert note["share"] == pytest.approx(np.isfinite(true).mean(), abs=0.03)


def test_the_highest_of_overlapping_areas_counts_and_only_within_the_region():
    region = minimax.load_region(shapely.box(0, 0, 10, 10))
    boxes = shapely.box([-5, 2, 10, 50], [-5, 2, 0, 0], [10, 4, 12, 60], [10, 4, 10, 10])
    surface = read(gpd.GeoDataFrame({"pm10": [10, 20, 30, 40]}, geometry=boxes), region)
    assert surface.at([[1, 1], [3, 3], [10.1, 5]]).tolist() == [10, 20, 30]
    assert surface.extremes == (10, 20) and surface.tally.used == 3
    assert notes_of(surface, AirNote.AREAS_OVERLAP)
    assert [round(patch.shape.area, 2) for patch in surface.patches(15)] == [4]


@pytest.mark.parametrize("form", FORMS)
def test_a_surface_that_misses_the_region_is_refused(form, tmp_path):
    beside = minimax.load_region(shapely.box(10.83, 59.2, 13, 60.8), crs=4326)
    with pytest.raises(InputError, match="Check the file and the region"):
        surface_in(form, DEGREES, tmp_path, beside)
    with pytest.raises(InputError, match="Check the file and the region"):
        read(surface_in(form, DEGREES, tmp_path), beside)


def test_a_netcdf_that_is_damaged_or_leads_elsewhere_is_refused(tmp_path):
    many = Grid(np.tile(LEVELS, (60, 1, 1)), 9.2, 60.6, 0.1).netcdf4(tmp_path)
    assert_levels(read({"a.nc": many}, REGION, "Band47"))
    for data, name in (DEGREES.netcdf4(tmp_path), b"Band1"), (many, b"Band47"):
        # A link's version, its flags and its age come before its name. Flag 8 adds a type.
        at = data.rindex(b"\x01\x04", 0, data.index(bytes([len(name)]) + name) - 7)
        external_link = data[:at] + b"\x01\x0c\x40" + data[at + 3 :]
        at = data.index(b"\x08\x12\x00")  # A layout, whose class follows its version.
        external_values = data[:at] + b"\x07" + data[at + 1 :]
        virtual = data[: at + 6] + b"\x04\x03" + data[at + 8 :]
        for changed in external_link, external_values, virtual:
            with pytest.raises(InputError, match="refers to another file"):
                read({"a.nc": changed}, REGION)
    linked = {"spatial_ref": "+proj=longlat +nadgrids=shifts.gsb"}
    with pytest.raises(InputError, match="refers to another file"):
        read(netcdf(lat=LAT, lon=LON, pm=("lat lon", LEVELS, linked)), REGION)
    (classic,) = netcdf(lat=LAT, lon=LON, pm=("lat lon", LEVELS)).values()
    endless = classic[:12] + b"\xff" + classic[13:]  # The number of its dimensions.
    for data in endless, classic[:-300], classic[:20], many[:9], many[: len(many) // 2]:
        with pytest.raises(InputError, match="damaged"):
            read({"a.nc": data}, REGION)
    with pytest.raises(InputError, match="does not say where it lies"):
        read(netcdf(pm=("r c", LEVELS)), REGION)


@pytest.mark.parametrize("form", ["geotiff", "areas", "points"])
def test_a_damaged_surface_in_a_plan_is_refused(form, tmp_path):
    surface = surface_in(form, DEGREES, tmp_path)
    content = json.loads(encode_plan(Plan(Brief(REGION, pollution=surface))))
    stored = content["pollution"]
    wrong = (
        None,
        -1,
        "x",
        [[0, 0, 0], [0, 0, 0]],
        pack(np.arange(3)),
        {"decimals": 0, "data": "AAAA"},
    )
    for key in stored.keys() - {"pollutant", "unit", "notes", "note_kinds", "tally"}:
        for value in wrong:
            with pytest.raises(InputError):
                decode_plan(json.dumps(content | {"pollution": stored | {key: value}}).encode())


def test_packed_numbers_come_back_exactly_and_within_a_limit():
    for values in np.random.default_rng(0).normal(size=50) * 1e-9, np.arange(-25, 25) / 1000:
        assert np.array_equal(unpack(pack(values), 50), values)
        with pytest.raises(ValueError, match="too long"):
            unpack(pack(values), 49)


@pytest.mark.parametrize("mercator", [False, True])
def test_the_shading_has_each_level_at_its_place(mercator):
    canvas = Canvas(REGION, mercator)
    surface = replace(read(DEGREES.table(), REGION), unit="ppb")
    image, (left, right, bottom, top), low, high, capped, title = shading(canvas, surface)
    shares = (canvas.project(DEGREES.places()) - [left, bottom]) / [right - left, top - bottom]
    columns, rows = (shares * image.shape[::-1]).astype(int).T
    np.testing.assert_allclose(image[rows, columns], LEVELS.ravel(), 1e-6)
    assert np.isnan(image[0]).all()
    assert (low, high, capped, title) == (4, pytest.approx(15.3), True, "NO2, ppb")


def test_names_of_pollutants_and_units():
    names = "pm25_2019", "GWRPM25", "PM2.5 (ug/m3)", "pm102019", "no22019", "nox2013", "Ward no 21"
    assert list(map(pollutant_in, names)) == [*["PM2.5"] * 3, "PM10", "NO2", "NOx", ""]
    for unit in "ug/m3", "µg m-3", "μg/m³", "ug m**-3", "micrograms per cubic meter", "UG/M^3":
        assert stated_unit(unit) == "µg/m³"
    assert [stated_unit(x) for x in ("mol m-2", "1e-9 kg m-3")] == ["mol m-2", "1e-9 kg m-3"]


def test_a_file_is_told_from_people_and_from_stations():
    def guess(files):
        upload = Upload(files)
        return "ask" if must_ask(upload) else likely_roles(upload)[0].name

    def csv(name, rows):
        return {name: rows.to_csv(index=False).encode()}

    plain, table = DEGREES.geotiff(), DEGREES.table()
    assert guess({"grid.tif": plain}) == "ask"
    assert guess({"nor_ppp_2020.tif": plain}) == guess({"GHS_POP.tif": plain}) == "population"
    for files in (
        {"no2_2023.tif": plain},
        {"pop_weighted.tif": DEGREES.geotiff(units=["ug/m3"])},
        {"grid.tif": DEGREES.geotiff(descriptions=["PM2.5"])},
        netcdf(lat=LAT, lon=LON, z=("lat lon", LEVELS)),
        csv("model.csv", table),
        {"wards.geojson": DEGREES.areas().to_json().encode()},
    ):
        assert guess(files) == "pollution"
    assert guess(csv("model.csv", table.assign(station="A"))) != "pollution"
    assert guess({"no2_districts.json": DEGREES.areas().geometry.to_json().encode()}) == "region"
    assert guess(csv("model.csv", table[:20])) != "pollution"


def test_the_examples_air_is_consistent_and_says_that_it_is_simulated():
    brief = decode_plan(encode_plan(example := minimax.example())).brief
    readings, surface = example.brief.readings, brief.pollution
    assert readings.stations.names == brief.existing.names
    assert readings.levels == pytest.approx(surface.at(brief.existing.coordinates), abs=0.02)
    for air in readings, surface:
        assert of_kind(air.notes, AirNote.SIMULATED) and "simulated" in air.pollutant
    assert (
        readings.span == 365 and 300 < readings.day_counts.min() < readings.day_counts.max() < 365
    )
    assert len(surface.patches(12)) == 3
    pairs = np.triu_indices(10, 1)
    places = brief.region.to_map(brief.existing.coordinates)
    correlations = pd.DataFrame(readings.values).corr().to_numpy()[pairs]
    assert np.corrcoef(correlations, cdist(places, places)[pairs])[0, 1] < -0.9
    assert np.count_nonzero(correlations > 0.98) == 1
