"""One station has one place; and stations that never reported, move about, or closed long ago."""

from datetime import date

import pytest

from minimax import Source
from minimax.model.note_kinds import AirNote, TableNote
from minimax.readers.air.readings import read_readings
from minimax.readers.points.read import read_points
from minimax.readers.roles import ROLES
from tests.readers.test_real_kinds import FOUR, INPUTS, NAMES, THREE, VALE, network
from tests.readers.test_status import read as read_marked
from tests.readers.test_ways_to_place import kinds, read

OLD, NEW = "51.6,-0.25", "51.6,-0.75"


def test_files_of_each_kind():
    moved = network("moved.csv")
    assert (moved.radius, moved.names) == (THREE, NAMES[:3])
    assert "used 3 of 4" in moved.notes[0] and moved.notes[1].values == {"stations": ["S3"]}
    assert network("year_1899.csv").radius == THREE
    plain = network("not_a_status.csv")
    assert (plain.radius, plain.notes) == (FOUR, ())
    openaq = network("openaq_v3.json", "georgia")
    _, unheard, mobile = openaq.notes
    assert (openaq.names, unheard.values["stations"]) == (["L1", "L3", "L4"], ["L3"])
    fixed = network("openaq_v3.json", "georgia", **dict([mobile.values["filter"]]))
    assert fixed.names == ["L1", "L3"]


@pytest.mark.parametrize(
    "text",
    [
        f"Site Code,Year,lat,lon\nA,2019,{OLD}\nA,2020,{OLD}\nA,2021,{NEW}\n",
        f"id,station_id,name,installed,lat,lon\n1,7,Elm,3/2020,{NEW}\n2,7,Elm (old),1999,{OLD}\n",
        f"Stations_id,von_datum,lat,lon\n3,18910101,{OLD}\n3,19830401,{NEW}\n",
        f"código estación,modified,fecha,lat,lon\n3,2024,2001,{OLD}\n3,2023,2011,{NEW}\n",
        f"station,date,lat,lon\nS1,2022-01-01,{NEW}\nS1,2020-01-01,{OLD}\n",
        f"site_id,lat,lon\nA,51.601,-0.751\nA,{NEW}\n",
    ],
)
def test_an_id_at_two_places_has_moved(text):
    points = read(text)
    assert (points.coordinates.tolist(), kinds(points)) == ([[-0.75, 51.6]], [TableNote.MOVED])


@pytest.mark.parametrize(
    ("text", "doubted"),
    [
        (f"name,year,lat,lon\nCentre,2019,{OLD}\nCentre,2021,{NEW}\n", False),
        (f"id,name,year,lat,lon\n1,Elm,2019,{OLD}\n1,Oak,2021,{NEW}\n", False),
        (f"id,network,year,lat,lon\n1,AURN,2019,{OLD}\n1,LAQN,2021,{NEW}\n", False),
        (f"Id,year,lat,lon\n0,2019,{OLD}\n0,2021,{NEW}\n", False),
        (f"id,lat,lon\nA,{OLD}\nA,{NEW}\n", True),
        (f"id,year,lat,lon\nA,2019,{OLD}\nA,2020,{NEW}\nA,2021,{OLD}\n", True),
    ],
)
def test_different_things_stay_apart(text, doubted):
    points = read(text)
    assert len(points.names) == 2
    assert kinds(points) == ([TableNote.AT_SEVERAL_PLACES] if doubted else [])


def test_only_open_stations_move():
    source = Source(INPUTS / "moved.csv")
    assert len(read_points(source, VALE, ROLES["candidates"]).names) == 4
    assert len(read_points(source, VALE, include_closed=True).names) == 4


@pytest.mark.parametrize(
    ("heading", "label", "days", "moved"),
    [
        ("site_id", "A", "3412", True),
        ("site_id", "A", "1324", False),
        ("name", "Elm", "3412", False),
    ],
)
def test_readings_of_a_former_place_are_left_out(heading, label, days, moved):
    rows = zip(days, [NEW, NEW, OLD, OLD], [10, 10, 50, 50], strict=True)
    text = f"{heading},date,lat,lon,pm25\n"
    text += "".join(f"{label},2020-01-0{day},{place},{value}\n" for day, place, value in rows)
    readings = read_readings(Source({"a.csv": text.encode()}), VALE, {}, None)
    if moved:
        assert readings.stations.coordinates.tolist() == [[-0.75, 51.6]]
        assert readings.values.tolist() == [[10], [10]]
    assert kinds(readings) == [TableNote.MOVED if moved else AirNote.STATIONS_MOVED]


@pytest.mark.parametrize(
    ("columns", "kind"),
    [
        ({"last_seen": [date.today().isoformat(), ""]}, TableNote.NEVER_REPORTED),
        ({"Last reading": [date.today().isoformat(), "never"]}, TableNote.NEVER_REPORTED),
        ({"measurements": [812, 0]}, TableNote.NEVER_REPORTED),
        ({"Mobile": ["N", "Y"]}, TableNote.MOBILE),
        ({"Station type": ["Fixed", "Mobile"]}, TableNote.MOBILE),
        ({"is_stationary": [True, False]}, TableNote.MOBILE),
    ],
)
def test_a_doubtful_station_is_used_and_pointed_out(columns, kind):
    names, (note,) = read_marked(**columns)
    assert (names, note.kind, note.values["count"]) == ("AB", kind, 1)


@pytest.mark.parametrize(
    "columns",
    [
        {"City": ["Selma", "Mobile"], "Land Use": ["FOREST", "MOBILE"], "Mobile": ["0712", "0713"]},
        {"Estado": ["Jalisco", "Sonora"], "Stato": ["Italia", "Svizzera"]},
        {"Land status": ["Public", "Private"], "Marital status": ["Single", "Married"]},
        {"Closing time": ["17:00", "6 pm"], "End Time": ["15:00", "16:00"]},
        {"First Year": [1990, 1995], "Last Year": [date.today().year, None]},
        {"Start date": ["1990-01-01", "1995-01-01"], "End date": ["1899-12-30", "1900-01-01"]},
    ],
)
def test_no_false_alarm(columns):
    assert read_marked(**columns) == ("AB", ())


@pytest.mark.parametrize(
    "columns",
    [
        {"Year closed": ["", "1899"]},
        {"Year closed": ["", "1799.0"]},
        {"End date": ["", "12/1899"]},
        {"End date": ["", "18950630"]},
        {"von_datum": ["19900101", "18810101"], "bis_datum": ["", "18991231"]},
        {"Start": ["1990-01-01", "1961-05-01"], "End": ["", "1970-01-01"]},
    ],
)
def test_old_years_are_years(columns):
    assert read_marked(**columns)[0] == "A"
