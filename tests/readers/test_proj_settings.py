"""PROJ's settings in the environment change no result, and cause no request."""

import json
import os
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import geopandas
import numpy as np
import shapely

from tests.readers.test_people import write_grid

INPUTS = Path(__file__).parent / "inputs"
READ_ALL = """
import json, sys
from concurrent.futures import ThreadPoolExecutor
import numpy as np, pyproj, minimax
from minimax.geo.crs import to_degrees
from minimax.readers.people.read import read_population
from minimax.readers.points.read import read_points
from minimax.readers.roles import ROLES

def read_all(table, grid, shapes):
    region = minimax.load_region("georgia")
    shift = to_degrees(pyproj.CRS(4267))
    def read():
        people = read_population(minimax.Source(grid), region)
        return [
            read_points(minimax.Source(table), region, ROLES["existing"]).coordinates.tolist(),
            np.average(people.coordinates, 0, people.people).tolist(),
            [str(note) for note in people.notes],
            minimax.load_region(shapes).from_map([0, 0]).tolist(),
            shift(np.array([[-84.0, 33.0]])).tolist(),
        ]
    with ThreadPoolExecutor(2) as pool:
        others = [pool.submit(read) for _ in range(2)]
        return [read(), *(other.result() for other in others)]
"""
#: Afterwards the user's own code still has the network, here and in a new thread.
CHILD = """
results = read_all(*sys.argv[1:])
with ThreadPoolExecutor(1) as pool:
    kept = pool.submit(pyproj.network.is_network_enabled).result()
print(json.dumps([results, kept and pyproj.network.is_network_enabled()]))
"""


def test_with_the_network_on_and_a_foreign_database(tmp_path):
    requests = []

    class Mock(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    with closing(sqlite3.connect(tmp_path / "proj.db")) as old:
        old.execute("create table metadata (key, value)")
    grid = write_grid(tmp_path / "a.tif", np.ones((2, 2), "uint8"), "EPSG:26717", 3e5, 3.6e6, 1e3)
    square = geopandas.GeoSeries([shapely.box(3e5, 3.6e6, 3.1e5, 3.61e6)], crs=26717)
    square.to_file(tmp_path / "a.shp")
    paths = [str(x) for x in (INPUTS / "epa_nad27.csv", grid, tmp_path / "a.shp")]
    with HTTPServer(("127.0.0.1", 0), Mock) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        settings = {
            "PROJ_NETWORK": "ON",
            "PROJ_NETWORK_ENDPOINT": f"http://127.0.0.1:{server.server_port}",
            "PROJ_USER_WRITABLE_DIRECTORY": str(tmp_path),
            "PROJ_LIB": str(tmp_path),
            "PROJ_DATA": str(tmp_path),
            "no_proxy": "127.0.0.1",
        }
        command = [sys.executable, "-c", READ_ALL + CHILD, *paths]
        child = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
        server.shutdown()
    assert child.returncode == 0, child.stderr
    here = {}
    exec(READ_ALL, here)
    assert json.loads(child.stdout) == [here["read_all"](*paths), True]
    assert requests == []
