"""The planning inputs of the dashboard, driven through its state."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import minimax
from minimax.analysis import whatif
from minimax.dashboard.headline import Headline
from minimax.dashboard.map_view import MapView
from minimax.dashboard.planning.before_after import BeforeAfter
from minimax.dashboard.planning.how_many import parse_distance
from minimax.dashboard.planning.step import Inputs
from minimax.dashboard.state import State
from minimax.model.units import KM, MILES
from minimax.readers.saved_plans import decode_plan
from minimax.writers.plan_json import encode_plan
from tests.dashboards import QUICK, markup, poll_until, run

MONITORS = b"""site name,status,parameter name,latitude,longitude
<b>Macon</b>,Active,PM2.5,32.8,-83.6
<b>Macon</b>,Active,O3,32.8,-83.6
Atlanta,Active,PM2.5,33.7,-84.4
Savannah,Active,O3,32.1,-81.2
Albany,Inactive,PM2.5,31.6,-84.1
Tallahassee,Active,PM2.5,30.4,-84.3
"""
TOWNS = b"lon,lat,a,b\n-84.4,33.7,500,1\n-81.2,32.1,150,2\n-83.6,32.8,150,3\n-83.3,31,50,4\n"


@pytest.fixture
def view():
    state = State()
    state.param.update(typed=state.typed | QUICK | {"n": "2"}, effort="quick")
    return MapView(state)


@pytest.fixture
def inputs(view):
    return Inputs(view)


def settle(state):
    state.poll()
    poll_until(state, lambda: not (state.jobs.busy or state.running or state.tasks_running))


def load(section, content, name="file.csv"):
    section.slot.load({name: content})
    settle(section.state)


def test_stations_are_filtered_counted_and_added_to(view, inputs):
    state, section, drawn = view.state, inputs.existing, view.map.sources["stations"]
    headline, both = Headline(state), BeforeAfter(state)
    load(section, MONITORS)
    assert state.design is state.today and len(view.map.sources["worst"].data["x"]) == 1
    assert "4 existing stations" in markup(section) and "1 site marked as closed" in markup(section)
    assert section.filter.column.value == "parameter name"

    section.filter.ticks.ticked = [section.filter.ticks.options.index("PM2.5")]
    section.closed.value, section.border.value = True, False
    settle(state)
    assert drawn.data["number"] == ["<b>Macon</b>", "Atlanta", "Albany"]

    run(state)
    assert drawn.data["marker"] == ["circle"] * 2 + ["square"] * 3
    assert "3 existing and 2 new stations" in markup(headline)
    radii = [KM.length(design.radius) for design in (state.today, state.design)]
    assert [length for _, length in both.pair.texts] == radii
    both.pair.first = True
    assert drawn.data["kind"] == ["existing"] * 3 and radii[0] in markup(headline)

    section.slot.remove()
    settle(state)
    assert state.brief.existing is None and state.shown is None


def test_a_switch_survives_another_change_that_lands_first(inputs):
    state, section = inputs.state, inputs.existing
    load(section, MONITORS)
    section.border.value = False
    state.set_brief(replace(state.brief))
    settle(state)
    assert not state.brief.across_border and not section.border.value


def test_a_bad_file_loses_nothing(inputs):
    state, section = inputs.state, inputs.existing
    load(section, MONITORS)
    brief, design, source = state.brief, state.design, section.slot.source
    for content in b"", b"\x00\x01\x02", b"lon,lat\n139.7,35.7\n":
        load(section, content, "<i>.csv")
        assert "&lt;i&gt;.csv" in markup(section) and section.slot.problem
        section.slot.cancel()
        assert (state.brief, state.design, section.slot.source) == (brief, design, source)


def test_the_reader_asks_for_columns_and_then_for_a_coordinate_system(inputs):
    section = inputs.existing
    load(section, b"name,one,two\nA,-9395000,3990000\nB,-9040000,3775000\n")
    for choice, name in zip(section.question.choices, ["one", "two"], strict=True):
        choice.index = choice.options.index(name)
    section.question.answer()
    settle(inputs.state)
    assert section.slot.question.field == "crs"
    section.slot.amend(crs="EPSG:3857")
    settle(inputs.state)
    assert inputs.state.design.existing[0] == pytest.approx([-84.4, 33.7], abs=0.05)


def test_quick_clicks_all_count_and_outlast_a_file(inputs):
    state, slot = inputs.state, inputs.existing.slot
    for place in [-84, 31.5], [-82, 32], [-82, 32], [-83, 34]:
        slot.click(np.array(place, float))
    settle(state)
    assert len(state.design.existing) == 3
    slot.unclick()
    load(inputs.existing, MONITORS)
    assert len(state.design.existing) == 2 + 4


def test_rules_combine_and_a_choice_is_proven(view, inputs):
    state, headline = view.state, Headline(view.state)
    load(inputs.candidates, TOWNS)
    load(inputs.cover, TOWNS)
    inputs.excluded.slot.draw([np.array([[-84, 32], [-83, 32], [-83, 33], [-84, 33.0]])], [])
    settle(state)
    assert "3 candidate sites" in markup(inputs.candidates)
    assert [len(view.map.sources[name].data["x"]) for name in ("candidates", "cover")] == [3, 4]
    run(state)
    assert "Proven optimal" in markup(headline)

    design = state.design
    load(inputs.excluded, shapely.to_geojson(shapely.box(-90, 28, -78, 37)).encode(), "a.geojson")
    assert "no room" in inputs.excluded.slot.problem and state.design is design

    state.wanted_unit, inputs.how_many.distance.value = MILES, "5"
    inputs.how_many.find()
    settle(state)
    assert " mi would work" in markup(inputs.how_many) and state.design is design

    inputs.excluded.slot.remove()
    settle(state)
    assert view.map.sources["excluded"].data["xs"] == []


def test_a_population_asks_for_its_column_and_keeps_the_design(inputs):
    load(inputs.existing, MONITORS)
    design = inputs.state.design
    load(inputs.population, TOWNS)
    inputs.population.question.answer()
    settle(inputs.state)
    assert "850 people" in markup(inputs.population) and inputs.state.design is design


def test_how_many_by_distance_and_by_chart(inputs):
    state, tool = inputs.state, inputs.how_many
    load(inputs.existing, MONITORS)
    tool.distance.value, tool.sizes.value = "150", "1, 3"
    tool.find()
    settle(state)
    assert state.design.radius <= 150 and state.typed["n"] == str(len(state.design.sites))
    tool.chart()
    settle(state)
    assert [len(design.sites) for design in tool.designs] == [0, 1, 3]
    tool.open(2)
    assert state.design is tool.designs[2] and state.typed["n"] == "3"


@pytest.mark.parametrize("text", ["", "far", "0", "-5", "nan", "inf"])
def test_a_distance_must_be_a_positive_number(text):
    with pytest.raises(minimax.InputError, match="above zero"):
        parse_distance(text, KM)


def test_a_plan_comes_back_and_closing_a_station_does_not_rewrite_today(view):
    state = view.state
    state.restore(replace(minimax.example(), options={"n": 2, "effort": "quick", "q": 12.5}))
    today = state.today
    state.show(whatif.pin(whatif.add(whatif.add(state.design, [-82, 31]), [-84, 34.5]), 0))
    state.show(whatif.delete(state.design, 2))
    pinned = state.design.sites[0]
    assert state.table is None and state.today is today
    state.start(improve=True)
    settle(state)
    assert state.design.settings and (state.design.sites[0] == pinned).all()
    assert view.map.sources["stations"].data["kind"][:3] == ["pinned", "new", "existing"]

    other = State()
    other.pick("cube:2")
    settle(other)
    other.restore(decode_plan(encode_plan(state.plan())))
    settle(other)
    assert (other.typed, other.effort, other.within) == (state.typed, "quick", 50)
    assert (len(other.today.existing), len(other.design.existing), len(other.table)) == (10, 9, 11)

    other.pick("cube:2")
    settle(other)
    assert other.brief.plain and other.population is other.today is None
