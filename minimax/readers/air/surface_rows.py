"""A surface from the rows of a table or of a layer: points or areas, each with a level."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.rings import clipped, polygons_of
from minimax.model.air.cells import AreaSurface, CellSurface, rounded
from minimax.model.note import Note
from minimax.model.note_kinds import AirNote, Reason
from minimax.model.region import SAG, Region
from minimax.model.source import Source
from minimax.model.tally import Tally
from minimax.readers.air.surface_levels import (
    are_levels,
    misses,
    named_choice,
    pollutant_in,
    stated_unit,
    surroundings,
    unit_in,
    which_one,
)
from minimax.readers.air.surface_points import DEGREE_DECIMALS, means_by, surface_of_points
from minimax.readers.formats.contents import Contents
from minimax.readers.formats.layer import TypedNumber
from minimax.readers.limits import MAX_VERTICES
from minimax.readers.people.counts import SAMPLE_CELLS, holds_numbers, names_people
from minimax.readers.people.spreading import shapes_on_map
from minimax.readers.points.from_source import read_rows
from minimax.readers.roles import POLLUTION_COLUMN
from minimax.readers.tables.coordinates import MISSING, axis_of, plain_numbers, words
from minimax.readers.tables.dates import parse_date
from minimax.readers.tables.table import Table
from minimax.text import listing, quote

#: The words of a column that is plainly the level, and of those that cannot be it.
LEVEL_WORDS = {"mean", "average", "avg", "value", "concentration", "conc", "level", "pollution"}
_OTHER_NUMBERS = re.compile(
    r"\w*(code|fips|fp)|(f|geo|object|grid|cell)?id|gid|zip|year|month|day|hour|date|time|area|leng"
    r"|length|perimeter|aland|awater|no|number|index|row|col|column|i|j|unnamed|elevation|altitude"
)
#: The words of a column that says what each row is of, and of one that gives its unit.
_KIND_WORDS = {"pollutant", "parameter", "species", "variable", "component"}
_UNIT_WORDS = {"unit", "units", "uom", "measure", "measurement"}


def _is_numeric(cells: list[str]) -> bool:
    """A grid may start with any number of empty cells, such as those at sea."""
    filled = (cell for cell in cells if cell.lower() not in MISSING)
    return holds_numbers(list(islice(filled, SAMPLE_CELLS)))


def _level_column(table: Table, wanted: str | None) -> str:
    """The name of the column of concentrations: the wanted one, or the one likely one."""
    numeric = [name for name, cells in table.columns.items() if _is_numeric(cells)]
    if wanted is not None:
        return named_choice(wanted, numeric, "column of numbers called")
    named = [name for name in numeric if pollutant_in(name) or unit_in(name)]
    possible = [
        name
        for name in numeric
        if name in named
        or not (
            axis_of(name) or names_people([name]) or any(map(_OTHER_NUMBERS.fullmatch, words(name)))
        )
    ]
    plain = [name for name in possible if name in named or LEVEL_WORDS.intersection(words(name))]
    undated = [name for name in possible if not parse_date(name)]
    # Beside columns that it cannot tell, only a pollutant's name is enough.
    if len(plain) == 1 and (named or undated == plain):
        return plain[0]
    if len(possible) == 1:
        return possible[0]
    choices = list(dict.fromkeys([*plain, *possible, *numeric]))
    raise which_one("It is not clear which column has the concentrations.", choices)


def _numbers(table: Table, column: str) -> Floats:
    """A column as numbers, NaN where a cell has no digit."""
    cells = table.columns[column]
    if (plain := plain_numbers(cells)) is not None:
        return plain
    with_commas = [cell for cell in cells if "," in cell]
    dotted = any("." in cell and not isinstance(cell, TypedNumber) for cell in cells)
    grouped = all(re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", cell) for cell in with_commas)
    values = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        text = re.sub(r"[\s']", "", cell).replace("−", "-").replace("_", "?")
        if not re.search(r"\d", text) or re.fullmatch(r"#.*[!?]", text):
            continue
        where = f"In {table.tally.noun} {table.lines[row]}, {quote(cell)} under {quote(column)}"
        if "," in text and grouped and not dotted:
            raise InputError(
                f"{where} may have a decimal mark or a thousands mark. Write it with a decimal "
                "point, and nothing between the thousands."
            )
        try:
            values[row] = float(text.replace(",", "" if grouped else "."))
        except ValueError:
            message = f"{where} is not a concentration. Correct it, or name another column."
            raise InputError(message, POLLUTION_COLUMN.name) from None
    return values


def _one_value(table: Table, headings: set[str], recognised: Callable[..., str]) -> str:
    """What all rows say in the column with such a heading. Rows that differ are never mixed."""
    for name, cells in table.columns.items():
        parts = set(words(name)) - {"name", "air", "of"}
        if not parts or not parts <= headings or _is_numeric(cells):
            continue
        values = sorted(set(filter(None, cells)))
        if len({recognised(value) or value.casefold() for value in values}) == 1:
            return values[0]
        if recognised(*values):  # Otherwise they may be administrative units, or kinds of tree.
            raise InputError(
                f"The column {quote(name)} has {listing(values)}, which cannot be one surface. "
                f"Keep one of them with a filter, such as {quote(f'{name}={values[0]}')}.",
                "where",
                [f"{name}={value}" for value in values],
            )
    return ""


def _surface_of_areas(
    name: str, outlines: np.ndarray, levels: Floats, region: Region, tally: Tally
) -> AreaSurface:
    known = np.isfinite(levels)
    shapes, levels = _mapped(outlines[known], region), levels[known]
    shapes = clipped(shapes, surroundings(region))
    near = shapely.area(shapes) > 0
    if not near.any():
        raise misses(name, region)
    means = means_by(shapely.to_wkb(shapes[near]), levels[near])
    shapes = shapes[near][means.rows]
    notes = []
    if repeated := int(np.count_nonzero(means.counts > 1)):
        notes.append(Note(AirNote.ROWS_AVERAGED, count=repeated))
    middles = shapely.STRtree(shapely.point_on_surface(shapes))
    if middles.query(shapes, "contains").shape[1] > len(shapes):
        notes.append(Note(AirNote.AREAS_OVERLAP))
    mixed = shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    shapes[mixed] = [shapely.MultiPolygon(polygons_of(shape)) for shape in shapes[mixed]]
    shapes = shapely.transform(shapes, region.from_map)
    if region.on_earth:
        shapes = shapely.transform(shapes, lambda lonlat: lonlat.round(DEGREE_DECIMALS))
    return AreaSurface(
        region=region,
        notes=tuple(notes),
        tally=tally.less(np.count_nonzero(~near), Reason.OUTSIDE),
        levels=rounded(means.levels),
        shapes=shapes,
    )


def _mapped(outlines: np.ndarray, region: Region) -> np.ndarray:
    """Outlines on the map, with vertices enough for a long edge along a parallel to follow it."""
    if region.on_earth:
        west, _, east, _ = shapely.bounds(outlines).T
        across = east - west > 180  # Their edges go the short way, across 180°.
        outlines[across] = shapely.transform(outlines[across], _unwrapped)
        # Derived: an edge of d degrees bends by at most d² / 8 km.
        step = max((8 * SAG * region.scale) ** 0.5, shapely.length(outlines).sum() / MAX_VERTICES)
        outlines = shapely.segmentize(outlines, step)
    return shapes_on_map(outlines, region)


def _unwrapped(lonlat: Floats) -> Floats:
    return np.c_[np.unwrap(lonlat[:, 0], period=360), lonlat[:, 1]]


def surface_of_rows(
    contents: Contents, source: Source, region: Region, wanted: str | None
) -> CellSurface:
    rows, _ = read_rows(contents, source, region)
    are_areas = shapely.is_geometry(rows.outlines)
    if are_areas.any():
        rows = rows.less(~are_areas, Reason.NOT_AN_AREA)
    table = rows.table
    column = _level_column(table, wanted)
    kind = _one_value(table, _KIND_WORDS, pollutant_in)
    unit = _one_value(table, _UNIT_WORDS, unit_in)
    values = _numbers(table, column)
    blank = np.isnan(values)
    refused = ~blank & ~are_levels(values)
    tally = replace(table.tally, label="Pollution").less(blank.sum(), Reason.NO_DATA)
    example = table.columns[column][refused.argmax()][:20]
    tally = tally.less(refused.sum(), Reason.NOT_A_LEVEL, example=example)
    levels = np.where(refused, np.nan, values)
    surface: CellSurface
    if are_areas.any():
        surface = _surface_of_areas(contents.name, rows.outlines, levels, region, tally)
    else:
        surface = surface_of_points(contents.name, rows.xy, levels, region, tally)
    notes = list(table.notes)
    if wanted is None and len(table.columns) > 1:
        notes.append(Note(AirNote.LEVELS_COLUMN, what="column", name=column))
    return replace(
        surface,
        pollutant=pollutant_in(column, kind, source.layer or "", contents.name),
        unit=unit_in(column) or stated_unit(unit) or unit_in(contents.name),
        notes=(*notes, *surface.notes),
    )
