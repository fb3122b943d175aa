"""The air in charts, files, reports, the command line and studies."""

import html
import io
import re
from dataclasses import replace

import holoviews as hv
import numpy as np
import openpyxl
import pandas as pd
import pytest
from bokeh.models import PlainText

import minimax
from minimax.model.points import Points
from minimax.model.units import KM, MILES
from minimax.plots.interactive import air as charts
from minimax.plots.interactive.backends import to_bokeh
from minimax.plots.print.station_map import map_figure
from minimax.studies.cases import run_case
from minimax.studies.spec import read_study
from minimax.writers import assessment_sheets
from minimax.writers.export import encode_assessment, encode_design, encode_plan_or_report

HOSTILE = "=1+1 <script>$$x_^$$"


@pytest.fixture(scope="module")
def brief():
    return minimax.example().brief


@pytest.fixture(scope="module")
def assessed(brief):
    return minimax.assess(brief)


@pytest.fixture(scope="module")
def designed(brief):
    return minimax.design(brief, 2, close=2, hot_spots=12, effort="quick")


@pytest.fixture(scope="module")
def files(brief, tmp_path_factory):
    """The example's readings as a long table, in a file for each half of the year."""
    readings, folder = brief.readings, tmp_path_factory.mktemp("air")
    table = pd.DataFrame(readings.values, readings.days, readings.stations.names).stack().dropna()
    table = table.rename_axis(["date", "name"]).rename("pm25").reset_index()
    places = dict(zip(readings.stations.names, readings.stations.coordinates, strict=True))
    table[["longitude", "latitude"]] = [places[name] for name in table["name"]]
    for late, rows in table.groupby(table["date"].dt.month > 6):
        rows.to_csv(folder / ("late.csv" if late else "early.csv"), index=False)
    return folder / "early.csv", folder / "late.csv"


def sheets_of(assessment, unit=KM):
    file = io.BytesIO(encode_assessment(assessment, "xlsx", unit))
    return pd.read_excel(file, None, engine="openpyxl")


def words_of(page):
    text = re.sub(r"(?s)<style>.*?</style>|<[^>]*>", " ", page.decode())
    return " ".join(html.unescape(text).split())


def test_each_cell_of_the_matrix_is_the_correlation_of_its_two_labels(assessed):
    readings, plot = assessed.readings, assessed.plot()
    expected = pd.DataFrame(readings.values, columns=readings.stations.names).corr()
    figure, (image,) = to_bokeh(plot), plot.traverse(specs=[hv.Image], fn=lambda x: x)
    across, up = (axis[0].major_label_overrides for axis in (figure.xaxis, figure.yaxis))
    for x, y in np.ndindex(10, 10):
        assert image[x, y] == pytest.approx(expected[across[x].text][up[y].text], abs=1e-6)
    axes = hv.render(plot, backend="matplotlib").axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()] == [up[y].text for y in range(10)]


def test_a_large_network_is_capped_and_says_so(assessed, monkeypatch):
    monkeypatch.setattr(charts, "MOST_DRAWN", 4)
    monkeypatch.setattr(assessment_sheets, "MOST_PAIRS", 3)
    assert "4 of 10 stations" in to_bokeh(assessed.plot()).title.text
    sheets = assessment_sheets.assessment_sheets(assessed, KM)
    assert sheets["Pairs"]["correlation"] == sorted(x.correlation for x in assessed.pairs)[:-4:-1]
    assert "Pairs has the 3 most alike of 45." in sheets["Notes"]["note"]


def test_a_series_has_every_reading_and_breaks_its_estimate_at_an_outage(assessed):
    measured, estimated = charts.series_chart(assessed, 9)
    values = assessed.readings.values[:, 9]
    assert measured["level"].tolist() == values[np.isfinite(values)].tolist()
    assert np.isnan(estimated["level"]).sum() == 1
    for backend in "bokeh", "matplotlib":
        assert hv.render(charts.series_chart(assessed, 9), backend=backend) is not None


