"""The error for a file in the wrong role names the role that it seems to be for."""

import geopandas
import pytest

import minimax
from minimax import InputError
from minimax.readers.inputs import read_brief
from tests.samples import EAST, WEST

REGION = minimax.load_region(WEST | EAST, crs=4326)
PLACES = "name,lon,lat,{}\nAlder,-84.8,32.2,10\nBirch,-83.8,32.8,{}\n"


def refusal(role, path):
    with pytest.raises(InputError) as caught:
        read_brief(REGION, {role: path})
    return str(caught.value)


@pytest.mark.parametrize(
    ("name", "columns", "meant"),
    [("lakes", {}, "excluded areas"), ("east", {"max_distance": [20]}, "zones")],
)
def test_an_area_given_as_stations(name, columns, meant, tmp_path, cli):
    path = tmp_path / f"{name}.geojson"
    geopandas.GeoDataFrame(columns, geometry=[EAST], crs=4326).to_file(path)
    message = refusal("existing", path)
    assert "boundary of an area" in message and f"can be read as the {meant}," in message
    assert message in cli("evaluate", "georgia", "--existing", str(path)).err


def test_people_given_as_zones(tmp_path):
    path = tmp_path / "towns.csv"
    path.write_text(PLACES.format("population", 20))
    assert "can be read as the population" in refusal("zones", path)


@pytest.mark.parametrize(
    ("role", "name", "column", "cell"),
    [
        ("zones", "towns.csv", "population", "2x0"),  # It does not read as people either.
        ("zones", "towns.csv", "height", "20"),  # Nothing suggests a role.
        ("population", "villages.csv", "population", "2x0"),  # The role is right, and a cell wrong.
    ],
)
def test_no_other_role_is_named_without_cause(role, name, column, cell, tmp_path):
    path = tmp_path / name
    path.write_text(PLACES.format(column, cell))
    assert "can be read as" not in refusal(role, path)
