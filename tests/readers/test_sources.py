"""Every input takes the same reading options, and results are geographic features."""

import json
import pickle

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import minimax
from minimax import InputError, Source
from minimax.cli.parser import flag
from minimax.model.note_kinds import TableNote
from minimax.readers.roles import READING_OPTIONS, ROLES
from tests.samples import EAST, WEST, true_area

TOWNS = geopandas.GeoDataFrame(
    {"name": ["Alder", "Birch", "Cedar"], "use": ["a", "a", "b"], "people": [10, 20, 30]},
    geometry=shapely.points([(-84.8, 32.2), (-83.8, 32.8), (-84.2, 32.9)]),
    crs=4326,
)
REGION = minimax.load_region(WEST | EAST, crs=4326)


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    """Towns that can be read only with all four options."""
    path = tmp_path_factory.mktemp("sources") / "towns.xlsx"
    p, q = TOWNS.to_crs(3857).get_coordinates().to_numpy().T
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"lon": [-84], "lat": [32.5]}).to_excel(book, sheet_name="Other", index=False)
        TOWNS.drop(columns="geometry").assign(p=p, q=q).to_excel(book, sheet_name="T", index=False)
    return path


OPTIONS = {"where": "use=a", "layer": "T", "crs": "EPSG:3857", "columns": "p,q"}


@pytest.mark.parametrize(
    "role", [name for name, role in ROLES.items() if role.holds in ("points", "people")]
)
def test_a_source_keywords_and_flags_read_the_same_points(role, workbook, cli, tmp_path):
    keywords = {f"{role}_{option}": value for option, value in OPTIONS.items()}
    small = {"effort": "quick", "method": "mmc", "samples": 200}
    briefs = [
        minimax.design(REGION, 1, **inputs, **small).brief
        for inputs in ({role: Source(workbook, **OPTIONS)}, {role: workbook} | keywords)
    ]
    flags = [word for key, value in keywords.items() for word in (flag(key), value)]
    saved = tmp_path / "plan.json"
    cli(
        "design",
        "georgia",
        "-n",
        1,
        "--effort",
        "quick",
        f"--{role}",
        workbook,
        *flags,
        "-o",
        saved,
    )
    for brief in (*briefs, minimax.open_plan(saved).brief):
        points = getattr(brief, ROLES[role].field).coordinates
        np.testing.assert_allclose(points, TOWNS.get_coordinates()[:2])


def test_areas_take_a_source_too(tmp_path):
    areas = geopandas.GeoDataFrame({"side": ["w", "e"]}, geometry=[WEST, EAST], crs=4326)
    areas.to_file(path := tmp_path / "areas.gpkg", layer="sides")
    west = Source(path, layer="sides", where={"side": "w"})
    assert minimax.load_region(west).area == pytest.approx(true_area(WEST), rel=1e-5)
    for inputs in {"exclude": [west]}, {"exclude": path, "exclude_where": "side=w"}:
        design = minimax.design(Source(path), 2, effort="quick", **inputs)
        assert shapely.intersects_xy(EAST, *design.sites.T).all()


def test_the_table_of_roles_lists_the_fields_of_a_source():
    assert ["data", *(option.name for option in READING_OPTIONS)] == list(vars(Source("")))


def test_an_option_that_cannot_apply_is_refused():
    with pytest.raises(InputError, match="cover_crs says how to read cover, which is missing"):
        minimax.evaluate(REGION, TOWNS, cover_crs=4326)
    with pytest.raises(InputError, match="sites_where is also set in the Source"):
        minimax.evaluate(REGION, Source(TOWNS, where="use=a"), sites_where="use=b")
    with pytest.raises(TypeError, match="exsting"):
        minimax.design(REGION, 1, exsting=TOWNS)


def test_an_error_names_the_option_as_each_front_end_spells_it(workbook, cli):
    with pytest.raises(InputError, match=r"The option for that is cover_columns\.$") as caught:
        minimax.design(REGION, 1, cover=Source(workbook, layer="T"))
    assert caught.value.field == "columns"
    refused = cli("evaluate", "georgia", "--existing", workbook, "--existing-layer", "T")
    assert refused.err.endswith("The option for that is --existing-columns.\n")


def test_a_design_is_served_to_the_people_that_it_was_made_for():
    design = minimax.design(REGION, 2, population=TOWNS, effort="quick")
    assert minimax.service(design).people == 60
    assert minimax.service(design, TOWNS, population_where="use=b").people == 30


def test_a_note_keeps_its_kind_through_a_pickle_and_a_plan_file(tmp_path):
    design = minimax.evaluate(REGION, existing=pd.concat([TOWNS, TOWNS]))
    minimax.save(design, tmp_path / "plan.json")
    for notes in (
        pickle.loads(pickle.dumps(design.notes)),
        minimax.open_plan(tmp_path / "plan.json").design.notes,
    ):
        (note,) = notes
        assert (note.kind, note.values) == (TableNote.TALLY, design.notes[0].values)


def test_results_are_geodataframes_and_features():
    design = minimax.evaluate(REGION, [[-83.7, 32.2]], existing=TOWNS)
    stations, outline = design.to_geodataframe(), REGION.to_geodataframe()
    areas = minimax.service(design, TOWNS).to_geodataframe()
    assert stations.get_coordinates().to_numpy().tolist() == design.network.tolist()
    assert list(stations["station"]) == list(areas["station"]) == design.names
    assert areas.covers(stations).all() and list(areas["people"]) == [0, 10, 20, 30]
    assert list(areas["area"]) == pytest.approx(list(map(true_area, areas.geometry)), rel=1e-4)
    assert true_area(outline.geometry[0]) == pytest.approx(true_area(WEST | EAST), rel=1e-5)
    for result, frame in (design, stations), (REGION, outline):
        assert frame.crs == "EPSG:4326"
        again = geopandas.GeoDataFrame.from_features(
            json.loads(json.dumps(result.__geo_interface__))
        )
        assert again.geom_equals(frame.set_crs(None, allow_override=True)).all()
    assert minimax.evaluate(REGION, stations).radius == design.radius


def test_features_off_earth_have_no_crs_and_need_two_dimensions():
    square = minimax.evaluate("cube:2", [[0.5, 0.5]])
    assert square.to_geodataframe().crs is None
    (feature,) = minimax.service(square).__geo_interface__["features"]
    assert feature["properties"]["radius_if_closed"] is None
    cube = minimax.evaluate("cube:3", [[0.5] * 3])
    for result in cube, cube.region:
        assert not hasattr(result, "__geo_interface__")
        with pytest.raises(InputError):
            result.to_geodataframe()
