"""The names beside the stations of a printed map. Import it only to draw: it loads matplotlib."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.patheffects import withStroke
from matplotlib.text import Annotation

from minimax.arrays import Floats
from minimax.text import printable

#: The size of a name, and its distance from the middle of its station, in points. Chosen.
SIZE, GAP = 7, 5
#: The sides of its station where a name may go, the best first.
SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])


def _overlap(box: Floats, others: Floats) -> float:
    sides = np.minimum(box[2:], others[:, 2:]) - np.maximum(box[:2], others[:, :2])
    return float(sides.clip(0).prod(axis=1).sum())


class StationNames(Artist):
    """The artist that moves each name to the side of its station where it hides least.

    It does so as the map is drawn, because only then are the sizes known.
    """

    def __init__(self, axes: Axes, marks: Floats) -> None:
        super().__init__()
        self._map, self._marks = axes, marks
        self._names: list[Annotation] = []
        self.set(zorder=2.3, in_layout=False)  # Before the towns' names, which give way to these.
        axes.add_artist(self)

    def add(self, name: str, at: Floats, colour: str) -> None:
        text = self._map.annotate(printable(name), tuple(at), (0, 0), textcoords="offset points")
        text.set(size=SIZE, color=colour, zorder=5, ha="center", va="center", in_layout=False)
        text.set(parse_math=False, path_effects=[withStroke(linewidth=1.8, foreground="white")])
        self._names.append(text)

    def draw(self, renderer: RendererBase) -> None:
        axes, point = self._map, np.asarray(renderer.points_to_pixels(1)).item()
        marks, frame = axes.transData.transform(self._marks), np.array([axes.bbox.extents])
        others = [x.get_window_extent(renderer).extents for x in axes.texts if x not in self._names]
        taken = np.vstack([np.hstack([marks - GAP * point, marks + GAP * point]), *others])
        for text in self._names:
            half = np.array(text.get_window_extent(renderer).size) / 2
            offsets = SIDES * (half + GAP * point)
            middles = axes.transData.transform(text.xy) + offsets
            boxes = np.hstack([middles - half, middles + half])
            # What lies beyond the frame counts as hidden.
            costs = [round(_overlap(box, taken) - _overlap(box, frame)) for box in boxes]
            best = int(np.argmin(costs))
            text.set_position(tuple(offsets[best] / point))
            taken = np.vstack([taken, boxes[best]])
