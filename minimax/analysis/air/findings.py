"""An assessment in a few sentences. They are about the stations that report in the region."""

from typing import TYPE_CHECKING

import numpy as np

from minimax.arrays import Flags
from minimax.model.air.checks import Check
from minimax.model.units import Unit
from minimax.text import level_text

if TYPE_CHECKING:
    from minimax.analysis.air.assessment import Assessment


def _most_alike(assessment: "Assessment", own: Flags, unit: Unit) -> list[str]:
    kriging = assessment.kriging
    if len(kriging.columns) < 2:
        return []
    correlation, wanted = kriging.pairs.correlation, own[kriging.columns]
    known = np.triu(np.isfinite(correlation) & wanted & wanted[:, None], 1)
    if not known.any():
        return []
    pair = np.unravel_index(np.where(known, correlation, -np.inf).argmax(), known.shape)
    first, second = (assessment.stations[kriging.columns[row]].name for row in pair)
    return [
        f"{first} and {second} are the most alike, with a correlation of {correlation[pair]:.2f}. "
        f"They are {unit.length(kriging.apart[pair])} apart."
    ]


def _checked(check: Check, unit: str) -> str:
    return (
        f"With each station left out in turn, the estimates missed by "
        f"{level_text(check.error, unit)}, where {level_text(check.stated_error)} was expected, "
        f"and {100 * check.coverage:.0f} % of the readings were inside their 90 % intervals. "
        f"NetAssess’s estimate missed by {level_text(check.neighbour_error)}."
    )


def findings_of(assessment: "Assessment", unit: Unit) -> list[str]:
    readings = assessment.readings
    own = assessment.brief.region.holds(readings.stations.coordinates) & readings.reporting
    if not own.any():
        own = ~own
    stations = [assessment.stations[row] for row in np.flatnonzero(own)]
    highest = max(stations, key=lambda station: station.mean)
    sentences = [f"{highest.name} has the highest mean, {level_text(highest.mean, readings.unit)}."]
    sentences += _most_alike(assessment, own, unit)
    hardest = max(stations, key=lambda station: station.removal_error or 0)
    if hardest.removal_error:
        sentences.append(
            f"{hardest.name} is the hardest to replace: the others miss it by "
            f"{level_text(hardest.removal_error, readings.unit)} on a typical day."
        )
    if assessment.check:
        sentences.append(_checked(assessment.check, readings.unit))
    return sentences
