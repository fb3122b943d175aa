"""Small invented files, each after the form of a real agency's, and their right results."""

from pathlib import Path

import numpy as np
import pytest
import shapely

import minimax
from minimax import InputError

INPUTS = Path(__file__).parent / "inputs"
VALE = minimax.load_region(INPUTS / "vale.geojson")
AREA, FOUR, THREE = (pytest.approx(x, abs=0.01) for x in (3093.66, 24.094, 45.706))
NAMES = ["Alder", "Birch", "Cedar", "Damson"]


def network(name, region=VALE, **options):
    return minimax.evaluate(region, existing=INPUTS / name, **options)


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("end_date.csv", "station_end_date"),
        ("status01.csv", "Status"),
        ("ukair.csv", "End Date"),
        ("last_sample.csv", "Last Sample Date"),
        ("two_headers.csv", "Status"),
    ],
)
def test_a_closed_station_is_left_out_by_a_named_column(name, column):
    today = network(name)
    assert (today.radius, today.names) == (THREE, NAMES[:3])
    (note,) = today.notes
    assert "used 3 of 4 rows. Left out 1 " in note and f"column '{column}'" in note
    assert network(name, include_closed=True).radius == FOUR


def test_either_language_of_a_header_names_a_column():
    for column in "Status", "Statut":
        assert network("two_headers.csv", existing_where=f"{column}=0").names == ["Damson"]


@pytest.mark.parametrize(
    "name",
    [
        *("plain.csv", "long_name.csv", "decimal_and_dms.csv", "greek.csv", "pair_one_column.csv"),
        *("oeste.csv", "sentinel.csv", "records.json", "fields_data.json", "stations.gpx"),
        *("linked.kmz", "names_es.csv", "name_from_address.csv", "indoor.csv"),
    ],
)
def test_every_form_gives_the_same_named_stations(name):
    today = network(name)
    assert (today.radius, today.names) == (FOUR, NAMES)


def test_placeholders_are_counted_and_indoor_sensors_pointed_out(cli):
    assert "Left out 1 with a placeholder" in network("sentinel.csv").notes[0]
    (note,) = network("indoor.csv").notes
    assert "marks 1 as indoors" in note and 'existing_where="location_type=0"' in note
    flags = "evaluate", INPUTS / "vale.geojson", "--existing", INPUTS / "indoor.csv", "--json"
    assert '--existing-where "location_type=0"' in cli(*flags).json["notes"][0]
    followed = cli(*flags, "--existing-where", "location_type=0").json
    assert followed["radius"] == THREE and "indoors" not in " ".join(followed["notes"])


def test_buildings_are_candidates():
    chosen = minimax.design(VALE, 4, candidates=INPUTS / "schools_mixed.geojson", effort="quick")
    assert (chosen.radius, chosen.optimal) == (FOUR, True)
    assert "each of 3 outlines" in chosen.notes[0]


def test_degrees_minutes_and_seconds_in_separate_columns():
    assert network("dms_split_wide.csv", INPUTS / "wide_east.geojson").radius == pytest.approx(
        138.31, abs=0.01
    )


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("closedline_stray.geojson", "Left out 1 with a line that is no part"),
        ("arcgis_index.zip", ""),
        ("latin1_value.zip", "encoding cp1252"),
        ("empty_arcs.topojson", "Left out 1 with no readable geometry"),
    ],
)
def test_every_form_gives_the_region(name, note):
    region = minimax.load_region(INPUTS / name)
    assert region.area == AREA and note in " ".join(region.notes)


def test_a_download_that_was_cut_short_says_so():
    assert "server left some" in minimax.load_region(INPUTS / "cut_short.geojson").notes[0]


def test_eastings_take_a_given_system_or_the_regions_own():
    with pytest.raises(InputError, match="option for that is existing_crs"):
        network("easting.csv", "georgia")
    assert network("easting.csv").radius == FOUR
    assert network("easting.csv", existing_crs="EPSG:27700").radius == FOUR
    guessed = network("easting.csv", INPUTS / "vale_grid.gpkg")
    assert guessed.radius == FOUR and "British National Grid" in guessed.notes[0]


