"""Replays as a GIF for slides. It loads matplotlib, so import it only when one is wanted."""

import io
import math
import textwrap
from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from PIL import Image

from minimax.arrays import Floats
from minimax.model.points import Population
from minimax.model.units import Unit
from minimax.plots import style
from minimax.plots.arrays import map_arrays
from minimax.plots.arrays.axis_pair import axis_names
from minimax.plots.print.comparisons import grid_columns
from minimax.plots.print.fonts import fit_fonts
from minimax.plots.print.station_map import draw_ground
from minimax.plots.replay.convergence import curves_of, heights_at
from minimax.plots.replay.scenes import Replay, Scene, leader_of
from minimax.text import printable

#: 960 by 540 pixels, which is the shape of a slide.
INCHES, DPI = (9.6, 5.4), 100
#: The share of the width that the maps have, with one map and with several.
MAP_SHARE, MAPS_SHARE = 0.56, 0.66
#: The letters of a caption that fit across the whole width.
LETTERS_ACROSS = 128
#: The last picture stays for this long, before the animation begins again. Chosen.
LAST_SECONDS = 3
#: The colours are chosen from this many of the pictures.
PALETTE_PICTURES = 4


def _with_gaps(starts: Floats, ends: Floats) -> Floats:
    """Segments as one line that is broken by NaN."""
    starts, ends = starts.reshape(-1, 2), ends.reshape(-1, 2)
    return np.stack([starts, ends, np.full_like(starts, np.nan)], axis=1).reshape(-1, 2)


class _Map:
    """One replay's map, and the `artists` that change from step to step."""

    def __init__(self, axes: Axes, replay: Replay, unit: Unit, people: Population | None) -> None:
        self.axes, self.replay = axes, replay
        design = replay.design
        if design.region.outline is None:
            outline = shapely.get_coordinates(replay.canvas.outline)
            axes.fill(*outline.T, fc=style.REGION, ec=style.INK, lw=0.8)
            across, up = axis_names(replay.canvas)
            axes.set_xlabel(printable(across), parse_math=False)
            axes.set_ylabel(printable(up), parse_math=False)
            axes.set_box_aspect(1)
            axes.autoscale_view()
            axes.autoscale(False)
        else:
            draw_ground(axes, design, unit, people)
        self.artists: list[Artist] = []
        self._clusters = [
            PathPatch(
                Path(np.empty((0, 2))), fc=colour, lw=0, alpha=style.CLUSTER_ALPHA, animated=True
            )
            for colour in style.CLUSTERS
        ]
        self.artists += map(axes.add_artist, self._clusters)
        self._trails = self._line(ls="-", color=style.PARTICLE, lw=0.7, alpha=0.4)
        self._particles = [
            self._line(marker=symbol, mfc="w", mec=style.PARTICLE, mew=0.7, alpha=0.75)
            for symbol in style.MARKERS.values()
        ]
        self._red_line = self._line(ls="-", color=style.WORST, lw=2.4)
        self._existing = self._line(marker="s", mfc=style.EXISTING, mec=style.INK, mew=0.7)
        self._sites = self._line(marker="o", mfc=style.STATION, mec="w", mew=0.7)
        self._farthest = self._line(marker="x", color=style.WORST, mew=2.6)

    def _line(self, **look: object) -> Line2D:
        (line,) = self.axes.plot([], [], **{"ls": "", "animated": True} | look)  # type: ignore[arg-type]
        self.artists.append(line)
        return line

    def fit(self) -> None:
        """Size the marks, once the layout is settled."""
        points = self.axes.bbox.width * 72 / DPI
        stations = len(self.replay.design.network)
        size = min(1, math.sqrt(points / 300)) * float(np.clip(48 / math.sqrt(stations), 3, 10))
        self._sites.set_markersize(size)
        self._existing.set_markersize(0.8 * size)
        self._farthest.set_markersize(max(size, 8))
        for line in self._particles:
            line.set_markersize(0.55 * size)

    def show(self, index: int) -> Scene:
        scenes = self.replay.scenes
        scene = scenes[index]
        for patch, rings in zip(self._clusters, scene.clusters, strict=True):
            patch.set_path(Path(rings))
        for first, line in enumerate(self._particles):
            line.set_data(*scene.particles[first :: len(self._particles)].reshape(-1, 2).T)
        trails = np.empty((0, 2))
        if scene.has_trails:
            moving = "particles" if len(scene.particles) else "sites"
            trails = _with_gaps(getattr(scenes[index - 1], moving), getattr(scene, moving))
        self._trails.set_data(*trails.T)
        self._red_line.set_data(*scene.red_line.T)
        self._existing.set_data(*scene.existing.T)
        self._sites.set_data(*scene.sites.T)
        self._farthest.set_data(*scene.red_line[1:].T)
        return scene


