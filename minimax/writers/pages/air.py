"""What `air.html` shows: a network as its readings describe it, and what a design does to it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from minimax.analysis.air.assessment import AssessedStation, Assessment
from minimax.model.air.checks import cautions
from minimax.model.air.surface import Patch
from minimax.model.design import Design
from minimax.model.note import Note, of_kind
from minimax.model.note_kinds import AirNote
from minimax.model.units import Unit
from minimax.text import counted, level_text
from minimax.writers import air_words
from minimax.writers.pages.rendering import embedded

if TYPE_CHECKING:
    import pandas as pd

#: The most stations and pairs in a report's tables. Chosen: the workbook has the rest.
MOST_STATIONS, MOST_PAIRS = 300, 10

Say = Callable[[str], str]


class AssessedNetwork(NamedTuple):
    """An assessment in words. `stations` begin with the highest, and `pairs` the most alike."""

    assessment: Assessment
    what_was_read: str
    findings: list[str]
    cautions: list[str]
    stations: list[AssessedStation]
    pairs: "pd.DataFrame"
    #: A concentration with the decimals that its whole column has.
    figure: Callable[..., str]
    matrix: str
    method: list[str]


class HotSpot(NamedTuple):
    name: str
    peak: float
    area: float
    stations: list[str]


class DesignEffects(NamedTuple):
    """`summary` is for the first page, and `closure_notes` say how the closures were chosen."""

    pollutant: str
    summary: list[str]
    high_closures: str
    closure_notes: list[str]
    map_error: dict[str, tuple[float | None, float]]
    map_error_limits: str
    surface: list[str]
    hot_spots: list[HotSpot]


def assessed_network(assessment: Assessment, unit: Unit, say: Say) -> AssessedNetwork:
    matrix, pairs = "", assessment.pair_table().dropna()
    if len(pairs):
        from minimax.plots.interactive.printing import correlation_figure

        matrix = embedded(correlation_figure(assessment))
    warnings = *of_kind(assessment.notes, AirNote.SIMULATED), *cautions(assessment.kriging)
    return AssessedNetwork(
        assessment,
        air_words.what_was_read(assessment.readings),
        assessment.findings(unit),
        list(map(say, warnings)),
        sorted(assessment.stations, key=lambda station: -station.mean)[:MOST_STATIONS],
        pairs.sort_values("correlation", ascending=False, kind="stable").head(MOST_PAIRS),
        air_words.column_writer(assessment.readings),
        matrix,
        air_words.method_of(assessment, unit),
    )


def _hot_spots(design: Design) -> list[HotSpot]:
    region, names = design.region, design.names
    return [
        HotSpot(
            f"Hot spot {number}",
            patch.level,
            region.area_of(patch.shape),
            [name for name, held in zip(names, zone.holds(design.network), strict=True) if held],
        )
        for number, zone in enumerate(design.mapped_zones[len(design.brief.used_zones) :], 1)
        if isinstance(patch := zone.given, Patch)
    ]


def _about_surface(design: Design, say: Say) -> list[str]:
    surface = design.brief.pollution
    if surface is None:
        return []
    low, high = map(level_text, surface.extremes)
    kinds = AirNote.NO_HOT_SPOT, AirNote.WEIGHED_BY_POLLUTION
    notes = *of_kind(design.notes, *kinds), *surface.notes
    measure = air_words.measure_of(surface)
    return [f"It is of {measure}, and runs from {low} to {high} in the region.", *map(say, notes)]


def _summary(design: Design, hot_spots: list[HotSpot]) -> list[str]:
    brief, sentences = design.brief, []
    if brief.readings and design.closure_error is not None:
        sentences.append(
            f"The stations that stay reproduce the {brief.readings.pollutant or 'readings'} of "
            f"those that close to {level_text(design.closure_error, brief.readings.unit)} on a "
            "typical day."
        )
    if brief.pollution and design.settings and design.settings.hot_spots is not None:
        level = level_text(design.settings.hot_spots, brief.pollution.unit)
        held = sum(bool(spot.stations) for spot in hot_spots)
        words = f"The surface has {counted(len(hot_spots), 'hot spot')} at {level} or above"
        if held < len(hot_spots):
            words += f", with no station in {len(hot_spots) - held}"
        elif held:
            words += ", with a station in " + ("each" if held > 1 else "it")
        sentences.append(f"{words}.")
    return sentences


def design_effects(design: Design, say: Say) -> DesignEffects:
    brief, hot_spots = design.brief, _hot_spots(design)
    air = brief.readings or brief.pollution
    chosen = of_kind(design.notes, AirNote.CLOSED_BY_READINGS, AirNote.CLOSED_BY_GOAL)
    return DesignEffects(
        air.pollutant if air else "",
        _summary(design, hot_spots),
        " ".join(map(say, of_kind(design.notes, AirNote.HIGH_STATION_CLOSED))),
        list(map(say, chosen)),
        air_words.map_error_rows(design.map_error) if design.map_error else {},
        say(Note(AirNote.MAP_ERROR_LIMITS)),
        _about_surface(design, say),
        hot_spots,
    )
