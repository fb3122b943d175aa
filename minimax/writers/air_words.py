"""The air in sentences, for the report, the workbook and the command line alike."""

import math
from collections.abc import Callable

import numpy as np

from minimax.analysis.air.assessment import Assessment
from minimax.model.air.effects import Closure, MapError
from minimax.model.air.pairs import LEAST_DAYS
from minimax.model.air.readings import Readings
from minimax.model.air.surface import Surface
from minimax.model.units import Unit
from minimax.text import counted, level_text, without_exponent

#: An estimate's error is about this share of the level. Tuned on networks of PM2.5 and PM10.
ERROR_SHARE = 0.25
NO_COMPLIANCE = (
    "These figures inform a decision. They are not design values, and show no compliance with any "
    "standard."
)


def measure_of(air: Readings | Surface) -> str:
    """Such as "PM2.5 in µg/m³"."""
    what = air.pollutant or "an unnamed pollutant"
    return f"{what} in {air.unit}" if air.unit else f"{what}, with no unit given"


def level_decimals(readings: Readings) -> int:
    """The decimals that give a usual error three digits."""
    usual = ERROR_SHARE * float(np.median(np.abs(readings.levels))) or 1.0
    return max(2 - math.floor(math.log10(usual)), 0)


def column_writer(readings: Readings) -> Callable[..., str]:
    """What writes concentrations in a table, all with the same decimals."""
    decimals = level_decimals(readings)

    def written(value: float | None, signed: bool = False) -> str:
        return "–" if value is None else f"{value:{'+' if signed else ''}z,.{decimals}f}"

    return written


def what_was_read(readings: Readings) -> str:
    """The pollutant, the stations and the period."""
    what = f"of {measure_of(readings)}, at {counted(len(readings.levels), 'station')}"
    if not readings.are_daily:
        return f"Levels {what}."
    return f"Daily readings {what}, from {readings.days[0]} to {readings.days[-1]}."


def closure_words(closure: Closure, unit: str) -> str:
    """Its level, and who stands in for it how well."""
    if closure.level is None:
        return "no level is known"
    words = f"level {level_text(closure.level, unit)}"
    if closure.among_highest:
        words += ", among the highest quarter"
    if closure.error is not None:
        stand_ins = ", ".join(closure.stand_ins)
        words += f"; estimated to {level_text(closure.error, unit)}, mostly from {stand_ins}"
    return words


def map_error_rows(error: MapError) -> dict[str, tuple[float | None, float]]:
    """Today's figure and the design's, by what they are of."""
    whom = "for a person" if error.for_people else "over the area"
    return {
        whom: (error.mean_before, error.mean),
        "at its largest": (error.largest_before, error.largest),
    }


def method_of(assessment: Assessment, unit: Unit) -> list[str]:
    """The sentences of a paragraph from which the figures could be worked out again."""
    if not assessment.readings.are_daily:
        return ["Each station’s level is the mean of its figures in the file.", NO_COMPLIANCE]
    sentences = [
        "Each station has one value a day: samplers at a site are averaged, and a day of hourly "
        "values counts if it has at least 18.",
        "A station’s level is the mean of its days, and its completeness is their share of all "
        "the period’s days, so one that samples on every third day has at most 33 %.",
        f"A correlation is Pearson’s, on the days that two stations share, if they share at least "
        f"{LEAST_DAYS}.",
    ]
    variogram = assessment.kriging.variogram
    if variogram is not None:
        nugget, sill = (without_exponent(x, 3) for x in (variogram.nugget, variogram.sill))
        reach = unit.length(variogram.range)
        if variogram.range > assessment.kriging.apart.max():
            reach += ", which is wider than the network, so that it is nearly a straight line"
        sentences += [
            "The removal bias is that of the US EPA’s NetAssess: each day a station is estimated "
            "by the 1/d² mean of its Delaunay neighbours, and the bias is the mean of estimated "
            "less measured.",
            "The removal error is the root mean square error of ordinary kriging, day by day, "
            "with the station left out.",
            "One exponential variogram serves all days, fitted to half the mean squared daily "
            f"difference of each pair: its nugget is {nugget}, its partial sill {sill} and its "
            f"range {reach}.",
            "Closures are judged together, by that error when only the stations that stay are "
            "used, and the map’s error is the kriging’s standard deviation.",
        ]
    return [*sentences, NO_COMPLIANCE]
