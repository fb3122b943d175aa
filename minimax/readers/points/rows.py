"""The rows of a table or of some layers, each with its place in a region's coordinates."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely

from minimax.arrays import Flags, Floats, Ints
from minimax.errors import InputError
from minimax.geo.crs import MAX_COORDINATE, metres_per_unit, parse_crs, to_degrees
from minimax.geo.rings import exploded, only
from minimax.model.note import Note
from minimax.model.note_kinds import Kind, Reason
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.model.tally import Tally
from minimax.readers.formats.contents import Contents
from minimax.readers.formats.layer import Layer
from minimax.readers.limits import MAX_VERTICES
from minimax.readers.points.placing import (
    apply_datums,
    checked_degrees,
    doubts_about,
    guess_crs,
    latitude_first,
    layer_crs,
    looks_swapped,
    mostly,
    placeholders,
    settle_letter_o,
    transform,
)
from minimax.readers.tables.columns import ADDRESSES_ONLY, find_columns, has_addresses, wkt_shapes
from minimax.readers.tables.coordinates import named, parse
from minimax.readers.tables.filters import choose_layers, filtered
from minimax.readers.tables.table import Table
from minimax.text import quote

#: The layers of our own exports, which may also have one of closed stations.
_EXPORTED = {"stations", "worst_case", "service_areas"}
#: An outline gets a vertex every this many metres before it is reprojected. Chosen.
LONGEST_EDGE = 5000


class Rows(NamedTuple):
    """A table with a place for each of its rows."""

    table: Table
    #: A point for each row. For an outline, it is one inside.
    xy: Floats
    #: Each row's polygons in the user's coordinates, or None where it is a point.
    outlines: np.ndarray

    @property
    def unplaced(self) -> Flags:
        return np.isnan(self.xy.sum(axis=1))

    def less(self, flags: Flags, reason: Reason, **details: Any) -> "Rows":
        """The rows without those that are flagged, which are tallied under the reason."""
        return Rows(
            self.table.less(flags, reason, **details), self.xy[~flags], self.outlines[~flags]
        )

    def less_first(self, flags: Flags, reason: Reason) -> "Rows":
        """Like `less`, for a reason whose note names the first row that is left out."""
        if not flags.any():
            return self
        where = f"{self.table.tally.noun} {self.table.lines[int(flags.argmax())]}"
        return self.less(flags, reason, row=where)

    def noting(self, *notes: Note) -> "Rows":
        return self._replace(table=self.table.noting(*notes))


def read_rows(contents: Contents, source: Source, region: Region) -> tuple[Rows, Table]:
    """The rows that pass the source's filter and have a place; and the table as it was."""
    crs = None if source.crs is None else parse_crs(source.crs)
    if contents.layers:
        if source.columns:
            message = (
                f"{contents.name} has its own geometry, so it takes no columns. Leave them out."
            )
            raise InputError(message)
        rows = _from_layers(_chosen_layers(contents, source), region, crs)
        whole = rows.table
        kept = filtered(whole, source.where)
        picked = np.isin(whole.lines, kept.lines)
        rows = _with_place(Rows(kept, rows.xy[picked], rows.outlines[picked]), region)
    else:
        whole = contents.table(source.layer)
        rows = _from_table(whole, source, region, crs)
    return rows, whole


def _chosen_layers(contents: Contents, source: Source) -> list[Layer]:
    layers = [layer for layer in contents.layers if len(layer.shapes)]
    if source.layer is None and {layer.name for layer in layers} - {"closed"} == _EXPORTED:
        return choose_layers(layers, "stations", "features")
    if not layers:
        raise InputError(f"{contents.name} has no features. Choose another file.")
    return choose_layers(layers, source.layer, "features")


