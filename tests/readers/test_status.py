"""Closed stations, as agencies in many countries mark them."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import minimax
from minimax import InputError
from minimax.model.note_kinds import TableNote
from minimax.readers.tables.dates import parse_date

SQUARE = minimax.load_region("cube:2")
TODAY = date.today()


def read(**columns):
    """The letters of the stations that are used, and the notes."""
    count = len(next(iter(columns.values())))
    table = {"name": list("ABCDE"[:count]), "x": np.arange(count) / 9, "y": [0.5] * count}
    today = minimax.evaluate(SQUARE, existing=pd.DataFrame(table | columns))
    return "".join(today.names), today.notes


@pytest.mark.parametrize(
    "text",
    [
        *("2003-05-19", "2003/5/19", "20030519", "19.05.2003", "19/05/03", "5/19/2003", "19052003"),
        *("19-May-03", "May 19, 2003", "19 mai 2003", "19 de mayo de 2003", "19 maggio 2003"),
        *("2003-05-19T10:00:00Z", "2003-05-19 00:00:00+01", "37760", "1053345600", "1053345600000"),
        *("20030519.0", "20,030,519", "20.030.519", "20 030 519", "37,760.00"),
    ],
)
def test_dates(text):
    assert parse_date(text) == date(2003, 5, 19)


def test_a_vague_date_is_its_last_day_and_other_text_is_none():
    texts = "2003", "2003-02", "März 2003", "01/02/2003", "Main Street", "17:00", "42"
    days = (2003, 12, 31), (2003, 2, 28), (2003, 3, 31), (2003, 2, 1)
    assert list(map(parse_date, texts)) == [*(date(*day) for day in days), None, None, None]


@pytest.mark.parametrize(
    "column",
    [
        *("End Date", "closed_on", "Site Closed Date", "DateClosed", "OperationalActivityEnd"),
        *("Enddatum", "bis_datum", "Date de fin", "FECHA_BAJA", "DataStop", "Data zamknięcia"),
        *("valid_to", "Decommissioned", "ENDDATE", "Year closed", "Stilllegung"),
    ],
)
def test_an_end_date_that_has_passed(column):
    later = (TODAY + timedelta(30)).isoformat()
    names, (note,) = read(**{column: ["", "9999-12-31", "19.05.2003", later, "0000-00-00"]})
    assert names == "ABDE" and repr(column) in note


@pytest.mark.parametrize(
    ("column", "open_", "closed"),
    [
        ("Status", "Active", "Inactive"),
        ("site_status", "A", "I"),
        ("STATUT", "En service", "Fermée"),
        ("Estado", "ACTIVA", "De baja"),
        ("Zustand", "in Betrieb", "außer Betrieb"),
        ("situação", "Ativa", "Desativada"),
        ("Remarks", "Open", "Closed"),
        ("is_active", True, False),
        ("Active", "Y", "N"),
        ("aktiv", "ja", "nein"),
        ("In use", 1, 0),
        ("closed", "no", "yes"),
        ("Inactive", "", "x"),
    ],
)
def test_a_status_or_a_yes_or_no(column, open_, closed):
    names, (note,) = read(**{column: [open_, closed, open_]})
    assert names == "AC" and repr(column) in note


@pytest.mark.parametrize("column", ["last_seen", "datetimeLast.utc", "Last Sample Date", "END"])
def test_a_last_sample_long_before_the_newest(column):
    days = [(TODAY - timedelta(ago)).isoformat() for ago in (3, 200, 900)]
    assert read(**{column: days})[0] == "AB"


def test_a_list_that_is_old_throughout_is_judged_by_its_own_date_and_doubted():
    names, notes = read(last_sample=["2011-12-31", "2011-03-01", "2004-01-01"])
    assert names == "AB" and "newest date under 'last_sample' is in 2011" in notes[1]


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        ("Status", ["1", "1", "2"]),
        ("Status", ["0", "1", "1", "2"]),
        ("Status", ["QX", "QX", "ZZ"]),
        ("Lease end date", ["", "", "2003-05-19"]),
        ("End date", ["", "", "last spring"]),
        ("Lease status", ["Active", "Active", "Expired"]),
    ],
)
def test_what_is_not_understood_stays_with_a_filter_that_settles_it(column, cells):
    names, (note,) = read(**{column: cells})
    assert (len(names), note.kind) == (len(cells), TableNote.UNCLEAR_STATUS)
    keyword, condition = note.values["filter"]
    table = pd.DataFrame({"x": np.arange(len(cells)) / 9, "y": 0.5, column: cells})
    settled = minimax.evaluate(SQUARE, existing=table, **{keyword: condition})
    assert len(settled.existing) == 2 and [note.kind for note in settled.notes] == [TableNote.TALLY]


def test_other_columns_close_nothing_and_raise_no_doubt():
    assert read(
        **{
            "Start Date": ["1993-01-01", "2003-01-01"],
            "Date of Last Change": ["2001-01-01", "2025-01-01"],
            "last_edited_date": ["2001-01-01", "2025-01-01"],
            "Last name": ["May", "March"],
            "State": ["IN", "OR"],
            "Open date": ["1993-01-01", ""],
            "Setting": ["Open", "Urban"],
            "End Date": ["", ""],
        }
    ) == ("AB", ())


def test_a_list_of_closed_stations_alone_needs_asking_for():
    with pytest.raises(InputError, match=r"Every site is closed.*include_closed"):
        read(Status=["Closed", "Closed"])


def test_closed_candidates_are_used_and_pointed_out():
    schools = {"x": [0.2, 0.8], "y": [0.5, 0.5], "Status": ["Open", "Closed"]}
    chosen = minimax.design(SQUARE, 2, candidates=schools, effort="quick")
    assert 'candidates_where="Status=Open"' in chosen.notes[0]


@pytest.mark.parametrize(
    ("column", "cells"),
    [("location.indoor", [0, 1]), ("DEVICE_LOCATIONTYPE", ["outside", "inside"])],
)
def test_indoor_sensors(column, cells):
    names, (note,) = read(**{column: cells})
    assert names == "AB" and note.values["filter"][1] == f"{column}={cells[0]}"


def test_codes_with_decimals_and_under_a_row_of_units():
    assert read(status=["1.0", "0.0", "1.0"])[0] == "AC"
    assert read(status=["flag", "1", "0"], x=[None, 0.1, 0.2])[0] == "B"


@pytest.mark.parametrize("suffix", ["csv", "geojson", "gpkg"])
def test_our_own_export_raises_no_doubt(suffix, tmp_path):
    design = minimax.design("georgia", 2, existing=[(-84.4, 33.7)], effort="quick")
    minimax.save(design, path := tmp_path / f"stations.{suffix}")
    again = minimax.evaluate("georgia", existing=path)
    assert len(again.existing) == 3
    assert TableNote.UNCLEAR_STATUS not in [note.kind for note in again.notes]


def test_a_column_named_existing_or_new_closes_nothing():
    assert read(existing=["yes", "no"], new=["0", "1"]) == ("AB", ())
