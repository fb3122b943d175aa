import csv
import io
import json
import os
from dataclasses import replace
from functools import cache

import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely
from defusedxml import ElementTree
from PIL import Image

import minimax
from minimax import InputError, Source, evaluate, load_region
from minimax.model.brief import Brief
from minimax.model.units import KM, MILES
from minimax.plots.print.station_map import map_figure
from minimax.readers.points.read import read_points
from minimax.writers import export
from minimax.writers.disk import check_target
from tests.common import GEOD, SHAPES, geodesic_distances

NAMES = ("<b>A & B</b>", "=1+1", "$x^$", "-5", 'Cañón, "東"\nsouth', "009", "bell\a\0")


@cache
def named(design):
    return replace(design, new_stations=replace(design.new_stations, names=NAMES))


def example_design(name):
    if name == "dateline":
        shape = shapely.box(170, 50, 195, 60) - shapely.box(178, 54, 183, 56)
        region = load_region(shape, crs=4326)
    elif name == "pole":
        region = load_region(shapely.box(-9e5, -8e5, 1e6, 7e5), crs=3031)
    else:
        region = load_region(SHAPES.get(name, name))
    rng = np.random.default_rng(0)
    if region.outline is None:
        return evaluate(region, rng.random((7, region.dimension)))
    corners = np.reshape(region.outline.bounds, (2, 2))
    return evaluate(region, region.from_map(rng.uniform(*corners, (7, 2))))


@pytest.mark.parametrize("name", ["georgia", "dateline", "pole", "frame", "cube:1", "cube:3"])
def test_stations_load_back_exactly_with_their_names(name, tmp_path):
    design = named(example_design(name))
    for kind in set(export.formats_for(design.region)) - {*export.PICTURES, export.ANIMATION}:
        export.save(design, path := tmp_path / f"stations.{kind.upper()}")
        points = read_points(Source(path), design.region)
        assert points.coordinates.tolist() == design.sites.tolist(), kind
        assert points.names == (*NAMES[:-1], "bell␇␀"), kind


def test_names_are_neither_formulas_nor_markup():
    design = named(example_design("georgia"))
    rows = list(csv.reader(io.StringIO(export.encode_design(design, "csv").decode("utf-8-sig"))))
    assert [rows[2][0], rows[4][0]] == ["'=1+1", "'-5"]
    sheet = openpyxl.load_workbook(io.BytesIO(export.encode_design(design, "xlsx")))["Stations"]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert {cell.data_type for cell in sheet["B"][1:]} == {"n"}
    kml = ElementTree.fromstring(export.encode_design(design, "kml"))
    assert kml.find(".//{*}Placemark/{*}name").text == NAMES[0]


def test_rows_add_up_in_the_chosen_unit():
    design = example_design("georgia")
    rows = export.station_rows(design, MILES)
    assert max(rows["worst_distance_mi"]) == pytest.approx(design.radius / 1.609344)
    assert sum(rows["area_mi2"]) == pytest.approx(design.region.area / 1.609344**2, rel=1e-4)


@pytest.mark.parametrize("kind", ["gpkg", "kml"])
@pytest.mark.parametrize("name", ["georgia", "dateline", "pole"])
def test_layers_hold_the_red_line_and_the_service_areas(name, kind, tmp_path):
    design = example_design(name)
    export.save(design, path := tmp_path / f"design.{kind}")
    (line,), areas = (
        shapely.from_wkb(pyogrio.raw.read(path, layer=layer)[2])
        for layer in ("worst_case", "service_areas")
    )
    assert GEOD.geometry_length(line) / 1000 == pytest.approx(design.radius, rel=1e-5)
    assert shapely.is_valid(areas).all()
    assert np.abs(shapely.get_coordinates(areas)[:, 0]).max() <= 180
    total = sum(abs(GEOD.geometry_area_perimeter(area)[0]) for area in areas) / 1e6
    assert total == pytest.approx(design.region.area, rel=1e-4)


