"""The region that a name means: a bundled outline, all within reach of a town, or a shape."""

import difflib
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pyproj
import shapely

from minimax.atlas import gazetteer
from minimax.atlas.catalogue import entries, key_of, with_parents
from minimax.atlas.gazetteer import Grade, Mention, describe_place
from minimax.atlas.towns import town
from minimax.errors import InputError
from minimax.geo.crs import DEGREES
from minimax.geo.frames import Globe
from minimax.geo.mapping import unwrap_ring
from minimax.geo.rings import polygons_of
from minimax.model.boxes import KINDS, SHAPES, shape_region
from minimax.model.note import Note, Notes, without_kind
from minimax.model.note_kinds import RegionNote
from minimax.model.outlines import TooLarge, earth_region
from minimax.model.region import Region
from minimax.model.typed_numbers import length_in_km
from minimax.text import counted, listing, quote

#: The least and the most km round a town. Chosen.
AROUND_KM = 0.1, 3000
#: A town of more people is mentioned when an area has its name. Chosen.
LARGE_TOWN = 100_000
#: Another place of the same name is mentioned unless it is this many times smaller. Chosen.
RIVAL_RATIO = 10
#: Of a country too large for one map, parts this many degrees from the mainland go. Chosen.
OVERSEAS_DEGREES = 20
#: How many km a bundled outline may be out. Derived: a fifth of a millimetre at Natural Earth's
#: 1:10,000,000, and half of one at the counties' 1:500,000.
OUTLINE_ERROR, COUNTY_ERROR = 2.0, 0.25
#: An outline is coarse if that is over this share of the region's radius. Chosen.
COARSE_SHARE = 0.05

_SHAPE_NAMES = {
    key_of(name): key for key, label in SHAPES.items() for name in (label, label.split()[-1])
}


@lru_cache(maxsize=32)
def _outlined(row: int) -> Region:
    """The region of a row of the catalogue."""
    entry = entries()[row]
    notes: Notes = ()  # Repairs to bundled data are not the user's concern.
    try:
        region = earth_region(entry.label, entry.outlines, pyproj.CRS(DEGREES))
    except TooLarge:
        parts = polygons_of(entry.outlines)
        mainland = max(parts, key=lambda part: part.area)
        near = [part for part in parts if part.distance(mainland) < OVERSEAS_DEGREES]
        region = earth_region(entry.label, near, pyproj.CRS(DEGREES))
        notes = (Note(RegionNote.OVERSEAS_PARTS),)
    error = COUNTY_ERROR if entry.kind == "US county" else OUTLINE_ERROR
    if error > COARSE_SHARE * region.scale:
        notes += (Note(RegionNote.COARSE_OUTLINE, error=error),)
    return replace(region, notes=notes, key=entry.key)


def _around(text: str) -> Region:
    """The disc round a town, from text such as "atlanta:25"."""
    name, _, distance = text.rpartition(":")
    try:
        km = length_in_km(distance) or float(distance)
    except ValueError:
        name = name or text
        km = np.nan
    if not AROUND_KM[0] <= km <= AROUND_KM[1]:
        raise InputError(
            f"Give a town and a distance from {AROUND_KM[0]} to {AROUND_KM[1]:,} km, as in "
            "around:atlanta:25.",
            "region",
        )
    towns = gazetteer.towns_called(name)
    if not towns:
        near = [x for x in gazetteer.search(name, 20) if x.kind == "Town"]
        close = [f"{x.region.rpartition(':')[0]}:{km:g}" for x in near[:5]]
        hint = f"Did you mean {listing(close)}?" if close else "Try a larger town nearby."
        raise InputError(f"The atlas has no town called {quote(name)}. {hint}", "region", close)
    meant = towns[0]
    centre = np.array([meant.longitude, meant.latitude])
    ring = Globe(*centre).travel(centre, np.arange(0, 360, 0.5), km)
    disc = unwrap_ring(shapely.LinearRing(ring), meant.longitude)
    region = earth_region(f"{km:g} km around {meant.name}", [disc], pyproj.CRS(DEGREES))
    notes = []
    if rivals := [other for other in towns[1:4] if other.people >= meant.people / RIVAL_RATIO]:
        label = gazetteer.town_label(meant)
        others = [f"around:{gazetteer.town_key(other)}:{km:g}" for other in rivals]
        notes.append(Note(RegionNote.OTHER_MEANINGS, name=name, region=label, others=others))
    if region.sea_share:
        notes.append(Note(RegionNote.PARTLY_SEA, share=region.sea_share))
    return replace(region, notes=tuple(notes), key=f"around:{gazetteer.town_key(meant)}:{km:g}")