def _places(shapes: np.ndarray) -> tuple[np.ndarray, Ints]:
    """For each feature its points; or failing that its polygons, its lines, or None."""
    parts, owner = exploded(shapes)
    # Map editors store a building as a closed line.
    ring = (shapely.get_dimensions(parts) == 1) & shapely.is_closed(parts)
    ring &= shapely.get_num_coordinates(parts) > 3
    parts[ring] = [shapely.Polygon(line.coords) for line in parts[ring]]
    dimensions = shapely.get_dimensions(parts)
    places = np.full(len(shapes), None, object)
    places[owner[dimensions == 1]] = parts[dimensions == 1]
    flat = dimensions == 2
    if flat.any():
        shapely.multipolygons(parts[flat], indices=owner[flat], out=places)
    points = dimensions == 0
    others = np.setdiff1d(np.arange(len(shapes)), owner[points])
    owners = np.concatenate([owner[points], others])
    order = np.argsort(owners, kind="stable")
    return np.concatenate([parts[points], places[others]])[order], owners[order]


def _inside_points(places: np.ndarray) -> Floats:
    """Each point itself, a point inside each polygon, and NaN for the rest."""
    dimensions = shapely.get_dimensions(places)
    xy = np.full((len(places), 2), np.nan)
    points = places.copy()
    flat = (dimensions == 2) & np.isfinite(shapely.bounds(places)).all(axis=1)
    points[flat] = shapely.point_on_surface(places[flat])
    points[~flat & (dimensions != 0)] = None
    found, index = shapely.get_coordinates(points, return_index=True)
    xy[index] = np.where(np.abs(found) < MAX_COORDINATE, found, np.nan)
    return xy


def _from_layers(layers: list[Layer], region: Region, given: pyproj.CRS | None) -> Rows:
    """The layers' features as rows. An open line has NaN for its point, and is its own outline."""
    if region.dimension != 2:
        raise InputError(f"Map points do not fit here. Give a table of {', '.join(region.axes)}.")
    notes = []
    if len(layers) > 1:
        notes.append(Note(Kind.LAYERS_TOGETHER, layers=[layer.name for layer in layers]))
    columns: dict[str, list[str]] = {name: [] for layer in layers for name in layer.columns}
    points, outlines, counts = [], [], []
    for layer in layers:
        places, owner = _places(layer.shapes)
        counts.append(np.bincount(owner))
        notes += layer.notes
        for name, cells in columns.items():
            own = layer.columns.get(name)
            cells.extend([own[i] for i in owner.tolist()] if own else [""] * len(owner))
        xy = _inside_points(places)
        shapes = only(places, shapely.get_dimensions(places) > 0)
        usable = np.isfinite(xy).all(axis=1) & ~placeholders(xy, region.on_earth)
        crs = None
        if region.on_earth:
            crs = layer_crs(layer, given) or guess_crs(xy[usable], region, notes)
        if crs:
            notes += doubts_about(crs, xy[usable], given is not None)
            xy[usable] = transform(xy[usable], crs)
            shapes = _in_degrees(shapes, crs)
        points.append(xy)
        outlines.append(shapes)
    points_per_feature = np.concatenate(counts)
    several = points_per_feature[points_per_feature > 1]
    if len(several):
        notes.append(Note(Kind.SEVERAL_POINTS, count=len(several), points=int(several.sum())))
    lines = list(range(1, int(points_per_feature.sum()) + 1))
    table = Table(columns, lines, Tally(len(lines), "feature"), tuple(dict.fromkeys(notes)))
    return Rows(table, np.vstack(points), np.concatenate(outlines))


def _in_degrees(shapes: np.ndarray, crs: pyproj.CRS) -> np.ndarray:
    """Shapes in WGS84, with a vertex every few km so that long edges keep their course."""
    step = max(
        LONGEST_EDGE / metres_per_unit(crs), np.nansum(shapely.length(shapes)) / MAX_VERTICES
    )
    return shapely.transform(shapely.segmentize(shapes, step), to_degrees(crs))


