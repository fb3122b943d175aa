"""An upload with the user's answers about it, and what a form can offer for it. No paths here."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from minimax.dashboard.widgets.sortable_table import natural
from minimax.errors import InputError
from minimax.model.points import Points
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.readers.areas.read import name_column, outline_layers, picked_outlines
from minimax.readers.formats.contents import Contents, Upload, contents_of
from minimax.readers.formats.files import suffix
from minimax.readers.grids import grid_layers, grid_points
from minimax.readers.guessing.crs import Footprint
from minimax.readers.guessing.evidence import Clues
from minimax.readers.inputs import read_input
from minimax.readers.roles import READING_OPTIONS, REGION_ROLE, ROLES, Role
from minimax.readers.tables.columns import find_columns
from minimax.readers.tables.coordinates import parse, spaced_words
from minimax.readers.tables.table import AMONG
from minimax.text import counted

#: More values than this, in one column, would take the browser seconds to receive.
MOST_VALUES = 100_000
#: About this many points are enough to tell where on Earth a coordinate system puts the data.
FOOTPRINT_POINTS = 50
#: The most bytes of readings that are parsed a second time, to offer a filter. Chosen.
SMALL_READINGS = 3 * 2**20

_POLLUTANT = r"pollutant( name)?|parameter( name)?", r"(pollutant|parameter) code"


@dataclass(frozen=True, eq=False)
class UploadSummary:
    """What is in an upload, for the chosen layer."""

    #: Each layer's name, with its number of features if that is known.
    layers: dict[str, int | None] = field(default_factory=dict)
    #: The columns that may hold coordinates, if it is a table.
    table_columns: list[str] = field(default_factory=list)
    #: The other columns, each with its different values.
    values: dict[str, list[str]] = field(default_factory=dict)
    #: The column that a filter most likely uses.
    likely_filter: str | None = None
    features: int = 0


@dataclass(frozen=True, eq=False)
class UploadDraft:
    """An upload, with the user's answers so far about how to read it."""

    upload: Upload
    #: Reading options and the role's extras, by name.
    answers: dict[str, Any] = field(default_factory=dict)
    #: None until the upload has been parsed.
    summary: UploadSummary | None = None

    @property
    def source(self) -> Source:
        options = {option.name: self.answers.get(option.name) for option in READING_OPTIONS}
        return Source(self.upload, **options)

    @property
    def title(self) -> str:
        """The file's name, and how many others like it came with it."""
        title = self.upload.title
        others = sum(suffix(name) == suffix(title) for name in self.upload) - 1
        return f"{title} and {counted(others, 'more file')}" if others else title

    @property
    def where(self) -> dict[str, list[str]]:
        return self.answers.get("where") or {}

    def amended(self, **answers: Any) -> "UploadDraft":
        if "layer" in answers:  # Another layer has other columns.
            answers["where"] = {}
            answers |= {role.names_keyword: None for role in ROLES.values()}
        summary = None if answers.keys() & {"layer", "columns"} else self.summary
        return UploadDraft(self.upload, self.answers | answers, summary)

    def summarised(self, role: Role) -> "UploadDraft":
        """Parse the upload if need be, which may be slow."""
        if self.summary is not None:
            return self
        return replace(self, summary=_summarise(self.source, role))

    def read(self, role: Role, region: Region, existing: Points | None = None) -> Any:
        """The input of this role. Readings with no coordinates are those of `existing` stations."""
        for_region = None if role is REGION_ROLE else region
        return read_input(role, self.source, for_region, self.answers, existing)

    def footprint(self, role: Role) -> Footprint:
        """Where the data are in their own coordinates, whatever system those are in."""
        contents, source = self.upload.contents, self.source
        if contents.grids:
            return Footprint(grid_points(contents, source.layer), 0, Clues([contents.name]))
        if contents.layers or role.holds in ("area", "zones"):
            if role.holds in ("points", "people"):
                layers = contents.layers
            else:
                layers = picked_outlines(contents, source)[0]
            shapes = np.concatenate([layer.shapes for layer in layers])
            xy, area = shapely.get_coordinates(shapes), np.nansum(shapely.area(shapes))
            clues = Clues.of([contents.name, *(x.name for x in layers)], layers[0].columns)
        else:
            table, area = contents.table(source.layer), 0
            names = find_columns(table, ["x", "y"], source.columns, True, [])
            xy = parse({name: table.columns[name] for name in names}, table.lines, False)
            clues = Clues.of([contents.name], table.columns)
        xy = xy[np.isfinite(xy).all(axis=1) & xy.any(axis=1)]
        if xy.shape[1:] != (2,) or not len(xy):
            raise InputError("There are no coordinates to place. Choose other columns.")
        return Footprint(xy[:: 1 + len(xy) // FOOTPRINT_POINTS], float(area), clues)


def polygon_layer(upload: Upload) -> str | None:
    """Of several layers, the first with polygons: points and lines often come before it."""
    layers = [layer for layer in upload.contents.layers if len(layer.shapes)]
    if len(layers) < 2:
        return None
    return max(layers, key=lambda layer: shapely.get_dimensions(layer.shapes).max()).name


def _pollutant_column(names: Iterable[str]) -> str | None:
    """The column that says which pollutant a row is for. Its name is preferred to its code."""
    plain = {name: spaced_words(name) for name in names}
    found = (name for kind in _POLLUTANT for name in plain if re.fullmatch(kind, plain[name]))
    return next(found, None)


def _values(tables: Iterable[Mapping[str, Sequence[str]]]) -> dict[str, list[str]]:
    found: dict[str, set[str]] = {}
    for table in tables:
        for name, cells in table.items():
            found.setdefault(name, set()).update(*(cell.split(AMONG) for cell in set(cells)))
    return {
        name: sorted(cells, key=natural)[:MOST_VALUES]
        for name, cells in found.items()
        if len(cells) > 1
    }


def _summarise(source: Source, role: Role) -> UploadSummary:
    contents = contents_of(source)
    assert contents is not None
    if role.holds == "readings":
        return _summarise_readings(contents, source, role)
    if contents.grids and role.holds == "surface":
        return UploadSummary(dict.fromkeys(contents.grids))
    if contents.grids and role.holds == "people":
        return UploadSummary(dict.fromkeys(grid_layers(contents)))
    if not contents.layers:
        return _summarise_table(contents, source, role)
    layers = (
        outline_layers(contents, source) if role.holds in ("area", "zones") else contents.layers
    )
    chosen = [layer for layer in layers if source.layer in (None, layer.name)]
    values = _values(layer.columns for layer in chosen)
    likely = name_column(chosen[0]) if role is REGION_ROLE and chosen else _pollutant_column(values)
    return UploadSummary(
        {layer.name: len(layer.shapes) for layer in layers if len(layer.shapes)},
        values=values,
        likely_filter=likely,
        features=sum(len(layer.shapes) for layer in chosen),
    )


def _summarise_readings(contents: Contents, source: Source, role: Role) -> UploadSummary:
    """Only one small table is parsed here. The reader asks what it must of any others."""
    files = contents.files.values()
    if len(files) == 1 and all(isinstance(x, bytes) and len(x) <= SMALL_READINGS for x in files):
        with suppress(InputError):
            return replace(_summarise_table(contents, source, role), likely_filter=None)
    return UploadSummary()


def _summarise_table(contents: Contents, source: Source, role: Role) -> UploadSummary:
    layers: dict[str, int | None] = dict.fromkeys(contents.table_names)
    try:
        table, features = contents.table(source.layer), 0
    except InputError:
        if len(layers) < 2:
            raise
        return UploadSummary(layers)  # Another table may do.
    others = table.columns
    with suppress(InputError):  # Reading it will raise the same question.
        if role.holds in ("area", "zones"):
            (layer,) = outline_layers(contents, source)
            others, features = layer.columns, len(layer.shapes)
        else:
            coordinates = find_columns(table, ["x", "y"], source.columns, False, [])
            others = {name: cells for name, cells in others.items() if name not in coordinates}
    values = _values([others])
    return UploadSummary(layers, list(table.columns), values, _pollutant_column(values), features)
