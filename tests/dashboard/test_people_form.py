"""Densities and census tables in the form for adding data."""

import pytest

from tests.dashboard.helpers import do, load, pick, settle, text, upload
from tests.readers.people_samples import PEOPLE, VALE, WARDS, frame
from tests.samples import true_area

AREAS = frame(WARDS, code=["W01", "W02", "W03", "W04"]).to_json().encode()
CENSUS = ("code,population\n" + "".join(f"W0{k},{n}\n" for k, n in enumerate(PEOPLE, 1))).encode()


def test_a_census_table_keeps_the_regions_areas_when_the_region_changes(page, store):
    load(page, AREAS, "wards.geojson")
    load(page, CENSUS, "census.csv")
    assert "10,000 people" in text(page, "layers")
    pick(page, "around:london:100")
    assert "10,000 people" in text(page, "layers")


def test_a_census_table_asks_for_its_areas_and_a_tick_makes_densities(page, store):
    load(page, frame([VALE]).to_json().encode(), "vale.geojson")
    upload(page, CENSUS, "census.csv")
    assert "give its areas with “Choose the file of areas”" in text(page)
    do(page, "DataForm", "choose_areas")
    page.uploads.load({"wards.geojson": AREAS})
    settle(store)
    assert "4 rows: 10,000 people" in text(page) and "use “The values are densities”" in text(page)
    do(page, "DataForm", "tick_density", "on")
    do(page, "DataForm", "use")
    expected = sum(count * true_area(ward) for count, ward in zip(PEOPLE, WARDS, strict=True))
    assert store.population.people.sum() == pytest.approx(expected, rel=1e-3)
