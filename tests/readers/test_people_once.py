"""Files that hold the same people twice give the right total, or a question."""

import numpy as np
import pytest
import shapely

from minimax import InputError
from minimax.model.note_kinds import PeopleNote
from tests.readers.people_samples import (
    NAMES,
    PEOPLE,
    VALE,
    WARDS,
    about,
    frame,
    has,
    read,
    table,
    total,
)

CENTRES = list(shapely.centroid(WARDS))
ALARMS = (
    *(PeopleNote.LAYER_REPEATS, PeopleNote.PARENTS_LEFT_OUT, PeopleNote.PARENTS_REDUCED),
    *(PeopleNote.AREAS_CROSS, PeopleNote.ROWS_ADDED, PeopleNote.PARTS_SHARE),
)
STRIPS = [shapely.box(x, 51.2, x + 0.16, 51.7) for x in np.linspace(-0.9, -0.26, 5)]


@pytest.fixture(autouse=True)
def few_samples(monkeypatch):
    monkeypatch.setattr("minimax.readers.people.spreading.SAMPLES", 2000)


def layered(path, **layers):
    for name, (shapes, people) in layers.items():
        frame(shapes, population=people).to_file(path / "people.gpkg", layer=name)
    return path / "people.gpkg"


@pytest.mark.parametrize("other", [(CENTRES, PEOPLE), ([VALE], [10_000]), (STRIPS, [2000] * 5)])
def test_of_two_layers_with_the_same_people_one_is_used(tmp_path, other):
    people = read(layered(tmp_path, other=other, wards=(WARDS, PEOPLE)))
    assert people.people.sum() == about(10_000)
    assert people.is_spread and has(people, PeopleNote.LAYER_REPEATS)


def test_layers_on_the_same_ground_with_other_totals_are_a_question(tmp_path):
    path = layered(tmp_path, then=(WARDS, [900, 1700, 2500, 3000]), now=(WARDS, PEOPLE))
    with pytest.raises(InputError, match="twice") as raised:
        read(path)
    assert raised.value.option == "population_layer" and set(raised.value.choices) == {
        "then",
        "now",
    }
    assert total(path, layer="now") == about(10_000)


def test_layers_side_by_side_add_up(tmp_path):
    people = read(layered(tmp_path, south=(WARDS[:2], [5, 5]), north=(WARDS[2:], [5, 5])))
    assert people.people.sum() == about(20) and not has(people, *ALARMS)


@pytest.mark.parametrize(
    ("shapes", "counts"),
    [
        ([VALE, *WARDS], [10_000, *PEOPLE]),
        ([*WARDS, VALE], [*PEOPLE, 9300]),
        ([VALE, WARDS[0] | WARDS[1], WARDS[2] | WARDS[3], *WARDS], [10_000, 3000, 7000, *PEOPLE]),
        ([VALE, WARDS[0] | WARDS[1], *WARDS[:3]], [10_000, 3000, *PEOPLE[:3]]),
        ([VALE.buffer(-0.005), *WARDS], [10_000, *PEOPLE]),
        ([*WARDS, *CENTRES], PEOPLE * 2),
        ([*WARDS, WARDS[3], WARDS[0].reverse()], [*PEOPLE, 4000, 1000]),
    ],
)
def test_levels_and_copies_in_one_layer_count_once(shapes, counts):
    people = read(frame(shapes, population=counts))
    assert people.people.sum() == about(10_000)
    assert "in the others already" in people.account[0]


def test_the_rest_of_a_parents_people_live_in_the_rest_of_it():
    people = read(frame([VALE, *WARDS[:3]], population=[10_000, *PEOPLE[:3]]))
    in_damson = shapely.contains_xy(WARDS[3], *people.coordinates.T)
    assert people.people[in_damson].sum() == pytest.approx(4000, rel=0.01)
    assert has(people, PeopleNote.PARENTS_REDUCED)


def test_levels_that_disagree_are_a_question():
    areas = frame([VALE, *WARDS], population=[50_000, *PEOPLE], level=["district"] + ["ward"] * 4)
    with pytest.raises(InputError, match="filter"):
        read(areas)
    assert total(areas, where="level=ward") == about(10_000)


