"""Tell densities from counts by what they are called, and measure the ground that they are for."""

import re
from typing import NamedTuple

import numpy as np
import pyproj
import shapely
from scipy.spatial import KDTree

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.crs import Transform, from_degrees
from minimax.model.note import Note
from minimax.model.note_kinds import PeopleNote
from minimax.model.region import Region
from minimax.readers.air.surface_points import grid_steps
from minimax.readers.formats.files import stem
from minimax.readers.tables.coordinates import spaced_words


class AreaUnit(NamedTuple):
    name: str
    km2: float
    #: How it is written, as the `words` of a name with a space between them.
    pattern: str


KM2 = AreaUnit(
    "km²",
    1.0,
    r"(?<!\b1 )(km|км|kilomet\w+) (2|sq|q|кв|carres?|cuadrados?|quadrados?|quadrat\w+)"
    r"|(sq|square|кв|vierkante) ?(km|км|kilomet\w+)|p?sqkm|km[qc]|qkm|quadratkilometer"
    r"|(per|pro|je|por|par) km|\w*平方(公里|千米)\w*",
)
UNITS = (
    KM2,
    AreaUnit("hectare", 0.01, r"(?<!\b1 )ha|hectar\w+|hektar\w*|ettar[oi]|pph|га|\w*公顷\w*"),
    AreaUnit("square mile", 2.589988110336, r"p?(sq|square) ?mi(les?)?|mi(les?)? 2|ppsm"),
    AreaUnit("acre", 0.0040468564224, r"acres?"),
    AreaUnit("m²", 1e-6, r"(per|pro|je|por|par) (m 2|sq ?m|square met\w+)"),
)
_DENSITY = re.compile(
    r"\b((pop\w*|bev\w*|einwohner|befolk\w*|ew|inw\w*)?"
    r"(dens|density|densities|densite|densidade?|densita|dichte|dichth(eid)?|tathet|tetthet)"
    r"|pop ?den|gestosc|hustota|плотность|\w*密度\w*|\w*밀도)\b"
)
#: Words that may stand before a unit and make it a density, besides those for people.
_PER = re.compile(r"\b(per|pro|je|por|par|na|на|pph|ppsm|psq\w+)\b|每")
_PEOPLE = re.compile(
    r"\b(\w*pop\w*|pob\w*|people|pers\w*|resid\w+|inh\w*|h?ab|h?abit\w+|ew|einw\w*|inw\w*|чел\w*)\b|人"
)
_COUNTS = re.compile(r"\b(counts?|ppp|per (grid )?(cell|pixel))\b")
#: The cells of a turned or projected grid are measured at this many points at most. Chosen.
MOST_MEASURED = 100_000
#: Rounding may put a grid's row or column off its place by this share of a step. Chosen.
OFF_GRID = 0.25


class Density(NamedTuple):
    """That some values are people for each `unit` of ground, and the note that says so."""

    unit: AreaUnit
    note: Note


def _unit_in(text: str) -> AreaUnit | None:
    return next((x for x in UNITS if re.search(rf"\b({x.pattern})\b", spaced_words(text))), None)


def says_count(label: str) -> bool:
    """Whether a grid's label says that it has the people in each cell."""
    return bool(_COUNTS.search(spaced_words(label))) and not (
        _PER.search(spaced_words(label)) and _unit_in(label)
    )


def says_density(label: str) -> bool:
    """Whether a column's or a band's label is that of a density, of people or of anything else."""
    spaced = spaced_words(label)
    divides = "/" in label or _PER.search(spaced) or _PEOPLE.search(spaced)
    return bool(_DENSITY.search(spaced) or (divides and _unit_in(label)))


def names_density_of_people(label: str) -> bool:
    """Whether it is a density of people, or of nothing that it names."""
    rest = spaced_words(label)
    if _PEOPLE.search(rest):
        return says_density(label)
    for pattern in *(rf"\b({x.pattern})\b" for x in UNITS), _DENSITY.pattern, _PER.pattern, r"\d":
        rest = re.sub(pattern, "", rest)
    return says_density(label) and not rest.strip()


