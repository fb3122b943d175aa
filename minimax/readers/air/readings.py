"""Readings as they are published. docs/readings.md has the rules."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from minimax.errors import InputError
from minimax.model.air.readings import Readings
from minimax.model.note import Note
from minimax.model.note_kinds import AirNote, Reason
from minimax.model.points import Points
from minimax.model.region import Region
from minimax.model.source import Source, Where
from minimax.model.tally import Tally
from minimax.readers.air.choosing import choose_series, in_one_unit, of_one_pollutant, pollutants_of
from minimax.readers.air.daily import by_sampler_and_day, by_site_and_day, without_repeats
from minimax.readers.air.headers import key_of, playing
from minimax.readers.air.layout import Layout, Series
from minimax.readers.air.matching import Directory
from minimax.readers.air.records import Records, Spellings, is_in_utc, joined, read_records
from minimax.readers.air.sheets import Sheet, each_sheet, sheets_of, texts_of
from minimax.readers.air.sites import locate, with_distinct_names
from minimax.readers.air.times import (
    MONTH_FIRST,
    NO_DAY,
    NO_HOUR,
    days_and_hours,
    hour_in,
    limit_of_period,
)
from minimax.readers.air.values import are_placeholders
from minimax.readers.limits import check_readings_size
from minimax.readers.points.read import read_points
from minimax.readers.points.status import NO
from minimax.readers.roles import (
    DATE_ORDERS,
    READINGS_COLUMN,
    READINGS_DATES,
    READINGS_FROM,
    READINGS_TO,
    ROLES,
)
from minimax.readers.tables.filters import conditions, folded, select
from minimax.text import listing, quote, without_exponent

#: A role is guessed from this many of an upload's first tables. Chosen.
SHEETS_TO_GUESS_BY = 3


def read_readings(
    source: Source, region: Region, options: Mapping[str, Any], existing: Points | None
) -> Readings:
    """Readings that have no coordinates take those of the `existing` stations.

    `options` may hold the role's own, by their keywords.
    """
    if isinstance(source.data, Readings):
        return _already_read(source.data, options)
    notes: list[Note] = []
    layouts, existing = _layouts(source, region, existing, notes)
    source = replace(source, crs=source.crs or layouts[0].sheet.crs)
    wanted = str(options.get(READINGS_COLUMN.name) or "").strip() or None
    series, among_rows = choose_series(layouts, wanted)
    records = _filtered(_read(layouts, series, source.where), source.where)
    records, pollutant = of_one_pollutant(records, among_rows, layouts)
    records = _with_values(_dated(records, layouts, options))
    records, sites = locate(records, layouts, source, region, existing, notes)
    records, unit = in_one_unit(records, pollutant, wanted)
    records = _some(without_repeats(_without_placeholders(records)))
    notes += _remarks(records, layouts)
    records = _some(by_sampler_and_day(records))
    used, days, values = by_site_and_day(records)
    check_readings_size("The table of readings", stations=len(used))
    # A date beside each station's one figure says when it was taken, and makes no series.
    if not layouts[0].is_dated or (len(days) > 1 and np.isfinite(values).sum() == len(used)):
        days, values = days[:0], np.nanmean(values, axis=0, keepdims=True)
        notes.append(Note(AirNote.MEANS_AS_LEVELS))
    stations = with_distinct_names(sites.subset(np.isin(np.arange(len(sites.names)), used)))
    stations = replace(stations, tally=Tally(len(used), "station", ROLES["existing"].title))
    readings = Readings(stations, days, values, pollutant, unit, tally=records.tally)
    return replace(readings, notes=(*dict.fromkeys(notes), *_stopped(readings)))


def pollutants_in(source: Source) -> list[str]:
    """The choices for `readings_column`. There are none if the files do not say what they hold."""
    layouts = [Layout(sheet, source.columns) for sheet in sheets_of(source)]
    return pollutants_of([layout for layout in layouts if layout.is_dated] or layouts)


def holds_readings(source: Source) -> bool:
    """Whether the top of a file shows values over time, unlike a list of stations with dates."""
    with suppress(InputError):
        sheets = islice(each_sheet(source, only_top=True), SHEETS_TO_GUESS_BY)
        return any(map(_is_over_time, map(Layout, sheets)))
    return False


def _is_over_time(layout: Layout) -> bool:
    if not layout.is_dated:
        return False
    if layout.spread:  # With a column for each day, places that have no names are a surface.
        return layout.has_date_column or layout.names_stations
    if not (layout.names_stations or layout.place):
        return bool(layout.choices)
    columns = {*layout.choices.values()}
    if layout.likely and key_of(layout.parts.get("date", "date")).startswith(("date", "time")):
        return True
    return bool(columns & layout.varying()) and bool(playing("date", layout.sheet.header))


def _already_read(readings: Readings, options: Mapping[str, Any]) -> Readings:
    for option in ROLES["readings"].extras:
        if options.get(option.name):
            message = f"{option.name} is for a file or a table, and these are read already."
            raise InputError(f"{message} Leave it out.", option.name)
    return readings


def _layouts(
    source: Source, region: Region, existing: Points | None, notes: list[Note]
) -> tuple[list[Layout], Points | None]:
    """The sheets that hold readings; and the stations, which another of the sheets may list."""
    sheets = sheets_of(source)
    layouts = [Layout(sheet, source.columns) for sheet in sheets]
    if any(layout.is_dated for layout in layouts):
        lists = [x for x in layouts if x.place and not x.likely and not _is_over_time(x)]
        lists = lists[:1] if len(layouts) > 1 else []
        others = [
            x for x in layouts if not x.is_dated and x not in lists and any(x.sheet.top.values())
        ]
        layouts = [x for x in layouts if x.is_dated and x not in lists]
        if others:
            notes.append(Note(AirNote.NO_READINGS_IN, files=[x.sheet.name for x in others]))
        if lists and existing is None:
            existing = _listed(lists[0].sheet, source, region)
    directory = Directory(existing)
    layouts = [layout.knowing(directory.knows) for layout in layouts]
    for layout in layouts:
        notes += layout.sheet.notes
        _check_dates(layout)
    return layouts, existing


def _check_dates(layout: Layout) -> None:
    """A table whose dates cannot be read must not pass for one of levels."""
    sheet = layout.sheet
    if not any(sheet.top.values()):
        raise InputError(f"{sheet.name} has no rows under its header. Choose another file.")
    for column in () if layout.is_dated else playing("date", sheet.header):
        # A datum such as NAD83 is no date, except in German.
        cells = [cell for cell in dict.fromkeys(sheet.top[column]) if re.search(r"^\d|\W\d", cell)]
        if len(cells) > 1:
            raise InputError(
                f"In {sheet.name}, {quote(cells[0])} under {quote(column)} is not a day. Write the "
                "dates as 2024-01-31; or remove the column, to use each station's mean."
            )


def _listed(sheet: Sheet, source: Source, region: Region) -> Points:
    columns: dict[str, list[str]] = {name: [] for name in sheet.header}
    for piece in sheet.pieces(sheet, ()):
        for index, cells in enumerate(columns.values()):
            cells += texts_of(piece[index]).cells()
    listed = Source(columns, crs=source.crs or sheet.crs, columns=source.columns)
    return read_points(listed, region, include_closed=True)


def _read(layouts: Sequence[Layout], series: Sequence[list[Series]], where: Where) -> Records:
    pairs = list(zip(layouts, series, strict=True))
    count = sum((layout.sheet.length() - 1) * len(each) for layout, each in pairs)
    check_readings_size(listing([layout.sheet.name for layout in layouts], 1), values=count)
    spellings = Spellings()
    filtered = conditions(where)
    return joined([x for pair in pairs for x in read_records(*pair, filtered, spellings)])


def _some(records: Records) -> Records:
    if not len(records):
        raise InputError(f"No reading is left. {' '.join(records.tally.notes)} Check the file.")
    return records


def _filtered(records: Records, where: Where) -> Records:
    columns = records.columns
    if "name" in records.parts:
        columns = {"station": records.parts["name"]} | columns
    kept = np.ones(len(records), bool)
    for name, wanted in conditions(where).items():
        own = next(
            (x for x in (name, *columns) if x in columns and key_of(x) == key_of(name)), None
        )
        if own is None:
            select(dict.fromkeys(columns, ()), {name: wanted}, 0)  # Its error lists the columns.
        cells = columns[own or name]
        kept &= select({name: cells.distinct}, {name: wanted}, len(cells.distinct))[cells.codes]
    return _some(records.less(~kept, Reason.FILTER))


def _dated(records: Records, layouts: Sequence[Layout], options: Mapping[str, Any]) -> Records:
    """The records of the period, each with its day and hour."""
    limits = {
        option: limit_of_period(options[option.name], option.name, option is READINGS_TO)
        for option in (READINGS_FROM, READINGS_TO)
        if options.get(option.name)
    }
    if "date" not in records.parts:
        for option in limits:
            raise InputError("The readings have no dates. Leave out the period.", option.name)
        none = np.full(len(records), NO_HOUR, np.int32)
        return records.having(day=np.zeros_like(none), hour=none)
    dates = records.parts["date"]
    order = options.get(READINGS_DATES.name) or None
    if order not in (None, *DATE_ORDERS):
        message = f"{quote(str(order))} is no order of dates. Use one of {listing(DATE_ORDERS)}."
        raise InputError(message, READINGS_DATES.name, DATE_ORDERS)
    # EPA's daily download has the month first, unless a spreadsheet has changed that.
    from_epa = all("aqsparametercode" in map(key_of, x.sheet.header) for x in layouts)
    days, hours = days_and_hours(dates.distinct, order, MONTH_FIRST if from_epa else None)
    day, hour = days[dates.codes], hours[dates.codes]
    if "time" in records.parts:
        stated = records.parts["time"].each(hour_in, np.int32)
        hour = np.where(stated == NO_HOUR, hour, stated)
    records = records.having(day=day, hour=hour)
    undated = day == NO_DAY
    records = _some(
        records.less(undated, Reason.NO_DATE, row=records.where_is(int(undated.argmax())))
    )
    day = records.numbers["day"]
    outside = (day < limits.get(READINGS_FROM, NO_DAY)) | (day > limits.get(READINGS_TO, -NO_DAY))
    if outside.all():
        first, last = np.array([day.min(), day.max()]).astype("datetime64[D]")
        message = f"No reading is in that period. They run from {first} to {last}."
        raise InputError(f"{message} Choose days between those.", next(iter(limits)).name)
    return records.less(outside, Reason.OUTSIDE_PERIOD)


def _with_values(records: Records) -> Records:
    blank = np.isnan(records.values)
    if records.words:
        records = records.less(blank, Reason.NO_NUMBER, example=records.words[0][:40])
    else:
        records = records.less(blank, Reason.NO_VALUE)
    invalid = records.part("validity").each(
        lambda cell: (
            folded(cell) in NO or folded(cell) == "invalid" or cell.startswith(("-1", "-9"))
        )
    )
    return _some(records.less(invalid, Reason.INVALID))


def _without_placeholders(records: Records) -> Records:
    flags = are_placeholders(records.values)
    example = without_exponent(float(records.values[flags.argmax()]), 6).replace(",", "")
    return _some(records.less(flags, Reason.PLACEHOLDER_VALUE, example=example[:12]))


def _remarks(records: Records, layouts: Sequence[Layout]) -> list[Note]:
    notes = []
    if {"88101", "88502"} <= set(map(folded, records.part("code").present())):
        notes.append(Note(AirNote.BOTH_PM25_CODES))
    in_utc = any(is_in_utc(layout) and "zone" not in layout.parts for layout in layouts)
    if in_utc and (records.numbers["hour"] > 0).any():
        notes.append(Note(AirNote.DAYS_IN_UTC))
    return notes


def _stopped(readings: Readings) -> list[Note]:
    rows = np.flatnonzero(~readings.reporting)
    if not len(rows):
        return []
    stations = [f"{readings.stations.names[row]} ({readings.last_days[row]})" for row in rows]
    return [Note(AirNote.STOPPED_REPORTING, count=len(rows), stations=stations)]
