"""A run, watched: live, and then in the player."""

import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import minimax
from tests.browser.driver import MODEL
from tests.browser.test_reach import PHONE, cut_off

pytestmark = pytest.mark.browser

#: Collects each different picture that the replay's layers have, as it is painted.
WATCH = f"""() => {{
    window.pictures = new Set()
    const look = () => {{
        const layers = ["replay-sites", "replay-particles"].map({MODEL})
        if (layers[0].data.x.length) pictures.add(layers.map(({{data}}) => data.x.join()).join())
        requestAnimationFrame(look)
    }}
    look()
}}"""


def layer(tab, name):
    return np.transpose([tab.column(name, axis) for axis in "xy"])


def test_georgia_is_replayed_paused_stepped_back_and_ends_on_the_headline(open_tab):
    tab = open_tab()
    page, now = tab.page, tab.page.locator(".now")
    tab.run(20)
    stations, cross = layer(tab, "stations"), layer(tab, "worst")
    headline = tab.headline.inner_text()
    expect(page.get_by_role("tab", name="Search")).to_have_count(0)
    page.evaluate(WATCH)
    tab.button("Replay").click()
    expect(now).to_contain_text("Clustering, round 2")
    tab.button("Pause").click()
    at, words = int(tab.step.input_value()), now.inner_text()
    assert len(layer(tab, "replay-particles")) == 4 * 20 and tab.column("stations", "x") == []
    assert any(page.evaluate(f"{MODEL}('replay-clusters').data.xs.map((xs) => xs.length)"))
    cursor = page.locator("[data-cursor]").get_attribute("transform")

    tab.step.press("ArrowLeft")
    expect(tab.step).to_have_value(str(at - 1))
    assert now.inner_text() != words
    assert page.locator("[data-cursor]").get_attribute("transform") != cursor
    # Another unit, and another tab, keep the place.
    tab.button("miles").click()
    expect(now).to_contain_text(" mi")
    tab.button("km").click()
    tab.open("Compare")
    tab.open("Map")
    expect(now).to_contain_text(" km")
    expect(tab.step).to_have_value(str(at - 1))

    tab.choose("Speed", "8×")
    tab.step.press("Space")
    expect(now).to_have_text(f"Done{headline}")
    expect(tab.button("Play")).to_be_visible()
    assert page.evaluate("pictures.size") >= 60
    assert layer(tab, "replay-sites") == pytest.approx(stations, abs=1e-3)
    assert layer(tab, "replay-worst") == pytest.approx(cross, abs=1e-3)
    steps = int(tab.step.get_attribute("max")) + 1
    assert Image.open(io.BytesIO(tab.export("Animation (GIF)"))).n_frames == steps

    paper = f"{minimax.design('georgia', 20, polish=False).radius:.1f} km"
    tab.button(f"mMc-PSO, q = 10: {paper}").click()
    expect(page.locator(".stages p")).to_have_count(2)
    tab.go_to_step("End")
    expect(now).to_have_text(f"Done{paper}")
    expect(tab.headline).to_have_text(paper)

    tab.step.press("Escape")
    tab.until_stations(20)
    assert tab.column("replay-sites", "x") == []
    expect(tab.button("Replay")).to_be_focused()


def test_the_swarm_is_drawn_while_a_run_is_live(open_tab):
    tab = open_tab("?n=6&particles=3&iterations=100000&samples=1000")
    tab.button("Run").click()
    tab.until(f"{MODEL}('replay-particles').data.x.length == 3 * 6")
    tab.button("Stop").click()
    tab.until_status("Stopped")
    tab.until(f"{MODEL}('replay-particles').data.x.length == 0")


def test_a_link_opens_a_replay_on_a_phone_and_a_reload_repeats_the_run(open_tab):
    tab = open_tab("?region=ohio&n=5&effort=quick&replay=1", **PHONE)
    page = tab.page
    tab.go_to_step("End")
    expect(page).to_have_url(re.compile("replay=1$"))
    assert cut_off(tab) == [] and page.evaluate("document.documentElement.scrollWidth") <= 390
    headline, steps = tab.headline.inner_text(), tab.step.get_attribute("max")
    tab.button("Close").tap()
    expect(page).to_have_url(re.compile("quick$"))
    expect(page.locator(".browser-storage[data-kept=true]")).to_be_attached()
    page.reload()
    page.locator(".browser-storage").get_by_text("Close").tap()
    tab.button("Replay").tap()
    tab.go_to_step("End")
    expect(page.locator(".now")).to_have_text(f"Done{headline}")
    expect(tab.step).to_have_attribute("max", steps)


def test_compare_plays_a_low_q_beside_a_high_one(open_tab):
    tab = open_tab("?n=6&effort=quick&iterations=5&post_iterations=5&tab=compare")
    tab.button("Play q = 2 beside q = 100").click()
    tab.go_to_step("Home")
    low, high = (f"replay-mmc-pso-paper-{q}-sites" for q in (2, 100))
    assert tab.column(low, "x") == tab.column(high, "x") != []
    tab.step.press("End")
    for name, q in (low, 2), (high, 100):
        run = minimax.design(
            "georgia", 6, q=q, effort="quick", polish=False, iterations=5, post_iterations=5
        )
        assert layer(tab, name) == pytest.approx(run.region.to_map(run.sites), abs=1e-3)
    tab.button("Close").click()
    expect(tab.page.locator(".compare-table tbody tr")).to_have_count(2)
    assert tab.download("GIF").startswith(b"GIF")
