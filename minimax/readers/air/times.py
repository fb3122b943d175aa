"""The day and the hour of each reading, as its file writes them."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from minimax.arrays import Ints
from minimax.errors import InputError
from minimax.readers.roles import DATE_ORDERS, READINGS_DATES
from minimax.readers.tables.dates import from_number, full_year, parse_date
from minimax.text import quote

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = DATE_ORDERS
#: Days are counted from this one, as NumPy counts them.
EPOCH = date(1970, 1, 1)
NO_DAY = NO_HOUR = -(10**6)
#: A date outside these years is a slip or a placeholder. Chosen.
YEARS = range(1900, 2101)
#: With years of two digits, an order is ruled out if it spreads the days over this many times as
#: long as another does. Chosen.
MUCH_LONGER = 3

_CLOCK = re.compile(
    r"(?:(?<![\d+])|(?<=\dT))(\d{1,2})(?::|h(?=\d\d))(\d\d)(?::\d\d(?:[.,]\d+)?)?"
    r"(?:\s*([ap])\.?\s?m\b)?",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"((?:19|20)\d\d[01]\d[0-3]\d)T?(\d\d)(?:\d\d){0,2}Z?")
_YEAR_FIRST = re.compile(r"(\d{4})\D{1,2}(\d\d?)\D{1,2}(\d\d?)\D?")
_YEAR_LAST = re.compile(r"(?:[^\W\d]+\.?,? )?(\d\d?)\W{1,2}(\d\d?)\W{1,2}(\d{4}|\d\d)\.?")
_RUN_TOGETHER = re.compile(r"([0-3]?\d)([0-3]\d)((?:19|20)\d\d)")
_NUMBER = re.compile(r"\d{5}([.,]\d+)?|\d{9,13}(\.\d+)?")


def _hour(clock: re.Match[str]) -> int:
    hour = int(clock[1])
    if clock[3]:
        return hour % 12 + (12 if clock[3] in "pP" else 0)
    return hour if hour <= 24 else NO_HOUR


def hour_in(cell: str) -> int:
    """The hour in a column of times: 13:00, 1 PM, 13 or 1300. The day's last may be 24."""
    if cell.startswith("1 day"):  # As a workbook has 24:00.
        return 24
    if clock := _CLOCK.search(re.sub(r"(?i)^(\d\d?)(?=\s*[ap]\.?m)", r"\1:00", cell)):
        return _hour(clock)
    if number := re.fullmatch(r"(?i)h?(\d\d?)(\.0|\.?[0-5]\d)?h?", cell):
        return int(number[1]) if int(number[1]) <= 24 else NO_HOUR
    return NO_HOUR


def split_stamp(cell: str) -> tuple[str, int]:
    """The date in a cell, as text, and its hour. An offset from UTC changes neither."""
    if clock := _CLOCK.search(cell):
        before = cell[: clock.start()].rstrip("T ,:_-@")
        return before or cell[clock.end() :].strip(" ,"), _hour(clock)
    if compact := _COMPACT.fullmatch(cell):
        return compact[1], int(compact[2])
    if _NUMBER.fullmatch(cell) and (moment := from_number(float(cell.replace(",", ".")))):
        moment += timedelta(seconds=1)  # A spreadsheet's fraction of a day may fall just short.
        return moment.date().isoformat(), moment.hour
    if bare := re.fullmatch(r"(\d+\W\d+\W\d+)[T ](\d\d?)h?", cell):
        return bare[1], hour_in(bare[2])
    return cell, NO_HOUR


def _count(year: int, month: int, day: int) -> int:
    with suppress(ValueError):
        if year in YEARS:
            return (date(year, month, day) - EPOCH).days
    return NO_DAY


def _by_order(text: str) -> tuple[int, int, int]:
    """The day that a date is in each of `DATE_ORDERS`. Most dates are the same in all."""
    if found := _YEAR_FIRST.fullmatch(text):
        day = _count(*map(int, found.groups()))
        return day, day, day
    is_compact = re.fullmatch(r"(19|20)\d\d(0\d|1[012])[0-3]\d", text)
    if not is_compact and (found := _YEAR_LAST.fullmatch(text) or _RUN_TOGETHER.fullmatch(text)):
        first, second, last = map(int, found.groups())
        if len(found[3]) == 4:
            return _count(last, second, first), _count(last, first, second), NO_DAY
        year = full_year(last)
        backwards = _count(full_year(first), second, last) if len(found[1]) == 2 else NO_DAY
        return _count(year, second, first), _count(year, first, second), backwards
    # A month or a year alone is not a day.
    named = len(re.findall(r"\d+", text)) == 2 and re.search(r"[^\W\d]{3}", text)
    parsed = parse_date(text) if is_compact or named else None
    day = _count(parsed.year, parsed.month, parsed.day) if parsed else NO_DAY
    return day, day, day


