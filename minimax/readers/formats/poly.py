"""OpenStreetMap's polygon filter format: a name, and then rings in degrees, each up to an END."""

import re

import numpy as np
import shapely

from minimax.geo.crs import DEGREES, stated_crs
from minimax.geo.rings import polygon_of, usable_rings, valid
from minimax.readers.formats.layer import Builder, Layer
from minimax.readers.limits import check_vertices

#: What programs write in place of a name.
_NO_NAME = "", "polygon", "none", "poly"
_PAIR = re.compile(r"[-+.\d][-+.\dEe]*\s+[-+.\d][-+.\dEe]*")


def is_poly(head: str, tail: bytes) -> bool:
    """Whether a text starts with a ring's name and a position, and has the END of a ring."""
    lines = [line.strip() for line in head.splitlines() if line.strip()][:3]
    ends = re.search(rb"[\r\n]\s*END\s*$", tail.replace(b"\0", b""), re.IGNORECASE)
    return bool(ends) and any(_PAIR.fullmatch(line) for line in lines[1:])


def _sections(lines: list[str]) -> list[tuple[str, list[list[str]]]]:
    """The name and the positions of each ring."""
    sections: list[tuple[str, list[list[str]]]] = []
    remaining = iter(filter(None, lines))
    for title in remaining:
        if title.upper() == "END":
            if any(remaining):
                raise ValueError("it goes on after its last END")
            return sections
        positions = []
        for line in remaining:
            if line.upper() == "END":
                break
            if not _PAIR.fullmatch(line):
                raise ValueError(f"'{line[:40]}' is not a longitude and a latitude")
            positions.append(line.split())
        sections.append((title, positions))
    raise ValueError("it is cut short, before its last END")


def _less_holes(
    shells: list[shapely.Polygon], holes: list[shapely.Polygon]
) -> list[shapely.Geometry]:
    """A hole is cut from the smallest ring round it, or else from all that it meets."""
    whole = np.array([valid(shell) for shell in shells], object)
    tree = shapely.STRtree(whole)
    cuts: dict[int, list[shapely.Geometry]] = {}
    for hole in map(valid, holes):
        around = tree.query(hole, "covered_by")
        if len(around):
            owners = [around[shapely.area(whole[around]).argmin()]]
        else:
            owners = list(tree.query(hole, "intersects"))
        for index in owners:
            cuts.setdefault(index, []).append(hole)
    return [
        whole[index] - shapely.union_all(cuts[index]) if index in cuts else shell
        for index, shell in enumerate(shells)
    ]


def read_poly(name: str, text: str) -> Layer:
    lines = [line.strip() for line in text.rstrip("\0\x1a").splitlines()]
    check_vertices(len(lines) - lines.count(""))
    # The name may be blank or missing, and then a position comes second.
    filled = [line for line in lines if line]
    is_named = len(filled) < 2 or not _PAIR.fullmatch(filled[1])
    title = filled.pop(0) if filled and is_named else ""
    builder = Builder()
    shells: list[shapely.Polygon] = []
    holes: list[shapely.Polygon] = []
    for section, positions in _sections(filled):
        # The format lets a ring stay open, so that needs no note.
        ring = polygon_of(usable_rings([builder.points(positions)]))
        (holes if section.startswith("!") else shells).append(ring)
    area = shapely.GeometryCollection(_less_holes(shells, holes))
    attributes = {"name": name if title.lower() in _NO_NAME else title}
    return builder.layer(name, [(area, attributes)], stated_crs(DEGREES))
