"""A census table with no coordinates, joined to the areas that its codes stand for."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pyproj
import shapely

from minimax.errors import InputError
from minimax.geo.crs import DEGREES
from minimax.geo.rings import polygons_of
from minimax.model.note import Note, without_kind
from minimax.model.note_kinds import FileNote, PeopleNote, Reason, TableNote
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.readers.formats.contents import Contents, contents_of
from minimax.readers.formats.layer import Layer
from minimax.readers.people.codes import Match, best_match
from minimax.readers.people.counts import holds_numbers, names_people
from minimax.readers.people.layers import LAYER, rows_by_layer
from minimax.readers.points.rows import Rows
from minimax.readers.roles import POPULATION_AREAS, READING_OPTIONS, areas_keyword
from minimax.readers.tables.filters import filtered
from minimax.readers.tables.table import Table
from minimax.text import listing


def _contents_of_areas(areas: Source) -> Contents:
    if isinstance(areas.data, Region):
        own = areas.data.subdivisions
        if own is None:
            message = f"{areas.data.name} has no areas with codes. Give a file of them."
            raise InputError(message, POPULATION_AREAS.name)
        crs = own.crs
        if crs is None and areas.data.on_earth:
            crs = pyproj.CRS(DEGREES)
        return Contents(areas.data.name, [Layer("areas", own.shapes, own.columns, crs)])
    contents = contents_of(areas)
    if contents is None:
        raise InputError("The areas need codes. Give a file or a table.", POPULATION_AREAS.name)
    return contents


def _read_areas(areas: Source, region: Region) -> tuple[str, Rows]:
    """The name of the areas' file, and its rows. An error names the areas' own options."""
    try:
        contents = _contents_of_areas(areas)
        return contents.name, rows_by_layer(contents, areas, region)
    except InputError as error:
        field = POPULATION_AREAS.name
        if any(error.field == option.name for option in READING_OPTIONS):
            field = areas_keyword(str(error.field))
        raise InputError(f"In the areas: {error.message}", field, error.choices) from None


def _without_second_header(table: Table) -> Table:
    """The table without a first row of labels over its numbers, which become other names."""
    numeric = [name for name, cells in table.columns.items() if holds_numbers(cells[1:])]
    first = {name: cells[0] for name, cells in table.columns.items()}
    labels = [first[name] for name in numeric]
    if not labels or not all(sum(map(str.isalpha, x)) > 3 for x in labels):
        return table
    aliases = {label: name for name, label in first.items()} | table.aliases
    return replace(table, aliases=aliases).less(np.arange(len(table.lines)) == 0, Reason.HEADER)


def _merged(rows: Rows, members: list[int]) -> tuple[int, shapely.Geometry | None]:
    """One of the features that share a code, and all their ground. Outlines come before points."""
    outlined = [row for row in members if rows.outlines[row] is not None]
    layers = rows.table.columns.get(LAYER)
    if layers and len(names := list(dict.fromkeys(layers[row] for row in outlined))) > 1:
        message = f"Several layers of the areas have the same codes. Choose one: {listing(names)}."
        raise InputError(message, areas_keyword("layer"), names)
    if len(outlined) < 2:
        row = (outlined or members)[0]
        return row, rows.outlines[row]
    whole = shapely.union_all(shapely.make_valid(rows.outlines[outlined]))
    return outlined[0], shapely.MultiPolygon(polygons_of(whole))


def _joined(table: Table, areas: Rows, match: Match, name: str) -> Rows:
    members = defaultdict(list)
    for row, code in enumerate(match.areas.cells):
        members[code].append(row)
    members.pop("", None)
    lonely = np.array([code not in members for code in match.rows.cells])
    example = " ".join(table.columns[x][int(lonely.argmax())] for x in match.rows.columns)
    table = table.less(lonely, Reason.NO_AREA, example=example)
    codes = [code for code in match.rows.cells if code in members]
    places = {code: _merged(areas, members[code]) for code in set(codes)}
    outlines = np.empty(len(codes), object)
    outlines[:] = [places[code][1] for code in codes]
    unused = np.array([code not in places for code in match.areas.cells])
    example = " ".join(areas.table.columns[x][int(unused.argmax())] for x in match.areas.columns)
    tally = replace(areas.table.tally, label="Areas of the population")
    tally = tally.less(np.count_nonzero(unused), Reason.NO_ROW, example=example)
    how = {"column": match.rows.title, "other": match.areas.title, "file": name}
    notes = without_kind(areas.table.notes, FileNote.LAYERS_TOGETHER, TableNote.SEVERAL_POINTS)
    table = table.noting(Note(PeopleNote.JOINED, count=len(places), **how), *tally.notes, *notes)
    others = {k: v for k, v in table.columns.items() if k not in match.rows.columns}
    xy = areas.xy[[places[code][0] for code in codes]]
    return Rows(replace(table, columns=others), xy, outlines)


def join(table: Table, source: Source, areas: Source, region: Region) -> Rows | None:
    """The table's rows, each with its area; None if no column has the areas' codes."""
    name, rows = _read_areas(areas, region)
    table = filtered(_without_second_header(table), source.where)
    # The areas' own counts may well equal the table's, but they are no codes.
    ours, theirs = (
        {k: v for k, v in x.columns.items() if k != LAYER and not names_people([k])}
        for x in (table, rows.table)
    )
    match = best_match(ours, theirs)
    return None if match is None else _joined(table, rows, match, name)
