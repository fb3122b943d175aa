import io
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import minimax
from tests.browser.driver import MODEL

pytestmark = pytest.mark.browser


def stations(tab):
    return pd.read_csv(io.BytesIO(tab.download("Stations CSV")))


def test_one_tab_and_one_button_spread_georgia_and_the_map_keeps_its_zoom(open_tab):
    tab = open_tab()
    tab.zoom_in()
    zoomed = tab.view()
    tab.open("miniMaxPro")
    expect(tab.button("Run")).to_be_hidden()
    tab.button("Run miniMaxPro").click()
    tab.until_drawn("before-worst", "x")

    table = stations(tab)
    before = minimax.evaluate("georgia", table[["longitude_before", "latitude_before"]].to_numpy())
    after = minimax.evaluate("georgia", table[["longitude", "latitude"]].to_numpy())
    assert before.radius < after.radius <= 1.0501 * before.radius
    expect(tab.page.locator(".card").first).to_contain_text(
        f"{before.radius:.1f} → {after.radius:.1f} km"
    )
    x, y, x1, y1 = (np.array(tab.column("after-moves", name)) for name in ("x", "y", "x1", "y1"))
    assert np.hypot(x - x1, y - y1) == pytest.approx(table["moved_km"], rel=0.01)

    tab.page.get_by_role("slider").press("Home")
    expect(tab.page.locator(".projection-notes")).to_contain_text("the paper’s rule")
    assert tab.column("after-moves", "x") == x.tolist()

    tab.open("Map")
    expect(tab.button("Run")).to_be_visible()
    assert tab.view() == pytest.approx(zoomed)


def test_a_cube_with_a_rival_method_and_another_axis(open_tab):
    tab = open_tab()
    tab.search("Region", "cube:4", "Cube, 4 dimensions")
    expect(tab.region).to_have_value("Cube, 4 dimensions")
    tab.advanced({})
    tab.choose("Effort", "Quick")
    tab.page.get_by_label("Method", exact=True).select_option("FFF")
    tab.run(6)
    expect(tab.status).to_contain_text("FFF")
    sites = pd.read_csv(io.BytesIO(tab.export("CSV"))).drop(columns="station").to_numpy()
    expect(tab.headline).to_have_text(f"{minimax.evaluate('cube:4', sites).radius:#.3g} exact")
    tab.page.get_by_label("Up", exact=True).select_option("x4")
    tab.until(f"Math.abs({MODEL}('stations').data.y[0] - {sites[0, 3]}) < 1e-9")

    tab.open("miniMaxPro")
    tab.button("Run miniMaxPro").click()
    assert stations(tab)["x4"].tolist() == pytest.approx(tab.column("after-sites", "y"))


#: The names of the Bokeh plots that take up room on the screen.
ON_SCREEN = """[...Bokeh.index.all_views()]
    .filter(({model, el}) => model.type == "Figure" && el.checkVisibility() && el.clientHeight)
    .map(({model}) => model.name).sort().join()"""


def test_each_exhibit_is_alone_on_screen_and_the_refinement_is_replayed(open_tab):
    tab = open_tab("?region=cube:8&n=6&effort=quick&tab=minimaxpro")
    page = tab.page
    tab.button("Run miniMaxPro").click()
    table = stations(tab)
    height = page.locator("[data-slot=minimaxpro]").bounding_box()["height"]
    for exhibit, plots in [
        ("Scatter matrix", "chart-0"),
        ("Metrics against k", "chart-0,chart-1,chart-2"),
        ("Tables", ""),
        ("Before and after", "after,before"),
    ]:
        tab.button(exhibit).click()
        tab.until(f"{ON_SCREEN} == '{plots}'")
        expect(page.locator(".tables")).to_have_count(int(exhibit == "Tables"))
        if plots:
            box = page.locator("[data-slot=minimaxpro] .bk-Figure:visible").first.bounding_box()
            assert box["height"] > 0.8 * height
    # The unit square fills its plot.
    tab.until(f"Math.abs({MODEL}('before').y_range.end - 1.06) < 0.01")
    assert not re.search(r"\de-\d|×", page.locator(".cards").inner_text())

    tab.button("Replay").click()
    tab.go_to_step("Home")
    expect(tab.button("Play")).to_be_visible()
    assert tab.column("refinement-sites", "x") == pytest.approx(table["x1_before"], abs=1e-6)
    tab.go_to_step("End")
    assert tab.column("refinement-sites", "x") == pytest.approx(table["x1"], abs=1e-6)
    assert tab.column("after-sites", "x") == []