def is_date(cell: str) -> bool:
    return max(_by_order(split_stamp(cell[:60])[0])) != NO_DAY


def is_written_date(cell: str) -> bool:
    """Whether a cell is a date that could not just as well be a number or a code."""
    return not re.fullmatch(r"\d+([.,]\d+)?", cell) and is_date(cell)


def _order(texts: list[str], days: Ints, usual: str | None) -> int:
    """The one order in which all the dates make sense. `days` has a column for each order."""
    valid = days != NO_DAY
    dated = valid.any(axis=1)
    fitting = [order for order in range(len(DATE_ORDERS)) if valid[dated, order].all()]
    if not fitting:
        one, other = (texts[int((dated & ~valid[:, order]).argmax())] for order in (0, 1))
        raise InputError(
            f"The dates are not all in one order: there are both {quote(one)} and {quote(other)}. "
            "Write them alike, best as 2024-01-31.",
        )
    if usual and DATE_ORDERS.index(usual) in fitting:
        return DATE_ORDERS.index(usual)
    year_first = DATE_ORDERS.index(YEAR_FIRST)
    if year_first in fitting and len(fitting) > 1 and dated.any():
        spans = np.ptp(days[dated], axis=0) + 1
        shortest = min(spans[order] for order in fitting if order != year_first)
        if spans[year_first] > MUCH_LONGER * shortest:
            fitting.remove(year_first)
        elif shortest > MUCH_LONGER * spans[year_first]:
            fitting = [year_first]
    differ = (days[:, fitting] != days[:, fitting[:1]]).any(axis=1)
    if differ.any():
        row = int(differ.argmax())
        meanings = dict.fromkeys(EPOCH + timedelta(int(day)) for day in days[row, fitting])
        either = " or ".join(f"{day.day} {day:%B %Y}" for day in meanings)
        raise InputError(
            f"The date {quote(texts[row])} could be {either}, and no other date settles it. "
            "Say which comes first.",
            READINGS_DATES.name,
            [DATE_ORDERS[order] for order in fitting],
        )
    return fitting[0]


def days_and_hours(cells: list[str], order: str | None, usual: str | None) -> tuple[Ints, Ints]:
    """Each cell's day since `EPOCH` or `NO_DAY`, and its hour or `NO_HOUR`.

    With no `order`, the dates must settle it, or fit the one that is `usual` for their source.
    """
    index: dict[str, int] = {}
    dates: np.ndarray = np.empty(len(cells), np.int32)
    hours = np.empty_like(dates)
    for row, cell in enumerate(cells):
        text, hours[row] = split_stamp(cell[:60])
        dates[row] = index.setdefault(text, len(index))
    texts = list(index)
    days: np.ndarray = np.array([_by_order(text) for text in texts], np.int32).reshape(
        -1, len(DATE_ORDERS)
    )
    if order is None:
        return days[dates, _order(texts, days, usual)], hours
    chosen = days[:, DATE_ORDERS.index(order)]
    misfits = (chosen == NO_DAY) & (days != NO_DAY).any(axis=1)
    if misfits.any():
        raise InputError(
            f"The date {quote(texts[int(misfits.argmax())])} is not {order}. Choose another order.",
            READINGS_DATES.name,
            DATE_ORDERS,
        )
    return chosen[dates], hours


def in_local_time(cell: str, zone: str) -> str:
    """A time in UTC as it is in a zone such as Asia/Kolkata. Anything else stays as it is."""
    with suppress(ValueError, KeyError, OSError, OverflowError):
        moment = datetime.fromisoformat(cell.removesuffix(" UTC"))
        if not moment.utcoffset():
            return moment.replace(tzinfo=ZoneInfo("UTC")).astimezone(ZoneInfo(zone)).isoformat()
    return cell


def says_utc(cell: str) -> bool:
    """Whether a time is marked as UTC, or is a count of seconds."""
    return bool(re.search(r"\d(Z|\+00:?00| UTC)$|^1\d{9}(\d{3})?$", cell))


def limit_of_period(given: object, keyword: str, last: bool) -> int:
    """The day that an option names. A year or a month stands for its first or its `last` day."""
    text = str(given).strip()
    if part := re.fullmatch(r"(\d{4})(?:-(\d\d?))?", text):
        whole = parse_date(text) if last else None
        text = str(whole) if whole else f"{part[1]}-{part[2] or 1}-1"
    days = set(_by_order(split_stamp(text)[0])) - {NO_DAY}
    if len(days) != 1:
        raise InputError(f"{quote(text)} is not clearly a day. Write it as 2024-01-31.", keyword)
    return days.pop()