@pytest.mark.parametrize(
    ("name", "people", "note"),
    [
        ("pop_fractions.gpkg", 15.5, ""),
        ("pop_nodata.csv", 10_000, "Left out 1 with no number of people, such as '-99999'"),
        ("pop_exponent.csv", 10_000, "Left out 1 with no number of people, such as 'NA'"),
        ("pop_areas.geojson", 10_000, "spread evenly"),
        ("people.tif", 10_000, "spread evenly"),
    ],
)
def test_people(name, people, note):
    served = minimax.service(network("plain.csv"), INPUTS / name)
    assert served.people == pytest.approx(people, rel=1e-3) and note in " ".join(served.notes)


@pytest.mark.parametrize(
    ("region", "existing", "words"),
    [
        ("vale.geojson", "address_only.kml", "addresses but no coordinates"),
        ("vale.geojson", "vale.geojson", "seems to be the boundary of an area"),
        ("vale.geojson", "people.tif", "is a grid"),
        ("people.tif", "plain.csv", "is a grid"),
        ("plain.csv", "plain.csv", "seems to be a list of 4 places"),
        ("stations.gpx", "plain.csv", "seems to be a list of 4 places"),
        ("../../released/saved/county.json", "plain.csv", "is a saved plan.*minimax.open_plan"),
    ],
)
def test_the_wrong_kind_of_file_is_named(region, existing, words):
    with pytest.raises(InputError, match=words):
        network(existing, INPUTS / region)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"%PDF-1.7", "a PDF"),
        (b"<!DOCTYPE html><title>404</title>", "a web page"),
        (b"name,address\nAlder,1 Example Lane\n", "addresses but no coordinates"),
    ],
)
def test_other_things_are_named_whatever_they_are_called(content, words):
    with pytest.raises(InputError, match=words):
        minimax.evaluate(VALE, {"stations.csv": content})


def test_many_places_are_no_outline_but_a_sloppy_ring_is():
    def table(points):
        return {"a.csv": ("lon,lat\n" + "".join(f"{x},{y}\n" for x, y in points)).encode()}

    with pytest.raises(InputError, match="a list of 900 places"):
        minimax.load_region(table(np.random.default_rng(0).uniform(1, 2, (900, 2))))
    monitors = "site name,lon,lat\n" + "A,1,1\nB,2,1\nC,2,2\nD,1,2\n" * 3
    with pytest.raises(InputError, match="a list of 4 places"):
        minimax.load_region({"a.csv": monitors.encode()})
    ring = shapely.get_coordinates(shapely.Point(5, 5).buffer(1))
    ring[[3, 4]] = ring[[4, 3]]
    assert minimax.load_region(table(ring), crs="none").area == pytest.approx(np.pi, rel=0.01)


def test_a_given_system_that_is_out_of_place_is_doubted():
    kanpur = shapely.box(8_930_000, 3_040_000, 8_958_000, 3_065_000)
    assert minimax.load_region(kanpur, crs=3857).notes == ()
    assert (
        "outside the area that it is meant for" in minimax.load_region(kanpur, crs=32644).notes[0]
    )


def test_options_for_a_file_are_refused_with_a_brief():
    for option in {"where": "a=b"}, {"crs": 3857}:
        with pytest.raises(InputError, match="only to a file"):
            minimax.evaluate(minimax.example().brief, **option)


def test_records_in_an_old_encoding_keep_their_names():
    names = ["Центральная станция", "Северный вокзал", "Южный парк города"]
    rows = ",".join(f'{{"name":" {x} ","x":0.{i},"y":0.5}}' for i, x in enumerate(names, 1))
    today = minimax.evaluate("cube:2", {"a.json": f"[{rows}]".encode("cp1251")})
    assert list(today.names) == names
