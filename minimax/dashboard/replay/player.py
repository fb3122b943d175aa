"""The controls of a replay, and the words and the chart that go with it.

The server sends the whole replay once. From then on player.js draws each step and fills in the
templates' marked places, so that a class of replays costs the server nothing.
"""

import itertools
import math
import threading
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from minimax.dashboard.replay.layers import ReplayLayers
from minimax.dashboard.replay.packing import packed
from minimax.dashboard.runtime.task import Report, Task
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import RedrawGuard, View, action
from minimax.dashboard.widgets.small_chart import Chart, Line
from minimax.model.design import Design
from minimax.model.units import unit_for
from minimax.plots import style
from minimax.plots.arrays.canvas import Canvas
from minimax.plots.replay.convergence import Curve, curves_of, heights_at
from minimax.plots.replay.scenes import Replay, leader_of, replay_of

SPEEDS = {0.25: "¼×", 0.5: "½×", 1: "1×", 2: "2×", 4: "4×", 8: "8×"}

_numbers = itertools.count(1)


class Track(NamedTuple):
    """One design to replay, and where. With a `stage`, only that part of its run is shown."""

    design: Design
    canvas: Canvas
    layers: ReplayLayers
    stage: str | None = None


class Player(View):
    """The bar of a replay. Several tracks play in step.

    With `on_close` it has a button to close it, and plays at once. Otherwise it waits at the start.
    """

    def __init__(self, store: Store, on_close: Callable[[], None] | None = None) -> None:
        super().__init__(store)
        self.task = Task(store.tasks, is_replay=True)
        self.on_close, self.speeds = on_close, SPEEDS
        self.tracks: Sequence[Track] = ()
        self.replays: list[Replay] = []
        self.commentary = Commentary(self)
        #: `number` tells the browser that the picture is new, and `_run` that it must start over.
        self.number = self._run = 0
        self._packed: list[dict[str, Any]] = []
        self._designs_guard, self._picture_guard = RedrawGuard(), RedrawGuard()

    def show(self, tracks: Sequence[Track]) -> None:
        """Replay these, unless it is doing so. With none, it closes."""
        wanted_unit = self.store.wanted_unit
        if not self._picture_guard.changed(wanted_unit, *itertools.chain(*tracks)):
            return
        if self._designs_guard.changed(*(track.design for track in tracks)):
            self._run = next(_numbers)
        self.tracks, self.replays, self._packed = tracks, [], []
        self.task.cancel()
        if not tracks:
            return

        def work(report: Report, stop: threading.Event) -> tuple[list[Replay], list[Any]]:
            replays = [
                replay_of(design, canvas, unit_for(design.region, wanted_unit), stage, stop)
                for design, canvas, _, stage in tracks
            ]
            return replays, [packed(replay) for replay in replays]

        def done(made: tuple[list[Replay], list[Any]]) -> None:
            self.replays, self._packed = made
            self.number = next(_numbers)
            for track in tracks:
                track.layers.fit(len(track.design.network))

        self.task.is_search = self.repeats_run
        self.task.start(work, done)

    @property
    def repeats_run(self) -> bool:
        """Whether a design came without its steps, as from a saved plan."""
        return not all(track.design.recording for track in self.tracks)

    @property
    def leader(self) -> Replay:
        return leader_of(self.replays)

    @property
    def steps(self) -> int:
        return len(self.leader.scenes)

    @property
    def keys(self) -> dict[str, str]:
        """Words for each mark of the `legend` macro."""
        scenes = [scene for replay in self.replays for scene in replay.scenes]
        swarms = any(len(scene.particles) for scene in scenes)
        entries = [
            ("existing", "Existing", any(len(scene.existing) for scene in scenes)),
            ("new", "The best design" if swarms else "Station", bool(scenes)),
            ("particle", "Particles: each shape is a design", swarms),
            ("cluster", "Clusters", any(replay.has_clusters for replay in self.replays)),
            ("worst", "Farthest point", bool(scenes)),
        ]
        return {mark: words for mark, words, present in entries if present}

    @action
    def fetch(self) -> None:
        """Send the replay. The browser asks for it whenever it has drawn a new bar."""
        if not self.replays:
            return
        chart, tracks = self.commentary.chart, []
        for track, replay, content in zip(self.tracks, self.replays, self._packed, strict=True):
            heights = heights_at(replay, self.steps)
            dots = [None if math.isnan(height) else chart.up(height) for height in heights]
            at = [replay.index_at(step, self.steps) for step in range(self.steps)]
            tracks.append(content | {"ids": track.layers.ids, "at": at, "dots": dots})
        message = {
            "number": self.number,
            "run": self._run,
            "plays": self.on_close is not None,
            "cursor": [chart.across(step) for step in range(self.steps)],
            "markers": list(style.MARKERS),
            "colours": style.CLUSTERS,
            "tracks": tracks,
        }
        self.store.outbox.append({"replay": message})

    @action
    def close(self) -> None:
        if self.on_close:
            self.on_close()


class Commentary(View):
    """What the step on show does, and where it is on the convergence chart."""

    template = "commentary.html"

    def __init__(self, player: Player) -> None:
        super().__init__(player.store)
        self.player = player

    def inputs(self) -> tuple[object, ...]:
        return (self.player.replays,)

    @property
    def is_stretched(self) -> bool:
        """Whether some runs have fewer steps than the one that the words are about."""
        return any(len(replay.scenes) < self.player.steps for replay in self.player.replays)

    @property
    def curves(self) -> list[Curve]:
        return curves_of(self.player.replays)

    @property
    def chart(self) -> Chart:
        lines = [Line(curve.steps, curve.heights, curve.colour) for curve in self.curves]
        return Chart("Steps", self.player.replays[0].axis_title, lines, whole_x=True)
