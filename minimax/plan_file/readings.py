"""Readings in a plan: one value for each station and day, exactly as they were read."""

import numpy as np

from minimax.model.air.readings import Readings
from minimax.model.note import Notes
from minimax.model.points import Points
from minimax.model.tally import Tally
from minimax.plan_file.formats import Content
from minimax.plan_file.packing import pack, unpack
from minimax.readers.air.surface_levels import LONGEST_NAME
from minimax.readers.limits import MAX_READING_STATIONS, MAX_STATION_DAYS, TOO_HIGH_A_READING

#: No day is further than this from 1970. Derived: the years 1900 to 2100 are within it.
FURTHEST_DAY = 50_000


def write_readings(readings: Readings) -> Content:
    """All but the stations and the account. A station's days are together, which packs best."""
    present = np.isfinite(readings.values.T)
    return {
        "pollutant": readings.pollutant,
        "unit": readings.unit,
        "days": pack(readings.days.astype("datetime64[D]").astype(np.int64)),
        "present": pack(present),
        "values": pack(readings.values.T[present]),
    }


def read_readings(
    content: Content, stations: Points, notes: Notes, tally: Tally | None
) -> Readings:
    days = unpack(content["days"], 2 * FURTHEST_DAY)
    if np.any(np.diff(days) < 1) or np.any(days % 1) or np.any(np.abs(days) > FURTHEST_DAY):
        raise ValueError("the readings' days are impossible, or out of order")
    shape = len(stations.names), max(len(days), 1)
    cells = shape[0] * shape[1]
    if shape[0] > MAX_READING_STATIONS or cells > MAX_STATION_DAYS:
        raise ValueError("the readings have too many stations or days")
    present = unpack(content["present"], cells) != 0
    stored = unpack(content["values"], cells)
    if len(present) != cells or len(stored) != present.sum():
        raise ValueError("the readings do not fit their stations and days")
    present = present.reshape(shape)
    if not present.any(axis=1).all() or np.any(np.abs(stored) >= TOO_HIGH_A_READING):
        raise ValueError("a station has no readings, or impossible ones")
    values = np.full(shape[::-1], np.nan)
    values.T[present] = stored
    pollutant, unit = (str(content[key])[:LONGEST_NAME] for key in ("pollutant", "unit"))
    dates = days.astype(np.int64).astype("datetime64[D]")
    return Readings(stations, dates, values, pollutant, unit, notes, tally)
