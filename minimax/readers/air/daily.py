"""From readings to one value for each site and day."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from minimax.arrays import Floats, Ints
from minimax.model.note_kinds import Reason
from minimax.readers.air.records import Records
from minimax.readers.air.texts import combined, groups
from minimax.readers.air.times import NO_HOUR
from minimax.readers.limits import check_readings_size

#: A day counts if its values cover this many hours: three quarters, as agencies ask.
LEAST_HOURS = 18
#: A sampler with more times than this in its average day does not give daily values. Chosen.
MOST_TIMES_A_DAY = 1.5
_ONE_HOUR = re.compile(r"1 ?(hour|hr|h)|hour(ly)?", re.IGNORECASE)


def _means(group: Ints, values: Floats | Ints) -> Floats:
    return np.bincount(group, values) / np.bincount(group)


def _samplers(records: Records) -> Ints:
    """A number for each instrument. Two stations at one site have different ones."""
    parts = [records.parts[x].codes for x in ("sampler", "code") if x in records.parts]
    return groups(records.numbers["site"], records.numbers["station"], *parts)[0]


def _preference(event: str, metric: str, duration: str, standard: str) -> str:
    """A text that sorts first for the best of EPA's rows about one sampler and day or year.

    That is the row with all events in it, of means and not of maxima, straight from the samples,
    and for the newest standard. Of maxima, it is ozone's over eight hours.
    """
    of_maxima = "maxim" in metric.lower()
    is_best = duration.startswith("8") if of_maxima else not re.search("(?i)avg", duration)
    year = re.search(r"\d{4}", standard)
    age = 9999 - int(year[0]) if year else 9999
    return f"{'exclu' in event.lower():d}{of_maxima:d}{not is_best:d}{age:04}"


def without_repeats(records: Records) -> Records:
    """EPA gives a sampler's day once for each standard, duration and treatment of events."""
    parts = "event", "metric", "duration", "standard"
    if not records.parts.keys() & set(parts):
        return records
    day, hour = records.numbers["day"], records.numbers["hour"]
    if "count" in records.parts and "date" in records.parts:
        hourly = records.part("duration").each(lambda cell: bool(_ONE_HOUR.fullmatch(cell)))
        few = records.parts["count"].each(lambda x: x.isdecimal() and int(x) < LEAST_HOURS)
        short = hourly & few & (hour == NO_HOUR)
        records = records.less(short, Reason.FEW_HOURS, least=LEAST_HOURS)
        day, hour = day[~short], hour[~short]
    if not len(records):
        return records
    order = combined([records.part(part) for part in parts], _preference)
    rank = order.each(sorted(order.distinct).index, np.int32)
    group, firsts = groups(_samplers(records), day, hour)
    best = rank[firsts]
    np.minimum.at(best, group, rank)
    return records.less(rank > best[group], Reason.REPEATED)


def _step(day: Ints, hour: Ints) -> int:
    """The hours that a value stands for: the least between any two of a sampler's day."""
    hours = np.zeros(day.max() + 1, np.int64)
    np.bitwise_or.at(hours, day, 1 << hour.astype(np.int64))
    patterns = np.unique(hours)
    return next((step for step in range(1, 13) if (patterns & (patterns >> step)).any()), 1)


def by_sampler_and_day(records: Records) -> Records:
    """The mean of each hour and then of each day, in its first row. Short days are left out."""
    sampler = _samplers(records)
    day, firsts = groups(sampler, records.numbers["day"])
    sampler = sampler[firsts]
    hours = np.maximum(records.numbers["hour"], 0)
    slot, starts = groups(day, hours)
    slot_day, slot_hour = day[starts], hours[starts]
    means = _means(slot_day, _means(slot, records.values))
    times = np.bincount(slot_day)
    hourly = _means(sampler, times) > MOST_TIMES_A_DAY
    if hourly.any():
        # Among hourly samplers, a daily one reports on several days, and always at the same hour.
        _, different = groups(sampler[slot_day], slot_hour)
        hourly |= np.bincount(sampler[slot_day[different]]) > 1
        hourly |= np.bincount(sampler) == 1
    short = hourly[sampler] & (times * _step(slot_day, slot_hour) < LEAST_HOURS)
    short &= records.numbers["hour"][firsts] != NO_HOUR
    tally = records.tally.less(short[day].sum(), Reason.FEW_HOURS, least=LEAST_HOURS)
    return replace(records.take(firsts[~short]).having(value=means[~short]), tally=tally)


def by_site_and_day(records: Records) -> tuple[Ints, NDArray[np.datetime64], Floats]:
    """The sites that have values, the days, and the mean of each site's samplers on each day."""
    sites, column = np.unique(records.numbers["site"], return_inverse=True)
    days, row = np.unique(records.numbers["day"], return_inverse=True)
    check_readings_size("The table of readings", station_days=len(days) * len(sites))
    cell, firsts = groups(row, column)
    values = np.full((len(days), len(sites)), np.nan)
    values[row[firsts], column[firsts]] = _means(cell, records.values)
    return sites, days.astype("datetime64[D]"), values
