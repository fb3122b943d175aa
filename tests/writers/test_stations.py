"""A station's name, id, phase, remark and own columns, in every export and page."""

import csv
import html
import io
import re
from dataclasses import replace
from functools import cache
from urllib.parse import parse_qs, urlparse

import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely
from defusedxml import ElementTree

import minimax
from minimax import InputError, Plan
from minimax.analysis.labelling import remarked
from minimax.model.note_kinds import TableNote
from minimax.model.units import KM, MILES
from minimax.plots.print.local_maps import LocalMaps
from minimax.plots.print.station_map import map_figure, picture
from minimax.writers import export
from tests.common import geodesic_distances

KINDS = "csv", "xlsx", "geojson", "gpkg", "kml"
REMARK, TITLE = '=HYPERLINK("x") <script>\a', "<i>Plan</i> $x^$ & 東"
#: Columns that clash with ours or with each other, that a reader acts on, or that no GIS allows.
AWKWARD = {
    "name": ["Alder", "=1+1", "<b>Cedar</b>", "Dogwood", "Elm", "Fir"],
    "School ID": ["001", "002", "003", "004", "005", "006"],
    "Datum": ["NAD27"] * 6,
    "status": ["leased", "owned"] * 3,
    "Setting": ["indoor", "outdoor"] * 3,
    "x": ["1", "2", "3", "4", "5", "6"],
    "y": ["-6", "5", "4", "3", "2", "1"],
    "Latitude": ["10.5"] * 6,
    "lat": ["11.5"] * 6,
    "Roof": ["flat"] * 6,
    "roof": ["tin"] * 6,
    "PLACE": ["yard"] * 6,
    "phase": ["three"] * 6,
    "fid": ["7"] * 6,
    "geometry": ["square"] * 6,
    "self": ["me"] * 6,
    '=cmd|"a" <b>\a': ["@SUM(1)"] * 6,
}


@cache
def delaware():
    """Three of six schools in two phases, one station closed, and one kept open."""
    schools = pd.DataFrame(AWKWARD).assign(
        a=[-75.6, -75.55, -75.6, -75.4, -75.6, -75.25], b=[39.7, 39.3, 39.0, 38.8, 38.55, 38.55]
    )
    stations = pd.DataFrame(
        {
            "station": ["Old mill", "Twin", "Dover"],
            "id": ["A", "B", "C"],
            "longitude": [-75.5, -75.501, -75.52],
            "latitude": [38.7, 38.701, 39.16],
            "Operator": ["State", "City", "State"],
        }
    )
    found = minimax.design(
        "delaware",
        phases=(2, 1),
        candidates=minimax.Source(schools, columns="a,b"),
        existing=stations,
        keep=["A", "Dover"],
        close=1,
        min_spacing="2mi",
        title=TITLE,
        effort="quick",
    )
    return remarked(Plan.of(found), 0, REMARK)


def table_of(path, layer):
    """As another library reads it, with every cell as text."""
    if path.suffix == ".csv":
        return pd.read_csv(path, dtype=str).fillna("").replace("^'", "", regex=True)
    if path.suffix == ".xlsx":
        return pd.read_excel(path, layer.capitalize(), engine="calamine", dtype=str).fillna("")
    if path.suffix == ".kml":  # GDAL would change the columns' names.
        (folder,) = ElementTree.parse(path).iterfind(f".//{{*}}Folder[{{*}}name='{layer}']")
        return pd.DataFrame(
            {"station": mark.findtext("{*}name")}
            | {data.get("name"): data.findtext("{*}value") for data in mark.iterfind(".//{*}Data")}
            for mark in folder.iterfind("{*}Placemark")
        )
    table = pyogrio.read_dataframe(path, layer=0 if path.suffix == ".geojson" else layer)
    table = pd.DataFrame(table).astype(object).fillna("")
    return table.map(lambda cell: str(cell).removesuffix(".0"))


