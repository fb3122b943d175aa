"""Small region files of every format, all of the same two features."""

import io
import json
import tempfile
import zipfile
from functools import cache
from pathlib import Path

import geopandas
import shapely

from tests.common import GEOD

WEST = shapely.box(-85, 32, -84, 33) - shapely.box(-84.7, 32.3, -84.4, 32.6)
EAST = shapely.box(-84, 32, -83.5, 33)
FRAME = geopandas.GeoDataFrame(
    {"NAME": ["Doña West", "<b>East</b>"], "CODE": ["009", "010"]}, geometry=[WEST, EAST], crs=4326
)


def true_area(shape):
    dense = shapely.orient_polygons(shapely.segmentize(shape, 0.01))
    return GEOD.geometry_area_perimeter(dense)[0] / 1e6


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def written(name, frame=FRAME, **options):
    """The files that GDAL writes for a frame."""
    with tempfile.TemporaryDirectory() as folder:
        frame.to_file(Path(folder, name), **options)
        paths = [path for path in sorted(Path(folder).rglob("*")) if path.is_file()]
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def parquet(frame=FRAME, **options):
    buffer = io.BytesIO()
    frame.to_parquet(buffer, **options)
    return {"a.parquet": buffer.getvalue()}


def poly(*rings, name="polygon"):
    """A .poly file. Each ring is its title, which for a hole starts with "!", and its outline."""
    lines = [name]
    for title, ring in rings:
        lines += [title, *(f"\t{x:E}\t{y:E}" for x, y in shapely.get_coordinates(ring)), "END"]
    return {"a.poly": "\n".join([*lines, "END", ""]).encode()}


def geojson(*geometries, **members):
    shapes = [g if isinstance(g, dict) else g.__geo_interface__ for g in geometries]
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    content = {"type": "FeatureCollection", "features": features, **members}
    return {"a.geojson": json.dumps(content).encode()}


def _rings(shape):
    return [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(shape)]


@cache
def every_format():
    named = list(zip(FRAME["NAME"], FRAME.geometry, strict=True))
    esri = {
        "geometryType": "esriGeometryPolygon",
        "spatialReference": {"wkid": 4326},
        "features": [
            {"attributes": {"NAME": n}, "geometry": {"rings": _rings(s)}} for n, s in named
        ],
    }
    polygons = [
        {"type": "Polygon", "arcs": arcs, "properties": {"NAME": name}}
        for arcs, (name, _) in zip(([[0], [~1]], [[2]]), named, strict=True)
    ]
    topology = {
        "type": "Topology",
        "arcs": _rings(WEST) + _rings(EAST),
        "objects": {"a": {"type": "GeometryCollection", "geometries": polygons}},
    }
    shapefile, kml = written("a.shp"), written("a.kml", driver="KML")
    litter = {"__MACOSX/maps/._a.shp": b"\0\5\26\7", "maps/.DS_Store": b"\0"}
    return {
        "geojson": written("a.geojson"),
        "geojson lines": written("a.geojsonl", driver="GeoJSONSeq"),
        "shapefile": shapefile,
        "zip": {"a.zip": zipped({f"maps/{n.upper()}": d for n, d in shapefile.items()} | litter)},
        "geopackage": written("a.gpkg"),
        "flatgeobuf": written("a.fgb"),
        "kml": kml,
        "kmz": {"a.kmz": zipped({"files/icon.png": b"\x89PNG\0", "doc.kml": kml["a.kml"]})},
        "esri": {"a.json": json.dumps(esri).encode()},
        "topojson": {"a.topojson": json.dumps(topology).encode()},
        "wkt": {"a.wkt": f"SRID=4326;{WEST.wkt}\n{EAST.wkt}\n".encode()},
        "mif": written("a.mif", driver="MapInfo File"),
        "tab": written("a.tab", driver="MapInfo File"),
        "geodatabase": written("a.gdb", driver="OpenFileGDB"),
        "geoparquet": parquet(),
        "geoarrow": parquet(geometry_encoding="geoarrow"),
        "poly": poly(("1", WEST.exterior), ("!2", WEST.interiors[0]), ("3", EAST)),
    }
