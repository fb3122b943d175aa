"""Layers of one file that hold the same people, such as wards and their centres."""

import math
from dataclasses import replace

import numpy as np
import shapely

from minimax.arrays import Flags, Floats
from minimax.errors import InputError
from minimax.model.note import Note, without_kind
from minimax.model.note_kinds import FileNote, PeopleNote
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.readers.formats.contents import Contents
from minimax.readers.points.from_source import read_rows
from minimax.readers.points.rows import Rows
from minimax.text import listing, quote

#: The column that holds each row's layer. No file's own column has a line break in its name.
LAYER = "\nlayer"
#: Two layers are on the same ground if this share of one's people are within the other. Chosen.
SAME_GROUND = 0.2
#: Their totals are the same if they differ by less than this share. Chosen.
SAME_TOTAL = 0.01


def rows_by_layer(contents: Contents, source: Source, region: Region) -> Rows:
    """Like `read_rows`, but the rows of several layers have a column `LAYER`."""
    if len(contents.layers) > 1 and source.layer is None:
        layers = [
            x._replace(columns=x.columns | {LAYER: [x.name] * len(x.shapes)})
            for x in contents.layers
        ]
        contents = Contents(contents.name, layers)
    return read_rows(contents, source, region)[0]


def _lies_on(first: Flags, second: Flags, xy: Floats, shapes: np.ndarray, people: Floats) -> bool:
    """Whether a fair share of the people of some rows are in the areas of others."""
    tree = shapely.STRtree(shapely.points(xy[first]))
    held = np.unique(tree.query(shapes[second], "contains")[1])
    return bool(people[first][held].sum() > SAME_GROUND * people[first].sum())


def _same_ground(
    first: Flags, second: Flags, xy: Floats, shapes: np.ndarray, people: Floats
) -> bool:
    if shapely.is_geometry(shapes[first | second]).any():
        return any(_lies_on(*two, xy, shapes, people) for two in ((first, second), (second, first)))
    # Points cover no ground, and villages may lie among towns. So their totals must agree too.
    hulls = [shapely.multipoints(xy[rows]).convex_hull for rows in (first, second)]
    totals = people[first].sum(), people[second].sum()
    return hulls[0].intersects(hulls[1]) and math.isclose(*totals, rel_tol=SAME_TOTAL)


def repeated_layers(
    rows: Rows, xy: Floats, shapes: np.ndarray, people: Floats
) -> tuple[Rows, Flags]:
    """The rows without `LAYER`, and which are of a layer whose people a finer one has too.

    `xy` and `shapes` are on the map. If layers overlap and their totals differ, the user is asked.
    """
    columns = dict(rows.table.columns)
    layers = np.array(columns.pop(LAYER, []))
    notes = rows.table.notes
    members = {str(name): layers == name for name in dict.fromkeys(layers)}
    outlined = shapely.is_geometry(shapes)
    repeated = np.zeros(len(people), bool)
    kept: list[str] = []
    for name in sorted(members, key=lambda x: (-members[x].sum(), -outlined[members[x]].sum())):
        own = members[name]
        rivals = [x for x in kept if _same_ground(own, members[x], xy, shapes, people)]
        if not rivals:
            kept.append(name)
            continue
        total, other = people[own].sum(), sum(people[members[x]].sum() for x in rivals)
        if not math.isclose(total, other, rel_tol=SAME_TOTAL):
            raise InputError(
                f"The layers {quote(name)} and {quote(rivals[0])} lie on the same ground, with "
                f"{total:,.0f} and {people[members[rivals[0]]].sum():,.0f} people, so together "
                f"they may count people twice. Choose one: {listing(list(members))}.",
                "layer",
                members,
            )
        repeated |= own
        note = Note(PeopleNote.LAYER_REPEATS, layer=name, others=rivals)
        notes = (*without_kind(notes, FileNote.LAYERS_TOGETHER), note)
    return rows._replace(table=replace(rows.table, columns=columns, notes=notes)), repeated
