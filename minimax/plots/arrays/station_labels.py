"""Where each station's label goes on a live map, so that no two overlap."""

from collections.abc import Sequence

import numpy as np

from minimax.arrays import Floats
from minimax.plots.arrays.base_map import label_boxes, station_boxes, touches

#: The corners of its station where a label may go, as right and up, the best first.
CORNERS = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])


def placed_labels(
    xy: Floats, labels: Sequence[str], size: float, pixel: float, captions: Floats
) -> tuple[list[str], Floats]:
    """The labels that have room, and the corner of each. `size` is the font's in pixels.

    A name that would lie on another label, or on the boxes of `captions`, is left out; but a
    number never is. Marks are avoided where that can be done.
    """
    written, corners = list(labels), np.tile(CORNERS[0], (len(labels), 1))
    marks = station_boxes(xy, [""] * len(xy), size, pixel)
    taken = captions
    rows = [row for row, label in enumerate(labels) if label]
    for row in sorted(rows, key=lambda row: not labels[row].isdecimal()):
        boxes = label_boxes(xy[[row] * len(CORNERS)], [labels[row]], size, pixel, CORNERS)
        others = np.delete(marks, row, axis=0)
        costs = [(touches(taken, box), touches(others, box)) for box in boxes]
        best = costs.index(min(costs))
        if costs[best][0] and not labels[row].isdecimal():
            written[row] = ""
        else:
            corners[row], taken = CORNERS[best], np.vstack([taken, boxes[best]])
    return written, corners