class _Slide:
    """The maps on the left; on the right a heading, the step's words, and the chart."""

    def __init__(self, replays: Sequence[Replay], unit: Unit, people: Population | None) -> None:
        self.replays, self._leader = replays, leader_of(replays)
        self.steps = len(self._leader.scenes)
        self.figure = figure = Figure(figsize=INCHES, dpi=DPI)
        self.canvas = FigureCanvasAgg(figure)
        share = MAP_SHARE if len(replays) == 1 else MAPS_SHARE
        self.maps = [
            _Map(axes, replay, unit, people)
            for axes, replay in zip(self._map_axes(share), replays, strict=True)
        ]
        left, self._letters = share + 0.02, round(LETTERS_ACROSS * (0.97 - share))
        heading = textwrap.fill(self._heading, self._letters * 3 // 4, max_lines=2, placeholder="…")
        figure.text(left, 0.97, heading, size=13, weight="bold", va="top", parse_math=False)
        self._title = figure.text(left, 0.855, "", size=12, va="top", animated=True)
        self._figure = figure.text(left, 0.80, "", size=12, va="top", animated=True)
        self._figure.set_color(style.WORST)
        top = 0.735 if len(replays) == 1 else 0.79
        self._caption = figure.text(left, top, "", size=9.5, va="top", animated=True)
        self._chart = figure.add_axes((left + 0.045, 0.085, 0.94 - left, 0.29))
        self._draw_chart()
        self._draw_legend(share)
        fit_fonts(figure)
        self.canvas.draw()
        self._background = self.canvas.copy_from_bbox(figure.bbox)
        for each in self.maps:
            each.fit()

    @property
    def _heading(self) -> str:
        design = self.replays[0].design
        if len(self.replays) > 1:
            return printable(design.region.name)
        return printable(f"{design.region.name}, {map_arrays.census(design)}")

    def _map_axes(self, share: float) -> list[Axes]:
        count = len(self.replays)
        columns = grid_columns(count)
        has_axes = self.replays[0].design.region.outline is None
        grid = self.figure.add_gridspec(
            math.ceil(count / columns),
            columns,
            left=0.07 if has_axes else 0.01,
            right=share,
            bottom=0.18 if has_axes else 0.08,
            top=0.98 if count == 1 else 0.9,
            wspace=0.3 if has_axes else 0.03,
            hspace=0.5 if has_axes else 0.25,
        )
        return [self.figure.add_subplot(grid[divmod(k, columns)]) for k in range(count)]

    def _draw_chart(self) -> None:
        axes = self._chart
        for curve in curves_of(self.replays):
            axes.plot(
                curve.steps, curve.heights, color=curve.colour, lw=2, label=curve.title or "_"
            )
        axes.set_title(self.replays[0].axis_title, loc="left", size=9)
        axes.set_xlim(-0.03 * self.steps, 1.03 * self.steps)
        axes.set_xlabel("Steps", size=8, labelpad=1)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.tick_params(labelsize=8)
        axes.spines[["top", "right"]].set_visible(False)
        if axes.get_legend_handles_labels()[1]:
            axes.legend(fontsize=7.5, frameon=False)
        self._cursor = axes.axvline(0, color=style.INK, lw=0.8, animated=True)
        (self._dots,) = axes.plot([], [], "o", color=style.WORST, mec="w", animated=True)
        self._heights = np.array([heights_at(replay, self.steps) for replay in self.replays])

    def _draw_legend(self, share: float) -> None:
        swarms = any(len(scene.particles) for each in self.replays for scene in each.scenes)
        station = Line2D([], [], ls="", marker="o", color=style.STATION)
        keys = {"The best design" if swarms else "Station": station}
        if swarms:
            particle = Line2D([], [], ls="", marker="^", ms=5, mfc="w", mec=style.PARTICLE)
            keys["Particles: each shape is a design"] = particle
        keys["Worst case"] = Line2D([], [], color=style.WORST, lw=2.4)
        self.figure.legend(
            keys.values(),
            keys,
            loc="lower center",
            bbox_to_anchor=(share / 2, 0),
            ncols=3,
            frameon=False,
            fontsize=8.5,
            columnspacing=1,
            handletextpad=0.4,
        )

    def picture(self, step: int) -> tuple[Image.Image, float]:
        """A step's picture, and the seconds for which it is shown."""
        self.canvas.restore_region(self._background)
        scenes = [each.show(each.replay.index_at(step, self.steps)) for each in self.maps]
        scene = self._leader.scenes[step]
        self._title.set_text(scene.title)
        # Both parts of a round stay in view, since they change too fast to be read.
        captions = [each for stage, each in self._leader.captions if stage == scene.stage]
        lines = (textwrap.fill(f"{each.lead}. {each.words}", self._letters) for each in captions)
        self._caption.set_text("\n\n".join(lines))
        self._cursor.set_xdata([step, step])
        self._dots.set_data([step] * len(scenes), self._heights[:, step])
        artists = [artist for each in self.maps for artist in each.artists]
        if len(scenes) == 1:
            self._figure.set_text(scene.figure)
        else:
            for each, own in zip(self.maps, scenes, strict=True):
                title = f"{each.replay.design.title}\n{own.figure}"
                artists.append(each.axes.set_title(title, size=10 if len(scenes) < 5 else 8))
        for artist in *artists, self._title, self._figure, self._caption, self._cursor, self._dots:
            self.figure.draw_artist(artist)
        pixels = np.asarray(self.canvas.buffer_rgba())
        return Image.fromarray(pixels).convert("RGB"), scene.seconds


def animation(replays: Sequence[Replay], unit: Unit, people: Population | None = None) -> bytes:
    """Replays side by side, with a picture for each step, at the player's usual speed."""
    slide = _Slide(replays, unit, people)
    # With one palette for all, only what changes from a picture to the next is stored.
    some = np.linspace(0, slide.steps - 1, PALETTE_PICTURES).round().astype(int)
    stack = np.vstack([np.asarray(slide.picture(step)[0]) for step in some.tolist()])
    palette = Image.fromarray(stack).quantize(128, Image.Quantize.FASTOCTREE)
    pictures, milliseconds = [], []
    for step in range(slide.steps):
        picture, seconds = slide.picture(step)
        pictures.append(picture.quantize(palette=palette, dither=Image.Dither.NONE))
        milliseconds.append(1000 * seconds)
    milliseconds[-1] = 1000 * LAST_SECONDS
    file = io.BytesIO()
    pictures[0].save(
        file, "GIF", save_all=True, append_images=pictures[1:], duration=milliseconds, loop=0
    )
    return file.getvalue()
