"""Assess a network from its readings: levels, likeness, and how well each could be replaced."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from minimax.analysis.air.findings import findings_of
from minimax.arrays import Floats, Ints
from minimax.errors import InputError
from minimax.model.air.checks import Check, cautions, check_of, column_means, neighbour_estimates
from minimax.model.air.kriging import Kriging, kriging_of
from minimax.model.air.readings import Readings
from minimax.model.brief import Brief
from minimax.model.identifiers import ids_of
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import DesignNote
from minimax.model.source import AreaInput, ReadingsInput
from minimax.model.units import KM, Unit, unit_for
from minimax.readers.inputs import read_brief

if TYPE_CHECKING:
    import holoviews
    import pandas as pd

#: With more stations, the best order of their tree's leaves takes too long. Tuned.
MOST_ORDERED = 200


@dataclass(frozen=True)
class AssessedStation:
    """One station of the readings. A figure that they cannot give is None.

    `completeness` is its share of the period's days. `removal_bias` is NetAssess's mean of estimate
    less measured, and `removal_error` the root mean square error of kriging without the station.
    """

    name: str
    id: str
    coordinates: list[float]
    days: int
    completeness: float | None
    mean: float
    removal_bias: float | None
    removal_error: float | None
    reporting: bool


@dataclass(frozen=True)
class AssessedPair:
    """Two stations, on the days that they share. `mean_difference` is the mean absolute one."""

    a: str
    b: str
    distance: float
    days: int
    correlation: float | None
    mean_difference: float


def _numbers(values: Floats) -> list[Any]:
    return [value if np.isfinite(value) else None for value in values.tolist()]


@dataclass(frozen=True, eq=False)
class Assessment:
    """What readings say of their `stations` and of each of their `pairs`.

    `check` is how the estimates did on stations that were left out, or None if there are none.
    """

    brief: Brief = field(repr=False)
    pollutant: str
    unit: str
    stations: tuple[AssessedStation, ...] = field(repr=False)
    check: Check | None
    notes: Notes = field(repr=False)

    @property
    def readings(self) -> Readings:
        assert self.brief.readings is not None
        return self.brief.readings

    @property
    def kriging(self) -> Kriging:
        return kriging_of(self.readings, self.brief.region)

    def _pair_columns(self) -> dict[str, Any]:
        kriging = self.kriging
        if len(kriging.columns) < 2:
            return {name: [] for name in AssessedPair.__dataclass_fields__}
        pairs, names = kriging.pairs, np.array([each.name for each in self.stations], object)
        both = np.nonzero(np.triu(np.isfinite(pairs.semivariance), 1))
        return {
            "a": names[kriging.columns[both[0]]].tolist(),
            "b": names[kriging.columns[both[1]]].tolist(),
            "distance": kriging.apart[both].tolist(),
            "days": pairs.days[both].tolist(),
            "correlation": _numbers(pairs.correlation[both]),
            "mean_difference": pairs.mean_difference[both].tolist(),
        }

    @cached_property
    def pairs(self) -> tuple[AssessedPair, ...]:
        """Those that share at least 30 days."""
        return tuple(map(AssessedPair, *self._pair_columns().values()))

    def table(self) -> "pd.DataFrame":
        """A row for each station."""
        import pandas as pd

        table = pd.DataFrame(map(asdict, self.stations))
        for at, axis in enumerate(self.brief.region.axes):
            table.insert(2 + at, axis, self.readings.stations.coordinates[:, at])
        return table.drop(columns="coordinates")

    def pair_table(self) -> "pd.DataFrame":
        """A row for each of the `pairs`."""
        import pandas as pd

        return pd.DataFrame(self._pair_columns())

    def plot(self) -> "holoviews.Overlay":
        """The correlation matrix, with like stations together, as a HoloViews object."""
        from minimax.plots.interactive.results import plot_assessment

        return plot_assessment(self)

    @cached_property
    def correlations(self) -> tuple[Ints, Floats]:
        """Rows of `stations` in an order that puts like ones together, and their correlations."""
        columns = self.kriging.columns
        if len(columns) < 2:
            return columns[:0], np.empty((0, 0))
        matrix = self.kriging.pairs.correlation
        unlike = squareform(1 - np.nan_to_num(matrix), checks=False)
        tree = hierarchy.linkage(unlike, "average", optimal_ordering=len(columns) <= MOST_ORDERED)
        order = hierarchy.leaves_list(tree)
        return columns[order], matrix[np.ix_(order, order)]

    def series(self, row: int) -> tuple[Floats, Floats]:
        """One station's reading on each of the readings' days, and its estimate from the others."""
        kriging, measured = self.kriging, self.readings.values[: len(self.readings.days), row]
        if kriging.variogram is None or row not in kriging.columns:
            return measured, np.full(len(measured), np.nan)
        return measured, kriging.left_out.estimates[:, np.searchsorted(kriging.columns, row)]

    def findings(self, unit: Unit = KM) -> list[str]:
        """The highest station, the most alike pair, the hardest to replace, and the check."""
        return findings_of(self, unit_for(self.brief.region, unit))


def _names(brief: Brief, readings: Readings) -> list[str]:
    """As the plan calls each station of the readings, if it is one of the plan's."""
    names = list(readings.stations.names)
    for name, column in zip(
        brief.stations.named("Existing").names, brief.monitors.columns, strict=True
    ):
        if column >= 0 and not (names[column] and name.startswith("Existing ")):
            names[column] = name
    return [name or f"Monitor {number}" for number, name in enumerate(names, 1)]


def assessment_of(brief: Brief) -> Assessment:
    readings = brief.readings
    if readings is None:
        raise InputError(
            Note(DesignNote.NEEDS_OPTION, what="An assessment", option="readings"), "readings"
        )
    kriging, count = kriging_of(readings, brief.region), len(readings.levels)
    biases, errors = np.full((2, count), np.nan)
    if kriging.variogram is not None:
        biases[kriging.columns] = column_means(neighbour_estimates(kriging) - kriging.values)
        squares = np.square(kriging.left_out.estimates - kriging.values)
        errors[kriging.columns] = np.sqrt(column_means(squares))
    stations = map(
        AssessedStation,
        _names(brief, readings),
        ids_of(readings.stations.columns, count),
        readings.stations.coordinates.tolist(),
        readings.day_counts.tolist(),
        _numbers(readings.day_counts / (readings.span or np.nan)),
        readings.levels.tolist(),
        _numbers(biases),
        _numbers(errors),
        readings.reporting.tolist(),
    )
    notes = *cautions(kriging), *brief.region.notes, *readings.account
    facts = readings.pollutant, readings.unit, tuple(stations), check_of(kriging)
    return Assessment(brief, *facts, tuple(dict.fromkeys(notes)))


def assess(
    region: AreaInput | Brief, readings: ReadingsInput | None = None, **inputs: Any
) -> Assessment:
    """Each station's level and completeness, how alike they are, and how well each is estimated.

    `readings` are one file or several, or a DataFrame. `inputs` are the region's reading options,
    those of the readings, such as `readings_column` and `readings_from`, and `existing` stations
    for readings that have no coordinates.
    """
    return assessment_of(read_brief(region, {"readings": readings, **inputs}))
