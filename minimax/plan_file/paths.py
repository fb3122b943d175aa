"""The course of lines in a plan file."""

import numpy as np

from minimax.model.lines import Paths
from minimax.model.region import Region
from minimax.plan_file.formats import Content
from minimax.plan_file.packing import pack, unpack
from minimax.readers.limits import MAX_VERTICES
from minimax.readers.points.lines import check_paths

#: Derived: reprojecting lines at most doubles the vertices that a file may have.
MOST_VERTICES = 2 * MAX_VERTICES


def write_paths(paths: Paths) -> Content:
    x, y = paths.vertices.T
    return {"x": pack(x), "y": pack(y), "sizes": pack(paths.sizes), "rows": pack(paths.feature)}


def read_paths(content: Content, row_count: int, region: Region) -> Paths:
    x, y, sizes, rows = (unpack(content[key], MOST_VERTICES) for key in ("x", "y", "sizes", "rows"))
    if np.any((sizes < 1) | (sizes % 1 > 0)) or not sizes.sum() == len(x) == len(y):
        raise ValueError("the lines' sizes do not fit their vertices")
    if len(rows) != len(sizes) or not np.array_equal(np.unique(rows), np.arange(row_count)):
        raise ValueError("the lines do not fit their rows")
    path = np.repeat(np.arange(len(sizes)), sizes.astype(np.int64))
    paths = Paths(np.c_[x, y], path, rows.astype(np.int64))
    check_paths(paths, region)
    return paths
