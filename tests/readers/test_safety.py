"""Damaged, oversized and mischievous files end in a message, and open nothing else."""

import gzip
import json
import sqlite3
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest

import minimax
from minimax import InputError
from minimax.readers import limits
from minimax.readers.formats import files as archives
from minimax.readers.formats.contents import Contents
from tests.samples import EAST, FRAME, every_format, geojson, zipped


def read(files):
    return minimax.load_region(files)


@pytest.mark.parametrize("kind", every_format())
def test_truncated_and_altered_files_give_a_region_or_a_message(kind):
    rng, refused = np.random.default_rng(0), 0
    for trial in range(40):
        files = dict(every_format()[kind])
        name = rng.choice(list(files))
        data = bytearray(files[name])
        if trial % 4 == 0:
            del data[rng.integers(len(data)) :]
        for at in rng.integers(len(data) or 1, size=trial % 4):
            data[at : at + 1] = [rng.choice([*b'09e-.,"[]{}<>\0\xff', rng.integers(256)])]
        try:
            assert read(files | {name: bytes(data)}).area > 0
        except InputError:
            refused += 1
    assert refused


@pytest.fixture
def listener():
    """A web server on loopback, and the paths that it was asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/x", asked
        server.shutdown()


def test_no_file_makes_the_reader_open_another_file_or_a_url(listener, tmp_path):
    url, asked = listener
    FRAME.to_file(tmp_path / "private.geojson")
    for target in url, (tmp_path / "private.geojson").as_posix():
        source = (
            f"<OGRVRTLayer name='private'><SrcDataSource>{target}</SrcDataSource></OGRVRTLayer>"
        )
        vrt = f"<OGRVRTDataSource>{source}</OGRVRTDataSource>"
        for text in [
            vrt,
            "fgb\x03fgb\x01" + vrt,
            f"<OGRWFSDataSource><URL>{target}</URL></OGRWFSDataSource>",
            json.dumps({"type": "gdal_streamed_alg", "command_line": f"gdal vector read {target}"}),
            f"<kml><NetworkLink><Link><href>{target}</href></Link></NetworkLink></kml>",
            f'<!DOCTYPE kml [<!ENTITY x SYSTEM "{target}">]><kml><Placemark>&x;</Placemark></kml>',
            target,
        ]:
            for name in "a.geojson", "a.shp", "a.gpkg", "a.fgb", "a.kml":
                with pytest.raises(InputError):
                    read({name: text.encode()})
        linked = read(geojson(EAST, crs={"type": "link", "properties": {"href": target}}))
        assert "assumed" in linked.notes[0]
        with pytest.raises(InputError, match="another file"):
            read(every_format()["shapefile"] | {"a.prj": f"+init={target}:1".encode()})
    assert asked == []


def test_a_geopackage_view_is_never_run(tmp_path):
    FRAME.to_file(tmp_path / "a.gpkg", layer="real")
    endless = (
        "WITH RECURSIVE r(x) AS (SELECT 1 UNION ALL SELECT x FROM r) SELECT real.* FROM r, real"
    )
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database, database:
        database.execute(f"CREATE VIEW loop AS {endless}")
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('loop', 'features')"
        )
        database.execute(
            "INSERT INTO gpkg_geometry_columns VALUES ('loop', 'geom', 'POLYGON', 4326, 0, 0)"
        )
    layers = Contents.of_files({"a.gpkg": (tmp_path / "a.gpkg").read_bytes()}).layers
    assert [layer.name for layer in layers] == ["real"]


def test_archives_are_bounded(monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED", 10_000)
    for data in zipped({"a.json": b" " * 20_000}), gzip.compress(b" " * 20_000):
        with pytest.raises(InputError, match="holds more than"):
            read({"a.zip": data})
    data = geojson(EAST)["a.geojson"]
    for _ in range(4):
        data = zipped({"inner": data})
    with pytest.raises(InputError, match="other archives"):
        read({"a.zip": data})


@pytest.mark.parametrize("kind", every_format())
def test_vertices_are_bounded(monkeypatch, kind):
    monkeypatch.setattr(limits, "MAX_VERTICES", 10)
    with pytest.raises(InputError, match="more than 10 vertices"):
        read(every_format()[kind])


@pytest.mark.parametrize(
    "text",
    [
        "[" * 100_000,
        '{"type":"GeometryCollection","geometries":[' * 200 + "]}" * 200,
        "<kml>" + "<Folder>" * 5000,
        "GEOMETRYCOLLECTION(" * 100_000 + "POINT(0 0)" + ")" * 100_000,
    ],
    ids=["json", "geojson", "kml", "wkt"],
)
def test_nesting_is_bounded(text):
    with pytest.raises(InputError, match="nested more than 64"):
        read({"a": text.encode()})
