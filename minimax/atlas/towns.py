"""The towns of GeoNames with 500 people or more, and the seats of local governments."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from minimax.arrays import Floats, Ints
from minimax.atlas.bundle import Window, read_arrays, unpack_integers, unpack_texts

#: Towns to a chunk of the file.
TOWNS_IN_CHUNK = 2048
#: Steps of their stored coordinates to a degree.
STEPS_IN_DEGREE = 10_000


class Town(NamedTuple):
    """One town of the atlas. `number` is its position in the file of towns."""

    number: int
    name: str
    longitude: float
    latitude: float
    people: int
    #: The row, in the catalogue, of the county or province that holds it.
    home: int


class Towns(NamedTuple):
    """Many towns, without their names. `town` gives the rest of any one."""

    numbers: Ints
    coordinates: Floats
    people: Ints

    def subset(self, rows: np.ndarray) -> "Towns":
        return Towns(self.numbers[rows], self.coordinates[rows], self.people[rows])


@cache
def _bounds() -> Floats:
    return read_arrays("towns", "bounds")[0]


@cache
def _figures(chunk: int) -> tuple[Floats, Ints, Ints]:
    figures = unpack_integers(read_arrays("towns", f"{chunk}.figures")[0])
    return figures[:2].cumsum(axis=1).T / STEPS_IN_DEGREE, *figures[2:].astype(np.int32)


@lru_cache(maxsize=48)
def _names(chunk: int) -> list[str]:
    return unpack_texts(read_arrays("towns", f"{chunk}.names")[0])


def town(number: int) -> Town:
    chunk, row = divmod(int(number), TOWNS_IN_CHUNK)
    coordinates, people, homes = _figures(chunk)
    longitude, latitude = coordinates[row].tolist()
    name = _names(chunk)[row]
    return Town(int(number), name, longitude, latitude, int(people[row]), int(homes[row]))


def towns_in(window: Window) -> Towns:
    """The towns in a window, the largest first."""
    chunks = np.flatnonzero(window.meets(_bounds())).tolist() or [0]
    coordinates = np.vstack([_figures(chunk)[0] for chunk in chunks])
    people = np.concatenate([_figures(chunk)[1] for chunk in chunks])
    numbers = np.concatenate(
        [chunk * TOWNS_IN_CHUNK + np.arange(len(_figures(chunk)[1])) for chunk in chunks]
    )
    rows = np.flatnonzero(window.meets(np.hstack([coordinates, coordinates])))
    rows = rows[np.argsort(-people[rows], kind="stable")]
    return Towns(numbers, coordinates, people).subset(rows)
