import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import minimax
from minimax.dashboard.tabs.learn.swarm import SHORT_RUN
from tests.browser.driver import MODEL

pytestmark = pytest.mark.browser

# The page's pixel for a point of the unit square, which fills most of a lesson's picture.
PIXEL = """(svg, [x, y]) => {
    const point = new DOMPoint(22 + 556 * x, 568 - 556 * y).matrixTransform(svg.getScreenCTM())
    return [point.x, point.y]
}"""


def fits(page):
    side = page.locator(".lesson .words")
    box = side.bounding_box()
    return box["y"] + box["height"] <= 768 and side.evaluate(
        "e => e.scrollHeight <= e.clientHeight"
    )


def test_the_lessons(open_tab):
    tab = open_tab()
    page = tab.page
    tab.open("Learn")
    caption, board = page.locator(".caption"), page.locator(".board svg")

    expect(caption).to_contain_text("the centre is the mean")
    centre = board.locator("[data-role=centre]")
    at_mean = float(centre.get_attribute("cx"))
    page.get_by_role("slider").press("End")
    expect(caption).to_contain_text("q = 100")
    expect(board).to_contain_text("q = 100")
    assert float(centre.get_attribute("cx")) > at_mean + 50
    assert fits(page)

    tab.button("2. Clustering and the swarm").click()
    tab.go_to_step("Home")
    for phase in ("Assign.", "Move."):
        tab.button("Forward").click()
        expect(page.locator(".captions [aria-current]")).to_contain_text(phase)
    tab.button("A swarm (mMc-PSO)").click()
    tab.fill("Stations", 101)
    expect(page.locator(".mistake")).to_contain_text("up to 100")
    tab.fill("Stations", 5)
    tab.fill("Exponent q", 50)
    tab.choose("Region", "Georgia")
    run = minimax.design("georgia", 5, q=50, **SHORT_RUN)
    expect(page.locator(".stages p").last).to_contain_text(f"{run.radius:.1f} km")
    tab.choose("Speed", "8×")
    tab.go_to_step("Home")
    tab.button("Play").click()
    tab.until(f"{MODEL}('lesson-particles').data.x.length == 4 * 5")
    expect(page.locator(".now")).to_have_text(f"Done{run.radius:.1f} km")
    assert fits(page)
    assert tab.download("Animation (GIF)").startswith(b"GIF")

    tab.button("3. Your turn").click()
    expect(caption).to_contain_text("7 to place")
    places = [(0.2, 0.2), (0.5, 0.2), (0.8, 0.2), (0.5, 0.5), (0.2, 0.8), (0.5, 0.8), (0.8, 0.8)]
    *pixels, goal = [board.evaluate(PIXEL, place) for place in [*places, (0.6, 0.6)]]
    for pixel in pixels:
        page.mouse.click(*pixel)
    expect(caption).to_contain_text("behind the polished design")
    score = page.locator(".scores .headline")
    before = score.inner_text()
    page.mouse.down()
    page.mouse.move(*goal)
    expect(score).not_to_have_text(before)  # The red line follows before the button is let go.
    page.mouse.up()
    sites = pd.read_csv(io.BytesIO(tab.download("Table (CSV)")))[["x1", "x2"]].to_numpy()
    assert sites == pytest.approx(np.array([*places[:-1], (0.6, 0.6)]), abs=0.01)
    expect(score).to_have_text(f"{minimax.evaluate('cube:2', sites).radius:.4f}")
    assert fits(page)

    tab.button("4. Everywhere or everyone?").click()
    tab.until_idle()
    page.reload()
    figures = []
    for key in "Home", "End":
        page.get_by_role("slider").press(key)
        expect(caption).to_contain_text("no thought" if key == "Home" else "nearer for people")
        figures.append([float(x.split()[0]) for x in caption.locator("b").all_inner_texts()])
    (worst, mean), (longer, nearer) = figures
    assert worst < 62 < longer and nearer < 0.6 * mean and fits(page)

    tab.button("5. Projections").click()
    page.get_by_label("Pressure matters").uncheck()
    expect(caption).to_contain_text("fall on each other")
    few = int(caption.locator("b").inner_text())
    page.get_by_role("group", name="Design").get_by_text("miniMaxPro").click()
    expect(caption).to_contain_text("stay apart")
    assert few <= 6 and int(caption.locator("b").inner_text()) >= 10 and fits(page)
