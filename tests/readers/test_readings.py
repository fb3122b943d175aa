"""Readings in the forms that agencies publish, the rules that reduce them, and each refusal."""

import gzip
import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import minimax
from minimax import InputError, Source
from minimax.model.identifiers import ids_of
from minimax.model.note_kinds import AirNote
from minimax.model.plan import Plan
from minimax.plan_file.packing import pack
from minimax.plan_file.read import decode_plan
from minimax.plan_file.write import encode_plan
from minimax.readers import limits
from minimax.readers.air import sheets
from minimax.readers.air.readings import pollutants_in
from minimax.readers.formats.contents import Upload
from minimax.readers.guessing.roles import likely_roles
from minimax.readers.inputs import read_brief

SITES = pd.DataFrame(
    {
        "site_id": ["010210007", "131210039", "132450091"],
        "site_name": ["Mâcon, east", "Fire Station 8", "Bungalow Road"],
        "latitude": [32.7775, 33.8022, 33.4339],
        "longitude": [-83.641, -84.4356, -82.0224],
    }
)
DAYS = pd.date_range("2023-01-05", periods=12)
VALUES = np.random.default_rng(0).uniform(2, 30, (len(DAYS), len(SITES))).round(1)
VALUES[3, 1], VALUES[5, 2] = np.nan, -0.5
WIDE = pd.DataFrame(VALUES, DAYS.rename("date"), SITES.site_id)
LONG = WIDE.reset_index().melt("date", value_name="pm25").dropna().merge(SITES)
HOURLY = LONG.merge(pd.DataFrame({"hour": range(24)}), "cross")
HOURLY = HOURLY.assign(pm25=HOURLY.pm25 + (HOURLY.hour - 11.5) / 5)
STAMPS = HOURLY.date + pd.to_timedelta(HOURLY.hour, "h")


def csv(frame, encoding="utf-8", **options):
    return frame.to_csv(index=False, **options).encode(encoding)


def read(data, existing=None, **options):
    if isinstance(data, str):
        data = data.encode()
    if isinstance(data, bytes):
        data = Upload({"air.csv": data})
    return read_brief("georgia", {"readings": data, "existing": existing, **options}).readings


def left_out(readings):
    return {entry["reason"]: entry["count"] for entry in readings.tally.left_out}


def epa(frame):
    code = frame.site_id.str
    return pd.DataFrame(
        {
            "State Code": code[:2],
            "County Code": code[2:5],
            "Site Num": code[5:],
            "Parameter Code": 88101,
            "POC": 1,
            "Latitude": frame.latitude,
            "Longitude": frame.longitude,
            "Datum": "WGS84",
            "Parameter Name": "PM2.5 - Local Conditions",
            "Date Local": frame.date,
            "Units of Measure": "Micrograms/cubic meter (LC)",
            "Date of Last Change": "2024-02-01",
        }
    )


