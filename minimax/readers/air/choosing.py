"""One pollutant in one unit, from files that may have several."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from minimax.errors import InputError
from minimax.model.note_kinds import Reason
from minimax.readers.air.layout import Layout, Series
from minimax.readers.air.pollutants import is_pollutant, pollutant_named, unit_in
from minimax.readers.air.records import Records
from minimax.readers.air.sheets import texts_of
from minimax.readers.roles import READINGS_COLUMN
from minimax.readers.tables.filters import folded
from minimax.text import listing, quote

#: What the choices call a pollutant that its file does not name, beside others that are named.
UNNAMED = "unnamed"


def _ask(problem: str, choices: Iterable[str]) -> InputError:
    names = list(choices)
    return InputError(f"{problem} Choose one of {listing(names, 30)}.", READINGS_COLUMN.name, names)


def _split(wanted: str) -> tuple[str, str]:
    """A choice such as "Ozone (ppm)" as its pollutant and its unit."""
    found = re.fullmatch(r"(.*) \((.+)\)", wanted)
    return (found[1], unit_in(found[2]) or found[2]) if found else (wanted, "")


def _is_wanted(name: str, wanted: str) -> bool:
    spellings = {folded(pollutant_named(text)) for text in (wanted, _split(wanted)[0])}
    return folded(name or UNNAMED) in spellings


def pollutants_of(layouts: Sequence[Layout]) -> list[str]:
    """What some sheets hold. One with a column of pollutants is read through."""
    found: list[str] = []
    for layout in layouts:
        sheet = layout.sheet
        column = layout.parts.get("pollutant") or layout.parts.get("code")
        if layout.spread and not column:
            found += [series.pollutant for series in layout.spread]
        elif len(layout.choices) > 1 and not layout.spread:
            found += layout.choices
        elif column:
            for piece in sheet.pieces(sheet, set(layout.numeric)):
                cells = texts_of(piece[sheet.header.index(column)]).present()
                found += [pollutant_named(cell) for cell in cells if cell not in ("", column)]
        else:
            found += [layout.single(name).pollutant for name in layout.choices.values()]
    return sorted({name or UNNAMED for name in found} if any(found) else (), key=str.casefold)


def choose_series(
    layouts: Sequence[Layout], wanted: str | None
) -> tuple[list[list[Series]], str | None]:
    """The columns of values in each sheet, and what is still to be chosen among their rows."""
    chosen = []
    by_column = None
    for layout in layouts:
        name, choices = layout.sheet.name, layout.choices
        column = layout.column_called(wanted) if wanted else None
        if layout.spread:
            chosen.append(layout.spread)
        elif column:
            chosen.append([layout.single(column)])
            by_column = chosen[-1][0]
        elif not choices:
            raise InputError(
                f"{name} has no column of concentrations. Its columns are "
                f"{listing(layout.sheet.header, 30)}."
            )
        elif len(choices) == 1 and (layout.likely or layout.is_dated):
            chosen.append([layout.single(*choices.values())])
        elif wanted:
            alike = [x for x in choices.values() if _is_wanted(layout.single(x).pollutant, wanted)]
            if len(alike) > 1:
                raise _ask(f"{name} has several columns of {wanted}.", alike)
            chosen.append([layout.single((alike or list(choices.values()))[0])])
        elif layout.likely:
            raise _ask(f"{name} has several columns of concentrations.", choices)
        else:
            raise _ask(f"No column of {name} is named as a pollutant or a value.", choices)
    if by_column:
        return chosen, by_column.pollutant or None
    return chosen, wanted


def of_one_pollutant(
    records: Records, wanted: str | None, layouts: Sequence[Layout]
) -> tuple[Records, str]:
    """The rows of the wanted pollutant, or else of the only one; and its usual name."""
    usual = records.part("usual")
    present = sorted(usual.take(np.isfinite(records.values)).present(), key=str.casefold)
    if wanted and present == [""] and is_pollutant(_split(wanted)[0]):
        return records, pollutant_named(_split(wanted)[0])
    if wanted:
        flags = np.zeros(len(records), bool)
        # A code or a file's own long name is narrower than the usual name.
        if folded(pollutant_named(wanted)) != folded(wanted):
            for part in "code", "pollutant":
                flags |= records.part(part).each(lambda cell: folded(cell) == folded(wanted))
        if not flags.any():
            flags = usual.each(lambda name: _is_wanted(name, wanted))
        if not flags.any():
            choices = pollutants_of(layouts) or [x for each in layouts for x in each.choices]
            raise _ask(f"The readings have no {quote(wanted)}.", dict.fromkeys(choices))
        records = records.less(~flags, Reason.OTHER_POLLUTANT)
        present = records.part("usual").present()
    if len(present) > 1:
        raise _ask("The readings are of several pollutants.", (x or UNNAMED for x in present))
    return records, "".join(present)


def in_one_unit(records: Records, pollutant: str, wanted: str | None) -> tuple[Records, str]:
    """The rows in the unit that a choice such as "Ozone (ppm)" names, or else in the only one."""
    units = records.part("unit")
    present = sorted(filter(None, units.present()))
    unit = _split(wanted or "")[1]
    if unit in present:
        if len(present) > 1:
            records = records.less(units.each(lambda cell: cell != unit), Reason.OTHER_UNIT)
        return records, unit
    if len(present) > 1 or (present and unit_in(unit)):
        choices = (f"{pollutant or UNNAMED} ({each})" for each in present)
        raise _ask(f"The readings are in {listing(present)}, and none is converted.", choices)
    return records, "".join(present)
