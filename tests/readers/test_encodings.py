"""Names in a code page that the file does not state."""

from pathlib import Path

import pytest

import minimax
from minimax.readers.formats.contents import Contents
from tests.samples import FRAME, written

NAMES = [
    ("gbk", "朝阳区", "海淀区"),
    ("gbk", "浦东新区", "黄浦"),
    ("big5", "大安區", "信義區"),
    ("big5", "板橋", "花蓮縣"),
    ("shift_jis", "千代田区", "さいたま市"),
    ("shift_jis", "横浜", "札幌"),
    ("euc_kr", "강남구", "종로구"),
    ("euc_kr", "제주", "춘천"),
    ("cp1251", "Тверь", "Ржев"),
    ("cp1251", "КИЇВ", "ЛЬВІВ"),
    ("cp866", "Москва", "Казань"),
    ("cp1253", "Αθήνα", "Πάτρα"),
    ("cp1255", "ירושלים", "חיפה"),
    ("cp1256", "القاهرة", "الجيزة"),
    ("cp874", "บางรัก", "ปทุมวัน"),
    ("cp1250", "Łódź", "Wrocław"),
    ("cp1252", "São João", "Conceição"),
    ("cp1252", "Jyväskylä", "Äänekoski"),
    ("cp1252", "Þórshöfn", "Ísafjörður"),
    ("cp1252", "Å", "Ærø"),
    ("cp1252", "ÉVRY", "CÔTE-D’OR"),
    ("cp1252", "µg/m³", "51°30´"),
]


def shapefile(encoding, names, driver):
    files = written("a.shp", FRAME.assign(NAME=["x" * 20, "y" * 20]))
    dbf = bytearray(files["a.dbf"])
    dbf[29] = driver
    for mark, name in zip((b"x", b"y"), names, strict=True):
        dbf = dbf.replace(mark * 20, name.encode(encoding).ljust(20))
    del files["a.cpg"]
    return Contents.of_files(files | {"a.dbf": bytes(dbf)}).layers[0]


def test_chinese_with_no_cpg():
    path = Path(__file__).parent / "inputs" / "gbk_no_cpg.zip"
    assert minimax.load_region(path, where="名称=朝阳区").area == pytest.approx(1546.83, abs=0.01)


@pytest.mark.parametrize(("encoding", "first", "second"), NAMES)
def test_two_names_are_enough(encoding, first, second):
    # 0x57 is the mark for Western text that programs write by default.
    layer = shapefile(encoding, [first, second], 0x57)
    assert layer.columns["NAME"] == [first, second]
    assert bool(layer.notes) == (encoding != "cp1252")
    text = f"name,lat,lon\n{first},51,0\n{second},52,0\n".encode(encoding)
    assert Contents.of_files({"a.csv": text}).table().columns["name"] == [first, second]


@pytest.mark.parametrize(
    ("encoding", "driver", "names"),
    [("cp1254", 0xCA, ["Şişli", "Muğla"]), ("cp852", 0x1F, ["Plzeň", "Třebíč"])],
)
def test_the_language_byte_settles_what_no_guess_could(encoding, driver, names):
    layer = shapefile(encoding, names, driver)
    assert (layer.columns["NAME"], layer.notes) == (names, ())
