"""GeoJSON and Esri JSON.

They are parsed here and not by GDAL, which would follow a linked `crs`, and would call metres
degrees.
"""

import re
from collections.abc import Callable
from typing import Any

import pyproj
import shapely

from minimax.geo.crs import DEGREES
from minimax.geo.rings import nest
from minimax.model.note import Note
from minimax.model.note_kinds import FileNote
from minimax.readers.formats.layer import Builder, Layer, declared_crs
from minimax.readers.limits import check_nesting


def _same(value: Any) -> Any:
    return value


def _lower(content: dict[str, Any]) -> dict[str, Any]:
    return {key.lower(): value for key, value in content.items()}


def geometry_of(
    content: dict[str, Any] | None,
    builder: Builder,
    line: Callable[[Any], Any] = _same,
    point: Callable[[Any], Any] = _same,
    depth: int = 0,
) -> shapely.Geometry:
    """A geometry object. TopoJSON passes `line` and `point` to decode its positions."""
    check_nesting(depth)
    content = _lower(content or {})
    kind = (content.get("type") or "GeometryCollection").lower()
    if kind == "geometrycollection":
        members = content.get("geometries", [])
        return shapely.GeometryCollection(
            [geometry_of(member, builder, line, point, depth + 1) for member in members]
        )
    makers = {
        "point": lambda position: builder.point(point(position)),
        "linestring": lambda positions: builder.line(line(positions)),
        "polygon": lambda rings: builder.polygon(map(line, rings)),
    }
    if kind.removeprefix("multi") not in makers:
        raise ValueError(f"'{kind[:40]}' is not a kind of geometry")
    make = makers[kind.removeprefix("multi")]
    data = (content["arcs"] if "arcs" in content else content["coordinates"]) or []
    if kind.startswith("multi"):
        return shapely.GeometryCollection([make(part) for part in data])
    return make(data)


def default_crs(content: dict[str, Any], builder: Builder) -> pyproj.CRS | None:
    """What an old `crs` member says, or else the standard's longitude and latitude."""
    member = content.get("crs")
    if not member:
        return pyproj.CRS(DEGREES)
    if isinstance(member, str):
        return declared_crs(member, builder.notes)
    about = _lower(member.get("properties") or {})
    linked = re.search(r"epsg/(?:0/)?(\d+)", str(about.get("href")), re.IGNORECASE)
    if linked:
        return declared_crs(linked[1], builder.notes)
    return declared_crs(about.get("name") or about.get("code"), builder.notes)


def is_cut_short(content: dict[str, Any], count: int) -> bool:
    """Whether an ArcGIS, OGC or OpenAQ server says that it has more than these `count` items."""
    for about in (content, content.get("properties"), content.get("meta")):
        if isinstance(about, dict):
            totals = [about.get(key) for key in ("numberMatched", "totalFeatures", "found")]
            more = any(x > count if isinstance(x, int) else str(x).startswith(">") for x in totals)
            if more or about.get("exceededTransferLimit"):
                return True
    return False


def read_geojson(name: str, documents: list[Any]) -> Layer:
    """Collections, features or bare geometries, as one layer."""
    builder = Builder()
    features = []
    for document in map(_lower, documents):
        for item in map(_lower, document.get("features", [document])):
            geometry = item.get("geometry", None if "properties" in item else item)
            identity = {"id": item["id"]} if "id" in item else {}
            attributes = identity | dict(item.get("properties") or {})
            features.append((geometry_of(geometry, builder), attributes))
    first = _lower(documents[0])
    if is_cut_short(documents[0], len(features)):
        builder.notes.add(Note(FileNote.CUT_SHORT_BY_SERVER))
    # Our own exports mark a plain plane like this, which GeoJSON has no standard way to say.
    plane = first.get("crs") == {"type": "name", "properties": {"name": "none"}}
    return builder.layer(name, features, default_crs(first, builder))._replace(plane=plane)


def is_esri(content: dict[str, Any]) -> bool:
    marks = {"geometryType", "spatialReference", "rings", "attributes"}
    return "type" not in content and not marks.isdisjoint(content)


def _esri_geometry(content: dict[str, Any], builder: Builder) -> shapely.Geometry:
    if "curveRings" in content or "curvePaths" in content:
        raise ValueError("it has true curves, which must be densified when it is exported")
    if "rings" in content:
        return shapely.GeometryCollection(nest([builder.polygon([r]) for r in content["rings"]]))
    if content.get("x") not in (None, "NaN"):
        return builder.point([content["x"], content["y"]])
    lines = [builder.line(path) for path in content.get("paths", [])]
    return shapely.GeometryCollection(lines + [builder.point(p) for p in content.get("points", [])])


def read_esri(name: str, content: dict[str, Any]) -> Layer:
    builder = Builder()
    features = []
    reference = content.get("spatialReference")
    for item in content.get("features", [content]):
        geometry = item.get("geometry", item) or {}
        reference = reference or geometry.get("spatialReference")
        features.append((_esri_geometry(geometry, builder), item.get("attributes") or {}))
    if is_cut_short(content, len(features)):
        builder.notes.add(Note(FileNote.CUT_SHORT_BY_SERVER))
    stated = (
        declared_crs((reference or {}).get(key), builder.notes)
        for key in ("latestWkid", "wkid", "wkt")
    )
    return builder.layer(name, features, next(filter(None, stated), None))
