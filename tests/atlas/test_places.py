"""Stations say where they are, and the atlas's layers serve as inputs."""

import json
import re
from functools import partial

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

import minimax
from minimax.atlas.basemap import in_lake, on_land
from minimax.atlas.gazetteer import towns_called
from minimax.model.units import MILES
from minimax.readers.bundled_layers import towns_are_enough
from minimax.readers.people.towns import spread_towns
from tests.common import geodesic_distances, published

GEOD = pyproj.Geod(ellps="WGS84")
DALTON = -84.9702, 34.7698


def test_a_town_that_people_know_is_named_before_a_nearer_hamlet():
    site = GEOD.fwd(*DALTON, 45, 6000)[:2]
    found = minimax.evaluate("georgia", [site, DALTON])
    assert found.places == ["6 km NE of Dalton, Whitfield County", "In Dalton, Whitfield County"]
    assert found.places_in(MILES)[0].startswith("4 mi NE of Dalton")


@pytest.mark.parametrize("name", ["georgia", "bavaria-germany", "fiji", "alaska"])
def test_each_phrase_is_true(name):
    region = minimax.load_region(name)
    sites = region.from_space(region.space.sample(25, np.random.default_rng(1)))
    for site, phrase in zip(sites, minimax.evaluate(region, sites).places, strict=True):
        km, side, town, district = re.fullmatch(
            r"(?:([\d,.]+) km (\w+) of|In) ([^,]+)(?:, (?:in )?(.+))?", phrase
        ).groups()
        ways = [GEOD.inv(x.longitude, x.latitude, *site) for x in towns_called(town)]
        bearing, _, metres = min(ways, key=lambda way: way[2])
        assert metres / 1000 == pytest.approx(float((km or "0").replace(",", "")), abs=0.5)
        if side:
            stated = 45 * ["N", "NE", "E", "SE", "S", "SW", "W", "NW"].index(side)
            assert abs((bearing - stated + 180) % 360 - 180) <= 22.5
        if name == "georgia":
            (county,) = published(minimax.load_region(f"{district}, Georgia").key)
            assert county.distance(shapely.Point(site)) < 0.04


def test_the_farthest_point_on_a_border_is_in_the_regions_own_county():
    found = minimax.evaluate("georgia", [[-81.5, 31]])
    assert found.farthest_place.endswith("Dade County")


def test_every_export_has_the_places(cli, tmp_path):
    found = minimax.evaluate("georgia", [[-84.9, 34.8], [-82.1, 32.45]])
    for kind in "csv", "xlsx", "geojson", "gpkg", "kml", "html":
        minimax.save(found, path := tmp_path / f"out.{kind}")
        if kind in ("kml", "html"):
            text = path.read_text("utf-8")
            assert all(place in text for place in [*found.places, found.farthest_place])
            continue
        read = {"csv": pd.read_csv, "xlsx": partial(pd.read_excel, engine="calamine")}.get(kind)
        table = read(path) if read else geopandas.read_file(path, layer=0)
        assert list(table["place"]) == found.places == list(found.to_geodataframe()["place"])
    assert "GeoNames (CC BY 4.0)" in text
    assert (
        cli("evaluate", "georgia", "--sites", tmp_path / "out.csv", "--json").json["places"]
        == found.places
    )


def test_off_earth_the_places_are_blank(cli):
    assert cli("design", "cube:2", "-n", 2, "--effort", "quick", "--json").json["places"] == [
        "",
        "",
    ]


def test_islets_are_noted_and_can_be_left_out(cli, tmp_path):
    easter, robinson = [-109.35, -27.12], [-78.85, -33.64]
    mainland = np.c_[[-69.5, -70, -71, -72, -72.5, -71], np.linspace(-20, -53.5, 6)]
    sites = np.vstack([easter, robinson, [-80.09, -26.29], mainland])
    (note,) = (x for x in minimax.evaluate("chile", sites).notes if "islets" in x)
    assert note.values["count"] == 3 and 164 < note.values["area"] < 220
    whole, trimmed = (
        minimax.load_region("chile", min_part_area=x) for x in (0, note.values["area"])
    )
    assert trimmed.to_geodataframe().total_bounds[0] > -76
    assert whole.area - trimmed.area == pytest.approx(trimmed.notes[-1].values["area"], rel=1e-3)

    minimax.save(found := minimax.evaluate(trimmed, mainland), tmp_path / "plan.json")
    back = minimax.open_plan(tmp_path / "plan.json").design
    assert (back.radius, back.notes) == (pytest.approx(found.radius), found.notes)
    assert cli("region", "chile", "--min-part-area", 1000, "--json").json["parts"] < trimmed.parts
    assert "the largest has" in cli("region", "chile", "--min-part-area", 1e7).err
    assert "min_part_area is -1" in cli("region", "chile", "--min-part-area", -1).err