def epa_daily():
    day = epa(LONG).assign(**{"Sample Duration": "1 HOUR", "Event Type": "Included"})
    day = day.assign(**{"Observation Count": 24, "Arithmetic Mean": LONG.pm25, "1st Max Value": 40})
    block = day.assign(**{"Sample Duration": "24-HR BLK AVG", "Arithmetic Mean": LONG.pm25 // 1})
    excluded = day.assign(**{"Event Type": "Excluded", "Arithmetic Mean": 1})
    return pd.concat([excluded, block, day])


def epa_hourly():
    clock = STAMPS.dt.strftime("%H:%M")
    gmt = {"Date GMT": "2023-01-01", "Time GMT": "05:00"}
    return epa(HOURLY).assign(**gmt, **{"Time Local": clock, "Sample Measurement": HOURLY.pm25})


def openaq(**times):
    own = HOURLY.rename(columns={"site_id": "location_id", "site_name": "location_name"})
    own = own.drop(columns=["date", "hour"]).rename(columns={"pm25": "value"})
    return own.assign(parameter="pm25", unit="µg/m³", **times)


UTC = (STAMPS + pd.Timedelta(hours=5)).dt.strftime("%Y-%m-%dT%H:%M:%SZ")
LOCAL = STAMPS.dt.strftime("%Y-%m-%dT%H:%M:%S-05:00")


def each_station(frame, name, write=csv):
    return Upload({name.format(code): write(rows) for code, rows in frame.groupby("site_id")})


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return Upload({"all.zip": buffer.getvalue()})


def workbook(**frames):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="openpyxl") as book:
        for name, frame in frames.items():
            frame.to_excel(book, sheet_name=name, index=False)
    return Upload({"air.xlsx": buffer.getvalue()})


def uk_air(rows):
    lines = (f"{x.date:%d-%m-%Y},{x.hour + 1:02}:00,{x.pm25},R,ugm-3\n" for x in rows.itertuples())
    return (
        "Data supplied by UK-AIR on 1/5/2024\nAll Data GMT hour ending\n"
        f',,"{rows.site_name.iloc[0]}",,\n'
        "Date,time,PM<sub>2.5</sub> particulate matter (Hourly measured),status,unit\n \n"
        + "".join(lines)
    ).encode()


def cpcb(rows):
    top = f'Control Room\nStation,"{rows.site_name.iloc[0]}"\nFrom,05-01-2023 00:00\n\n'
    start = STAMPS[rows.index]
    table = {"From Date": start, "To Date": start + pd.Timedelta(hours=1), "PM2.5": rows.pm25}
    return top.encode() + csv(pd.DataFrame(table), date_format="%d-%m-%Y %H:%M")


def purple_air(rows):
    seconds = STAMPS[rows.index].to_numpy().astype("datetime64[s]").astype(int)
    table = {"time_stamp": seconds, "sensor_index": rows.site_id, "humidity": rows.hour}
    return csv(pd.DataFrame(table | {"pm2.5_atm": rows.pm25}))


def eea():
    table = {"AirQualityStationEoICode": HOURLY.site_id, "AirPollutant": "PM2.5"}
    table |= {"Concentration": HOURLY.pm25, "UnitOfMeasurement": "µg/m3", "Validity": 1}
    good = pd.DataFrame(table | {"DatetimeBegin": LOCAL, "DatetimeEnd": UTC})
    return csv(pd.concat([good, good.assign(Validity=-1, Concentration=0)]), "utf-16")


def hours_across(rows):
    table = rows.pivot(index="date", columns="hour", values="pm25")
    return csv(table.rename(columns=lambda hour: f"{hour + 1:02}:00").reset_index())


PLACED = {
    "long": lambda: csv(LONG),
    "frame": lambda: LONG,
    "workbook": lambda: workbook(about=pd.DataFrame({"Read me": ["Text"]}), data=LONG),
    "european": lambda: csv(LONG, "cp1252", sep=";", decimal=",", date_format="%d.%m.%Y"),
    "american": lambda: b"Air report\n\n" + csv(LONG, sep="\t", date_format="%m/%d/%y"),
    "month names": lambda: csv(LONG, date_format="%d-%b-%Y", lineterminator="\r"),
    "split dates": lambda: csv(
        HOURLY.assign(year=2023, month=1, day=HOURLY.date.dt.day).drop(columns="date")
    ),
    "twelve hours": lambda: csv(
        HOURLY.assign(date=STAMPS).drop(columns="hour"), date_format="%m/%d/%Y %I:%M %p"
    ),
    "epa daily": lambda: csv(epa_daily()),
    "epa dots": lambda: csv(epa_daily().rename(columns=lambda name: name.replace(" ", "."))),
    "epa hourly": lambda: csv(epa_hourly()),
    "openaq 2": lambda: csv(openaq(utc=UTC, local=LOCAL)),
    "openaq 3": lambda: csv(openaq(datetimeUtc=UTC, datetimeLocal=LOCAL)),
    "openaq zone": lambda: csv(openaq(datetimeUtc=UTC, timezone="America/New_York")),
    "openaq archive": lambda: Upload({"l.csv.gz": gzip.compress(csv(openaq(datetime=LOCAL)))}),
    "periods": lambda: Upload(
        {"a.csv": csv(LONG[:20]), "b.csv": csv(LONG[20:].rename(columns=str.upper), sep=";")}
    ),
    "days across": lambda: csv(SITES.join(WIDE.rename(index=str).T, "site_id")),
    "with its list": lambda: workbook(sites=SITES, values=WIDE.reset_index()),
}
UNPLACED = {
    "wide": lambda: csv(WIDE.reset_index()),
    "wide, zeros lost": lambda: csv(WIDE.rename(columns=int).reset_index()),
    "wide, by name": lambda: csv(WIDE.set_axis(SITES.site_name, axis=1).reset_index()),
    "index": lambda: WIDE.tz_localize("Asia/Tokyo").rename_axis(None),
    "dashes": lambda: csv(epa_hourly().drop(columns=["Latitude", "Longitude"])),
    "files": lambda: zipped(
        each_station(LONG, "x/pm_{}_2023.csv", lambda x: csv(x[["date", "pm25"]]))
    ),
    "hours across": lambda: each_station(HOURLY, "{}.csv", hours_across),
    "uk-air": lambda: each_station(HOURLY, "uk{}x.csv", uk_air),
    "cpcb": lambda: each_station(HOURLY, "in{}x.csv", cpcb),
    "purpleair": lambda: each_station(HOURLY, "{}.csv", purple_air),
    "eea": eea,
}


@pytest.mark.parametrize("form", [*PLACED, *UNPLACED])
def test_one_network_in_every_form(form):
    data = (PLACED | UNPLACED)[form]()
    readings = read(data, SITES if form in UNPLACED else None)
    order = np.argsort(readings.stations.coordinates[:, 1])[[0, 2, 1]]
    assert np.allclose(readings.stations.coordinates[order], SITES[["longitude", "latitude"]])
    assert np.array_equal(readings.days, DAYS.to_numpy().astype("datetime64[D]"))
    assert np.allclose(readings.values[:, order], VALUES, equal_nan=True)
    ids = ids_of(readings.stations.columns, 3)
    assert [ids[row].replace("-", "") for row in order] == list(SITES.site_id)
    assert readings.pollutant in ("PM2.5", "")
    if not isinstance(data, pd.DataFrame):
        upload = Upload({"air.csv": data}) if isinstance(data, bytes) else data
        assert likely_roles(upload)[0].name == "readings"


def test_large_files_are_read_from_disk_in_pieces(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "LARGE_FILE", 0)
    monkeypatch.setattr(sheets, "PIECE_CELLS", 1000)
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    paths[0].write_bytes(csv(HOURLY[:400]))
    paths[1].write_bytes(csv(HOURLY[400:]))
    assert np.allclose(read(paths).values, VALUES, equal_nan=True)


def test_every_row_is_accounted_for():
    rows = LONG.astype({"pm25": object, "date": str})
    rows.loc[[0, 1, 2], "pm25"] = -999, 9999, "off"
    rows.loc[3, "date"] = "soon"
    far = LONG[:2].astype({"date": str}).assign(site_id="9", latitude=48.0, longitude=2.0)
    readings = read(csv(pd.concat([rows, far])), readings_to="2023-01-15")
    assert left_out(readings) == {
        "NO_DATE": 1,
        "OUTSIDE_PERIOD": 3,
        "NO_NUMBER": 1,
        "FAR_STATIONS": 2,
        "PLACEHOLDER_VALUE": 2,
    }
    assert readings.tally.used == np.isfinite(readings.values).sum()
    assert np.nanmin(readings.values) == -0.5


def test_a_day_needs_eighteen_hours_and_samplers_count_alike():
    hours = HOURLY[HOURLY.hour < np.where(HOURLY.date == DAYS[0], 17, 18)].assign(poc=1, pm25=10)
    daily = LONG[1:3].assign(hour=0, poc=2, pm25=20)
    readings = read(pd.concat([hours, daily]))
    assert left_out(readings) == {"FEW_HOURS": 3 * 17}
    assert readings.values[:3, 0].tolist() == [15, 15, 10]


def test_ids_at_one_place_are_one_site_and_names_differ():
    twin = LONG[:12].assign(site_id="7", pm25=LONG.pm25[:12] + 2)
    readings = read(pd.concat([LONG, twin]).assign(site_name="School"))
    assert readings.stations.names == tuple(f"School ({code})" for code in SITES.site_id)
    assert np.allclose(readings.values[:, 0], VALUES[:, 0] + 1)
    assert [note.kind for note in readings.notes] == [AirNote.ONE_SITE]


def test_a_station_that_stopped_is_not_open():
    late = LONG[LONG.site_id != "010210007"].assign(date=LONG.date + pd.Timedelta(days=400))
    brief = read_brief("georgia", {"readings": pd.concat([LONG, late])})
    assert brief.existing.names == ("Fire Station 8", "Bungalow Road")
    assert "Mâcon, east (2023-01-16)" in brief.readings.notes[-1]


def test_one_figure_for_each_station_gives_levels():
    upload = Upload({"sites.csv": csv(SITES.assign(no2=[3, 4, 5], opened=DAYS[:3]))})
    readings = read(upload)
    assert not readings.are_daily
    assert readings.levels.tolist() == [3, 4, 5]
    assert likely_roles(upload)[0].name == "existing"


def test_stations_with_no_partner_are_counted():
    assert left_out(read(WIDE, SITES[:2]))["NO_PARTNER"] == len(DAYS)


MIXED = pd.concat([openaq(local=LOCAL), openaq(local=LOCAL).assign(parameter="o3", value=1)])


@pytest.mark.parametrize(
    ("data", "field", "choices", "level"),
    [
        (csv(MIXED), "readings_column", ("Ozone", "PM2.5"), 1),
        (csv(LONG.assign(NO2=7)), "readings_column", ("PM2.5", "NO2"), None),
        (
            csv(MIXED.assign(parameter="o3", unit=np.where(MIXED.value == 1, "ppb", "ug/m3"))),
            "readings_column",
            ("Ozone (ppb)", "Ozone (µg/m³)"),
            1,
        ),
        (
            csv(LONG[LONG.date < "2023-01-12"], date_format="%d/%m/%Y"),
            "readings_dates",
            ("day-first", "month-first"),
            None,
        ),
    ],
    ids=["rows", "columns", "units", "dates"],
)
def test_a_doubt_is_asked_and_its_answer_settles_it(data, field, choices, level):
    with pytest.raises(InputError) as asked:
        read(data)
    assert (asked.value.field, asked.value.choices) == (field, choices)
    readings = read(data, **{field: choices[0]})
    assert readings.values[0, 0] == pytest.approx(level or VALUES[0, 0])
    assert readings.days[1] == np.datetime64("2023-01-06")


def test_pollutants_are_listed_and_filters_apply():
    assert pollutants_in(Source(MIXED)) == ["Ozone", "PM2.5"]
    readings = read(MIXED, readings_where="Parameter=pm25")
    assert (readings.pollutant, readings.unit) == ("PM2.5", "µg/m³")
    assert left_out(readings) == {"FILTER": len(HOURLY)}


HEAD = "date,station,lat,lon,pm25\n"


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (WIDE, {}, "Give the existing stations"),
        (WIDE, {"existing": SITES.assign(site_id=list("abc"))}, "Call them alike"),
        (LONG, {"readings_column": "NO2"}, "have no 'NO2'"),
        (LONG, {"readings_from": "2030"}, "from 2023-01-05 to 2023-01-16"),
        (LONG, {"readings_from": "01/02/2023"}, "not clearly a day"),
        (LONG, {"readings_dates": "any"}, "no order of dates"),
        (LONG, {"readings_where": "colour=red"}, "no column 'colour'"),
        (LONG.assign(latitude=LONG.latitude - 60), {}, "in or near Georgia"),
        (LONG.drop(columns="pm25"), {}, "no column of concentrations"),
        (HOURLY[HOURLY.hour < 9], {}, "fewer than 18 hours"),
        (HEAD, {}, "no rows"),
        (HEAD + "13/01/2023,A,33,-84,1\n01/14/2023,A,33,-84,1", {}, "not all in one order"),
        (HEAD + "2023-01,A,33,-84,1\n2023-02,A,33,-84,1", {}, "is not a day"),
        (HEAD + "2023-01-01,A,33,-84,1\n2023-01-02,A,33,-84,1,5", {}, "Row 3 of air.csv has more"),
        (HEAD + '2023-01-01,A,33,-84,1\n2023-01-02,"A,33,-84,1', {}, "not closed"),
        (HEAD + '2023-01-01,A,33,-84,"1,234"', {}, "thousands mark"),
        ("2023-01-01,1,2\n2023-01-02,3,4", {}, "no header"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals_name_their_cause(data, options, words):
    with pytest.raises(InputError, match=words):
        read(data, **options)


@pytest.mark.parametrize("limit", ["MAX_READINGS", "MAX_STATION_DAYS", "MAX_READING_PLACES"])
def test_limits(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="the limit is 2"):
        read(csv(LONG))


def test_a_plan_keeps_its_readings_exactly_and_refuses_damage():
    brief = read_brief(minimax.load_region("georgia"), {"readings": HOURLY[5:]})
    saved = encode_plan(Plan(brief))
    before, after = brief.readings, decode_plan(saved).brief.readings
    assert np.array_equal(after.values, before.values, equal_nan=True)
    assert np.array_equal(after.days, before.days)
    assert (after.stations.names, after.account) == (before.stations.names, before.account)
    assert decode_plan(encode_plan(Plan(replace(brief, readings=None)))).brief.readings is None
    for key in "days", "present", "values":
        content = json.loads(saved)
        content["readings"][key] = pack(np.array([3, 2, 1]))
        with pytest.raises(InputError, match="damaged"):
            decode_plan(json.dumps(content).encode())
