import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from minimax.model.settings import range_of

pytestmark = pytest.mark.browser

# The newest model of a name: the browser keeps replaced plots for a while.
MODEL = "(name => [...Bokeh.documents[0].all_models].findLast(model => model.name == name))"


def column(page, source, name):
    return page.evaluate(f"Array.from({MODEL}('{source}').data.{name})")


def test_compare_links_its_maps_keeps_what_was_finished_and_charts_sizes(open_tab):
    tab = open_tab()
    page = tab.page
    tab.fill("Stations", 5)
    # So long that only Stop ends mMc-PSO. FFF has no rounds.
    tab.advanced({"Sample points": 1000, "Spreading rounds": range_of("iterations").high})
    tab.open("Compare")
    for method in ("BIP", "Lattice", "Principal points", "mMc-PSO + polish"):
        page.get_by_role("checkbox", name=method, exact=True).uncheck()
    page.locator("#run").click()
    titles, rows = page.locator(".compare-title p"), page.locator(".compare-table tbody tr")
    expect(titles.last).to_contain_text("so far")
    tab.button("Stop").last.click()
    expect(page.locator(".compare-results [role=status]")).to_have_text("Stopped.")
    expect(rows).to_have_count(1)

    table = pd.read_csv(io.BytesIO(tab.download("CSV")))
    assert table[["method", "n"]].to_numpy().tolist() == [["FFF", 5]]
    expect(titles).to_have_text([f"FFF{table['radius_km'][0]:.1f} km", "mMc-PSO–"])
    line = [np.diff(column(page, "compare-fff-worst", axis))[0] for axis in "xy"]
    assert np.hypot(*line) == pytest.approx(table["radius_km"][0], rel=0.005)
    assert b"FFF" in tab.download("SVG")

    west = f"{MODEL}('compare-fff').x_range.start"
    before = page.evaluate(west)
    page.locator(".compare-map .bk-events").last.hover()
    page.mouse.wheel(0, -200)
    tab.until(f"{west} > {before}")

    page.get_by_role("checkbox", name="mMc-PSO", exact=True).uncheck()
    tab.fill("Sizes (optional)", "3, many")
    page.locator("#run").click()
    expect(page.get_by_role("alert").filter(has_text="Sizes")).to_be_visible()
    tab.fill("Sizes (optional)", "3, 12")
    page.locator("#run").click()
    expect(rows).to_have_count(2)
    radii = f"{MODEL}('chart-0')?.renderers[0].data_source.data.radius"
    tab.until(f"{radii}?.length == 2")
    few, many = page.evaluate(f"Array.from({radii})")
    assert few > many
    page.get_by_role("combobox", name="Show").select_option("Maps, n = 12")
    tab.until(f"{MODEL}('compare-fff-sites')?.data.x.length == 12")
