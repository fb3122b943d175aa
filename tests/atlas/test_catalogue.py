"""The bundled regions, and true distances on the largest and most awkward of them."""

import numpy as np
import pytest
import shapely

import minimax
from minimax.atlas import bundle, catalogue, gazetteer
from minimax.atlas.gazetteer import Grade
from tests.common import geodesic_radius, published


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("Georgia", "Georgia"),
        ("georgia-country", "Georgia (country)"),
        ("new_york", "New York"),
        ("Fulton, GA", "Fulton County, Georgia"),
        ("13121", "Fulton County, Georgia"),
        ("chattooga", "Chattooga County, Georgia"),
        ("Orleans Parish, Louisiana", "Orleans Parish, Louisiana"),
        ("baltimore city, maryland", "Baltimore city, Maryland"),
        ("cote d'ivoire", "Côte d'Ivoire"),
        ("france", "France"),
        ("uk", "United Kingdom"),
        ("triangle", "Unit triangle"),
        ("Washington DC", "District of Columbia"),
        ("washington", "Washington"),
        ("Bayern", "Bavaria, Germany"),
        ("bayern germany", "Bavaria, Germany"),
        ("São Paulo", "São Paulo, Brazil"),
        ("london", "Greater London, United Kingdom"),
        ("lombardy", "Lombardia, Italy"),
        ("deutschland", "Germany"),
    ],
)
def test_names(name, label):
    assert minimax.load_region(name).name == label


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("fulton", "several places.*fulton-county-georgia"),
        ("Frnace", "france"),
        ("punjab", "several places.*punjab-india"),
        ("atlanta", "is a town.*around:atlanta:25.*fulton-county-georgia"),
        ("around:atlnta:5", "around:atlanta:5"),
        ("around:atlanta", "a distance from"),
        ("around:atlanta:nan", "a distance from"),
        ("around::5", "no town"),
        ("", "no bundled"),
    ],
)
def test_suggestions(name, hint):
    with pytest.raises(minimax.InputError, match=hint):
        minimax.load_region(name)


def test_the_list_is_whole_and_small():
    keys = [entry.key for entry in catalogue.entries()]
    assert len(set(keys)) == len(keys) > 8000
    assert sum(key.endswith("county-georgia") for key in keys) == 159
    assert sum(path.stat().st_size for path in bundle.FOLDER.glob("*.*")) < 17e6
    for row, key in enumerate(keys):
        assert [x.place for x in gazetteer.mentions(key) if x.grade == Grade.KEY] == [row]
    assert all(minimax.load_region(key).outline.is_valid for key in keys[5::90])


@pytest.mark.parametrize("layer", ["counties", "provinces", "lakes"])
def test_every_outline_is_valid(layer):
    shapes = bundle.shape_file(layer).take(np.arange(len(bundle.shape_file(layer).bounds)))
    assert shapely.is_valid(shapes).all() and shapely.area(shapes).all()


@pytest.mark.parametrize(
    ("name", "km2"),
    [("maharashtra", 306_563), ("bavaria", 70_024), ("ontario-canada", 1_077_595), ("dc", 177)],
)
def test_areas(name, km2):
    assert minimax.load_region(name).area == pytest.approx(km2, rel=3e-3)


def test_a_county_keeps_its_short_name_and_says_what_else_it_could_be():
    region = minimax.load_region("ontario")
    assert region.name == "Ontario County, New York"
    assert "ontario-canada" in region.notes[0]
    assert minimax.load_region("ontario-county-new-york").notes == ()
    assert minimax.load_region("florida").notes == ()


@pytest.mark.parametrize(
    ("name", "centre", "km"),
    [
        ("around:atlanta:25", (-84.388, 33.749), 25),
        ("around:Springfield, IL:7.5", (-89.6437, 39.8017), 7.5),
        ("around:labasa:200", (179.3645, -16.4332), 200),
    ],
)
def test_all_within_a_distance_of_a_town(name, centre, km):
    region = minimax.load_region(name)
    assert region.area == pytest.approx(np.pi * km**2, rel=2e-4)
    assert minimax.evaluate(region, [centre]).radius == pytest.approx(km, abs=0.02)
    assert minimax.load_region(region.key).area == region.area
    assert any("sea" in note for note in region.notes) == (km == 200)


@pytest.mark.parametrize(
    ("name", "n"),
    [("alaska", 1), ("fiji", 2), ("contiguous-us", 9), ("russia", 6), ("colorado", 3)],
)
def test_the_radius_is_the_geodesic_truth(name, n):
    region = minimax.load_region(name)
    sites = region.from_space(region.space.sample(n, np.random.default_rng(n)))
    parts = shapely.get_parts(shapely.get_parts(published(name)))
    eastward = shapely.transform(parts, lambda xy: np.c_[xy[:, 0] % 360, xy[:, 1]])
    shape = shapely.union_all(shapely.make_valid(eastward, method="structure"))
    truth = geodesic_radius(shape, sites)
    assert minimax.evaluate(region, sites).radius == pytest.approx(truth, rel=3e-4)


@pytest.mark.parametrize("latitude", [0, 30])
@pytest.mark.parametrize("n", [2, 4, 9])
def test_the_largest_regions_accepted(latitude, n):
    shape = shapely.box(-40, latitude - 45, 40, latitude + 45)
    plan = minimax.design(shape, n, crs="EPSG:4326", effort="quick")
    assert plan.radius == pytest.approx(geodesic_radius(shape, plan.sites), rel=3e-4)
