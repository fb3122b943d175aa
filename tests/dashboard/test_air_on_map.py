"""The air on the map, in the table and on the card, without a browser."""

import re
from dataclasses import replace

import numpy as np
import pytest

import minimax
from minimax.dashboard.state.scenarios import Scenarios
from minimax.dashboard.widgets.sortable_table import decimals_for
from minimax.model.air.effects import error_at
from minimax.model.design import today_of
from minimax.plots import style
from minimax.plots.arrays.base_map import Extent, label_boxes, touches
from minimax.plots.arrays.station_labels import placed_labels
from minimax.text import level_text
from tests.dashboard.helpers import do, drawn, markup, open_plan, run, settle, text


@pytest.fixture(scope="module")
def example():
    return replace(minimax.example(), options={"n": 2, "effort": "quick"})


@pytest.fixture
def page(page, store, example):
    open_plan(store, example)
    return page


def change(store, **inputs):
    store.commit(store.plan.with_brief(replace(store.brief, **inputs)), "change the data")
    settle(store)


def edit(page, name, *arguments):
    getattr(page.toolbar.editor, name)(*arguments)
    settle(page.store)


def column(page, title, in_full=False):
    table = page.view("Stations").table(in_full)
    at = [each.title for each in table.columns].index(title)
    return [cells[at] for _, cells in table.rows()]


def image_at(page, layer, point):
    data = {name: values[0] for name, values in drawn(page, layer).items()}
    ((x, y),), (rows, columns) = page.map_view.canvas.project(point), data["image"].shape
    row, across = (y - data["y"]) / data["dh"] * rows, (x - data["x"]) / data["dw"] * columns
    return data["image"][int(row), int(across)]


def renderer(page, layer):
    return page.map_view.map.figure.select_one({"name": f"{layer}-image"})


def test_the_surface_is_sent_once_and_takes_turns_with_the_people(page, store):
    sent, surface = drawn(page, "pollution")["image"][0], store.brief.pollution
    for place in store.design.existing[:3]:
        assert image_at(page, "pollution", place) == pytest.approx(surface.at(place[None]), 0.1)
    assert "Surface: PM2.5 (simulated), µg/m³" in text(page, "below")
    assert "People" not in text(page, "below") and not len(drawn(page, "people")["x"])
    do(page, "LayerList", "show", "population", "on")
    assert "People" in text(page, "below") and "Surface" not in text(page, "below")
    assert not renderer(page, "pollution").visible
    assert not re.search('data-value="pollution"[^>]* checked', markup(page, "layers"))
    do(page, "LayerList", "show", "pollution", "on")
    run(store)
    edit(page, "move", 0, [-83.0, 32.0])
    assert renderer(page, "pollution").visible and drawn(page, "pollution")["image"][0] is sent
    page.map_view.map.look(Extent(-1, -1, 1, 1, 0.003))
    assert renderer(page, "pollution").glyph.global_alpha < 0.2
    change(store, population=replace(store.population))
    assert "People" in text(page, "below")
    change(store, pollution=None)
    assert not len(drawn(page, "pollution")["x"])


def test_hot_spots_are_drawn_before_a_run_and_marked_until_they_have_a_station(page, store):
    store.choose("hot_spots", 12.0)
    settle(store)
    labels = drawn(page, "zone-labels")["label"]
    assert [x.partition("\n")[0] for x in labels] == ["Hot spot 1", "Hot spot 2", "Hot spot 3"]
    assert drawn(page, "breaches")["label"] == ["Worst: lacks 1 station", "lacks 1 station"]
    assert "Hot spot" in text(page, "below") and "1 of 3 zones kept" in text(page, "detail")
    run(store)
    assert page.view("Stations").zones == store.design.zones
    assert not drawn(page, "breaches")["label"] and "3 of 3 zones kept" in text(page, "detail")
    edit(page, "delete", 0)
    assert drawn(page, "breaches")["label"] == ["lacks 1 station"]
    assert "2 of 3 zones kept" in text(page, "detail")
    store.undo()
    store.choose("hot_spots", None)
    settle(store)
    assert drawn(page, "zone-labels")["label"] == labels  # They are the design's own.


def test_stations_are_coloured_by_their_readings_or_else_by_the_surface(page, store):
    edit(page, "add", [-83.0, 32.0])
    levels, (new, *fills) = store.brief.readings.levels, drawn(page, "stations")["fill"]
    assert new == style.STATION and "Level: PM2.5 (simulated), µg/m³" in text(page, "below")
    assert (fills[levels.argmin()], fills[levels.argmax()]) == (style.LEVELS[0], style.LEVELS[-1])
    do(page, "LayerList", "show", "readings", "")
    assert set(drawn(page, "stations")["fill"][1:]) == {style.EXISTING}
    change(store, readings=None)
    assert not {style.STATION, style.EXISTING} & set(drawn(page, "stations")["fill"])
    on_surface = store.brief.pollution.at(store.design.network)
    assert column(page, "Level") == [f"{level:.1f}" for level in on_surface]
    change(store, pollution=None)
    assert "Level" not in text(page, "above", "below", "detail")


