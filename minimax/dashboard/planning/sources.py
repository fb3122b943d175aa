"""An upload with the user's answers about it, and what is read from it. Nothing here is a path."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from minimax.arrays import Floats
from minimax.dashboard.file_form import natural
from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.model.points import Points, Population
from minimax.model.region import Region
from minimax.model.source import Source as Data
from minimax.readers.areas import read_area
from minimax.readers.contents import Contents
from minimax.readers.people import read_population
from minimax.readers.point_layers import read_points

#: The column that marks stations that were clicked in, so that they outlast a change of filter.
CLICKED = "Clicked on the map"
MOST_VALUES = 20_000

_POLLUTANT = r"pollutant( name)?|parameter( name)?", r"(pollutant|parameter) code"


@dataclass(frozen=True, eq=False)
class Source:
    """`values` are what a filter can choose from, by column; None until the file has been read."""

    files: dict[str, bytes]
    columns: tuple[str, str] | None = None
    crs: str | None = None
    layer: str | None = None
    population_column: str | None = None
    where: dict[str, list[str]] = field(default_factory=dict)
    closed: bool = False
    values: dict[str, list[str]] | None = None

    @property
    def title(self) -> str:
        return next((n for n in self.files if n.lower().endswith(".shp")), next(iter(self.files)))


def pollutant_rank(column: str) -> int:
    """Negative for a column that tells the pollutant, and lowest for one that does so in words."""
    name = re.sub(r"[\W_]+", " ", column.casefold()).strip()
    return next((i - 2 for i, pattern in enumerate(_POLLUTANT) if re.fullmatch(pattern, name)), 0)


def _values(tables: Iterable[Mapping[str, Sequence[str]]]) -> dict[str, list[str]]:
    found: dict[str, set[str]] = {}
    for table in tables:
        for name, cells in table.items():
            found.setdefault(name, set()).update(cells)
    return {
        name: sorted(found[name], key=natural)[:MOST_VALUES]
        for name in sorted(found, key=pollutant_rank)
        if len(found[name]) > 1
    }


def points_from(source: Source, region: Region) -> tuple[Points, Source]:
    def read(where: dict[str, list[str]], closed: bool, merge: bool) -> Points:
        return read_points(
            Data(source.files, where, source.layer, source.crs, source.columns),
            region,
            include_closed=closed,
            merge=merge,
        )

    if source.values is None:
        source = replace(source, values=_values([read({}, True, False).columns]))
    points = read(source.where, source.closed, True)
    chosen = [
        Note(Kind.SENTENCE, text=f"Only rows with {name} = {' or '.join(v)}.")
        for name, v in source.where.items()
    ]
    return replace(points, notes=(*chosen, *points.notes)), source


def area_from(source: Source, region: Region) -> tuple[Region, Source]:
    file = Contents.of_files(source.files)
    if source.values is None:
        source = replace(source, values=_values(layer.columns for layer in file.layers))
    crs = source.crs if region.on_earth else "none"
    return read_area(Data(source.files, source.where, source.layer, crs, source.columns)), source


def population_from(source: Source, region: Region) -> tuple[Population, Source]:
    people = read_population(
        Data(source.files, None, source.layer, source.crs, source.columns),
        region,
        source.population_column,
    )
    if not people.people[region.holds(people.coordinates)].sum():
        raise InputError(f"Nobody in it lives in {region.name}. Check the region and the file.")
    return people, source


def joined(first: Points | None, second: Points | None) -> Points | None:
    if first is None or second is None:
        return first or second
    columns = {
        name: [cell for p in (first, second) for cell in p.columns.get(name, [""] * len(p.names))]
        for name in first.columns | second.columns
    }
    coordinates = np.vstack([first.coordinates, second.coordinates])
    return Points(coordinates, first.names + second.names, columns, first.notes + second.notes)


def clicked(points: Points | None) -> Points | None:
    """Those of the points that were clicked in."""
    if points is None or not any(points.columns.get(CLICKED, ())):
        return None
    return replace(points.keep(np.array(points.columns[CLICKED]) != ""), notes=())


def with_click(points: Points | None, place: Floats) -> Points | None:
    if points is not None and (points.coordinates == place).all(axis=1).any():
        return points  # A double click.
    return joined(points, Points(place.reshape(1, 2), ("",), {CLICKED: ["yes"]}))


def without_last_click(points: Points | None) -> Points | None:
    if points is None or clicked(points) is None:
        return points
    stays = np.ones(len(points.names), bool)
    stays[np.flatnonzero(np.array(points.columns[CLICKED]) != "")[-1]] = False
    return points.keep(stays) if stays.any() else None