def file_says_density(name: str) -> bool:
    """A bare unit in a file's name is the size of its cells. WorldPop's densities have "pd"."""
    spaced = spaced_words(stem(name))
    if says_count(stem(name)):
        return False
    per_unit = _PER.search(spaced) and _unit_in(stem(name))
    return bool(per_unit or _DENSITY.search(spaced) or re.match(r"[a-z]{3} pd \d{4}\b", spaced))


def density_of(
    given: bool | None, labels: list[str], file: str, region: Region, notes: list[Note]
) -> Density | None:
    """What makes some values densities: the user, their own labels, or else their file's name.

    `given` is None if the user has not said. `file` is blank if its name is not to decide.
    """
    said = [label for label in labels if says_density(label)]
    if not said and file_says_density(file):
        said = [stem(file)]
    if not (said if given is None else given):
        notes += [Note(PeopleNote.DENSITY_OVERRULED, label=label) for label in said[:1]]
        return None
    if not region.on_earth:
        message = f"Densities need a region on Earth, which {region.name} is not. Give counts."
        raise InputError(message)
    for label in said:
        if unit := _unit_in(label):
            return Density(unit, Note(PeopleNote.DENSITY_STATED, label=label, unit=unit.name))
    if given:
        return Density(KM2, Note(PeopleNote.DENSITY_GIVEN))
    return Density(KM2, Note(PeopleNote.DENSITY_ASSUMED, label=said[0]))


def equal_area(region: Region) -> Transform:
    """From degrees to km on a map that is centred on the region and keeps every area true."""
    longitude, latitude = region.from_map([0, 0])[0]
    centre = {"lon_0": longitude, "lat_0": latitude}
    return from_degrees(pyproj.CRS(proj="laea", datum="WGS84", units="km", **centre))


def spanned(first: Floats, second: Floats) -> Floats:
    """The area of the parallelogram of each two vectors; 0 where they are off the map."""
    with np.errstate(invalid="ignore"):
        areas = np.abs(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0])
    return np.where(np.isfinite(areas), areas, 0.0)


def _even_step(values: Floats) -> float | None:
    """The step between the rows, or the columns, of a grid. A few may be missing."""
    gaps = np.diff(np.unique(values.round(7)))
    if not len(gaps):
        return None
    steps = gaps / np.median(gaps)
    single = np.abs(steps - 1) < OFF_GRID
    if single.mean() <= 0.5 or steps.min() < 1 - OFF_GRID or 2 * len(gaps) >= len(values):
        return None
    return float(gaps[single].mean())


def _cell_areas(lonlat: Floats, region: Region) -> Floats | None:
    """The km² of the cell round each point of a grid; None if the points are not on one."""
    project = equal_area(region)
    across, up = _even_step(lonlat[:, 0]), _even_step(lonlat[:, 1])
    if across and up:
        halves = np.diag([across, up]) / 2
        return spanned(*(project(lonlat + half) - project(lonlat - half) for half in halves))
    xy = np.nan_to_num(project(lonlat), posinf=0, neginf=0)
    places = np.unique(xy, axis=0)
    tree = KDTree(places[np.argsort(np.hypot(*places.T))[:MOST_MEASURED]])
    steps = grid_steps(tree) if tree.n > 3 else None
    return None if steps is None else spanned(steps[:, 0], steps[:, 1])[tree.query(xy)[1]]


def ground_of(lonlat: Floats, outlines: np.ndarray, region: Region) -> Floats | None:
    """The km² that each row stands for: its outline, or its cell. None for scattered points."""
    outlined = shapely.is_geometry(outlines)
    if not outlined.any():
        return _cell_areas(lonlat, region)
    if not outlined.all():
        return None
    with np.errstate(invalid="ignore"):
        shapes = shapely.transform(outlines, equal_area(region))
        shapes[~np.isfinite(shapely.length(shapes))] = None
        broken = shapely.is_geometry(shapes) & ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure")
    return np.nan_to_num(shapely.area(shapes))


def no_ground() -> InputError:
    return InputError(
        "The values are densities, but they are at points that form no grid, so the ground that "
        "each is for is unknown. Give areas or a grid, or numbers of people."
    )