def test_the_workbook_has_the_figures_in_the_unit_asked_for(assessed):
    sheets = sheets_of(assessed, MILES)
    assert list(sheets) == ["Stations", "Pairs", "Check", "Notes", "Method"]
    biases = [each.removal_bias for each in assessed.stations]
    assert sheets["Stations"]["removal_bias"].tolist() == pytest.approx(biases)
    assert sheets["Pairs"]["distance_mi"][0] == pytest.approx(15.069 / 1.609344, rel=1e-3)
    assert sheets["Check"]["value"][0] == pytest.approx(assessed.check.error)
    assert "simulated" in " ".join(sheets["Notes"]["note"])


def test_names_stay_text_and_small_levels_have_no_exponent(brief):
    given = brief.readings
    stations = Points(given.stations.coordinates, (HOSTILE, *given.stations.names[1:]))
    small = replace(given, stations=stations, values=given.values / 1e6, pollutant=HOSTILE)
    found = minimax.assess("georgia", small)
    page = encode_assessment(found, "html")
    assert b"<script>" not in page and HOSTILE in words_of(page)
    assert "0.0000136" in words_of(page) and not re.search(r"\de-\d", words_of(page))
    book = openpyxl.load_workbook(io.BytesIO(encode_assessment(found, "xlsx")))
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    labels = to_bokeh(found.plot()).xaxis[0].major_label_overrides.values()
    assert all(isinstance(label, PlainText) for label in labels)


def test_levels_alone_give_a_table_and_a_report_but_no_chart(brief):
    given = brief.readings
    levels = replace(given, days=given.days[:0], values=given.levels[None])
    found = minimax.assess("georgia", levels)
    words = words_of(encode_assessment(found, "html"))
    assert "Atlanta 13.60" in words and "levels only" in words and "Removal bias" not in words
    sheets = sheets_of(found)
    assert list(sheets) == ["Stations", "Notes", "Method"]
    with pytest.raises(minimax.InputError, match="Give daily"):
        encode_assessment(found, "png")


def test_the_report_has_a_section_on_the_air(designed, assessed):
    atlanta = assessed.stations[0]
    plan, closure, error = minimax.Plan.of(designed), designed.closures[0], designed.map_error
    words = words_of(encode_plan_or_report(plan, "html"))
    for part in (
        "whose readings the rest can best stand in for",
        "The air: PM2.5 (simulated)",
        "from 2023-01-01 to 2023-12-31",
        f"Sandy Springs highest quarter 10.80 {closure.error:.2f} {', '.join(closure.stand_ins)}",
        "among the highest quarter of the stations: Sandy Springs",
        f"For a person {error.mean_before:.2f} {error.mean:.2f}",
        "and no bound",
        "3 hot spots at 12 µg/m³ or above, with a station in each",
        f"Atlanta 13.60 359 98 % {atlanta.removal_bias:+.2f} {atlanta.removal_error:.2f}",
        "ordinary kriging",
    ):
        assert part in words
    assert "(simulated) on the surface 1" in words_of(encode_plan_or_report(plan, "field-sheet"))


def test_maps_shade_the_surface_where_it_is_and_draw_the_hot_spots(designed):
    figure = map_figure(designed, KM)
    assert "Hot spot" in [text.get_text() for text in figure.legends[0].get_texts()]
    assert figure.axes[0].child_axes[0].get_title() == "PM2.5 (simulated), µg/m³"
    plot = designed.plot()
    (image,) = plot.traverse(specs=[hv.Image], fn=lambda x: x)
    for place in (-82.44, 31.26), (-84.01, 34.51):
        level = designed.brief.pollution.at(np.array([place]))[0]
        assert image[place] == pytest.approx(level, abs=0.3)
    for backend in "bokeh", "matplotlib":
        assert hv.render(plot, backend=backend) is not None


