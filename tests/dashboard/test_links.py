"""The set-up as a link."""

from urllib.parse import parse_qsl

import pytest

from minimax.dashboard.state.links import holds_all, query_of, read_link
from minimax.readers.example import example


@pytest.mark.parametrize(
    "query",
    [
        "",
        "?region=ohio&n=23&q=20&seed=3&tab=compare",
        "?tab=learn&lesson=2",
        "?region=around:atlanta:25&population=bundled:towns&goal=within&within=3&max_radius=12.5",
        "?region=fiji&min_part_area=100&exclude=bundled:lakes&goal=fewest&radius=40",
        "?region=cube:8&method=fff&effort=quick&polish=false&tab=minimaxpro",
        "?region=chile&n=9&replay=1",
        "?n=12&min_spacing=24.14016&phases=4,4,4",
    ],
)
def test_a_link_gives_itself_back(query):
    link = read_link(dict(parse_qsl(query[1:])))
    assert (link.problems, query_of(*link[:4])) == ((), query)
    assert holds_all(link.plan) and link.plan.design is None


@pytest.mark.parametrize(
    "name",
    [
        "region",
        "n",
        "q",
        "seed",
        "tab",
        "lesson",
        "replay",
        "goal",
        "method",
        "population",
        "within",
        "min_part_area",
        "min_spacing",
        "phases",
    ],
)
@pytest.mark.parametrize(
    "value", ["-1", "1e999", "<b>", "README.md", "../regions/georgia-towns.csv"]
)
def test_a_bad_value_gets_a_message_and_the_default(name, value):
    link = read_link({name: value, "particles": "7", "utm_source": "mail"})
    assert [f"link’s {name}" in problem for problem in link.problems] == [True]
    assert query_of(*link[:4]) == "?particles=7"


def test_a_link_says_when_it_cannot_hold_the_data():
    assert not holds_all(example())