def _with_place(rows: Rows, region: Region, crs: pyproj.CRS | None = None) -> Rows:
    """Leave out the rows that have no usable place, and check the rest."""
    table = rows.table
    lines = shapely.get_dimensions(rows.outlines) == 1
    rows = rows.less(lines, Reason.LINE)
    rows = rows.less_first(rows.unplaced, Reason.NO_COORDINATES)
    rows = rows.less_first(placeholders(rows.xy, region.on_earth), Reason.PLACEHOLDER)
    if lines.any() and not len(rows.xy):
        raise InputError(
            "The file has only lines, such as roads or tracks. Give points or outlines."
        )
    if not len(rows.xy):
        raise InputError(
            ADDRESSES_ONLY
            if has_addresses(table.columns)
            else "No row has usable coordinates: all are blank, text or placeholders such as 0, 0. "
            "Fill them in, or choose other columns."
        )
    if not region.on_earth:
        return rows
    notes: list[Note] = []
    xy = checked_degrees(rows.xy, rows.table.lines, region, crs, notes)
    return rows._replace(xy=xy).noting(*notes)


def _from_table(table: Table, source: Source, region: Region, crs: pyproj.CRS | None) -> Rows:
    notes: list[Note] = []
    prefer_xy = (crs is not None and not crs.is_geographic) or not region.on_earth
    chosen = find_columns(table, region.axes, source.columns, prefer_xy, notes, region)
    table = filtered(table, source.where).noting(*notes)
    cells = {name: table.columns[name] for name in chosen}
    table = replace(table, columns={k: v for k, v in table.columns.items() if k not in chosen})
    if len(chosen) < region.dimension:
        layer = Layer("shapes", wkt_shapes(cells[chosen[0]], table.lines), table.columns, None)
        rows = _from_layers([layer], region, crs)
        # A cell may hold several points, which then share its line.
        lines = [table.lines[row] for row in _places(layer.shapes)[1]]
        tally = replace(table.tally, read=table.tally.read + len(lines) - len(table.lines))
        shaped = replace(rows.table, lines=lines, tally=tally, notes=table.notes + rows.table.notes)
        return _with_place(rows._replace(table=shaped), region)
    notes = []
    values, system = _coordinates(cells, table, source, region, crs, notes)
    rows = _with_place(Rows(table, values, np.full(len(values), None)), region, system)
    if region.on_earth and system is None:
        apply_datums(rows.xy, rows.table.columns, notes)
    return rows.noting(*notes)


def _coordinates(
    cells: dict[str, list[str]],
    table: Table,
    source: Source,
    region: Region,
    crs: pyproj.CRS | None,
    notes: list[Note],
) -> tuple[Floats, pyproj.CRS | None]:
    """The coordinate columns as numbers, and their system unless it is plain WGS84."""
    names = list(cells)
    lines = table.lines
    if not region.on_earth:
        if not table.has_header and not source.columns:
            notes.append(Note(Kind.NO_HEADER, columns=names))
        return parse(cells, lines, False), None
    projected = crs is not None and not crs.is_geographic
    geographic = bool(named(names, "longitude") and named(names, "latitude"))
    try:
        if geographic or not projected:
            settle_letter_o(cells, region, notes)
        values = parse(cells, lines, geographic or not projected)
    except InputError:
        if geographic or projected:
            raise
        values = parse(cells, lines, False)
    usable = values[np.isfinite(values).all(axis=1) & ~placeholders(values, True)]
    if not len(usable):
        return values, crs
    if geographic and projected and np.abs(usable).max() <= 360:
        notes.append(Note(Kind.CRS_NOT_USED, x=names[0], y=names[1]))
        crs = None
    elif crs is None and (not geographic or np.abs(usable).min() > 360):
        if not table.has_header and not source.columns and latitude_first(usable, region, table):
            values, usable, names = values[:, ::-1], usable[:, ::-1], names[::-1]
        crs = guess_crs(usable, region, notes, names, insist=not source.columns)
    if crs is not None:
        notes += doubts_about(crs, usable, source.crs is not None)
    elif not source.columns and mostly(looks_swapped(usable, region)):
        raise InputError(
            f"Latitude and longitude look swapped: the points lie far from {region.name}, but "
            f"near it with {quote(names[1])} as the longitude. Swap the two headers, or "
            f"choose the columns {names[1]},{names[0]}.",
            "columns",
            [*names, *table.columns],
        )
    return values, crs
