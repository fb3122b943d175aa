"""A recording as what is drawn and said at each step, in canvas coordinates."""

import threading
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from minimax.analysis.repeating import SAME_SITES, recording_of
from minimax.arrays import Floats
from minimax.methods.workers import Workers
from minimax.model.design import Design
from minimax.model.objectives import DemandObjective
from minimax.model.recording import Frame, Recording
from minimax.model.region import Worst
from minimax.model.units import Unit, titled
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.replay.captions import DONE, Caption, caption_of, stage_title
from minimax.plots.replay.clusters import MOST_STATIONS, NO_FILLS, Clusters, Fills

#: The seconds for which a step is shown at the usual speed. The first few of each kind take longer,
#: since they move most and their caption is new. Chosen.
USUAL_SECONDS, SLOW_SECONDS, SLOW_STEPS = 0.2, 0.8, 2
#: The phases in which each site moves on from where it was, so that a trail means something.
_GLIDING = {"move", "cluster", "fly"}
#: More trails than this would hide the map. Chosen.
MOST_TRAILS = 250


class Scene(NamedTuple):
    """One step of a replay."""

    stage: str
    #: Such as "Clustering, round 14: fly".
    title: str
    caption: Caption
    seconds: float
    radius: float
    #: The radius, and the objective's value if that is another, in words.
    figure: str
    #: Its height in the convergence chart; NaN before the objective is measured.
    charted: float
    sites: Floats
    existing: Floats
    #: A design for each particle.
    particles: Floats
    #: The nearest station, and the farthest point.
    red_line: Floats
    clusters: Fills
    #: Whether to draw how the particles, or else the sites, moved from the scene before.
    has_trails: bool


@dataclass(frozen=True, eq=False)
class Replay:
    """The scenes of one run. The last is the design itself."""

    design: Design
    canvas: Canvas
    scenes: list[Scene]
    #: What the convergence chart shows.
    axis_title: str

    @property
    def has_clusters(self) -> bool:
        return self.scenes[-1].clusters is not NO_FILLS

    @cached_property
    def captions(self) -> list[tuple[str, Caption]]:
        """Each caption with its stage, in the order that they come."""
        return list(dict.fromkeys((scene.stage, scene.caption) for scene in self.scenes))

    def index_at(self, step: int, steps: int) -> int:
        """The scene at a step of a replay that is stretched to last as long as another."""
        return round(step * (len(self.scenes) - 1) / max(steps - 1, 1))


def _without_repeats(frames: Recording) -> list[Frame]:
    kept = list(frames[:1])
    for frame in frames[1:]:
        last = kept[-1]
        same = (frame.stage, frame.phase) == (last.stage, last.phase) and all(
            np.array_equal(getattr(frame, name), getattr(last, name))
            for name in ("sites", "particles", "existing")
        )
        if not same:
            kept.append(frame)
    return kept


def _title(frame: Frame) -> str:
    title = stage_title(frame.stage)
    if frame.step:
        title += f", round {frame.step:,}"
    if frame.phase:
        title += f": {frame.phase}"
    return title


def _has_trails(frame: Frame, last: Frame | None) -> bool:
    if last is None or frame.phase not in _GLIDING or frame.step - last.step not in (0, 1):
        return False
    moving = frame.particles if len(frame.particles) else frame.sites[None]
    same_shapes = frame.particles.shape == last.particles.shape
    return same_shapes and moving.shape[0] * moving.shape[1] <= MOST_TRAILS


