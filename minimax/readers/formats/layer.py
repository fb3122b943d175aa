"""What the readers share: a layer, and geometry from lists of numbers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely

from minimax.arrays import Floats
from minimax.geo.crs import MAX_COORDINATE, LinkedCrs, stated_crs
from minimax.geo.rings import is_closed, polygon_of, usable_rings
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import CoordinateNote, FileNote
from minimax.readers.limits import MAX_VERTICES, check_vertices

UNCLOSED = Note(FileNote.UNCLOSED_RING)


class Layer(NamedTuple):
    """Features from a spatial file: their shapes, their attributes as text, and their CRS."""

    name: str
    shapes: np.ndarray  # one geometry for each feature
    columns: dict[str, list[str]]
    crs: pyproj.CRS | None
    notes: Notes = ()
    plane: bool = False  # The file says that it is not on Earth.

    @property
    def vertices(self) -> int:
        return int(shapely.get_num_coordinates(self.shapes).sum())


class TypedNumber(str):
    """The text of a value that its file stores as a number, so that its dot is a decimal point."""

    __slots__ = ()


def as_text(value: object) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, float | np.floating):
        if float(value).is_integer():
            return str(int(value))
        # Only three decimals could be taken for thousands, and a plain string is half the size.
        text = str(value)
        return TypedNumber(text) if text[-4:-3] == "." else text
    return str(value)


def declared_crs(definition: object, notes: set[Note]) -> pyproj.CRS | None:
    """The CRS that a file states. One that names another file is noted, and never resolved."""
    try:
        return stated_crs(definition)
    except LinkedCrs:
        notes.add(Note(CoordinateNote.LINKED_CRS))
        return None


class Builder:
    """Collects a file's features, counting their vertices and noting what was mended."""

    def __init__(self) -> None:
        self.vertices = 0
        self.notes: set[Note] = set()

    def points(self, positions: Any) -> Floats:
        self.vertices += len(positions)
        check_vertices(self.vertices)
        if not isinstance(positions, np.ndarray):
            positions = [position[:2] for position in positions]
        points = np.array(positions, float).reshape(len(positions), 2)
        if not np.all(np.abs(points) < MAX_COORDINATE):
            raise ValueError("a coordinate is missing or infinite")
        return points

    def point(self, position: Any) -> shapely.Point:
        placed = len(position) and not any(x is None or x != x or x == "" for x in position[:2])
        return shapely.Point(self.points([position])[0]) if placed else shapely.Point()

    def line(self, positions: Any) -> shapely.LineString:
        points = self.points(positions)
        return shapely.LineString(points if len(points) > 1 else None)

    def polygon(self, rings: Iterable[Any]) -> shapely.Polygon:
        kept = usable_rings(map(self.points, rings))
        if not all(map(is_closed, kept)):
            self.notes.add(UNCLOSED)
        return polygon_of(kept)

    def layer(
        self,
        name: str,
        features: Sequence[tuple[shapely.Geometry, Mapping[str, Any]]],
        crs: pyproj.CRS | None,
    ) -> Layer:
        keys = list(dict.fromkeys(key for _, attributes in features for key in attributes))
        # Features that share no attributes would make a table of quadratic size.
        keys = keys[: max(20, 4 * MAX_VERTICES // max(len(features), 1))]
        columns = {str(key): [as_text(row.get(key)) for _, row in features] for key in keys}
        shapes = np.empty(len(features), object)
        shapes[:] = [shape for shape, _ in features]
        return Layer(name, shapes, columns, crs, tuple(sorted(self.notes)))
