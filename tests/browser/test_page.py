import io
import json

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

import minimax
from minimax.model.settings import range_of
from tests.browser.driver import MODEL, MOST_CONTROLS, OUTSIDE

pytestmark = pytest.mark.browser

# So long that only Stop ends it.
ENDLESS = {"Spreading rounds": range_of("iterations").high}


def assert_true_to_shape(view):
    across = (view["east"] - view["west"]) / view["width"]
    assert (view["north"] - view["south"]) / view["height"] == pytest.approx(across, rel=5e-3)


def test_run_on_georgia_shows_frames_then_the_red_line_and_the_distance(open_tab):
    tab = open_tab()
    assert tab.controls() <= MOST_CONTROLS["first"]
    tab.button("Run").click()
    tab.until_status("Finished")
    assert tab.frames() >= 2  # A live one and the last: a quick machine has time for no more.

    sites = pd.read_csv(io.BytesIO(tab.export("CSV")))[["longitude", "latitude"]].to_numpy()
    truth = minimax.evaluate("georgia", sites)
    assert len(sites) == 20
    assert 55 < truth.radius < 70
    expect(tab.headline).to_have_text(f"{truth.radius:.1f} km")
    assert json.loads(tab.export("GeoJSON"))["type"] == "FeatureCollection"

    x, y, x1, y1 = (tab.column("worst", name)[0] for name in ("x", "y", "x1", "y1"))
    assert np.hypot(x - x1, y - y1) == pytest.approx(truth.radius, rel=0.005)
    screen = Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")
    red, green, blue = screen.getpixel(tuple(map(round, tab.pixel((x + x1) / 2, (y + y1) / 2))))
    assert red > 180 and green < 110 and blue < 110

    tab.page.mouse.move(*tab.pixel(x1, y1))
    expect(tab.page.get_by_text("Area served")).to_be_visible()

    tab.button("Area").click()
    assert tab.controls() <= MOST_CONTROLS["run"]
    expect(tab.page.locator("th[aria-sort]")).to_contain_text("Area")
    tab.page.locator("tbody tr").first.click()
    tab.until_drawn("selected", "y")
    smallest = truth.station_table()["area"].argmin()
    assert tab.column("selected", "y") == [tab.column("stations", "y")[smallest]]

    expect(tab.page.get_by_text("No layout of 20 stations can do better than 49.2")).to_be_visible()
    paper = minimax.design("georgia", 20, polish=False).radius
    tab.button(f"mMc-PSO, q = 10: {paper:.1f} km").click()
    expect(tab.headline).to_have_text(f"{paper:.1f} km")
    tab.button(f"Polished: {truth.radius:.1f} km").click()
    expect(tab.headline).to_have_text(f"{truth.radius:.1f} km")

    tab.button("miles").click()
    expect(tab.headline).to_have_text(f"{truth.radius / 1.609344:.1f} mi")
    tab.until_drawn("areas", "x")
    tab.page.get_by_text("Layers", exact=True).click()
    for label, layer, column in [
        ("Coverage circles", "circles", "xs"),
        ("Distance shading", "shading", "image"),
    ]:
        tab.page.get_by_label(label).click()
        tab.until_drawn(layer, column)


def test_two_tabs_run_at_once_and_stop_keeps_the_best_design_and_the_zoom(open_tab):
    first, second = open_tab(), open_tab()
    first.fill("Stations", 0)
    expect(first.page.get_by_text("Enter a whole number from 1")).to_be_visible()
    first.zoom_in()
    zoomed = first.view()
    for tab, n in [(first, 7), (second, 9)]:
        tab.fill("Stations", n)
        tab.advanced(ENDLESS)
    for tab in (first, second):
        tab.button("Run").click()
        tab.until_frames(1)

    first.button("Stop").click()
    first.until_status("Stopped")
    expect(second.button("Run")).to_be_disabled()
    second.button("Stop").click()
    second.until_status("Stopped")
    for tab, n in [(first, 7), (second, 9)]:
        expect(tab.headline).to_contain_text("km")
        expect(tab.button("Run")).to_be_enabled()
        assert len(tab.column("stations", "x")) == n
    assert first.view() == pytest.approx(zoomed)

    stopped = float(first.headline.inner_text().split()[0])
    first.choose("Effort", "Quick")
    first.button("Keep improving").click()
    first.until_status("Finished")
    first.button("Replay").click()
    assert float(first.headline.inner_text().split()[0]) < stopped
    expect(first.page.locator(".stages")).to_contain_text("Polish")


def test_the_red_line_follows_a_drag_and_the_map_stays_true_to_shape_and_scale(open_tab):
    tab = open_tab()
    page = tab.page
    tab.button("Try an example").click()
    expect(page.locator(".map [data-tool=move]")).to_be_attached()
    before, view, line = tab.headline.inner_text(), tab.view(), tab.column("worst", "x")
    page.mouse.move(*tab.pixel(*(tab.column("stations", axis)[2] for axis in "xy")))
    expect(page.get_by_text("In Savannah, Chatham County")).to_be_visible()
    page.mouse.down()
    page.mouse.move(*tab.spot(0.5, 0.1), steps=5)
    expect(tab.headline).not_to_have_text(before)
    assert tab.column("worst", "x") != line and len(tab.column("stations", "x")) == 10
    expect(page.get_by_text("Area served")).to_be_hidden()
    page.mouse.up()
    tab.until_status("Edited by hand")
    expect(page.get_by_text("Area served")).to_be_hidden()
    assert tab.view() == pytest.approx(view, rel=0.05)

    tab.button("Add").click()
    expect(page.locator(".map [data-tool=add]")).to_be_attached()
    page.mouse.click(*tab.spot(0.5, 0.7))
    tab.until_stations(11)

    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "wheat").save(tile, "PNG")
    cors = {"Access-Control-Allow-Origin": "*"}
    tab.page.route(OUTSIDE, lambda route: route.fulfill(body=tile.getvalue(), headers=cors))

    def after(action):
        before = tab.view()
        action()
        tab.until_view_leaves(before)
        assert_true_to_shape(tab.view())
        return tab.view()

    after(tab.zoom_in)
    after(lambda: tab.page.set_viewport_size({"width": 1200, "height": 900}))
    texas = after(lambda: tab.choose_region("Texas"))
    west, _, east, _ = minimax.load_region("texas").outline.bounds
    assert texas["west"] < west < east < texas["east"]
    assert texas["km"] == pytest.approx(texas["east"] - texas["west"])

    tab.button("Dismiss").click()
    zoomed = after(tab.zoom_in)
    tab.until(f"{MODEL}('map').resting === null")
    tab.page.get_by_text("Layers", exact=True).click()
    streets = after(tab.page.get_by_label("Streets").click)
    assert streets["km"] == pytest.approx(zoomed["km"], rel=0.02)
    expect(tab.page.get_by_text("OpenStreetMap")).to_be_visible()
    tab.until(f"{MODEL}('map').resting === null")
    assert after(tab.page.get_by_label("Streets").click) == pytest.approx(zoomed, rel=0.02, abs=1)
    assert all(url.startswith("https://tile.openstreetmap.org/") for url in tab.outside)
    tab.page.close()
    tab.outside.clear()
