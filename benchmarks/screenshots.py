"""Retake every screenshot of the manual: `python -m benchmarks.screenshots`."""

import re
import tempfile
from pathlib import Path

import pandas as pd
from PIL import Image
from playwright.sync_api import BrowserContext, Page, expect

import minimax
from benchmarks.page import browser_on_dashboard
from tests.browser.driver import Tab

IMAGES = Path(__file__).parent.parent / "docs" / "images"


def shoot(page: Page, name: str) -> None:
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)  # For the towns' names, which come last.
    page.screenshot(path=(path := IMAGES / f"{name}.png"))
    Image.open(path).save(path, optimize=True)


def meeting(context: BrowserContext, address: str, scratch: Path) -> None:
    tab, today = Tab(context, address), minimax.example().design
    assert today is not None
    stations = pd.DataFrame(today.existing, columns=["longitude", "latitude"])
    stations.assign(name=today.names, pollutant=["PM2.5"] * 7 + ["Ozone"] * 3).to_csv(
        scratch / "stations.csv", index=False
    )
    tab.drop(scratch / "stations.csv")
    tab.page.get_by_label("PM2.5", exact=True).check()
    shoot(tab.page, "planning-add-data")
    tab.take("Cancel")
    tab.button("Try an example").click()
    tab.open("Readings")
    tab.button("Roswell").click()
    expect(tab.page.locator(".chart-plot:visible")).to_have_count(2)
    expect(tab.page.get_by_text("Drawing the charts")).to_have_count(0)
    shoot(tab.page, "planning-readings")
    tab.open("Map")
    tab.panel("Trade-off")
    tab.button("Work out the trade-off").click()
    for index, name in (0, "For everywhere"), (2, "For people"):
        tab.panel("Trade-off")
        tab.page.locator(".chart [role=button]").nth(index).click()
        shoot(tab.page, "planning-trade-off")
        tab.panel("Scenarios")
        tab.fill("Scenario name", name)
    tab.button("Compare the two ticked").click()
    expect(tab.page.locator(".scenario-figures")).to_contain_text("Mean for a person")
    for side in "left", "right":
        tab.until_drawn(f"{side}-towns", "x")
    shoot(tab.page, "planning-compare")
    tab.page.set_content(tab.export("Report").decode())
    tab.page.set_viewport_size({"width": 1000, "height": 940})
    shoot(tab.page, "planning-report")


def teaching(context: BrowserContext, address: str) -> None:
    tab = Tab(context, address)
    page = tab.page
    tab.run(20)
    expect(page.get_by_role("button", name=re.compile("q = 10: .* km"))).to_be_visible()
    tab.button("Prove more").click()
    expect(page.get_by_role("button", name=re.compile("Stop proving"))).to_be_visible()
    expect(page.locator(".bound")).to_contain_text("Proven within")
    expect(page.get_by_role("button", name=re.compile("q = 10: .* km"))).to_be_visible()
    shoot(page, "dashboard")
    tab.button("Replay").click()
    tab.go_to_step("Home")
    tab.step.fill("4")
    shoot(page, "replay")
    tab.button("Close").click()
    for name, done in ("miniMaxPro", ".card"), ("Compare", ".winner"):
        tab.open(name)
        page.locator("#run").click()
        expect(page.locator(done).first).to_be_visible()
        shoot(page, name.lower())
    tab.open("Learn")
    page.get_by_role("slider").fill("5")
    shoot(page, "learn")
    tab.button("4. Everywhere or everyone?").click()
    page.get_by_label("From everywhere to everyone").fill("3")
    shoot(page, "learn-everyone")


if __name__ == "__main__":
    minimax.save(minimax.design("georgia", 20), IMAGES / "run.gif")
    with tempfile.TemporaryDirectory() as folder, browser_on_dashboard() as (context, address):
        teaching(context, address)
        meeting(context, address, Path(folder))
