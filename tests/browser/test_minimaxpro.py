import io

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


def test_a_cube_with_a_rival_method_then_its_matrix_and_metrics(open_tab):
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
    tab.button("Scatter matrix").click()
    tab.until(f"{MODEL}('matrix-after')?.data.x.length == 6 * 6")
    tab.button("Metrics against k").click()
    tab.until(f"{MODEL}('metrics-FFF')?.data.k.length == 4")
