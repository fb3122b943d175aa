import io
import json
import zipfile

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from PIL import Image
from playwright.sync_api import expect

import minimax
from tests.browser.driver import MODEL

pytestmark = pytest.mark.browser

MARKUP = "<img src=x onerror=alert(1)><b>East</b>"


def test_draw_a_region_with_the_mouse_and_run_on_it(open_tab, tmp_path):
    tab = open_tab()
    tab.start_drawing()
    expect(tab.button("Finish")).to_be_disabled()
    tab.click_corners((0.2, 0.2), (0.6, 0.2), (0.6, 0.6), (0.2, 0.6), (0.1, 0.4))
    tab.button("Undo").click()
    tab.until_corners(4)

    view, before = tab.view(), tab.column("draw-corners", "y")
    tab.drag((0.6, 0.6), (0.6, 0.8))
    after = tab.column("draw-corners", "y")
    assert before[2] - after[2] == pytest.approx(0.2 * (view["north"] - view["south"]), rel=0.02)
    assert tab.view() == view

    tab.button("Cut a hole").click()
    expect(tab.page.get_by_text("Hole 1")).to_be_visible()
    tab.click_corners((0.3, 0.3), (0.5, 0.3), (0.4, 0.5))
    tab.button("Add a part").click()
    expect(tab.page.get_by_text("Part 2")).to_be_visible()
    tab.click_corners((0.7, 0.2), (0.9, 0.2), (0.8, 0.4))
    tab.drag((0.8, 0.8), (0.7, 0.8))
    tab.until_view_leaves(view)
    tab.button("Finish").click()
    expect(tab.about).to_contain_text("in 2 parts")

    path = tmp_path / "drawn.geojson"
    tab.button("About the region").click()
    path.write_bytes(tab.download("Download region"))
    tab.take("Done")
    region = minimax.load_region(path)
    large, small = sorted(region.outline.geoms, key=lambda part: -part.area)
    assert (len(large.interiors), len(small.interiors)) == (1, 0)
    # Shares of the map: 0.2 with the dragged corner, less a hole as large as the second part.
    assert large.area / small.area == pytest.approx(9, rel=0.05)

    tab.run(4)
    sites = pd.read_csv(io.BytesIO(tab.export("CSV")))[["longitude", "latitude"]].to_numpy()
    shown = float(tab.headline.inner_text().split()[0])
    assert minimax.evaluate(region, sites).radius == pytest.approx(shown, abs=0.06)


def test_pick_from_a_zipped_shapefile_run_survive_a_bad_file_and_download(open_tab, tmp_path):
    boxes = [shapely.box(10, 50, 11, 51), shapely.box(11, 50, 13, 51)]
    gpd.GeoDataFrame({"NAME": ["West", MARKUP]}, geometry=boxes, crs=4326).to_file(
        tmp_path / "zones.shp"
    )
    parts = list(tmp_path.iterdir())
    with zipfile.ZipFile(tmp_path / "zones.zip", "w") as archive:
        for part in parts:
            archive.write(part, f"folder/{part.name}")
    east = minimax.load_region(tmp_path / "zones.zip", where={"NAME": MARKUP})

    tab = open_tab()
    tab.upload(tmp_path / "zones.zip")
    tab.page.get_by_label(MARKUP).check()
    tab.take("Use")
    expect(tab.about).to_have_text(f"{east.area:,.0f} km²")
    tab.run(3)
    answer = tab.headline.inner_text()
    expect(tab.page.locator("img[src=x]")).to_have_count(0)

    tab.upload(tmp_path / "zones.shp")
    expect(tab.alert).to_contain_text(".shx")
    (tmp_path / "bad.geojson").write_text('{"type": "Polygon", "coordinates": [[[1, ')
    tab.upload(tmp_path / "bad.geojson")
    expect(tab.alert).to_contain_text("bad.geojson")
    expect(tab.headline).to_have_text(answer)

    sites = pd.read_excel(io.BytesIO(tab.export("Excel")), engine="calamine")[
        ["longitude", "latitude"]
    ].to_numpy()
    assert f"{minimax.evaluate(east, sites).radius:.1f} km" == answer
    for label, name in [("GeoPackage", "out.gpkg"), ("KML", "out.kml")]:
        (tmp_path / name).write_bytes(tab.export(label))
        points = gpd.read_file(tmp_path / name, layer=0).get_coordinates().to_numpy()
        assert points == pytest.approx(sites)
    assert Image.open(io.BytesIO(tab.export("PNG"))).width > 600

    tab.upload(*parts)
    expect(tab.holds).to_contain_text("Germany")
    tab.take("Use")
    expect(tab.about).to_contain_text(f"{1.5 * east.area:,.0f}"[:4])
    expect(tab.alert).to_have_count(0)


def test_a_mistyped_name_gets_suggestions_and_a_file_in_metres_gets_a_question(open_tab, tmp_path):
    tab = open_tab()
    tab.search("Region", "Tenessee", "Tennessee")
    expect(tab.region).to_have_value("Tennessee")

    square = shapely.box(700_000, 3_700_000, 710_000, 3_710_000)
    (tmp_path / "site.geojson").write_text(json.dumps(square.__geo_interface__))
    tab.upload(tmp_path / "site.geojson")
    tab.page.get_by_label("Where is it?").fill("wgs 84 utm 16n")
    line = tab.page.locator(".system", has_text="WGS 84 / UTM zone 16N")
    expect(line).to_contain_text("Georgia · 100")
    line.click()
    tab.take("Use")
    expect(tab.about).to_contain_text("100")

    tab.button("About the region").click()
    tab.page.get_by_text("More options").click()
    tab.button("It is in the wrong place").click()
    tab.button("Not on Earth: use a plain plane").click()
    tab.take("Use")
    expect(tab.about).to_contain_text("Area 100,000,000")


def test_a_town_offers_its_surroundings_and_the_names_follow_the_zoom(open_tab):
    tab = open_tab()
    tab.until(f"{MODEL}('towns').data.name.includes('Savannah')")
    assert len(tab.column("land", "x")) > 1000 and "Jonesboro" not in tab.column("towns", "name")
    tab.search("Region", "atlanta", "Atlanta, Georgia")
    tab.page.get_by_role("option", name="Within 25 km of Atlanta").click()
    expect(tab.region).to_have_value("25 km around Atlanta")
    tab.until(f"{MODEL}('towns').data.name.includes('Decatur')")
    tab.search("Region", "suva 40 km", "Draw a region at Suva")
    tab.until(f"{MODEL}('towns').data.name.includes('Navua')")
    expect(tab.button("Finish")).to_be_visible()