def _rivals(row: int, found: list[Mention]) -> list[int]:
    """Other places that someone who gave an area's name may well have meant."""
    meant = entries()[row]

    def is_rival(place: int) -> bool:
        around = with_parents(town(~place).home if place < 0 else place)
        if meant in around:
            return False
        if place < 0:
            return town(~place).people > max(meant.people, LARGE_TOWN)
        comparable = meant.kind == "US county" or around[0].people > meant.people / RIVAL_RATIO
        return around[0].kind == "Province" and comparable

    places = gazetteer.ranked(x for x in found if x.grade <= Grade.NAME)
    return list(filter(is_rival, places))


def _unknown(name: str) -> InputError:
    """The error for a name that is no region's, with the names that may have been meant."""
    places = gazetteer.search(name, 5)
    close = [place.region for place in places]
    if places and places[0].kind == "Town" and gazetteer.towns_called(name):
        first = places[0]
        message = (
            f"{first.name} is a town. Use {first.region} for all within {gazetteer.USUAL_KM} km of "
            f"it, or {first.inside} for the area that holds it."
        )
        return InputError(message, "region", [first.region, first.inside or "", *close[1:]])
    shapes = difflib.get_close_matches(key_of(name), _SHAPE_NAMES, 1, gazetteer.LEAST_SIMILARITY)
    close += [_SHAPE_NAMES[shape] for shape in shapes]
    hint = (
        f"Did you mean {listing(close, 5)}?" if close else "Try georgia, france, cube:2 or a file."
    )
    return InputError(
        f"There is no bundled region or file called '{name}'. {hint}", "region", close
    )


@lru_cache(maxsize=32)
def bundled(name: str) -> Region:
    """The region for a name such as "georgia", "around:atlanta:25" or "cube:3"."""
    kind, colon, rest = name.strip().lower().partition(":")
    if colon and kind in KINDS:
        return replace(shape_region(kind, rest), key=f"{kind}:{rest}")
    if colon and kind == "around":
        return _around(rest)
    key = key_of(name[: gazetteer.LONGEST_NAME])
    if key in _SHAPE_NAMES:
        return bundled(_SHAPE_NAMES[key])
    mentions = gazetteer.mentions(key) or gazetteer.addressed(key)
    found = [x for x in mentions if x.grade < Grade.PART]
    areas = [x for x in found if x.place >= 0]
    best = min((x.grade for x in areas), default=None)
    rows = gazetteer.ranked(x for x in areas if x.grade == best)
    if len(rows) > 1:
        towns = [x for x in found if x.place < 0 and town(~x.place).people > LARGE_TOWN]
        close = [describe_place(place).region for place in gazetteer.ranked(areas + towns)]
        message = f"'{name}' could be several places. Use one of {listing(close)}."
        raise InputError(message, "region", close)
    if not rows:
        raise _unknown(name)
    region = _outlined(rows[0])
    if rivals := _rivals(rows[0], found):
        others = [describe_place(place).region for place in rivals[:4]]
        note = Note(RegionNote.OTHER_MEANINGS, name=name.strip(), region=region.name, others=others)
        return replace(region, notes=(*region.notes, note))
    return region


def chosen(key: str) -> Region:
    """A region that was picked from a list or stored by its key, so that no doubt remains."""
    region = bundled(key)
    notes = without_kind(region.notes, RegionNote.OTHER_MEANINGS)
    return region if notes == region.notes else replace(region, notes=notes)


def shape_title(kind: str, size: int) -> str:
    return SHAPES.get(f"{kind}:{size}", f"{kind.title()}, {counted(size, 'dimension')}")


@lru_cache(maxsize=32)
def listed_region(key: str) -> Region:
    """Like `chosen`, but a shape has the title that a list gives it."""
    region = chosen(key)
    if region.outline is not None:
        return region
    return replace(region, name=shape_title(region.name.partition(":")[0], region.dimension))
