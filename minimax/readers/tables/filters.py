"""Choose layers by name, and rows by the values in their columns."""

import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence

import numpy as np

from minimax.arrays import Flags
from minimax.errors import InputError
from minimax.model.note_kinds import Reason
from minimax.model.source import Where
from minimax.readers.formats.layer import Layer
from minimax.readers.tables.table import AMONG, Table
from minimax.text import listing, quote


def folded(value: object) -> str:
    """A value as people mean it: in any case, and 009 or 9.0 as 9."""
    text = unicodedata.normalize("NFKC", str(value)).strip().casefold()
    number = re.fullmatch(r"0*(\d+)(\.0*)?", text)
    return number[1] if number else text


def conditions(where: Where) -> dict[str, list[str]]:
    """Column to accepted values, from a mapping or from "COL=VALUE" strings."""
    if isinstance(where, Mapping):
        return {
            str(key): [
                str(v) for v in (value if isinstance(value, list | tuple | set) else [value])
            ]
            for key, value in where.items()
        }
    found: dict[str, list[str]] = {}
    texts = [where] if isinstance(where, str) else where
    for condition in texts or []:
        column, equals, value = str(condition).partition("=")
        if not equals:
            raise InputError(
                f"'{condition}' is no filter. Write COL=VALUE, as in NAME=Georgia.", "where"
            )
        found.setdefault(column.strip(), []).append(value)
    return found


def select(columns: Mapping[str, Sequence[str]], where: Where, count: int) -> Flags:
    """The rows that have one of the wanted values in each of the named columns."""
    chosen = np.ones(count, bool)
    for column, wanted in conditions(where).items():
        keys = (
            [column] if column in columns else [k for k in columns if folded(k) == folded(column)]
        )
        if not keys:
            known = f"Use one of {listing(list(columns), 30)}." if columns else "It has none."
            raise InputError(f"The file has no column '{column}'. {known}", "where", columns)
        for key in keys:  # KML has both a Name and, often, a NAME.
            values = columns[key]
            accepted = set(map(folded, wanted))
            matching = {v for v in set(values) if accepted & set(map(folded, [v, *v.split(AMONG)]))}
            if matching:
                break
        else:
            present = sorted(set(values) - {""})
            close = difflib.get_close_matches("".join(wanted[:1]), present[:5000])
            hint = (
                f"Did you mean {' or '.join(close)}?"
                if close
                else f"It has {listing(present) or 'only blanks'}."
            )
            raise InputError(f"Nothing has {key} = {' or '.join(wanted)}. {hint}", "where", present)
        chosen &= np.fromiter((value in matching for value in values), bool, count)
    if count and not chosen.any():
        raise InputError("Nothing meets all of the filters together. Leave one out.", "where")
    return chosen


def choose_layers(layers: Sequence[Layer], name: str | None, holding: str) -> list[Layer]:
    """The layer of this name, in any letter case, or all of them."""
    if name is None:
        return list(layers)
    chosen = [layer for layer in layers if layer.name == name]
    if not chosen:
        chosen = [layer for layer in layers if layer.name.casefold() == name.strip().casefold()]
    if not chosen:
        names = [layer.name for layer in layers]
        message = f"No layer {quote(name)} has {holding}. Use one of {listing(names)}."
        raise InputError(message, "layer", names)
    return chosen


def filtered(table: Table, where: Where) -> Table:
    """The table's rows that a filter picks."""
    wanted = {table.aliases.get(key, key): values for key, values in conditions(where).items()}
    return table.less(~select(table.columns, wanted, len(table.lines)), Reason.FILTER)
