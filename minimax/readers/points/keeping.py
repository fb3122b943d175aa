"""The existing stations that a planner asks to keep open."""

import difflib
from collections.abc import Iterable

import numpy as np

from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.note import Note
from minimax.model.note_kinds import DesignNote
from minimax.model.source import Where, is_given
from minimax.model.stations import Stations
from minimax.readers.tables.filters import folded, select
from minimax.text import listing, quote


def rows_to_keep(brief: Brief, keep: str | Iterable[str] | None, where: Where) -> list[int]:
    """The rows of the brief's stations that `keep` names, or that the filter picks."""
    stations = brief.stations.named("Existing")
    if not len(stations):
        missing = Note(DesignNote.NEEDS_OPTION, what="Keeping stations open", option="existing")
        raise InputError(missing, "keep" if is_given(keep) else "keep_where")
    rows: set[int] = set()
    if keep is not None:
        for wanted in keep if isinstance(keep, Iterable) and not isinstance(keep, str) else [keep]:
            rows.update(_called(stations, str(wanted)))
    if is_given(where):
        try:
            rows.update(np.flatnonzero(select(stations.columns, where, len(stations))).tolist())
        except InputError as error:
            raise InputError(error.message, "keep_where", error.choices) from None
    return sorted(rows)


def rows_above(brief: Brief, level: float) -> list[int]:
    """The rows of the brief's stations whose level is at least this."""
    if not (brief.readings or brief.pollution) or not len(brief.stations):
        option = "existing" if brief.pollution else "readings"
        missing = Note(
            DesignNote.NEEDS_OPTION, what="Keeping stations by their level", option=option
        )
        raise InputError(missing, "keep_above")
    return np.flatnonzero(brief.monitors.levels >= level).tolist()


def _called(stations: Stations, wanted: str) -> list[int]:
    """The rows that have this name or this id."""
    labels = zip(stations.names, stations.ids, strict=True)
    key = folded(wanted)
    rows = [row for row, own in enumerate(labels) if key and key in map(folded, own)]
    if rows:
        return rows
    known = [label for label in (*stations.names, *stations.ids) if label]
    close = [label for label in known if key and key in folded(label)][:5]
    close = close or difflib.get_close_matches(wanted, known)
    hint = f"Did you mean {listing(close)}?" if close else f"They are {listing(stations.names)}."
    message = f"No open station has the name or the id {quote(wanted)}. {hint}"
    raise InputError(message, "keep", close or stations.names)
