"""What the region box finds."""

import re
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from minimax.atlas import gazetteer
from minimax.atlas.catalogue import entries, key_of
from minimax.atlas.towns import Town, town
from minimax.model.boxes import KINDS, MAX_DIMENSION, SHAPES
from minimax.model.units import MILES
from minimax.readers.areas.named_regions import shape_title

PLACES_SHOWN = 15
#: The radii, in km, of the circles that a town offers besides the one that was asked for.
USUAL_RADII = 10, 25, 50
#: A key that begins so asks for a drawing, at the region that the rest of it names.
DRAW_AT = "draw:"
#: And one that begins so lists what a town offers.
TOWN = "town:"


class Match(NamedTuple):
    """One row of the region box's list: a region, or a town that offers several."""

    key: str
    label: str
    detail: str
    #: If there is one, picking the match runs this search, which lists what it offers.
    then: str = ""

    @property
    def choice(self) -> str:
        """What a click on it sends. Its row would not do: the list may have changed since."""
        return self.then or self.key


class Found(NamedTuple):
    """The answer to what was typed: the matches, and a line to show above them."""

    matches: list[Match]
    remark: str = ""


def _shape(kind: str, size: int) -> Match:
    return Match(f"{kind}:{size}", shape_title(kind, size), f"{kind}:{size}")


_SHAPES = [Match(key, label, "Shape") for key, label in SHAPES.items()]
_SHAPES += [_shape(kind, size) for kind in KINDS for size in (3, 8)]


def _find_shape(text: str) -> Found | None:
    """The answer to "cube", "cube:8" or "Cube, 8 dimensions"; None for any other text."""
    asked = re.fullmatch(rf"({'|'.join(KINDS)})-?([0-9]*)(?:-?d[a-z]*)?", key_of(text))
    if asked is None:
        return None
    kind, size = asked.groups()
    if not size:
        return Found([_shape(kind, p) for p in range(2, MAX_DIMENSION + 1)])
    if 1 <= int(size) <= MAX_DIMENSION:
        return Found([_shape(kind, int(size))])
    return Found([], f"A {kind} can have 1 to {MAX_DIMENSION} dimensions, as in {kind}:8.")


def _match(place: int, km: float = gazetteer.USUAL_KM) -> Match:
    """`place` is a row of the catalogue, or if it is negative, `~number` of a town."""
    if place >= 0:
        entry = entries()[place]
        return Match(entry.key, entry.label, entry.kind)
    found = town(~place)
    people = f"Town of {found.people:,}" if found.people else "Town"
    return Match("", gazetteer.town_label(found), people, then=f"{TOWN}{found.number}:{km:g}")


def _town_offers(found: Town, km: float) -> Found:
    key, home = f"around:{gazetteer.town_key(found)}", entries()[found.home]
    state = entries()[home.parent]
    if state.layer == home.layer:  # The District of Columbia.
        home = state
    matches = [
        Match(f"{key}:{reach:g}", f"Within {reach:g} km of {found.name}", "")
        for reach in dict.fromkeys([km, *USUAL_RADII])
    ]
    matches.append(Match(home.key, home.label, f"It holds {found.name}"))
    matches.append(Match(f"{DRAW_AT}{key}:{km:g}", f"Draw a region at {found.name}", ""))
    return Found(matches, f"For another distance, type “{found.name} 40 km”.")


@cache
def _first_offers() -> list[Match]:
    rows = [row for row, entry in enumerate(entries()) if entry.kind in ("US state", "Country")]
    rows.sort(key=lambda row: (entries()[row].kind == "Country", entries()[row].label))
    return [*map(_match, rows), *_SHAPES]


def find_region(text: str) -> Found:
    if not key_of(text):
        return Found(_first_offers(), "Type a town, county, state, province or country, or cube:8.")
    if shapes := _find_shape(text):
        return shapes
    if picked := re.fullmatch(rf"{TOWN}([0-9]{{1,6}}):([0-9]+\.?[0-9]*)", text):
        with suppress(LookupError):
            return _town_offers(town(int(picked[1])), float(picked[2]))
    reach = re.fullmatch(
        r"(?:around:)?(.+?)[\s,:]+([0-9]+\.?[0-9]*) *(km?|mi[a-z]*)?", text.strip()
    )
    if reach:
        name, distance, unit = reach.groups("")
        if towns := gazetteer.towns_called(name):
            km = float(distance) / MILES.factor if unit.startswith("m") else float(distance)
            return _town_offers(towns[0], round(km, 3))
    named = [match for match in _SHAPES if f"-{key_of(text)}" in f"-{key_of(match.label)}"]
    matches = [*map(_match, gazetteer.matching(text, PLACES_SHOWN))]
    if key_of(text) in {key_of(match.label.split()[-1]) for match in named}:
        return Found(named + matches)
    if matches or named:
        return Found(matches + named)
    if close := gazetteer.resembling(text, PLACES_SHOWN):
        return Found([*map(_match, close)], "No place has that name. Did you mean:")
    return Found([], "No place has that name. You can draw the region, or load a file.")
