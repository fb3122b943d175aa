"""The base map of a printed figure. Import it only when one is drawn: it loads matplotlib."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.text import Text

from minimax.arrays import Floats
from minimax.atlas.bundle import CREDIT
from minimax.plots import style
from minimax.plots.arrays.base_map import (
    Extent,
    Projection,
    TownLabel,
    base_map_layers,
    town_labels,
)

#: The base map has the detail of a screen with this many pixels along its longer side.
PIXELS = 1000
NAME_SIZE = 6.5  # points


def _fill(axes: Axes, run: Floats, **look: object) -> None:
    rings = np.split(run, np.flatnonzero(np.isnan(run[:, 0])))
    paths = [Path(ring[~np.isnan(ring[:, 0])]) for ring in rings if len(ring) > 3]
    if paths:
        # Unlike add_patch, this does not walk every vertex to find the limits.
        axes.add_artist(PathPatch(Path.make_compound_path(*paths), **look))  # type: ignore[arg-type]


class TownNames(Artist):
    """The artist that writes towns' names on a map.

    It chooses them as it is drawn, because only then are the map's size and other labels known.
    """

    def __init__(self, axes: Axes, projection: Projection) -> None:
        super().__init__()
        self._map = axes
        self._projection = projection
        self.labels: Sequence[TownLabel] = ()
        self.set(zorder=2.4, in_layout=False)

    def _taken(self, renderer: RendererBase, point: float) -> Floats:
        """The map's other texts and its stations, in its own coordinates."""
        axes = self._map
        to_map = axes.transData.inverted()
        boxes = [to_map.transform(text.get_window_extent(renderer)).ravel() for text in axes.texts]
        for line in axes.lines:
            if line.get_zorder() >= 4:
                xy = np.asarray(line.get_xydata())
                half = point * line.get_markersize() / 2
                boxes += list(np.hstack([xy - half, xy + half]))
        return np.array(boxes)

    def draw(self, renderer: RendererBase) -> None:
        axes = self._map
        (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
        point = (east - west) / axes.bbox.width * np.asarray(renderer.points_to_pixels(1)).item()
        view = Extent(west, south, east, north, point)
        self.labels = town_labels(self._projection, view, NAME_SIZE, self._taken(renderer, point))
        x, y = [label.x for label in self.labels], [label.y for label in self.labels]
        parts: list[Artist] = [Line2D(x, y, ls="", marker="o", ms=1.8, color=style.TOWN, mew=0)]
        for label in self.labels:
            name = Text(label.x + label.across * point, label.y + label.up * point, label.name)
            name.set(size=label.size, color=style.TOWN, parse_math=False, va="center_baseline")
            name.set_horizontalalignment(label.align)
            name.set_path_effects([withStroke(linewidth=1.5, foreground="#ffffffc0")])
            parts.append(name)
        for part in parts:
            part.set(figure=axes.figure, transform=axes.transData)
            part.draw(renderer)


def draw_base_map(axes: Axes, projection: Projection) -> None:
    """Draw the base map: sea and land under the region's fill, and all else over it."""
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    view = Extent(west, south, east, north, max(east - west, north - south) / PIXELS)
    layers = base_map_layers(projection, view.widened(0.1))
    axes.set_facecolor(style.SEA)
    _fill(axes, layers.land, color=style.LAND, lw=0.4, zorder=-1)
    _fill(axes, layers.lakes, fc=style.SEA, ec=style.RIVER, lw=0.3, zorder=1.1)
    for run, colour, width, order in (
        (layers.districts, style.DISTRICT, 0.3, 1),
        (layers.rivers, style.RIVER, 0.5, 1.05),
        (layers.borders, style.BORDER, 0.7, 1.2),
    ):
        axes.add_artist(Line2D(*run.T, color=colour, lw=width, zorder=order))
    axes.add_artist(TownNames(axes, projection))
    credit = axes.text(0.995, 0.004, CREDIT, transform=axes.transAxes, ha="right", va="bottom")
    credit.set(size=5, color=style.MUTED, zorder=7, in_layout=False)
