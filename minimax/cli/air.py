"""An assessment, and what a design does to the knowledge of the air, for a terminal or as JSON."""

from dataclasses import asdict
from typing import Any

from minimax.analysis.air.assessment import Assessment
from minimax.cli.terminal import say
from minimax.model.air.checks import Check, cautions, check_of
from minimax.model.design import Design
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import AirNote
from minimax.text import level_text
from minimax.writers.air_words import closure_words, column_writer, map_error_rows, what_was_read


def assessment_json(assessment: Assessment) -> dict[str, Any]:
    days = assessment.readings.days
    return {
        "pollutant": assessment.pollutant,
        "unit": assessment.unit,
        "period": [str(days[0]), str(days[-1])] if len(days) else None,
        "stations": list(map(vars, assessment.stations)),
        "pairs": list(map(vars, assessment.pairs)),
        "check": assessment.check and asdict(assessment.check),
        "findings": assessment.findings(),
        "notes": assessment.notes,
    }


def print_assessment(assessment: Assessment, list_stations: bool) -> None:
    brief = assessment.brief
    say(f"{brief.title or brief.region.name}. {what_was_read(assessment.readings)}")
    for finding in assessment.findings():
        say(finding)
    if list_stations:
        _print_stations(assessment)


def _print_stations(assessment: Assessment) -> None:
    """From the highest level down. The name comes last, since its width is not known."""
    figure = column_writer(assessment.readings)
    stations = sorted(assessment.stations, key=lambda station: -station.mean)
    columns = {"mean": [figure(each.mean) for each in stations]}
    if assessment.readings.are_daily:
        columns["days"] = [f"{each.days:,}" for each in stations]
        columns["completeness"] = [f"{each.completeness:.0%}" for each in stations]
    if assessment.check:
        columns["removal_bias"] = [figure(each.removal_bias, True) for each in stations]
        columns["removal_error"] = [figure(each.removal_error) for each in stations]
    widths = [max(map(len, [name, *cells])) for name, cells in columns.items()]
    names = [each.name + ("" if each.reporting else " (stopped)") for each in stations]
    print()
    for *cells, name in [[*columns, "station"], *zip(*columns.values(), names, strict=True)]:
        say("  ".join([*map(str.rjust, cells, widths), name]))


def _check(design: Design) -> Check | None:
    kriging = design.brief.monitors.kriging
    return check_of(kriging) if kriging else None


def air_notes(design: Design) -> Notes:
    """How the air's inputs were read, and what anyone who acts on the map's error must know."""
    brief = design.brief
    notes = [note for air in (brief.readings, brief.pollution) if air for note in air.account]
    if brief.monitors.kriging and design.map_error:
        notes += [*cautions(brief.monitors.kriging), Note(AirNote.MAP_ERROR_LIMITS)]
    return tuple(notes)


def air_json(design: Design) -> dict[str, Any]:
    """The keys that readings or a surface add to a design's JSON."""
    content: dict[str, Any] = {}
    if design.brief.readings or design.brief.pollution:
        content["closures"] = list(map(asdict, design.closures))
    if design.brief.readings:
        check = _check(design)
        content["closure_error"] = design.closure_error
        content["map_error"] = design.map_error and asdict(design.map_error)
        content["check"] = check and asdict(check)
    return content


def print_air(design: Design) -> None:
    """Each closure, the map's error, and how the estimates checked out."""
    readings, unit = design.brief.readings, design.brief.monitors.unit
    if readings:
        say(what_was_read(readings))
    if readings or design.brief.pollution:
        for closure in design.closures:
            say(f"  Closing {closure.name}: {closure_words(closure, unit)}")
    if design.closure_error is not None:
        say(f"Error of the closures, together: {level_text(design.closure_error, unit)}")
    if design.map_error:
        changes = len(design.sites) or len(design.closed)
        for what, (before, after) in map_error_rows(design.map_error).items():
            was = f"{level_text(before)} -> " if changes and before is not None else ""
            say(f"The map's error {what}: {was}{level_text(after, unit)}")
    if check := _check(design):
        say(
            f"Check, with each station left out: missed by {level_text(check.error, unit)}, "
            f"expected {level_text(check.stated_error)}; {100 * check.coverage:.0f} % inside the "
            "90 % intervals"
        )