@pytest.mark.parametrize("kind", KINDS)
def test_a_station_keeps_all_that_is_known_of_it(kind, tmp_path):
    design = delaware().design
    minimax.save(delaware(), path := tmp_path / f"a.{kind}")
    table = table_of(path, "stations")
    schools = [AWKWARD["name"].index(name) for name in design.site_names]
    assert list(table["station"]) == [*design.site_names, "Old mill", "Dover"]
    assert list(table["id"]) == [*(AWKWARD["School ID"][row] for row in schools), "A", "C"]
    assert list(table["phase"]) == ["1", "1", "2", "", ""]
    assert list(table["remark"]) == [REMARK.replace("\a", "␇"), "", "", "", ""]
    assert list(table["Operator"]) == ["", "", "", "State", "State"]
    for name, cells in AWKWARD.items():
        heading = name.replace("\a", "␇")
        own = next(x for x in (f"{heading}_in_file", f"'{heading}", heading) if x in table)
        assert list(table[own][:3]) == [cells[row] for row in schools], name


@pytest.mark.parametrize("list_closed", [False, True])
@pytest.mark.parametrize("kind", [*KINDS, "gpx"])
def test_an_export_reads_back_as_the_open_stations(kind, list_closed, tmp_path):
    design, path = delaware().design, tmp_path / f"a.{kind}"
    minimax.save(delaware(), path, list_closed=list_closed and kind != "gpx")
    for role in "sites", "existing":
        again = minimax.evaluate(design.region, **{role: path})
        assert again.network.tolist() == design.network.tolist()
        assert again.names == design.names
        assert kind == "gpx" or again.all_stations.ids == design.all_stations.ids[:-1]
        true = {
            TableNote.TALLY,
            TableNote.CHOSEN_SHEET,
            *(note.kind for note in design.region.notes),
        }
        assert [note for note in again.notes if note.kind not in true] == []


def test_an_export_of_an_export_does_not_repeat_its_columns(tmp_path):
    minimax.save(delaware(), first := tmp_path / "a.xlsx")
    minimax.save(minimax.evaluate("delaware", first), second := tmp_path / "b.xlsx")
    assert set(table_of(second, "stations")) == set(table_of(first, "stations")) - {"status"}


@pytest.mark.parametrize("kind", KINDS)
def test_closed_stations_are_rows_on_request_and_always_a_sheet_or_layer(kind, tmp_path):
    minimax.save(delaware(), path := tmp_path / f"a.{kind}", list_closed=True)
    table = table_of(path, "closed")
    closed = table[table["status"] == "closed"]
    assert closed[["station", "id", "Operator"]].to_numpy().tolist() == [["Twin", "B", "City"]]
    assert len(table) == (6 if kind in ("csv", "geojson") else 1)


def test_released_columns_come_first_and_new_ones_only_with_something_to_say():
    released = (
        "station longitude latitude status area_km2 worst_distance_km radius_if_closed_km place"
    )
    assert list(export.station_rows(delaware().design, KM))[:8] == released.split()
    plain = export.station_rows(minimax.evaluate("delaware", [[-75.5, 39.0]]), KM)
    assert list(plain) == released.replace("status", "").split()


