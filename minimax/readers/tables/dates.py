"""Dates as agencies and spreadsheets write them."""

import calendar
import re
from contextlib import suppress
from datetime import date, datetime, timedelta

from minimax.readers.tables.coordinates import words

#: How each month's name starts, in the usual European languages.
_MONTHS = (
    "jan|ene|gen|sty",
    "feb|fev|lut",
    "mar|maer|mrz|maa|mrt",
    "apr|avr|abr|kwi",
    "may|mai|mag|mei|maj",
    "jun|juin|giu|cze",
    "jul|juil|lug|lip",
    "aug|aou|ago|sie",
    "sep|set|wrz",
    "oct|okt|out|ott|paz",
    "nov|lis",
    "dec|dez|dic|gru",
)
#: What databases put where there is no date.
_NO_DATES = date(1899, 12, 30), date(1899, 12, 31), date(1900, 1, 1), date(1970, 1, 1)
#: The numbers that are taken for a spreadsheet's days (1941 to 2119), and for seconds since 1970
#: (1973 to 2128). Chosen, to span the dates that a station can have.
_DAYS = 15_000, 80_000
_SECONDS = 1e8, 5e9
#: Four digits in this range are a year. Chosen: the oldest observatories began in the 1700s.
_YEARS = 1700, 3000
#: A year of two digits is in this century unless that is more than this many years ahead. Chosen.
_YEARS_AHEAD = 10


def from_number(number: float) -> datetime | None:
    """A spreadsheet's count of days, or a count of seconds or milliseconds since 1970."""
    if _DAYS[0] < number < _DAYS[1]:
        return datetime(1899, 12, 30) + timedelta(days=number)
    for per_second in 1, 1000:
        if _SECONDS[0] < number / per_second < _SECONDS[1]:
            return datetime(1970, 1, 1) + timedelta(seconds=number / per_second)
    return None


def full_year(short: int) -> int:
    """The year that two digits stand for."""
    year = 2000 + short
    return year - 100 if year > date.today().year + _YEARS_AHEAD else year


def _latest(year: int, *days: tuple[int, int | None]) -> date | None:
    """The last of the (month, day) readings that is a date. A missing day is the month's last."""
    found = []
    for month, day in days:
        with suppress(ValueError, OverflowError):
            found.append(date(year, month, day or calendar.monthrange(year, month)[1]))
    return max(found, default=None)


def _read_date(cell: str) -> date | None:
    text = re.sub(r"[T\s]+\d{1,2}:\d\d.*", "", cell.strip())
    # A spreadsheet may have shown a number of any kind with thousands or decimals.
    if number := re.fullmatch(r"(\d{4,}|\d{1,3}([,.\s'])\d{3}(?:\2\d{3})*)([.,]0{1,2})?", text):
        text = re.sub(r"\D", "", number[1])
    compact = re.fullmatch(r"(1[7-9]\d\d|2\d{3}|9999)([01]\d)([0-3]\d)?(\d{4}|\d{6})?", text)
    if compact and (found := _latest(int(compact[1]), (int(compact[2]), int(compact[3] or 0)))):
        return found
    if compact := re.fullmatch(r"(\d\d)(\d\d)((?:19|20)\d\d)", text):
        text = " ".join(compact.groups())
    elif re.fullmatch(r"\d{5,}(\.\d+)?", text):
        moment = from_number(float(text))
        return moment.date() if moment else None
    parts = words(text)
    numbers = [part for part in parts if part.isdecimal()]
    month = next((m for m, start in enumerate(_MONTHS, 1) for x in parts if re.match(start, x)), 0)
    years = [part for part in numbers if len(part) == 4]
    if not years and (len(numbers) == 3 or (month and numbers)) and len(numbers[-1]) == 2:
        year = full_year(int(numbers.pop()))
        year_first = False
    elif len(years) == 1:
        year = int(years[0])
        if not (_YEARS[0] <= year <= _YEARS[1] or year == 9999):
            return None
        year_first = numbers[0] == years[0]
        numbers.remove(years[0])
    else:
        return None
    rest = list(map(int, numbers))
    if month:
        return _latest(year, (month, rest[0] if rest else None))
    if len(rest) != 2:
        return _latest(year, (rest[0] if rest else 12, None))
    if year_first:
        return _latest(year, (rest[0], rest[1]))
    return _latest(year, (rest[0], rest[1]), (rest[1], rest[0]))


def parse_date(cell: str, after: date | None = None) -> date | None:
    """The date in a cell; None if it holds none. Where it could be two, as 01/02/2024, the later.

    A date that only stands for "none", such as 1900-01-01 or 0000-00-00, is the far future.
    But it is meant as written if it comes `after` a known start.
    """
    if re.fullmatch(r"[0\W]*0[0\WTZ]*|-9+", cell):
        return date.max
    found = _read_date(cell[:60])
    if found not in _NO_DATES or (found and after and after < found):
        return found
    # The year 1899 ends on such a date too.
    names_a_day = len(re.findall(r"\d", re.sub(r"[.,]0+$", "", cell))) > len("189912")
    return date.max if names_a_day or len(words(cell)) > 2 else found
