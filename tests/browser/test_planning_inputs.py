"""The planning inputs that need a mouse: clicking stations in, drawing an area, and the chart."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import MODEL

pytestmark = pytest.mark.browser


def test_click_stations_exclude_an_area_and_open_a_design_from_the_chart(open_tab):
    tab = open_tab()
    tab.menu("More", "Click in the existing stations")
    expect(tab.page.locator(".bk-events.drawing")).to_be_attached()
    for spot in (0.4, 0.3), (0.6, 0.7):
        tab.page.mouse.click(*tab.spot(*spot))
    expect(tab.page.get_by_text("2 stations so far")).to_be_visible()
    tab.button("Done").click()
    expect(tab.page.locator(".result")).to_contain_text("With 2 existing stations")

    tab.menu("More", "Draw an area to exclude")
    expect(tab.page.get_by_text("click its first corner")).to_be_visible()
    for spot in (0.3, 0.5), (0.5, 0.5), (0.4, 0.8):
        tab.page.mouse.click(*tab.spot(*spot))
    tab.button("Finish").click()
    tab.until_drawn("excluded", "xs")

    tab.panel("How many")
    tab.fill("Numbers to try", 1)
    tab.page.get_by_role("button", name="1 new station:").click()
    expect(tab.page.locator(".result")).to_contain_text("With 2 existing and 1 new station")
    tab.page.get_by_role("button", name="Before: today").click()
    tab.until(f"{MODEL}('stations').data.kind.join() == 'existing,existing'")
