"""Undo, Redo and a reload, over every kind of step."""

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

from tests.browser.driver import MOST_CONTROLS, ROOT

pytestmark = pytest.mark.browser

STATIONS = "name,lon,lat\nAtlanta,-84.39,33.75\nSavannah,-81.09,32.08\nColumbus,-84.99,32.46\n"
PEOPLE = "lon,lat,people\n-84.4,33.7,500\n-81.2,32.1,150\n-86.8,33.5,200\n-86.3,32.4,100\n"
SWAMP = shapely.box(-82.6, 30.6, -82.1, 31.1)


def figures(tab):
    """What the page says and draws, once nothing in it is still being worked out."""
    page = tab.page
    tab.until_idle()
    expect(page.locator(".people", has_text="…")).to_have_count(0)
    expect(page.locator(".stations td:visible", has_text="…")).to_have_count(0)
    return {
        "region": tab.region.input_value(),
        "n": page.locator("input[data-value=n]").input_value(),
        "headline": tab.headline.inner_text(),
        "people": page.locator(".people").all_inner_texts(),
        "within": [
            field.input_value()
            for field in page.get_by_label("Count people within (km)").all()
            if field.is_visible()
        ],
        "table": page.locator(".stations td:visible").all_inner_texts(),
        "layers": page.locator(".layer b").all_inner_texts(),
        "stations": np.round(tab.column("stations", "x"), 6).tolist(),
        "excluded": len(tab.column("excluded", "xs")),
    }


def test_every_step_is_undone_and_redone_and_outlasts_a_reload(open_tab, tmp_path):
    tab = open_tab("?effort=quick")
    page, undo, redo = tab.page, tab.button("Undo"), tab.button("Redo")
    expect(undo).to_be_disabled()

    def load(name, text):
        (tmp_path / name).write_text(text)
        tab.upload(tmp_path / name)
        expect(tab.holds).to_be_visible()
        tab.take()

    steps = {
        "load stations": lambda: load("stations.csv", STATIONS),
        "load population": lambda: load("people.csv", PEOPLE),
        "load areas": lambda: load("swamp.wkt", SWAMP.wkt),
        "change “within”": lambda: tab.fill("Count people within (km)", 40),
        "change “stations”": lambda: tab.fill("New", 3),
        "run": tab.button("Run").click,
        "change the region": lambda: tab.choose_region("Alabama"),
    }
    seen = [figures(tab)]
    for label, step in steps.items():
        step()
        expect(undo).to_have_attribute("title", f"Undo: {label}")
        seen.append(figures(tab))
        if stage := {"load areas": "layers", "run": "layers and run"}.get(label):
            assert tab.controls() <= MOST_CONTROLS[stage]
    *_, georgia, alabama = seen
    assert georgia["layers"][::2] == ["3 existing stations", "650 people"]
    assert (len(georgia["stations"]), georgia["excluded"], georgia["within"]) == (6, 1, ["40"])
    assert "100.0 %" in georgia["people"][0]
    assert alabama["layers"] == ["3 existing stations", "300 people"]
    expect(page.get_by_text("do not apply to Alabama: excluded areas")).to_be_visible()

    for index, label in reversed(list(enumerate(steps))):
        undo.click()
        expect(redo).to_have_attribute("title", f"Redo: {label}")
        assert figures(tab) == seen[index]
    expect(undo).to_be_disabled()
    assert (seen[0]["headline"], seen[0]["stations"], seen[0]["layers"]) == ("–", [], [])
    for index, label in enumerate(steps, 1):
        redo.click()
        expect(undo).to_have_attribute("title", f"Undo: {label}")
        assert figures(tab) == seen[index]
    expect(redo).to_be_disabled()

    # As fast as keys repeat, so that a late echo from a widget would show.
    tab.headline.click()
    for key in ["Control+z"] * 6 + ["Control+Shift+z"] * 5:
        page.keyboard.press(key, delay=30)
    expect(redo).to_have_attribute("title", "Redo: change the region")
    expect(undo).to_have_attribute("title", "Undo: run")

    tab.advanced({})
    page.get_by_role("combobox", name="Method").select_option("Principal points")
    expect(undo).to_have_attribute("title", "Undo: change “method”")
    expect(page.locator(".browser-storage[data-kept=true]")).to_be_attached()
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    page.reload()
    expect(page.get_by_text("Your work is back.")).to_be_visible()
    assert asked == ["beforeunload"]
    tab.advanced({})
    expect(page.get_by_role("combobox", name="Method")).to_have_value("principal-points")
    assert figures(tab) == georgia

    # The copy that the first release kept comes back too.
    expect(page.locator(".browser-storage[data-kept=true]")).to_be_attached()
    tab.page.evaluate(
        """(text) => new Promise((resolve) => {
            const opening = indexedDB.open("minimax-siting", 1)
            opening.onupgradeneeded = () =>
                opening.result.createObjectStore("plans").createIndex("at", "at")
            opening.onsuccess = () => {
                const writing = opening.result.transaction("plans", "readwrite")
                const key = sessionStorage.getItem("minimax-siting")
                writing.objectStore("plans").put({text, at: Date.now()}, key)
                writing.oncomplete = resolve
            }
        })""",
        (ROOT / "tests" / "released" / "saved" / "meeting.json").read_text("utf-8"),
    )
    tab.page.reload()
    expect(tab.headline).to_have_text("104.0 km")
    expect(tab.page.get_by_label("Count people within (km)")).to_have_value("25")
    expect(tab.page.locator(".people")).to_contain_text("%")
