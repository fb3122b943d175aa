"""A city's plan, from its wards and a list of schools to the sheet for the field team."""

import json

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

from tests.browser.driver import MODEL, MOST_CONTROLS

pytestmark = pytest.mark.browser

#: The wards, schools and stations are all invented, in a box round Kanpur.
WEST, SOUTH, SIDE = 80.25, 26.40, 0.04
STATIONS = """\
station_id,name,longitude,latitude
K1,Nehru Nagar,80.320,26.470
K2,Nehru Nagar Annexe,80.322,26.471
K3,Kalyanpur,80.270,26.500
K4,Jajmau,80.395,26.430
K5,Kidwai Nagar,80.330,26.425
K6,Panki,80.265,26.455
"""


def wards():
    features = []
    for number, (across, up) in enumerate(np.ndindex(4, 3), 1):
        west, south = WEST + across * SIDE, SOUTH + up * SIDE
        shape = shapely.box(*np.round([west, south, west + SIDE, south + SIDE], 6))
        feature = {"type": "Feature", "geometry": shape.__geo_interface__}
        features.append(feature | {"properties": {"name": f"Ward {number}"}})
    return json.dumps({"type": "FeatureCollection", "features": features})


def schools():
    places = np.random.default_rng(0).uniform(0.02, 0.98, (30, 2)) * [4 * SIDE, 3 * SIDE]
    rows = [f"School <{k}>,{WEST + x:.4f},{SOUTH + y:.4f}" for k, (x, y) in enumerate(places)]
    return "\n".join(["name,longitude,latitude", *rows])


def test_kanpur_is_planned_from_wards_schools_and_six_stations(open_tab, tmp_path):
    tab = open_tab("?effort=quick")
    page, card = tab.page, tab.page.locator(".StationCard")
    for name, content, holds, button in [
        ("kanpur-wards.geojson", wards(), "km²", "Use"),
        ("stations.csv", STATIONS, "6 existing stations", "Add"),
        ("candidate-schools.csv", schools(), "30 candidate sites", "Add"),
    ]:
        (tmp_path / name).write_text(content)
        tab.drop(tmp_path / name)
        expect(tab.holds).to_contain_text(holds)
        tab.take(button)
    assert tab.controls() <= MOST_CONTROLS["layers"]
    tab.until_drawn("subdivisions", "x")

    # The annexe is the one that is missed least, until it is kept open.
    tab.button("Nehru Nagar Annexe").click()
    tab.button("Keep open").click()
    tab.until_drawn("kept", "x")
    page.keyboard.press("Escape")
    expect(tab.button("Nehru Nagar Annexe")).to_be_focused()
    tab.fill("New", 6)
    for rule, label, value in (
        ("Close some stations", "Close", 1),
        ("Build in phases", "Phases", "2,2,2"),
    ):
        tab.menu("Add a rule", rule)
        tab.fill(label, value)
    tab.button("Run").click()
    tab.until_status("Finished")
    fates = page.locator(".stations td:nth-child(2)")
    phases = [f"Phase {number}" for number in (1, 1, 2, 2, 3, 3)]
    expect(fates).to_have_text([*phases, "Closing", "Kept open", *["Staying"] * 4])
    assert len(set(tab.column("stations", "fill")[:6])) == 3

    page.mouse.click(*tab.pixel(*(tab.column("stations", axis)[0] for axis in "xy")))
    expect(card).to_contain_text("(Ward ")
    page.get_by_role("textbox", name="Remark").fill("The head has the key")
    tab.fill("Name", "North roof")
    tab.until(f"{MODEL}('stations').data.label[0] == 'North roof'")
    names = tab.column("stations", "label")[:6]
    assert all(name.startswith("School <") for name in names[1:])

    expect(page.locator(".browser-storage[data-kept=true]")).to_be_attached()
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(fates).to_have_text([*phases, "Closing", "Kept open", *["Staying"] * 4])
    sheet = tab.export("Field sheet").decode()
    page.set_content(sheet)
    for words in *names, "The head has the key":
        expect(page.locator("body")).to_contain_text(words)
