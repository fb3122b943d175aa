"""How the estimates did on stations that were left out, and what that says of their use."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.spatial import Delaunay, QhullError

from minimax.arrays import Flags, Floats
from minimax.model.air.kriging import Kriging
from minimax.model.air.pairs import LEAST_DAYS
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import AirNote

#: Nine in ten normal errors are within this many deviations. Derived.
NINETY_PERCENT = 1.6448536269514722
#: An estimate is better than a simpler one if its error is under this share of that's. Chosen.
BETTER = 0.98
#: The stated error is trusted between these shares of the measured one. Chosen.
TRUSTED = 0.8, 1.25
#: A shorter period misses a season. Chosen, as a year less a few days at its ends.
WHOLE_YEAR = 350


@dataclass(frozen=True)
class Check:
    """Root mean squares with each station left out in turn, on the days that have both estimates.

    `error` is the kriging's, and `stated_error` what it expected. `neighbour_error` is that of
    NetAssess's estimate. `coverage` is the share of readings inside their 90 % intervals.
    """

    error: float
    stated_error: float
    neighbour_error: float
    coverage: float


def column_means(values: Floats) -> Floats:
    """The mean of each column's numbers; NaN, and no warning, for one that has none."""
    counts = np.isfinite(values).sum(axis=0)
    return np.nansum(values, axis=0) / np.where(counts, counts, np.nan)


def _root_mean_square(values: Floats) -> float:
    return float(np.sqrt(column_means(np.square(values).ravel())))


def _delaunay_neighbours(kriging: Kriging) -> Flags:
    """In plain longitude and latitude, as NetAssess has them. In a row, all are neighbours."""
    places, count = kriging.places.copy(), len(kriging.places)
    if kriging.region.on_earth:
        places[:, 0] = (places[:, 0] - places[0, 0] + 180) % 360
    try:
        corners = Delaunay(places - places.mean(axis=0)).simplices
    except QhullError:
        return ~np.eye(count, dtype=bool)
    neighbours = np.zeros((count, count), bool)
    neighbours[corners, np.roll(corners, 1, axis=1)] = True
    return neighbours | neighbours.T


@lru_cache(maxsize=2)
def neighbour_estimates(kriging: Kriging) -> Floats:
    """The estimate of EPA's NetAssess for each day and station: the 1/d² mean of its neighbours."""
    apart = np.maximum(kriging.apart, np.finfo(float).eps * kriging.region.scale)
    weights = _delaunay_neighbours(kriging) / apart**2
    totals = np.isfinite(kriging.values) @ weights
    return np.nan_to_num(kriging.values) @ weights / np.where(totals > 0, totals, np.nan)


def _compared(kriging: Kriging) -> Flags:
    """The readings that a neighbour has one beside, so that both errors are of the same days."""
    return np.isfinite(kriging.values) & np.isfinite(neighbour_estimates(kriging))


@lru_cache(maxsize=2)
def check_of(kriging: Kriging) -> Check | None:
    if kriging.variogram is None or not _compared(kriging).any():
        return None
    estimates, deviations = kriging.left_out
    errors, known = estimates - kriging.values, _compared(kriging)
    return Check(
        _root_mean_square(errors[known]),
        _root_mean_square(deviations[known]),
        _root_mean_square((neighbour_estimates(kriging) - kriging.values)[known]),
        float(np.mean(np.abs(errors[known]) <= NINETY_PERCENT * deviations[known])),
    )


def _simpler_errors(kriging: Kriging) -> tuple[float, float]:
    """The errors of the plain mean of the other stations, and of a station's own mean."""
    values, known = kriging.values, _compared(kriging)
    others = np.maximum(np.isfinite(values).sum(axis=1, keepdims=True) - 1, 1)
    plain_mean = (np.nansum(values, axis=1, keepdims=True) - values) / others
    own_mean = column_means(values)
    return _root_mean_square((plain_mean - values)[known]), _root_mean_square(
        (own_mean - values)[known]
    )


@lru_cache(maxsize=2)
def cautions(kriging: Kriging) -> Notes:
    """What anyone who acts on the estimates must know."""
    readings, check = kriging.readings, check_of(kriging)
    if not readings.are_daily:
        return (Note(AirNote.LEVELS_ONLY),)
    if check is None:
        return (Note(AirNote.TOO_FEW_READINGS, days=LEAST_DAYS),)
    notes = []
    by_plain_mean, by_own_mean = _simpler_errors(kriging)
    facts = {"error": check.error, "unit": readings.unit}
    if check.error > BETTER * by_own_mean:
        notes.append(Note(AirNote.ESTIMATES_USELESS, simpler=by_own_mean, **facts))
    elif check.error > BETTER * by_plain_mean:
        notes.append(Note(AirNote.DISTANCE_TELLS_NOTHING, simpler=by_plain_mean, **facts))
    if not TRUSTED[0] * check.error <= check.stated_error <= TRUSTED[1] * check.error:
        notes.append(Note(AirNote.STATED_ERROR_IS_OFF, stated=check.stated_error, **facts))
    if readings.span < WHOLE_YEAR:
        notes.append(Note(AirNote.UNDER_A_YEAR, days=readings.span))
    if few := len(readings.levels) - len(kriging.columns):
        notes.append(Note(AirNote.STATIONS_WITH_FEW_DAYS, count=few, days=LEAST_DAYS))
    return tuple(notes)