@pytest.mark.parametrize("kind", ["csv", "xlsx", "geojson", "gpkg", "kml", "gpx"])
def test_an_export_with_levels_reads_back_and_sheds_them(designed, kind, tmp_path):
    minimax.save(designed, path := tmp_path / f"stations.{kind}")
    again = minimax.evaluate("georgia", existing=path)
    assert again.names == designed.names and again.radius == pytest.approx(designed.radius)
    assert b"level" not in encode_design(again, "csv").splitlines()[0]


def test_levels_go_with_their_stations_and_spare_a_users_own_column(designed, brief):
    table = pd.read_csv(io.BytesIO(encode_design(designed, "csv", list_closed=True)), index_col=0)
    levels = dict(zip(brief.readings.stations.names, brief.readings.levels, strict=True))
    assert table["level"].dropna().to_dict() == pytest.approx(levels)
    assert table["surface_level"].notna().all()
    assert table["level_of"]["Atlanta"] == "PM2.5 (simulated) in µg/m³"
    own = pd.DataFrame({"longitude": [-84.0], "latitude": [33.0], "level": ["roof"]})
    found = minimax.evaluate("georgia", existing=own, pollution=brief.pollution)
    assert pd.read_csv(io.BytesIO(encode_design(found, "csv")))["level"].tolist() == ["roof"]


def test_assess_takes_several_files_and_prints_the_librarys_figures(cli, files, assessed):
    found = cli("assess", "georgia", "--readings", *files, "--json").json
    assert found["period"] == ["2023-01-01", "2023-12-31"]
    assert found["check"] == pytest.approx(vars(assessed.check), rel=1e-4)
    keys = {"name", "coordinates", "days", "mean", "removal_bias", "removal_error"}
    assert keys <= found["stations"][0].keys()
    assert list(found["pairs"][0]) == [
        "a",
        "b",
        "distance",
        "days",
        "correlation",
        "mean_difference",
    ]
    repeated = "--readings", files[0], "--readings", files[1], "--readings-from", "2023-06-01"
    printed = cli("assess", "georgia", *repeated)
    assert "from 2023-06-01 to 2023-12-31" in printed.out and "removal_bias" in printed.out
    assert "whole year" in printed.err and "Note:" not in printed.out


def test_design_prints_each_closure_and_the_maps_error(cli, files, tmp_path):
    asked = "design", "georgia", "--readings", *files, "--close", 2
    printed = cli(*asked, "-o", tmp_path / "plan.json")
    assert re.search(r"Closing .*: level .*estimated to .*mostly from ", printed.out)
    assert re.search(r"error over the area: [\d.]+ -> [\d.]+", printed.out)
    assert "no bound" in printed.err and "left out: missed by " in printed.out
    kept = cli(*asked, "--keep-above", "9,6", "--json").json
    assert all(each["level"] < 9.6 for each in kept["closures"]) and kept["closure_error"] > 0
    assert kept["map_error"]["mean"] > kept["map_error"]["mean_before"]
    early = cli("plan", tmp_path / "plan.json", "--readings", files[0])
    assert "to 2023-06-30" in early.out and "Closing" in early.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["assess", "georgia"], "Give --readings"),
        (["assess", "example", "-o", "a.gpkg"], ".xlsx"),
        (["design", "georgia", "-n", 2, "--hot-spots", 12], "needs --pollution"),
    ],
)
def test_a_mistake_names_its_remedy(cli, arguments, cause):
    result = cli(*arguments)
    assert (result.status, result.out) == (2, "") and cause in result.err


def test_a_study_carries_its_readings(files, brief):
    (path := files[0].with_name("s.toml")).write_text(
        'regions = ["georgia"]\nn = 0\n[options]\nclose = 2\nclose_by = "readings"\n[inputs]\n'
        'readings = ["early.csv", "late.csv"]\nreadings_from = 2023-01-01\nkeep_above = 10\n'
    )
    (case,), _ = read_study(path)
    result, expected = run_case(case), minimax.design(brief, close=2, keep_above=10)
    assert set(result["closed"].split("; ")) == set(expected.closed_names)
    assert result["closure_error"] == pytest.approx(expected.closure_error, rel=1e-4)
