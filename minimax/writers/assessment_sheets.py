"""An assessment as the sheets of a workbook."""

from dataclasses import asdict

from minimax.analysis.air.assessment import Assessment
from minimax.model.note import ReportFormatter
from minimax.model.units import Unit
from minimax.writers.air_words import method_of, what_was_read
from minimax.writers.spreadsheets import Columns, columns_of
from minimax.writers.station_columns import headed

#: The most pairs in a sheet, which are those of 200 stations. Chosen: 1,000 would take a minute.
MOST_PAIRS = 20_000
_CHECK_MEANINGS = {
    "error": "Root mean square error of the kriging, with each station left out in turn",
    "stated_error": "The error that the kriging expected",
    "neighbour_error": "Root mean square error of NetAssess’s estimate from the neighbours",
    "coverage": "Share of the readings inside their 90 % intervals",
}


def assessed_rows(assessment: Assessment) -> Columns:
    """A row for each station, which says what its figures are of."""
    table = assessment.table()
    return columns_of(table.assign(pollutant=assessment.pollutant, unit=assessment.unit))


def assessment_sheets(assessment: Assessment, unit: Unit) -> dict[str, Columns]:
    """The pairs come with the most alike first. A sheet that would be empty is left out."""
    sheets = {"Stations": assessed_rows(assessment)}
    notes = [what_was_read(assessment.readings), *assessment.findings(unit)]
    notes += map(ReportFormatter().say, assessment.notes)
    if assessment.brief.title:
        notes.insert(0, assessment.brief.title)
    pairs = assessment.pair_table()
    if len(pairs) > MOST_PAIRS:
        notes.append(f"Pairs has the {MOST_PAIRS:,} most alike of {len(pairs):,}.")
    if len(pairs):
        pairs = pairs.sort_values("correlation", ascending=False, kind="stable").head(MOST_PAIRS)
        pairs["distance"] *= unit.factor
        sheets["Pairs"] = columns_of(pairs.rename(columns={"distance": headed("distance", unit)}))
    if assessment.check:
        figures = asdict(assessment.check)
        sheets["Check"] = {
            "item": list(figures),
            "value": list(figures.values()),
            "meaning": [_CHECK_MEANINGS[name] for name in figures],
        }
    return sheets | {"Notes": {"note": notes}, "Method": {"method": method_of(assessment, unit)}}
