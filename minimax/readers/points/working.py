"""Act on what a list says of its stations: which are closed, moved, indoors or mobile."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import Reason, TableNote
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.model.stations import IN_FILE
from minimax.readers.points.moves import at_newest_places
from minimax.readers.points.rows import Rows
from minimax.readers.points.status import Verdict, judge_indoors, judge_mobile, judge_status
from minimax.readers.roles import INCLUDE_CLOSED, Role
from minimax.readers.tables.coordinates import words
from minimax.readers.tables.filters import conditions
from minimax.readers.tables.names import names_of
from minimax.readers.tables.table import Table
from minimax.text import quote


def working_stations(
    rows: Rows, whole: Table, source: Source, region: Region, role: Role, include_closed: bool
) -> Rows:
    """The rows without closed stations and former places, and with notes on doubtful ones.

    They are judged by the `whole` table, as it was before the source's filter.
    """
    # The user has chosen by the columns of the filter, so those decide nothing here.
    chosen = [words(whole.aliases.get(name, name)) for name in conditions(source.where)]
    judged = {
        name: whole.columns[name]
        for name in rows.table.columns
        if words(name) not in chosen and not name.endswith(IN_FILE)
    }
    verdicts = [] if include_closed else judge_status(judged)
    rows = _without_closed(rows, verdicts, whole, role)
    if INCLUDE_CLOSED not in role.extras:
        return rows
    if not include_closed:
        rows = _noting_unheard(at_newest_places(rows, region), verdicts, whole)
    return _noting_unusual(rows, judged, role)


def _advice(role: Role, column: str, cells: Iterable[str]) -> list[str]:
    """The keyword and the condition of a filter for the commonest of some values."""
    return [role.keyword("where"), f"{column}={Counter(cells).most_common(1)[0][0]}"]


def _without_closed(rows: Rows, verdicts: list[Verdict], whole: Table, role: Role) -> Rows:
    """Act on the verdicts, which are about the `whole` table. Only stations are left out."""
    for verdict in sorted(verdicts, key=lambda each: each.reason is Reason.SILENT):
        column = verdict.column
        at = np.searchsorted(whole.lines, rows.table.lines)
        closed = verdict.closed[at]
        cells = np.array(rows.table.columns[column], object)
        if INCLUDE_CLOSED not in role.extras:
            if closed.any() and not closed.all():
                advice = _advice(role, column, cells[~closed])
                count = int(closed.sum())
                rows = rows.noting(
                    Note(TableNote.CLOSED_BUT_USED, column=column, count=count, filter=advice)
                )
            continue
        if closed.all():
            raise InputError(
                f"Every site is closed or inactive, by the column {quote(column)}. "
                "Include closed sites to use them anyway.",
                INCLUDE_CLOSED.name,
            )
        if verdict.unclear is not None and verdict.unclear[at].any():
            unclear = cells[verdict.unclear[at]]
            examples = [value for value, _ in Counter(unclear).most_common(4)]
            advice = _advice(role, column, cells[~closed])
            rows = rows.noting(
                Note(TableNote.UNCLEAR_STATUS, column=column, examples=examples, filter=advice)
            )
        if verdict.stale_since:
            rows = rows.noting(Note(TableNote.OLD_DATES, column=column, year=verdict.stale_since))
        # A site may have a row for each pollutant, and is lost only with the last of them.
        sites = len(np.unique(rows.xy, axis=0)) - len(np.unique(rows.xy[~closed], axis=0))
        if verdict.reason is Reason.MARKED_CLOSED and 0 < sites < closed.sum():
            rows = rows.less(closed, Reason.CLOSED_SITES, column=column, sites=sites)
        else:
            rows = rows.less(closed, verdict.reason, column=column)
    return rows


def _noting_unheard(rows: Rows, verdicts: list[Verdict], whole: Table) -> Rows:
    """Add a note on stations that never reported. They stay, since they may be new."""
    at = np.searchsorted(whole.lines, rows.table.lines)
    for verdict in verdicts:
        if verdict.unheard is None or not verdict.unheard[at].any():
            continue
        # A site may have a row for each pollutant, and has reported if any of them has.
        _, firsts, place = np.unique(rows.xy, axis=0, return_index=True, return_inverse=True)
        unheard = np.sort(np.delete(firsts, place.ravel()[~verdict.unheard[at]]))
        if len(unheard):
            table = rows.table
            names = names_of(table.columns, len(rows.xy))
            stations = [names[row] or f"{table.tally.noun} {table.lines[row]}" for row in unheard]
            facts = {"column": verdict.column, "count": len(stations), "stations": stations}
            return rows.noting(Note(TableNote.NEVER_REPORTED, **facts))
    return rows


def _noting_unusual(rows: Rows, judged: Iterable[str], role: Role) -> Rows:
    """Add notes on indoor and mobile sensors. They stay: only the planner knows if they count."""
    columns = {name: rows.table.columns[name] for name in judged}
    for found, some, every in (
        (judge_indoors(columns), TableNote.INDOORS, TableNote.ALL_INDOORS),
        (judge_mobile(columns), TableNote.MOBILE, TableNote.ALL_MOBILE),
    ):
        if found is None:
            continue
        column, marked = found
        if marked.all():
            rows = rows.noting(Note(every, column=column))
        else:
            advice = _advice(role, column, np.array(columns[column], object)[~marked])
            count = len(np.unique(rows.xy[marked], axis=0))
            rows = rows.noting(Note(some, column=column, count=count, filter=advice))
    return rows