@pytest.mark.parametrize(
    "shapes",
    [
        WARDS,
        [ward.buffer(0.002) & VALE for ward in WARDS],
        [
            VALE - CENTRES[0].buffer(0.1),
            *(CENTRES[0].buffer(r) - CENTRES[0].buffer(r - 0.03) for r in (0.1, 0.07, 0.04)),
        ],
    ],
)
def test_areas_that_touch_or_share_slivers_raise_no_alarm(shapes):
    people = read(frame(shapes, population=PEOPLE[::-1]))
    assert people.people.sum() == about(10_000) and not has(people, *ALARMS)


def test_a_city_with_more_people_than_the_county_round_it_is_no_part_of_it():
    assert total(frame([VALE, CENTRES[0].buffer(0.05)], pop=[2000, 8000])) == about(10_000)


def test_areas_that_cross_get_a_warning():
    rings = [shapely.Point(x, 51.45).buffer(0.15) for x in (-0.6, -0.48, -0.36)]
    assert has(read(frame(rings, population=[5, 6, 7])), PeopleNote.AREAS_CROSS)


def test_a_row_for_each_year_is_a_question_and_a_row_for_each_group_adds_up():
    years = frame(WARDS * 2, population=[1, 2, 3, 4, *PEOPLE], year=[2011] * 4 + [2021] * 4)
    with pytest.raises(InputError, match="year=2021"):
        read(years)
    assert total(years, where="year=2021") == about(10_000)
    halves = [400, 900, 1400, 1900, 600, 1100, 1600, 2100]
    sexes = ["F"] * 4 + ["M"] * 4
    assert total(frame(WARDS * 2, population=halves, sex=sexes)) == about(10_000)
    for label, shapes in ("Total", WARDS), ("0", CENTRES), ("Yhteensä", WARDS):
        with_sum = frame(shapes * 3, population=halves + PEOPLE, sex=sexes + [label] * 4)
        assert total(with_sum) == about(10_000)


def test_the_parts_of_a_feature_share_its_count():
    islet = shapely.box(-0.9, 51.2, -0.8, 51.25)
    parts = frame(
        [islet, WARDS[0] - islet, *WARDS[1:]], name=["Alder", *NAMES], pop=[1000, *PEOPLE]
    )
    assert total(parts) == about(10_000)
    assert total(frame([shapely.MultiPoint(CENTRES[:3]), CENTRES[3]], pop=[6000, 4000])) == 10_000


POINTS = [f"{n},{c.x},{c.y},{p}" for n, c, p in zip(NAMES, CENTRES, PEOPLE, strict=True)]


@pytest.mark.parametrize(
    "lines",
    [
        ["Total,-0.5,51.4,10000", *POINTS],
        [*POINTS, "Vale,-0.5,51.4,10000"],
        [*POINTS[:2], "South total,-0.5,51.3,3000", *POINTS[2:], "North total,-0.5,51.6,7000"],
        [*POINTS, POINTS[1]],
        POINTS * 2,
    ],
)
def test_totals_and_copies_among_points_count_once(lines):
    assert total(table("name,lon,lat,population", *lines)) == 10_000


def test_levels_of_points_count_once():
    coarse = [shapely.Point(-0.5, 51.4), shapely.Point(-0.5, 51.5)]
    levels = frame(CENTRES + coarse, pop=[*PEOPLE, 3000, 7000], level=[140] * 4 + [50] * 2)
    assert total(levels) == 10_000


def test_points_that_add_up_by_chance_or_share_an_address_all_count():
    assert total(table("name,lon,lat,population", *POINTS[:3])) == 6000
    assert total(table("lon,lat,people", "-0.5,51.4,2", "-0.5,51.4,2", "-0.4,51.4,3")) == 7
    flats = ["1,High St,-0.5,51.4,2", "2,High St,-0.5,51.4,2", "3,Low St,-0.4,51.4,3"]
    assert total(table("id,street,lon,lat,people", *flats)) == 7


def test_a_weight_for_each_kind_of_land_is_not_shared_out():
    islet = shapely.box(-0.9, 51.2, -0.8, 51.25)
    land = frame([islet, *WARDS[1:]], use=["town", "town", "farm", "farm"], weight=[5, 5, 1, 1])
    assert total(land) == about(12)