class _SceneMaker:
    """Measures and colours each frame. A best design that stays is measured once."""

    def __init__(self, design: Design, canvas: Canvas, unit: Unit, with_clusters: bool) -> None:
        self.design, self.canvas, self.unit = design, canvas, unit
        can_show = design.region.outline is not None and len(design.network) <= MOST_STATIONS
        self._clusters = Clusters(canvas) if with_clusters and can_show else None
        objective = design.objective
        self.demand = objective if isinstance(objective, DemandObjective) else None
        self._shown: Counter[Caption] = Counter()
        self._last: Frame | None = None
        self._network = np.empty(0)
        self._worst: Worst | None = None
        self._fills = NO_FILLS

    def _divide(self, network: Floats) -> None:
        if self._clusters:
            self._fills = self._clusters.fills(network)

    def of_frame(self, frame: Frame) -> Scene:
        region, pinned = self.design.region, self.design.sites[list(self.design.pinned)]
        # A search takes pinned stations for existing ones.
        is_pinned = (frame.existing[:, None] == pinned).all(axis=2).any(axis=1)
        sites = np.vstack([region.from_chart(frame.sites), frame.existing[is_pinned]])
        network = np.vstack([sites, frame.existing[~is_pinned]])
        if self._worst is None or not np.array_equal(network, self._network):
            self._worst = self.design.brief.worst_of(network, quick=True)
            if frame.phase != "move":  # The points join their new stations in the next round.
                self._divide(network)
        elif frame.phase == "assign":
            self._divide(network)
        self._network = network
        particles = self.canvas.from_chart(frame.particles)
        scene = self._scene(
            frame.stage, frame.phase, len(sites), self._worst, frame.value
        )._replace(
            title=_title(frame),
            particles=particles.reshape(*frame.particles.shape[:2], 2),
            has_trails=_has_trails(frame, self._last),
        )
        self._last = frame
        return scene

    def of_design(self) -> Scene:
        design = self.design
        if not self._is_same_network(design.network):
            self._divide(design.network)
        self._network = design.network
        worst = Worst(design.radius, design.farthest_point, design.nearest_site, design.exact)
        value = self.demand.value(design) if self.demand else None
        return self._scene(DONE, "", len(design.sites), worst, value)

    def _is_same_network(self, network: Floats) -> bool:
        """Whether it is the last frame's in some order, whose colours can then stay."""
        if network.shape != self._network.shape or (self._last and self._last.phase == "move"):
            return False
        region = self.design.region
        apart = region.nearest(network, self._network)[0].max()
        return bool(apart <= SAME_SITES * region.scale)

    def _scene(self, stage: str, phase: str, new: int, worst: Worst, value: float | None) -> Scene:
        caption, unit = caption_of(stage, phase), self.unit
        self._shown[caption] += 1
        figure = unit.length(worst.radius)
        if not worst.exact:
            figure = f"at least {figure}"
        charted = worst.radius * unit.factor
        if self.demand and value is None:
            charted = np.nan
        elif self.demand and value is not None:
            charted = self.demand.charted(value, unit)
            figure = f"{self.demand.words(value, unit)}, {figure} at worst"
        stations = self.canvas.project(self._network)
        return Scene(
            stage,
            stage_title(stage),
            caption,
            SLOW_SECONDS if self._shown[caption] <= SLOW_STEPS else USUAL_SECONDS,
            worst.radius,
            figure,
            charted,
            stations[:new],
            stations[new:],
            np.empty((0, new, 2)),
            np.vstack([stations[worst.site], self.canvas.project(worst.point)]),
            self._fills,
            has_trails=False,
        )


def replay_of(
    design: Design,
    canvas: Canvas,
    unit: Unit,
    stage: str | None = None,
    stop: threading.Event | None = None,
) -> Replay:
    """The run that made a design, or only one `stage` of it. Raises `Stopped` if `stop` is set."""
    frames = tuple(frame for frame in recording_of(design, stop) if stage in (None, frame.stage))
    maker, scenes = _SceneMaker(design, canvas, unit, with_clusters=stage is None), []
    with Workers(1, stop) as workers:
        for frame in _without_repeats(frames):
            workers.check()
            scenes.append(maker.of_frame(frame))
    scenes.append(maker.of_design())
    axis_title = (
        maker.demand.axis_title(unit) if maker.demand else titled("Worst case", unit.symbol)
    )
    return Replay(design, canvas, scenes, axis_title)


def leader_of(replays: Sequence[Replay]) -> Replay:
    """The longest of some replays that play in step. The words of each step are its own."""
    return max(replays, key=lambda replay: len(replay.scenes))
