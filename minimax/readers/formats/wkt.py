"""Well-known text: one geometry after another, with or without an SRID."""

import re

import numpy as np
import shapely

from minimax.geo.crs import stated_crs
from minimax.readers.formats.layer import UNCLOSED, Builder, Layer
from minimax.readers.limits import check_nesting, check_vertices

START = re.compile(
    r"\s*\"?(SRID=\d+;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON)|LINEARRING|GEOMETRYCOLLECTION)"
    r"\s*(Z|M|ZM)?\s*\(",
    re.IGNORECASE,
)


def read_wkt(name: str, text: str) -> Layer:
    check_vertices(text.count(","))
    srid = re.search(r"SRID=(\d+);", text, re.IGNORECASE)
    text = re.sub(r'(?i)SRID=\d+;|"', "", text)
    codes = np.frombuffer(text.encode("ascii"), np.uint8)
    brackets = np.flatnonzero((codes == ord("(")) | (codes == ord(")")))
    depths = np.cumsum(np.where(codes[brackets] == ord("("), 1, -1))
    check_nesting(depths.max())
    if depths[-1]:
        raise ValueError("its brackets do not match")
    ends = brackets[depths == 0] + 1
    builder = Builder()
    shapes = []
    for start, end in zip([0, *ends], ends, strict=False):
        item = text[start:end].lstrip(",; \t\r\n")
        shape = shapely.from_wkt(item, on_invalid="ignore")
        if shape is None:
            shape = shapely.from_wkt(item, on_invalid="fix") or shapely.from_wkt(item)
            builder.notes.add(UNCLOSED)
        shapes.append(shape)
    crs = stated_crs(srid[1] if srid else None)
    return builder.layer(name, [(shape, {}) for shape in shapes], crs)