def test_phases_keep_their_colours_beside_the_levels(page, store):
    store.choose("phases", (1, 1))
    run(store)
    assert set(drawn(page, "stations")["fill"][:2]) == {style.PHASES[0], style.PHASES[-1]}
    assert "Level:" in text(page, "below") and "Phase 1 2" in text(page, "below")


def test_a_station_that_stopped_is_drawn_and_tiny_levels_have_no_exponents(page, store):
    readings = store.brief.readings
    values = readings.values * 1e-6
    values[100:, 4] = np.nan
    readings = replace(readings, values=values, pollutant="<i>O3</i>", unit="ppm", notes=())
    brief = replace(store.brief, readings=readings).with_input("existing", readings.open_stations)
    open_plan(store, replace(store.plan, brief=brief, design=today_of(brief)))
    assert drawn(page, "stopped")["name"] == [readings.stations.names[4]]
    do(page, "MapHeader", "show_overlay", "error", "on")
    store.selected = 0
    said = text(page, "below", "detail")
    assert "Stopped reporting" in said and "Level: <i>O3</i>, ppm" in said
    assert not re.search(r"\de-\d", said) and "<i>" not in markup(page)
    assert float(column(page, "Level")[0]) == pytest.approx(readings.levels[0], 0.01)


def test_the_errors_of_today_and_of_the_proposal_have_one_scale(page, store):
    place = np.array([-82.5, 31.2])
    edit(page, "add", place)
    do(page, "MapHeader", "show_overlay", "error", "on")
    assert "Map’s error: PM2.5 (simulated), µg/m³" in text(page, "below")
    assert "no bound" in text(page, "below") and not renderer(page, "pollution").visible
    scale, near, seen = renderer(page, "error").glyph.color_mapper, place + 0.2, []
    for looking_back, sites in (False, store.design.sites), (True, store.today.sites):
        store.looking_back = looking_back
        (expected,) = error_at(store.brief, sites, near[None])
        assert image_at(page, "error", near) == pytest.approx(expected, 0.02)
        seen.append((expected, (scale.low, scale.high)))
    assert seen[0][0] < seen[1][0] and seen[0][1] == seen[1][1]
    readings = store.brief.readings
    change(store, readings=replace(readings, days=readings.days[:0], values=readings.levels[None]))
    assert "error" not in text(page, "above", "below") and not len(drawn(page, "error")["x"])
    assert renderer(page, "pollution").visible


def test_a_closing_station_shows_its_level_its_error_and_who_stands_in(page, store):
    readings, scenarios = store.brief.readings, Scenarios(store)
    scenarios.keep("Today")
    edit(page, "delete", int(readings.levels.argmax()))
    (closure,) = store.design.closures
    assert column(page, "Level")[0] == f"{readings.levels.max():.1f}"
    assert float(column(page, "Error", in_full=True)[0]) == pytest.approx(closure.error, 0.01)
    do(page, "Stations", "pick", "0")
    error = level_text(closure.error, "µg/m³")
    for words in "Readings: PM2.5 (simulated)", "highest quarter", error, *closure.stand_ins:
        assert words in text(page, "detail").partition("All figures")[2]
    scenarios.keep("One closed")
    scenarios.compare(["Today", "One closed"])
    settle(store)
    rows = {title.partition(" (")[0]: cells for title, *cells in page.side_by_side.rows()}
    assert rows["Closures’ error"] == ["–", f"{closure.error:.2f} µg/m³", "–"]
    _, after, difference = rows["Map’s error for a person"]
    assert after == f"{store.design.map_error.mean:.2f} µg/m³" and difference[0] == "+"


def test_no_two_names_overlap_and_numbers_are_always_written():
    labels = ["A long name of one"] * 6 + ["7"]
    xy = np.c_[np.arange(7.0), np.zeros(7)]
    written, corners = placed_labels(xy, labels, 14, 1.0, np.empty((0, 4)))
    assert written[-1] == "7" and 2 < sum(map(bool, written)) < 7
    boxes = label_boxes(xy, written, 14, 1.0, corners)[[bool(x) for x in written]]
    assert not any(touches(boxes[:row], box) for row, box in enumerate(boxes))
    assert placed_labels(xy, labels, 14, 0.001, np.empty((0, 4)))[0] == labels


def test_a_column_has_the_digits_of_the_headline():
    sizes = 63.2, 9.996, 2.946, 0.312, 0.0421
    assert [decimals_for(size) for size in sizes] == [1, 1, 2, 3, 4]
