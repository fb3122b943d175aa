"""Which column names the rows of a table or the features of a layer."""

import numpy as np
import pytest

from minimax.readers.areas.read import name_column
from minimax.readers.formats.layer import Layer
from minimax.readers.tables.names import names_of
from tests.readers.test_real_kinds import NAMES, network

DECOYS = {
    "Username": ["ann", "bob", "cy", "di"],
    "Contact Name": ["Ann Lee", "Bob Roe", "Cy Poe", "Di Low"],
    "nombre_usuario": ["ana", "ben", "cid", "dia"],
    "联系人姓名": ["张三", "李四", "王五", "赵六"],
    "Station": ["1", "11", "11", "21"],
    "County Name": ["North", "North", "South", "South"],
}


def test_files_of_each_kind():
    for name in "user", "number", "prefix":
        assert network(f"name_{name}.csv").names == NAMES
    assert network("name_zh.csv").names == ["东园", "西园", "南园", "北园"]


@pytest.mark.parametrize(
    "heading",
    [
        *("NM_ESTACAO", "Nombre de la estación", "Stationsname", "Bezeichnung", "SITENAME"),
        *("Название станции", "測定局名", "측정소명", "İstasyon Adı", "اسم المحطة", "ชื่อสถานี"),
        *("name:en", "Ward Name", "Camera name", "Heiti"),
    ],
)
def test_the_name_is_the_things_own(heading):
    columns = DECOYS | {heading: NAMES}
    assert list(names_of(columns, 4)) == NAMES
    assert name_column(Layer("", np.full(4, None), columns, None)) == heading


def test_no_name_is_better_than_a_wrong_one():
    others = {"Remarks": ["new", "old", "loud", "shady"], "Height": ["1", "2", "3", "4"]}
    assert names_of(DECOYS | others, 4) == ("",) * 4


@pytest.mark.parametrize("heading", ["name", "FULLNAME", "ST_NAME", "Road", "nom_voie"])
def test_segments_share_the_name_of_their_road(heading):
    names = ["High Street"] * 4 + [""] * 2
    columns = {
        "osm_id": list("123456"),
        "highway": ["primary"] * 4 + ["service", "track"],
        "user_name": list("abcdef"),
        heading: names,
    }
    assert list(names_of(columns, 6)) == names


def test_of_several_levels_the_one_that_tells_areas_apart():
    columns = {"NAME_0": ["Vale"] * 4, "NAME_1": DECOYS["County Name"], "NAME_2": NAMES}
    assert list(names_of(columns, 4)) == NAMES
