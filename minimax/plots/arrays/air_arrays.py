"""The air on a map: the stations' levels, those that stopped, and the error of the estimates."""

import math

import numpy as np

from minimax.arrays import Floats
from minimax.model.air.effects import MOST_MAPPED, error_at, reporting_stations
from minimax.model.air.readings import Readings
from minimax.model.air.surface import Surface
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.model.note import of_kind
from minimax.model.note_kinds import AirNote
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.arrays.map_arrays import Arrays, image_of, shortened, spots

#: The error's image has about this many pixels times stations, within these bounds on the pixels
#: along its longer side. Chosen, so that it takes about a second.
ERROR_WORK, ERROR_PIXELS = 10_000_000, (120, 360)
#: The most characters of a pollutant or a unit in a title. Chosen.
LONGEST_WORD = 24


def is_simulated(air: Readings | Surface) -> bool:
    return bool(of_kind(air.notes, AirNote.SIMULATED))


def air_title(air: Readings | Surface, what: str) -> str:
    """Such as "Surface: PM2.5, µg/m³". The example's pollutant says that it is simulated."""
    words = [shortened(word, LONGEST_WORD) for word in (air.pollutant, air.unit) if word]
    return f"{what}: {', '.join(words)}" if words else what


def measured_levels(design: Design, brief: Brief) -> Floats:
    """The mean of the readings of each of `all_stations`, or NaN.

    The readings are those of `brief`, which may have come since the design was made. This is far
    quicker than to inform the design of them.
    """
    measured = brief.monitors.measured_levels[design.brief.used_rows]
    return np.concatenate([np.full(len(design.sites), np.nan), measured])


def station_levels(design: Design, brief: Brief) -> Floats:
    """Those or, if there are no readings, the levels on the brief's surface."""
    if brief.readings is None and brief.pollution is not None:
        return brief.pollution.at(design.all_stations.coordinates)
    return measured_levels(design, brief)


def stopped(canvas: Canvas, brief: Brief) -> Arrays | None:
    """The region's stations that stopped reporting, unless they are among the existing ones."""
    readings = brief.readings
    if readings is None or readings.reporting.all():
        return None
    places = readings.stations.coordinates
    existing = np.isin(np.arange(len(places)), brief.monitors.columns)
    rows = np.flatnonzero(~readings.reporting & ~existing & brief.region.holds(places))
    if not len(rows):
        return None
    return spots(canvas, places[rows]) | {
        "name": [readings.stations.names[row] for row in rows],
        "day": [str(day) for day in readings.last_days[rows]],
    }


def error_image(canvas: Canvas, brief: Brief, sites: Floats) -> Arrays | None:
    """The map's error with some new sites; None if there are no stations, or too many."""
    count = len(sites) + len(reporting_stations(brief))
    if brief.monitors.kriging is None or not 0 < count <= MOST_MAPPED:
        return None
    pixels = int(np.clip(math.sqrt(ERROR_WORK / count), *ERROR_PIXELS))
    return image_of(canvas, pixels, lambda points: error_at(brief, sites, points))