@pytest.mark.parametrize("name", ["georgia", "dateline", "pole", "frame"])
def test_a_region_loads_back(name, tmp_path):
    region = example_design(name).region
    (path := tmp_path / "region.geojson").write_bytes(export.encode_region(region))
    again = load_region(path, crs=None if region.on_earth else "none")
    assert again.area == pytest.approx(region.area, rel=1e-4)
    shape = shapely.geometry.shape(json.loads(path.read_bytes())["features"][0]["geometry"])
    assert all(part.exterior.is_ccw for part in shape.geoms)
    assert len(shape.geoms) == (2 if name == "dateline" else region.parts)


def test_pictures_open_whatever_the_region_is_called():
    design = example_design("frame")
    design = replace(design, brief=Brief(replace(design.region, name="<b>$x^$ --> 東\a")))
    pixels = np.asarray(Image.open(io.BytesIO(export.encode_design(design, "png"))).convert("RGB"))
    assert (pixels == [0xD7, 0x19, 0x1C]).all(axis=2).sum() > 1000
    assert ElementTree.fromstring(export.encode_design(design, "svg")).tag.endswith("svg")
    assert export.encode_design(design, "pdf").startswith(b"%PDF")


@pytest.mark.parametrize(("name", "unit"), [("georgia", MILES), ("pole", KM)])
def test_the_title_and_the_scale_bar_are_true(name, unit):
    design = example_design(name)
    (axes,) = map_figure(design, unit).axes
    assert unit.length(design.radius) in axes.get_title()
    (bar,) = (line for line in axes.lines if line.get_gid() == "scale")
    ends = design.region.from_map(bar.get_xydata())
    (label,) = (text for text in axes.texts if text.get_text().endswith(f" {unit.symbol}"))
    stated = float(label.get_text().removesuffix(unit.symbol).replace(",", ""))
    assert geodesic_distances(ends, ends)[0, 1] * unit.factor == pytest.approx(stated, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "file", "message"),
    [
        ("frame", "a.kml", "Use one of .csv"),
        ("cube:3", "a.png", r"Use one of .csv, .xlsx, .gif\."),
        ("georgia", "missing/a.csv", "does not exist"),
    ],
)
def test_bad_targets(name, file, message, tmp_path):
    with pytest.raises(InputError, match=message):
        check_target(tmp_path / file, export.formats_for(example_design(name).region))


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "stations.csv").write_text("old")
    design = example_design("frame")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        export.save(design, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def read_back(path):
    """A table as another library reads it. Calamine shares no code with openpyxl."""
    if path.suffix == ".xlsx":
        return pd.read_excel(path, engine="calamine")
    return pd.read_csv(path) if path.suffix == ".csv" else pyogrio.read_dataframe(path, layer=0)


@pytest.mark.parametrize("kind", export.TABLES + export.LAYERS)
def test_every_export_has_the_columns_that_the_page_shows(kind, tmp_path):
    plan = minimax.example()
    minimax.save(plan, path := tmp_path / f"a.{kind}")
    table, truth = read_back(path), minimax.service(plan.design).table
    for column in "area_km2", "worst_distance_km", "radius_if_closed_km", "people":
        assert list(map(float, table[column])) == pytest.approx(list(truth[column.split("_km")[0]]))
    minimax.save(evaluate("georgia", [[-83, 32]]), path)
    assert read_back(path)["radius_if_closed_km"].astype(object).fillna("").tolist() == [""]


@pytest.mark.parametrize("kind", export.TABLES)
def test_a_comparison_reads_back(kind, tmp_path):
    comparison = minimax.compare("cube:2", [1, 2], methods=["mmc"], samples=200)
    minimax.save(comparison, path := tmp_path / f"a.{kind}")
    pd.testing.assert_frame_equal(read_back(path), comparison.table())
