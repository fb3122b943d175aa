"""A planning meeting from the first file to the report."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

import minimax
from minimax.atlas.bundle import FOLDER
from minimax.plan_file.read import decode_plan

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
#: Counts clicks, and notes any moment at which the sidebar could be scrolled.
WATCH = """(sidebar) => {
    Object.assign(window, {clicks: 0, scrolled: false})
    addEventListener("pointerdown", () => clicks++, true)
    new MutationObserver(() => { scrolled ||= sidebar.scrollHeight > sidebar.clientHeight })
        .observe(sidebar, {subtree: true, childList: true, attributes: true})
}"""


def test_a_whole_meeting(open_tab, tmp_path):
    tab = open_tab("?effort=quick")
    page = tab.page
    page.locator(".sidebar").evaluate(WATCH)
    (stations := tmp_path / "stations.csv").write_text(STATIONS)
    tab.drop(stations)
    tab.until_stations(5)
    page.get_by_label("PM2.5", exact=True).check()
    tab.take()
    expect(tab.headline).to_have_text(f"{minimax.evaluate('georgia', PM25).radius:.1f} km")
    expect(page.get_by_role("cell", name="<b>Macon</b>")).to_be_visible()
    tab.drop(FOLDER / "georgia-towns.csv")
    expect(tab.holds).to_contain_text("4.8 million people")
    tab.take()
    page.get_by_role("textbox", name="New", exact=True).click()
    tab.fill("New", 5)
    tab.button("Run").click()
    tab.until_status("Finished")
    tab.until_stations(8)
    assert page.evaluate("clicks") <= 8

    tab.panel("Trade-off")
    tab.button("Work out the trade-off").click()
    point = page.locator(".chart [role=button]").last
    point.click()
    best = point.get_attribute("aria-label").removeprefix("Worst case ").partition(",")[0]
    expect(page.locator(".result .worst")).to_contain_text(best)
    tab.panel("Scenarios")
    tab.fill("Scenario name", "For people")
    tab.panel("Stations")
    page.get_by_role("button", name="Savannah", exact=True).click()
    tab.button("Close it").click()
    tab.until_stations(7)
    tab.panel("Scenarios")
    tab.fill("Scenario name", "Without Savannah")
    tab.button("Compare the two ticked").click()
    expect(page.locator(".scenario-figures table")).to_contain_text("Mean for a person")
    expect(page.locator(".scenario-figures table")).to_contain_text(best)
    expect(page.locator(".scenario-map:visible")).to_have_count(2)
    tab.button("Back to the map").click()

    report = " ".join(tab.export("Report").decode().split())
    assert "closes or moves 1 existing station: Savannah" in report
    assert "For people" in report and "&lt;b&gt;Macon" in report
    assert not page.evaluate("scrolled")

    (saved := tmp_path / "plan.json").write_bytes(tab.export("Save", "Plan"))
    plan = decode_plan(saved.read_bytes())
    assert np.array_equal(plan.scenarios["For people"].existing, PM25)
    tab.button("Show For people").click()
    expect(page.locator(".result .worst")).to_contain_text(best)
    newer = json.loads(saved.read_text()) | {"version": 99}
    (future := tmp_path / "future.json").write_text(json.dumps(newer))
    tab.open_plan(future)
    expect(tab.alert).to_contain_text("This plan is in format 99")
    tab.drop(saved)
    tab.until_stations(7)

    page.on("dialog", lambda dialog: dialog.accept())
    with page.expect_navigation():
        tab.menu("Plan", "Start afresh")
    expect(page.locator(".browser-storage[data-kept=none]")).to_be_attached()
    expect(tab.headline).to_have_text("–")
