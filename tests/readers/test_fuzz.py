"""Damaged copies of the tests' samples give a result or an `InputError`, and never hang.

For a long run, set MINIMAX_FUZZ_ROUNDS to 50 or more. A test's name holds its seed, and a failure
leaves the damaged files in that test's temporary folder.
"""

import os
import random
import re
import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest

import minimax
from minimax import InputError
from minimax.plan_file.read import decode_plan
from minimax.readers.formats.hdf5 import leads_outside
from minimax.readers.inputs import read_brief
from tests.air.invented import readings_file, surface_file
from tests.air.surface_files import Grid
from tests.samples import every_format

ROUNDS = int(os.environ.get("MINIMAX_FUZZ_ROUNDS", "1"))
COPIES = 12
#: Seconds for a round, which takes well under one: only a bound on a hang.
DEADLINE = 120
INPUTS = Path(__file__).parent / "inputs"
PLANS = Path(__file__).parent.parent / "released" / "saved"
TOKEN = re.compile(rb'"[^"\n]*"|[-+.\w]+')
GROUP = re.compile(rb"\[(?:[^][]|\[[^][]*\])*\]|\{[^{}]*\}|\([^()]*\)|<(\w+)[^<>]*>[^<]*</\1>")
ODD_VALUES = [
    *b'0 -1 1e308 -1e999 1e-320 NaN inf null true [] {} [[]] "" "a" 181 -91 0.5 END !1'.split(),
    *(b"", b"9" * 30, b"9" * 5000, b"4294967296", b'"\\ud800"', b"9999-99-99", b"0001-01-01"),
    *("²".encode(), "٣".encode()),
]
ASCII_GRID = (
    b"ncols 3\nnrows 2\nxllcorner -0.8\nyllcorner 51.3\ncellsize 0.1\nNODATA_value -9999\n"
    b"100 200 -9999\n300 400 500\n"
)


def damaged(data, rng):
    """A copy with one fault: cut short, with a piece lost or doubled, or with another value."""
    at = rng.randrange(len(data) + 1)
    end = at + rng.choice([1, 2, 8, 50])
    tokens = list(TOKEN.finditer(data))
    fault = rng.randrange(12)
    if fault == 0:
        return data[:at]
    if fault == 1:
        return data[:at] + data[end:]
    if fault == 2:
        return data[:end] + data[at:]
    if fault == 3:
        lines = data.splitlines(keepends=True) or [b""]
        lines[rng.randrange(len(lines))] = rng.choice([b"", rng.choice(lines)])
        return b"".join(lines)
    if fault == 4 or not tokens:
        byte = rng.choice([*b'09e-.,;"\n[]{}<>()\0\xff', rng.randrange(256)])
        return data[:at] + bytes([byte]) + data[at + 1 :]
    # A whole list, object or element may give way, as well as a word or a number.
    groups = list(GROUP.finditer(data)) if fault > 8 else []
    start, end = rng.choice(groups or tokens).span()
    value = rng.choice(tokens)[0] if fault == 5 else rng.choice(ODD_VALUES)
    return data[:start] + value + data[end:]


def overwritten(data, rng):
    """A binary file with one number changed, so that the rest stays where it was."""
    at = rng.choice([at for at, byte in enumerate(data) if byte])
    value = rng.choice([b"\0", b"\1", b"\xff" * 8, rng.randbytes(1), rng.randbytes(2)])
    return data[:at] + value + data[at + len(value) :]


@cache
def region(name):
    return minimax.load_region(INPUTS / "vale.geojson" if name == "vale" else name)


def as_role(role, files, place="vale"):
    return getattr(read_brief(region(place), {role: files}), role)


def as_plan(files):
    (data,) = files.values()
    return decode_plan(data)


def as_hdf5(files):
    """The walker alone, because the library behind it is not ours. It refuses with a ValueError."""
    try:
        return leads_outside(files["a.nc"])
    except ValueError as error:
        raise InputError(str(error)) from None


def netcdf4():
    with tempfile.TemporaryDirectory() as folder:
        # So many variables make the group keep its links in a heap.
        grids = Grid(np.ones((1, 2, 2)), 0, 1, 0.5), Grid(np.ones((12, 2, 2)), 0, 1, 0.5)
        return [{"a.nc": grid.netcdf4(Path(folder))} for grid in grids]


def on_disk(*patterns, folder=INPUTS):
    paths = sorted(path for pattern in patterns for path in folder.glob(pattern))
    return [{path.name: path.read_bytes()} for path in paths]


def formats(*kinds):
    return [every_format()[kind] for kind in kinds]


as_region = minimax.load_region
as_stations = partial(as_role, "existing")
#: For each parser, how a file is read, and what makes its samples.
PARSERS = {
    "geojson": (
        as_region,
        lambda: formats("geojson", "geojson lines") + on_disk("closed*.geojson"),
    ),
    "geojson points": (as_stations, lambda: on_disk("schools_mixed.geojson")),
    "esri": (as_region, lambda: formats("esri")),
    "topojson": (as_region, lambda: formats("topojson") + on_disk("*.topojson")),
    "kml": (as_region, lambda: formats("kml")),
    "gpx": (as_stations, lambda: on_disk("*.gpx")),
    "wkt": (as_region, lambda: formats("wkt")),
    "poly": (as_region, lambda: formats("poly")),
    "mif": (as_region, lambda: formats("mif")),
    "tables": (as_stations, lambda: on_disk("*.csv", "*.txt")),
    "records": (as_stations, lambda: on_disk("*.json")),
    "people": (partial(as_role, "population"), lambda: on_disk("pop_*.csv", "pop_areas.geojson")),
    "ascii grid": (partial(as_role, "population"), lambda: [{"people.asc": ASCII_GRID}]),
    "readings": (
        partial(as_role, "readings", place="georgia"),
        lambda: [{"air.csv": readings_file(days=4)}],
    ),
    "surface": (
        partial(as_role, "pollution", place="georgia"),
        lambda: [{"pm25.csv": surface_file()}],
    ),
    "plan": (
        as_plan,
        lambda: on_disk("county.json", "every-input.json", "meeting.json", folder=PLANS),
    ),
    "hdf5": (as_hdf5, netcdf4),
}


@cache
def samples(parser):
    return PARSERS[parser][1]()


@pytest.mark.timeout(DEADLINE)
@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize("parser", PARSERS)
def test_a_damaged_file_gives_a_result_or_a_message(parser, seed, tmp_path):
    rng = random.Random(f"{parser} {seed}")
    read = PARSERS[parser][0]
    damage = overwritten if parser == "hdf5" else damaged
    for _ in range(COPIES):
        files = dict(rng.choice(samples(parser)))
        for _ in range(rng.choice([1, 1, 1, 2, 3])):
            name = rng.choice(sorted(files))
            files[name] = damage(files[name], rng)
        for name, data in files.items():
            (tmp_path / name).write_bytes(data)
        try:
            assert read(files) is not None
        except InputError as error:
            assert error.message.strip()
