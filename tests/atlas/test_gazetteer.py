"""One look-up for every kind of place."""

import numpy as np
import pytest

import minimax
from minimax.atlas import gazetteer
from minimax.atlas.towns import town


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Atlanta", "around:atlanta:25"),
        ("dc", "district-of-columbia"),
        ("Washington DC", "district-of-columbia"),
        ("usa", "united-states-of-america"),
        ("bavaria", "bavaria-germany"),
        ("sao paulo brazil", "sao-paulo-brazil"),
        ("ontario", "ontario-canada"),
        ("MÜNCHEN", "around:munich:25"),
        ("कानपुर", "around:kanpur:25"),
        ("bombay", "around:mumbai:25"),
        ("springfield ill", "around:springfield-illinois:25"),
        ("carolina", "north-carolina"),
        ("mahar", "maharashtra-india"),
        ("Frnace", "france"),
    ],
)
def test_the_likeliest_comes_first(text, first):
    assert minimax.search(text)[0].region == first


@pytest.mark.parametrize("text", ["", " ", "?!", "qqqxqqq", "\0", "z" * 10_000])
def test_nonsense_finds_nothing(text):
    assert minimax.search(text) == []


def test_every_town_has_a_name_that_leads_back_to_it():
    for number in np.random.default_rng(0).integers(234_000, size=300):
        assert gazetteer.towns_called(gazetteer.town_key(town(number)))[0].number == number


def test_namibia_is_no_missing_value():
    assert minimax.search("windhoek na")[0].name == "Windhoek, Khomas, Namibia"


def test_the_command(cli):
    first = cli("search", "atlanta", "ga", "--json").json["places"][0]
    assert (first["kind"], first["inside"]) == ("Town", "fulton-county-georgia")
    assert cli("search", "bayern").out.startswith("bavaria-germany")
    assert "No place" in cli("search", "qqqxqqq").err
