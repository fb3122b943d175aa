"""How likely it is that a planner's data lie at a place, or are in a system, as powers of ten."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from minimax.arrays import Floats, Ints
from minimax.atlas import gazetteer
from minimax.atlas.bundle import KM_PER_DEGREE, Window
from minimax.atlas.catalogue import entries, key_of
from minimax.atlas.towns import town, towns_in
from minimax.geo.frames import unit_vectors
from minimax.readers.guessing.systems import System

#: A town's people are spread over half the data's radius, but within these km. Chosen.
LEAST_SPREAD, MOST_SPREAD = 4, 60
#: The people to a km² where there is no town. Chosen.
COUNTRYSIDE = 0.1
#: What it adds that a title names the place or the system, and that a cell names the place. Chosen.
IN_TITLE, IN_CELL = 3.0, 1.5
#: Data may lie this many km from a place that they name, beside their own radius. Chosen.
NAMED_KM = 20
#: The most cells that are looked up, places for one name, and words in a name. Chosen.
MOST_CELLS, MOST_NAMESAKES, MOST_WORDS = 24, 8, 3


class Clues(NamedTuple):
    """Text that may name the data's place or system."""

    #: The names of the file and its layers.
    titles: Sequence[str] = ()
    cells: Sequence[str] = ()

    @classmethod
    def of(cls, titles: Iterable[str], columns: Mapping[str, Sequence[str]]) -> "Clues":
        first = (cell for row in zip(*columns.values(), strict=False) for cell in row)
        words = (x for x in islice(first, 50 * MOST_CELLS) if re.match(r"[^\W\d]{4}", x))
        return cls(list(dict.fromkeys(titles)), list(dict.fromkeys(words))[:MOST_CELLS])


@cache
def _towns() -> tuple[KDTree, Ints]:
    towns = towns_in(Window(-180, -90, 180, 90))
    return KDTree(unit_vectors(towns.coordinates), balanced_tree=False), towns.people


def for_people(centres: Floats, radii: Floats) -> Floats:
    """The density of people round each place: most data are about where people live."""
    tree, people = _towns()
    spreads = np.clip(radii / 2, LEAST_SPREAD, MOST_SPREAD)
    densities = []
    for point, spread in zip(unit_vectors(centres), spreads, strict=True):
        angle = np.radians(spread / KM_PER_DEGREE)
        near = np.array(tree.query_ball_point(point, 4 * angle), int)
        squares = np.square(tree.data[near] - point).sum(axis=1) / angle**2
        densities.append(people[near] @ np.exp(-squares / 2) / (2 * np.pi * spread**2))
    return np.log10(np.array(densities) + COUNTRYSIDE)


def _words(title: str) -> list[str]:
    """Such as "new", "york", "utm" and "18" for NewYork_utm18."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)|(?<=\d)(?=\D)", " ", title[:200])
    return key_of(spaced).split("-")


def _phrases(title: str) -> set[str]:
    words = _words(title)
    runs = (words[at : at + k] for at in range(len(words)) for k in range(1, MOST_WORDS + 1))
    return {phrase for run in runs if len(phrase := "-".join(run)) > 3}


def _bounds_of(place: int) -> Sequence[float]:
    if place < 0:
        return town(~place)[2:4] * 2
    return shapely.total_bounds(entries()[place].outlines)


def _named(key: str, centres: Floats, radii: Floats) -> Floats:
    """1 for each of the centres that is at a place of this name, and otherwise 0."""
    found = np.zeros(len(centres))
    whole = [x for x in gazetteer.mentions(key) if x.grade < gazetteer.Grade.PART]
    for place in gazetteer.ranked(whole)[:MOST_NAMESAKES]:
        west, south, east, north = _bounds_of(place)
        away = centres - centres.clip([west, south], [east, north])
        km = KM_PER_DEGREE * np.hypot(away[:, 0] * np.cos(np.radians(centres[:, 1])), away[:, 1])
        found[km <= NAMED_KM + radii] = 1
    return found


def for_names(clues: Clues, centres: Floats, radii: Floats) -> Floats:
    """What it adds that each place is one that the titles or the cells name."""
    total = np.zeros(len(centres))
    in_titles = {phrase for title in clues.titles[:MOST_CELLS] for phrase in _phrases(title)}
    in_cells = {key_of(cell[: gazetteer.LONGEST_NAME]) for cell in clues.cells}
    for keys, weight in (in_titles, IN_TITLE), (in_cells, IN_CELL):
        # Any one word may be a place by chance, but hardly two in the same spot.
        total += weight * np.minimum(sum(_named(key, centres, radii) for key in keys), 2)
    return total


def for_systems(clues: Clues, tried: Sequence[System]) -> Floats:
    """How common each system is, and whether a title has its code or its UTM zone."""
    text = "-".join(word for title in clues.titles[:MOST_CELLS] for word in _words(title))
    # A number such as 2020 is a year, unless it is called a code.
    codes = re.findall(r"(?:epsg-|\b(?!(?:19|20)\d\d\b))(\d{4,6})\b", text)
    marks = [f"-epsg-{code}-" for code in codes]
    for zone in re.findall(r"\butm-(?:zone-|z-)?(\d\d?)\b", text):
        marks += [f"-utm-zone-{int(zone)}{side}-" for side in "ns"]
    return np.array([x.commonness + IN_TITLE * any(m in x.words for m in marks) for x in tried])
