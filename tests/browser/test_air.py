"""From a file of readings to a report, with closures, stations kept open and hot spots."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.air.invented import readings_file, surface_file
from tests.browser.driver import MODEL, MOST_CONTROLS

pytestmark = pytest.mark.browser


def test_the_readings_close_three_and_a_hot_spot_gets_a_station(open_tab, tmp_path):
    tab = open_tab("?effort=quick&n=2")
    page, closures = tab.page, tab.page.locator(".closures li")
    (tmp_path / "daily.csv").write_bytes(readings_file())
    tab.drop(tmp_path / "daily.csv")
    expect(tab.holds).to_contain_text("PM2.5 at 8 stations")
    tab.take()

    tab.open("Readings")
    expect(page.locator(".findings")).to_contain_text("Peak has the highest mean")
    tab.button("<b>Macon</b>").click()
    expect(page.locator(".chart-plot:visible")).to_have_count(2)
    titles = "[...Bokeh.documents[0].all_models].filter(x => x.name == 'chart-0')"
    tab.until(f"{titles}.some(x => x.title.text == '<b>Macon</b>: PM2.5')")

    tab.open("Map")
    tab.menu("Add a rule", "Close some stations")
    tab.fill("Close", 3)
    expect(page.locator(".closed-by")).to_contain_text("The readings choose")
    tab.menu("Add a rule", "Keep the highest stations open")
    expect(page.locator(".KeptOpen")).to_contain_text("Keep open: Peak")
    (tmp_path / "model.csv").write_bytes(surface_file())
    tab.drop(tmp_path / "model.csv")
    expect(tab.holds).to_contain_text("PM2.5 surface")
    tab.take()
    tab.menu("Add a rule", "Put a station in each hot spot")
    expect(page.locator(".hot-spots")).to_contain_text("1 hot spot.")
    assert tab.controls() <= MOST_CONTROLS["layers and run"]
    tab.button("Run").click()
    tab.until_status("Finished")
    expect(closures).to_have_count(3)
    expect(page.locator(".closures")).not_to_contain_text("Closing Peak")
    expect(page.locator(".Stations")).to_contain_text("1 of 1 zone")
    expect(page.locator(".map-error summary")).to_contain_text("→")
    listed, sites = closures.all_inner_texts(), tab.column("stations", "x")

    expect(page.locator(".browser-storage[data-kept=true]")).to_be_attached()
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(closures).to_have_text(listed, use_inner_text=True)
    expect(page.locator(".hot-spots")).to_contain_text("1 hot spot.")
    tab.until(f"{MODEL}('stations').data.x.length == {len(sites)}")
    assert np.allclose(tab.column("stations", "x"), sites)
    report = " ".join(tab.export("Report").decode().split())
    wanted = "Peak has the highest mean", "those that close", "with a station in it"
    assert [words for words in wanted if words not in report] == []
