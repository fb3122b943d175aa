"""People from points or areas with a count, from a census table and its areas, or from a grid."""

from dataclasses import replace

import numpy as np
import shapely

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import PeopleNote, Reason
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.model.source import ColumnNames, Source
from minimax.readers.formats.contents import Contents, contents_of
from minimax.readers.people.cell_ids import id_column, rows_of_cells
from minimax.readers.people.counts import counts_in, names_everyone, names_people, people_columns
from minimax.readers.people.densities import density_of, file_says_density, ground_of, no_ground
from minimax.readers.people.grids import read_grid
from minimax.readers.people.joining import join
from minimax.readers.people.layers import rows_by_layer
from minimax.readers.people.once import Counted, counted_once
from minimax.readers.people.spreading import as_few_points, shapes_on_map, spread
from minimax.readers.people.totals import with_total_checked
from minimax.readers.points.rows import Rows
from minimax.readers.roles import POPULATION_AREAS, POPULATION_DENSITY
from minimax.readers.tables.columns import find_columns, has_addresses
from minimax.readers.tables.coordinates import has_coordinates
from minimax.readers.tables.table import Table
from minimax.text import listing


def read_population(
    source: Source,
    region: Region,
    column: ColumnNames = None,
    density: bool | None = None,
    areas: Source | None = None,
) -> Population:
    """People as weighted points, from one column or several. Areas are cut at the border.

    `density` says whether the values are per km²; None leaves that to the file. `areas` are those
    that a table's codes refer to, by default the features of the region's own file.
    """
    if isinstance(source.data, Population):
        return source.data
    contents = contents_of(source)
    if contents is None:
        raise InputError("A population needs a count for each place. Give a table or a file.")
    if areas is not None and (contents.grids or contents.layers):
        message = f"{contents.name} has its own places, so it takes no areas. Leave them out."
        raise InputError(message, POPULATION_AREAS.name)
    if contents.grids:
        return read_grid(contents, source, region, column, density)
    notes: list[Note] = []
    rows = _placed_rows(contents, source, areas, region)
    names = people_columns(rows.table, column, density, notes)
    file = contents.name
    if len(contents.files) == 1:
        (file,) = contents.files
    ground = _ground_in_units(rows, names, density, file, region, notes)
    values = np.column_stack([counts_in(rows.table, name, notes) for name in names])
    found = _known(rows, names, values * np.where(np.isnan(ground), 1, ground), region, notes)
    found = counted_once(found, names, bool(np.isnan(ground).all()), region, notes)

    def as_densities() -> float | None:
        km2 = ground_of(rows.xy, rows.outlines, region) if np.isnan(ground).all() else None
        first = np.nan_to_num(values[:, 0])
        return None if km2 is None or not first.any() else float(np.average(km2, weights=first))

    return with_total_checked(
        _population(found, names, region, notes),
        region,
        values=found.people[:, 0],
        may_be_group=bool(column) and not any(map(names_everyone, names)),
        as_densities=as_densities,
    )


def _placed_rows(contents: Contents, source: Source, areas: Source | None, region: Region) -> Rows:
    """The rows with their places: by geometry, coordinates, cell ids or the codes of areas."""
    if contents.layers:
        return rows_by_layer(contents, source, region)
    table = contents.table(source.layer)
    if areas is not None:
        rows = join(table, source, areas, region)
        if rows is None:
            raise InputError(
                f"No column of {contents.name} has the codes or names of those areas. "
                f"Its last row begins {listing([x[-1] for x in table.columns.values()][:3])}. "
                "Check that both are for the same places, level and year.",
                POPULATION_AREAS.name,
            )
        return rows
    ids = id_column(table)
    if ids and source.columns in (None, ids, [ids]):
        return rows_of_cells(table, ids, source, region)
    try:
        return rows_by_layer(contents, source, region)
    except InputError as error:
        if error.field != "columns" or source.columns or _finds_coordinates(table, region):
            raise
        if region.subdivisions and (rows := join(table, source, Source(region), region)):
            return rows
        names = list(table.columns)
        if has_coordinates(names) or has_addresses(names) or not table.has_header:
            raise
        note = Note(PeopleNote.GIVE_AREAS, columns=names, option=POPULATION_AREAS.name)
        raise InputError(note, error.field, error.choices) from None


def _finds_coordinates(table: Table, region: Region) -> bool:
    try:
        return bool(find_columns(table, region.axes, None, False, [], region))
    except InputError:
        return False


def _ground_in_units(
    rows: Rows, names: list[str], given: bool | None, file: str, region: Region, notes: list[Note]
) -> Floats:
    """For each row and column, what turns its density into people; NaN where it is a count."""
    factors = np.full((len(rows.xy), len(names)), np.nan)
    km2 = None
    for index, name in enumerate(names):
        # A column that is named as a count is one, whatever its file is called.
        is_count = names_people([name])
        density = density_of(given, [name], "" if is_count else file, region, notes)
        if density is None:
            if given is None and is_count and file_says_density(file):
                option = POPULATION_DENSITY.name
                notes.append(Note(PeopleNote.COUNTS_BY_COLUMN, column=name, option=option))
            continue
        if km2 is None:
            km2 = ground_of(rows.xy, rows.outlines, region)
        if km2 is None:
            raise no_ground()
        factors[:, index] = km2 / density.unit.km2
        notes.append(density.note)
    return factors


def _known(
    rows: Rows, names: list[str], people: Floats, region: Region, notes: list[Note]
) -> Counted:
    """The rows that give a number in some column. In the others, a blank is nobody."""
    unknown = np.all(np.isnan(people), axis=1)
    if unknown.any():
        example = rows.table.columns[names[0]][int(unknown.argmax())]
        rows = rows.less(unknown, Reason.NO_COUNT, example=example)
        people = people[~unknown]
    for name, blanks in zip(names, np.isnan(people).sum(axis=0).tolist(), strict=True):
        if blanks:
            notes.append(Note(PeopleNote.BLANKS_AS_NOBODY, column=name, count=blanks))
    shapes = rows.outlines
    if shapely.is_geometry(shapes).any():
        shapes = shapes_on_map(shapes, region)
    return Counted(rows, shapes, np.nan_to_num(people))


def _population(found: Counted, names: list[str], region: Region, notes: list[Note]) -> Population:
    """The rows as weighted points, with those of areas spread over them."""
    rows, people = found.rows, found.people
    notes = list(dict.fromkeys([*rows.table.notes, *notes]))
    tally = replace(rows.table.tally, label="Population")
    xy = rows.xy
    if shapely.is_geometry(rows.outlines).any():
        first = people[:, 0]
        xy, people, inside = spread(xy, found.shapes, people, region)
        tally = tally.less_outside(np.count_nonzero(inside == 0), first[inside == 0].sum())
        notes.append(Note(PeopleNote.SPREAD_AREAS))
        cut_off = float(np.sum(first * (1 - inside), where=inside > 0))
        if cut_off >= 1:
            notes.append(Note(PeopleNote.PEOPLE_CUT_OFF, people=cut_off))
        xy, people = as_few_points(xy, people, region)
    groups = dict(zip(names, np.ascontiguousarray(people.T), strict=True))
    return Population(xy, groups[names[0]], tuple(notes), tally, groups if len(groups) > 1 else {})