def test_towns_stand_in_for_people_and_say_so(cli, tmp_path):
    flags = [
        "-n",
        "3",
        "--goal",
        "mean",
        "--population",
        "bundled:towns",
        "--effort",
        "quick",
        "--json",
    ]
    served = cli("design", "delaware", *flags, "-o", tmp_path / "report.html").json["service"]
    assert 300_000 < served["people"] < 990_000
    assert "nothing of the countryside" in served["notes"][0]
    assert "nothing of the countryside" in (tmp_path / "report.html").read_text("utf-8")


def test_towns_are_candidates_and_those_across_the_border_are_not():
    found = minimax.design("georgia", 3, candidates="bundled:towns", effort="quick")
    names = found.brief.candidates.names
    assert names[0] == "Atlanta" and "Columbus" in names and "Phenix City" not in names
    assert all(place.startswith("In ") for place in found.places)


def test_a_station_in_a_lake_is_noted_and_lakes_can_be_excluded():
    okeechobee = [-80.83, 26.95]
    assert "Station 2" in minimax.evaluate("florida", [[-82, 29], okeechobee]).notes[0]
    disc = shapely.Point(okeechobee).buffer(0.5)
    wet, dry = (minimax.design(disc, 1, crs=4326, exclude=x) for x in (None, "bundled:lakes"))
    assert in_lake(wet.sites).all() and not in_lake(dry.sites).any()
    assert [any("In a lake" in x for x in each.notes) for each in (wet, dry)] == [True, False]
    none = minimax.design("dc", 1, exclude="bundled:lakes", effort="quick")
    assert any("changes nothing" in note for note in none.notes)


def test_land_and_sea_on_both_sides_of_180():
    points = np.array([[178, -17.8], [-179.95, -16.8], [179, -20], [-84, 33], [-70, 30]])
    assert on_land(points).tolist() == [True, True, False, True, False]


@pytest.mark.parametrize(
    ("region", "options", "words"),
    [
        ("georgia", {"population": "bundled:lakes"}, "cannot be the population"),
        ("georgia", {"zones": "bundled:towns"}, "cannot be the zones"),
        ("bundled:towns", {}, "cannot be the region"),
        ("cube:2", {"candidates": "bundled:towns"}, "needs a region on Earth"),
        ("georgia", {"candidates": "bundled:towns", "candidates_crs": 4326}, "takes no crs"),
        ("rose-island-american-samoa", {"population": "bundled:towns"}, "no town"),
    ],
)
def test_a_layer_in_the_wrong_place(region, options, words):
    with pytest.raises(minimax.InputError, match=words):
        minimax.design(region, 1, **options)


def test_a_plan_keeps_the_outline_that_it_was_made_on(tmp_path):
    minimax.save(minimax.evaluate("dc", [[-77, 38.9]]), path := tmp_path / "plan.json")
    assert minimax.open_plan(path).brief.region is minimax.load_region("dc")
    content, corners = json.loads(path.read_text()), shapely.box(-77.1, 38.8, -76.9, 39)
    content["regions"][0]["geometry"] = shapely.geometry.mapping(corners)
    path.write_text(json.dumps(content))
    region = minimax.open_plan(path).brief.region
    assert region.area == pytest.approx(
        abs(GEOD.geometry_area_perimeter(corners)[0]) / 1e6, rel=1e-4
    )
    assert "earlier, coarser outline" in region.notes[-1]


def test_a_town_is_spread_as_a_gaussian_and_keeps_its_people():
    region = minimax.load_region("around:kanpur:40")
    centre = region.from_map([0, 0])
    points, people = spread_towns(centre, np.array([4e6]), region)
    away = geodesic_distances(points, centre)[:, 0]
    assert people.sum() == pytest.approx(4e6) and away.max() <= 40.001
    for km in 3, 6, 12, 30:  # σ is 6 km.
        share = 0.85 * (1 - np.exp(-(km**2) / 72)) + 0.15 * (km / 40) ** 2
        assert people[away <= km].sum() / 4e6 == pytest.approx(share, abs=0.005)


@pytest.mark.parametrize(
    ("region", "enough"),
    [("georgia", True), ("around:kanpur:10", False), ("around:nairobi:15", False)],
)
def test_too_few_towns_are_not_a_census(region, enough):
    assert towns_are_enough(minimax.load_region(region)) == enough
    people = minimax.evaluate(
        region, existing="bundled:towns", population="bundled:towns"
    ).brief.population
    assert ("worldpop.org" in " ".join(people.notes)) != enough


def test_a_small_bundled_outline_says_that_it_is_coarse():
    assert "may be 2 km out" in minimax.load_region("dc").notes[0]
    assert minimax.load_region("georgia").notes == minimax.load_region("13121").notes == ()
    assert minimax.load_region("around:atlanta:10mi").area == pytest.approx(
        np.pi * 16.09344**2, 1e-3
    )