def test_no_cell_or_header_is_a_formula():
    design = delaware().design
    text = export.encode_design(design, "csv", list_closed=True).decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
    assert [x for x in cells if re.match(r"[=+@]|-(?![\d.]+$)", x) or "\a" in x] == []
    book = openpyxl.load_workbook(io.BytesIO(export.encode_design(design, "xlsx")))
    assert book.sheetnames == ["Stations", "Summary", "Closed", "Phases"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {
        "s",
        "n",
        "inlineStr",
    }
    for kind in "kml", "gpx":
        root = ElementTree.fromstring(export.encode_design(design, kind))
        assert root.find(".//{*}name").text == TITLE


def page_of(plan, kind="html", unit=KM, tradeoff=None):
    """A page's markup, and its words."""
    page = export.encode_plan_or_report(plan, kind, unit, tradeoff).decode()
    words = re.sub(r"<[^>]*>", " ", page.partition("</style>")[2])
    return page, " ".join(html.unescape(words).split())


def test_the_report_has_its_parts_in_order_and_text_stays_text():
    design = delaware().design
    page, words = page_of(delaware(), unit=MILES)
    assert not re.search("<script|<b>Cedar|<i>Plan|\a", page)
    last_phase = f"Phase 2 {design.site_names[2]} 1 {MILES.length(design.radius)}"
    parts = (
        TITLE,
        "→",
        REMARK[:-1],
        "Closing",
        "Id B",
        last_phase,
        "2.00 mi",
        "Kept open: Old mill, Dover.",
    )
    at = 0
    for part in parts:
        at = words.index(part, at)


def test_a_proof_stands_only_beside_the_figure_that_it_proves():
    square, places = shapely.box(0, 0, 4, 4), [[1, 1], [2, 2], [3, 3]]
    people = pd.DataFrame({"x": [1.0, 3.0], "y": [1.0, 3.0], "people": [9, 1]})
    found = minimax.design(
        square, 1, goal="mean", candidates=places, population=people, effort="quick"
    )
    assert found.optimal and found.sites.tolist() == [[1, 1]]
    goal, worst = re.findall("<p>(.*?)</p>", page_of(Plan.of(found))[0], re.DOTALL)[:2]
    assert "mean distance" in goal and "0.283" in goal and "Proven optimal" in goal
    assert "4.24" in worst and "Proven" not in worst
    others = minimax.evaluate(square, places, population=people.assign(people=[1, 9]))
    assert "optimal" not in page_of(replace(Plan.of(found), population=others.brief.population))[1]


def test_the_field_sheet_has_a_block_and_a_link_for_each_new_station():
    design = delaware().design
    page, words = page_of(delaware(), export.FIELD_SHEET)
    assert not re.search("<script|<b>Cedar|<i>Plan|\a", page)
    assert list(map(html.unescape, re.findall("<h2><bdi>(.*?)</bdi>", page))) == design.site_names
    assert REMARK[:-1] in words and "Roof flat" in words and design.places[0] in words
    links = [
        parse_qs(urlparse(html.unescape(x)).query) for x in re.findall('href="(http.*?)"', page)
    ]
    marked = [[float(*link["mlon"]), float(*link["mlat"])] for link in links]
    assert np.allclose(marked, design.sites, rtol=0, atol=1e-5)


def test_a_local_map_is_true_to_its_scale_bar():
    design = minimax.evaluate("delaware", [[-75.5, 39.0], [-75.45, 39.05]])
    local, middle = LocalMaps(design, KM).round(0), LocalMaps.SIDE / 2
    ((x, y, _),) = local.stations
    km = np.hypot(x - middle, y - middle) / local.bar_width * float(local.bar_words.split()[0])
    assert km == pytest.approx(geodesic_distances(design.sites, design.sites)[0, 1], rel=0.01)
    assert x > middle > y


def test_the_map_has_the_title_the_phases_and_the_closure():
    figure = map_figure(delaware().design, KM)
    assert figure.axes[0].get_title().startswith(TITLE)
    legend = {text.get_text() for text in figure.legends[0].get_texts()}
    assert {"Phase 1", "Phase 2", "Closed station", "Kept open"} <= legend
    picture(figure, "png", dpi=60)
    names = [
        x for x in figure.axes[0].texts if x.get_text() in delaware().design.all_stations.names
    ]
    assert len(names) == 4


def test_save_takes_a_title_and_refuses_a_choice_that_it_would_ignore(tmp_path):
    minimax.save(delaware(), tmp_path / "a.json", title="Another")
    assert minimax.open_plan(tmp_path / "a.json").title == "Another"
    with pytest.raises(InputError, match=r"Save it as \.html"):
        minimax.save(delaware(), tmp_path / "a.pdf", field_sheet=True)
    with pytest.raises(InputError, match="has none"):
        minimax.save(minimax.example(), tmp_path / "a.html", field_sheet=True)
