"""Coordinates with no system, a wrong one or swapped axes, beside what pyproj makes of them."""

import json

import geopandas
import numpy as np
import pyproj
import pytest
import shapely

import minimax
from minimax import InputError, Source
from minimax.dashboard.data.upload_draft import UploadDraft
from minimax.model.note import of_kind
from minimax.model.note_kinds import CoordinateNote
from minimax.readers.areas.read import read_area
from minimax.readers.areas.zones import read_zones
from minimax.readers.formats.contents import Upload
from minimax.readers.guessing.crs import Footprint, crs_candidates
from minimax.readers.guessing.evidence import Clues
from minimax.readers.people.read import read_population
from minimax.readers.points.read import read_points
from minimax.readers.roles import ROLES
from tests.readers.test_grid_files import VALE
from tests.readers.test_people import write_grid
from tests.samples import true_area, written

SITES = np.array([[-0.75, 51.3], [-0.25, 51.3], [-0.25, 51.6], [-0.75, 51.6]])
STEPS = np.array([[-0.06, -0.04], [0.05, -0.05], [0.06, 0.05], [-0.03, 0.04]])


def projected(lonlat, code):
    return np.column_stack(
        pyproj.Transformer.from_crs(4326, code, always_xy=True).transform(*lonlat.T)
    )


def table(xy, header="x,y"):
    return {"a.csv": "\n".join([header, *(f"{x},{y}" for x, y in xy)]).encode()}


def geojson(*shapes, name="a"):
    features = [{"type": "Feature", "geometry": x.__geo_interface__} for x in shapes]
    content = {"type": "FeatureCollection", "features": features}
    return {f"{name}.geojson": json.dumps(content).encode()}


def shapefile(shapes, crs):
    return written("a.shp", geopandas.GeoDataFrame(geometry=list(shapes), crs=crs))


def read(data, region=VALE, **options):
    return read_points(Source(data, **options), region, ROLES["existing"])


def round_town(lon, lat):
    return minimax.load_region(shapely.Point(lon, lat).buffer(0.15), crs=4326)


@pytest.mark.parametrize(
    ("data", "options", "kind"),
    [
        (table(SITES[:, ::-1], "lon,lat"), {}, "AXES_SWAPPED"),
        (geojson(*shapely.points(SITES[:, ::-1])), {}, "AXES_SWAPPED"),
        (table(projected(SITES, 27700)[:, ::-1]), {"crs": 27700}, "AXES_SWAPPED"),
        (table(projected(SITES, 32630)[:, ::-1]), {}, "AXES_SWAPPED"),
        (table(projected(SITES, 27700), "easting,northing"), {}, "ONLY_CRS"),
        (table(projected(SITES, 3857)), {}, "ONLY_CRS"),
        (geojson(*shapely.points(projected(SITES, 3035))), {}, "ONLY_CRS"),
        (shapefile(shapely.points(SITES), 27700), {}, "DEGREES_AFTER_ALL"),
    ],
)
def test_the_one_reading_that_fits_is_taken_with_a_note(data, options, kind):
    found = read(data, **options)
    np.testing.assert_allclose(found.coordinates, SITES, atol=1e-6)
    assert of_kind(found.notes, CoordinateNote[kind])


def test_swapped_axes_where_longitude_and_latitude_are_alike():
    cairo, region = np.array([31.24, 30.05]) + STEPS, round_town(31.24, 30.05)
    for xy in cairo, cairo[:, ::-1]:
        np.testing.assert_allclose(read(table(xy, "lon,lat"), region).coordinates, cairo)


def test_areas_and_grids_are_fitted_too(tmp_path):
    ring = shapely.Polygon(SITES)
    for data in (
        geojson(shapely.Polygon(SITES[:, ::-1])),
        geojson(shapely.Polygon(projected(SITES, 27700))),
        shapefile([ring], 32630),
    ):
        assert read_area(Source(data), VALE).area == pytest.approx(true_area(ring), rel=1e-3)
    alone = minimax.load_region(shapefile([ring], 27700))
    assert alone.area == pytest.approx(true_area(ring), rel=1e-3)
    ones = np.ones((2, 2), "uint8")
    for place in (None, 5e5, 1.8e5, 1e3), ("EPSG:3857", -0.6, 51.5, 0.1):
        path = write_grid(tmp_path / "a.tif", ones, *place)
        assert read_population(Source(path), VALE).people.sum() == pytest.approx(4)


def test_a_zone_is_not_mirrored_into_the_region_on_its_own():
    zones = geojson(shapely.Polygon(SITES), shapely.Polygon(SITES[:, ::-1]))
    found = read_zones(Source(zones), VALE, {"zone_stations": 1})
    assert not of_kind(found.notes, CoordinateNote.AXES_SWAPPED)


def test_several_systems_that_fit_are_listed_and_each_puts_the_data_in_the_region():
    # UTM and Gauss-Krüger share a meridian here, and are under 2 km apart.
    beijing, region = np.array([116.4, 39.9]) + STEPS, round_town(116.4, 39.9)
    data = table(projected(beijing, 32650))
    with pytest.raises(InputError, match="EPSG:32650") as caught:
        read(data, region)
    assert len(caught.value.choices) > 1
    for code in caught.value.choices:
        assert region.holds(read(data, region, crs=code).coordinates).all()


def test_no_system_is_named_if_none_fits_and_none_is_taken_for_a_latitude():
    with pytest.raises(InputError, match="no usual coordinate system") as caught:
        read(table(projected(np.array([-81.0, 33]) + STEPS, 32617)))
    assert "EPSG" not in str(caught.value)
    with pytest.raises(InputError, match="EPSG:27700"):
        read(table(projected(SITES, 27700), "longitude,latitude"))


@pytest.mark.parametrize(
    ("centre", "code", "clues"),
    [
        ((80.33, 26.46), 3857, Clues()),
        ((-87.7, 41.85), 3435, Clues()),
        ((-1.55, 53.8), 27700, Clues()),
        ((32.3, 2.77), 32636, Clues(["GuluWards2020"])),
        ((32.3, 2.77), 32636, Clues(["wards_utm36"])),
        ((-71.5, -16.4), 32719, Clues.of(["a"], {"id": ["1"], "province": ["Arequipa"]})),
    ],
)
def test_the_right_system_is_the_first_guess(centre, code, clues):
    footprint = Footprint(projected(np.array(centre) + STEPS, code), 0, clues)
    assert crs_candidates("", footprint, None)[0].code == f"EPSG:{code}"


def test_a_region_with_no_system_is_asked_about_with_the_likely_place():
    outline = shapely.Polygon(projected(np.array([80.33, 26.46]) + STEPS, 3857))
    with pytest.raises(InputError, match="Kanpur, India") as caught:
        minimax.load_region(geojson(outline, name="Kanpur_wards"))
    assert caught.value.choices == ("EPSG:3857",)


def test_the_page_can_offer_systems_for_a_grid_too():
    text = b"ncols 1\nnrows 1\nxllcorner 500000\nyllcorner 180000\ncellsize 1000\n5\n"
    footprint = UploadDraft(Upload({"a.asc": text})).footprint(ROLES["population"])
    assert [x.code for x in crs_candidates("", footprint, VALE)] == ["EPSG:27700"]
