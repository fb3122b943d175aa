"""The bundled regions, and true distances on the largest and most awkward of them."""

import numpy as np
import pytest
import shapely

import minimax
from minimax.atlas import bundle, catalogue
from tests.common import geodesic_radius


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
    ],
)
def test_names(name, label):
    assert minimax.load_region(name).name == label


@pytest.mark.parametrize(
    ("name", "hint"), [("fulton", "several places.*fulton-county-georgia"), ("Frnace", "france")]
)
def test_suggestions(name, hint):
    with pytest.raises(minimax.InputError, match=hint):
        minimax.load_region(name)


def test_the_list_is_whole_and_small():
    keys = [entry.key for entry in catalogue.entries()]
    assert len(set(keys)) == len(keys) == len(bundle.load("index")) + 3
    assert sum(key.endswith("county-georgia") for key in keys) == 159
    assert sum(path.stat().st_size for path in bundle.FOLDER.glob("*.gz")) < 3e6
    assert all(minimax.load_region(key).area > 0 for key in keys[5::70])


@pytest.mark.parametrize(
    ("name", "n"),
    [("alaska", 1), ("fiji", 2), ("contiguous-us", 9), ("russia", 6), ("colorado", 3)],
)
def test_the_radius_is_the_geodesic_truth(name, n):
    region = minimax.load_region(name)
    sites = region.from_space(region.space.sample(n, np.random.default_rng(n)))
    parts = shapely.get_parts(shapely.get_parts(catalogue.published(name)))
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
