"""A year of made-up PM2.5 for the example: readings, and the surface of their yearly mean.

Every figure here is chosen, to look like Georgia's real readings.
"""

import numpy as np
import pyproj

from minimax.arrays import Floats
from minimax.geo.crs import DEGREES
from minimax.model.air.cells import GridSurface
from minimax.model.air.readings import Readings
from minimax.model.note import Note
from minimax.model.note_kinds import AirNote
from minimax.model.points import Points
from minimax.model.region import Region

POLLUTANT, UNIT = "PM2.5 (simulated)", "µg/m³"
SEED, YEAR = 25, 2023
#: The grid's north-west corner and its step in degrees, and its columns and rows.
WEST, NORTH, STEP, COLUMNS, ROWS = -85.8, 35.2, 0.05, 102, 100
#: The level far from any source.
BACKGROUND = 6.8
#: Each source's longitude and latitude, what it adds at its centre, and its spread in km. The
#: first three make hot spots at 12 µg/m³, of which only Atlanta's has a station.
SOURCES = (
    (-84.42, 33.72, 4.6, 17),
    (-82.15, 33.32, 6.2, 17),
    (-82.45, 31.25, 6.4, 19),
    (-84.30, 33.80, 1.6, 60),
    (-83.60, 32.80, 2.2, 22),
    (-84.95, 32.48, 1.9, 20),
    (-84.15, 31.58, 1.7, 25),
    (-81.15, 32.10, 1.2, 18),
    (-83.40, 33.00, 1.0, 150),
)
#: These are of the logarithm of a day's level: the seasons' swing, and the standard deviations of
#: the weather and of what is a station's own.
SUMMER, WINTER, WEATHER, LOCAL = 0.13, 0.09, 0.36, 0.08
#: The weather's correlation falls by a factor of e in this many km, and to this after a day.
WEATHER_KM, PERSISTENCE = 650, 0.6
#: Roswell and Johns Creek are near twins, with one weather and this share of the others' `LOCAL`.
TWINS, TWIN_SHARE = [6, 8], 0.3
#: The share of days that are missed, and one station's outage: its row, and its days.
MISSED, OUTAGE = 0.03, (9, slice(200, 221))


def _surface(region: Region) -> GridSurface:
    numbers = np.arange(COLUMNS * ROWS)
    row, column = np.divmod(numbers, COLUMNS)
    xy = region.to_map(np.c_[WEST + STEP * (column + 0.5), NORTH - STEP * (row + 0.5)])
    levels = np.full(len(xy), BACKGROUND)
    for *place, height, spread in SOURCES:
        levels += height * np.exp(-np.square((xy - region.to_map(place)) / spread).sum(axis=1) / 2)
    return GridSurface(
        region=region,
        pollutant=POLLUTANT,
        unit=UNIT,
        notes=(Note(AirNote.SIMULATED, what="pollution levels"),),
        levels=levels.round(1),
        numbers=numbers,
        width=COLUMNS,
        transform=np.array([[STEP, 0, WEST], [0, -STEP, NORTH]]),
        crs=pyproj.CRS(DEGREES),
    )


def _daily_factors(distances: Floats, days: int) -> Floats:
    """What each day's level is to the yearly mean, for stations that are so far apart."""
    # Unlike a Generator's, this one's numbers are the same in every release of NumPy.
    random = np.random.RandomState(SEED)
    shape = days, len(distances)
    mixing = np.linalg.cholesky(np.exp(-distances / WEATHER_KM))
    weather = random.standard_normal(shape) @ mixing.T
    for day in range(1, days):
        weather[day] = PERSISTENCE * weather[day - 1] + (1 - PERSISTENCE**2) ** 0.5 * weather[day]
    local = random.standard_normal(shape)
    local[:, TWINS] *= TWIN_SHARE
    weather[:, TWINS] = weather[:, TWINS].mean(axis=1, keepdims=True)
    since_july = 2 * np.pi * (np.arange(days) - 200) / days
    seasons = SUMMER * np.cos(since_july) + WINTER * np.cos(2 * since_july)
    factors = np.exp(seasons[:, None] + WEATHER * weather + LOCAL * local)
    factors[random.random_sample(shape) < MISSED] = np.nan
    factors[OUTAGE[1], OUTAGE[0]] = np.nan
    return factors / np.nanmean(factors, axis=0)


def simulated_air(region: Region, stations: Points) -> tuple[Readings, GridSurface]:
    """The air of Georgia, with readings at the example's ten stations."""
    surface, places = _surface(region), stations.coordinates
    days = np.arange(f"{YEAR}-01-01", f"{YEAR + 1}-01-01", dtype="datetime64[D]")
    factors = _daily_factors(region.distance(places[:, None], places), len(days))
    values = (factors * surface.at(places)).round(1)
    note = Note(AirNote.SIMULATED, what="readings")
    return Readings(Points(places, stations.names), days, values, POLLUTANT, UNIT, (note,)), surface
