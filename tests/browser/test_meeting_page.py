"""A planning meeting from the first file to the report."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

import minimax
from minimax.readers.saved_plans import decode_plan

pytestmark = pytest.mark.browser

STATIONS = """\
Site Name,Latitude,Longitude,Parameter Name
Atlanta,33.75,-84.39,PM2.5
Savannah,32.08,-81.09,PM2.5
<b>Macon</b>,32.84,-83.63,PM2.5
Augusta,33.47,-81.97,Ozone
Columbus,32.46,-84.99,Ozone
"""
PM25 = [[-84.39, 33.75], [-81.09, 32.08], [-83.63, 32.84]]


def drag_station(tab, index, right, down):
    expect(tab.page.locator(".map [data-tool=move]")).to_be_attached()
    x, y = tab.pixel(*(tab.column("stations", axis)[index] for axis in "xy"))
    tab.page.mouse.move(x, y)
    tab.page.mouse.down()
    tab.page.mouse.move(x + right, y + down, steps=3)
    tab.page.mouse.up()


def test_a_whole_meeting(open_tab, tmp_path):
    tab = open_tab()
    page = tab.page
    (stations := tmp_path / "stations.csv").write_text(STATIONS)
    tab.button("Plan a real network").click()
    tab.choose_file("Load stations", stations)
    tab.until_stations(5)
    page.get_by_label("PM2.5", exact=True).check()
    expect(tab.headline).to_have_text(f"{minimax.evaluate('georgia', PM25).radius:.1f} km")
    expect(page.get_by_role("cell", name="<b>Macon</b>")).to_be_visible()

    tab.fill("Number of stations", 5)
    tab.button("Run").click()
    tab.until_status("Finished")
    tab.until_stations(8)
    best, placed = tab.headline.inner_text(), tab.column("stations", "x")
    tab.fill("Scenario name", "Five more")
    expect(tab.button("Show Five more")).to_be_visible()

    view = tab.view()
    drag_station(tab, 0, 60, -40)
    expect(tab.headline).not_to_have_text(best)
    assert tab.view() == pytest.approx(view)
    assert tab.column("stations", "x")[1:] == placed[1:]
    tab.fill("Scenario name", "Moved")
    tab.button("Compare the two ticked").click()
    expect(page.locator(".scenario-figures table")).to_contain_text(best)
    expect(page.locator(".scenario-map:visible")).to_have_count(2)
    tab.button("Back to the map").click()
    tab.button("Show Five more").click()
    expect(tab.headline).to_have_text(best)
    assert tab.column("stations", "x") == placed

    (saved := tmp_path / "plan.json").write_bytes(tab.download("Save plan"))
    plan = decode_plan(saved.read_bytes())
    assert np.array_equal(plan.design.existing, PM25)
    assert list(plan.scenarios) == ["Five more", "Moved"]

    # Work done since the save outlasts a reload.
    tab.button("Add").click()
    expect(page.locator(".map [data-tool=add]")).to_be_attached()
    page.mouse.click(*tab.spot(0.5, 0.7))
    tab.until_stations(9)
    expect(page.locator(".keeper[data-kept=true]")).to_be_attached()
    page.reload()
    expect(page.get_by_text("Your work is back.")).to_be_visible()
    tab.until_stations(9)

    tab.button("Plan a real network").click()
    newer = json.loads(saved.read_text()) | {"version": 3}
    (future := tmp_path / "future.json").write_text(json.dumps(newer))
    tab.choose_file("Open plan", future)
    expect(tab.alert).to_contain_text("This plan is in format 3")
    tab.choose_file("Open plan", saved)
    tab.until_stations(8)
    expect(tab.headline).to_have_text(best)

    report = tab.download("Download report").decode()
    assert f"<b>{best}</b>" in report
    assert "Five more" in report and "&lt;b&gt;Macon" in report

    page.on("dialog", lambda dialog: dialog.accept())
    with page.expect_navigation():
        tab.button("Start afresh").last.click()
    expect(page.locator(".keeper[data-kept=none]")).to_be_attached()
    expect(tab.headline).to_have_text("–")
