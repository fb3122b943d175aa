"""Lesson 2: minimax clustering and the swarm, a half-step at a time."""

from minimax.dashboard.runtime.workarounds import insist, on_edit
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.learn.lesson import Lesson, large_button, large_switch, large_text
from minimax.dashboard.view import row
from minimax.methods.lesson_frames import SETTINGS, clustering_frames, swarm_frames
from minimax.plots import lesson_pictures, style
from minimax.writers.spreadsheets import Columns

ALONE, SWARM = "One design (mMc)", "A swarm (mMc-PSO)"
NAMES = {ALONE: "mMc", SWARM: "mMc-PSO"}
COLOURS = {ALONE: style.SELECTED, SWARM: style.ACCENT}

_STARTS = {
    ALONE: "<b>Start.</b> Seven stations are scattered at random. The grey samples stand in for "
    "the square. Press Step.",
    SWARM: "<b>Start.</b> Each particle is a whole design. Particle 1 starts where the single "
    "design did. Press Step.",
}
_PHASES = {
    "assign": "<b>Assign.</b> Each sample joins its nearest station, and takes its colour.",
    "move": "<b>Move.</b> Each station goes to the C<sub>q</sub>-centre of its colour "
    f"(q&nbsp;=&nbsp;{SETTINGS.q:g}), so its farthest samples pull hardest.",
    "cluster": "<b>Cluster.</b> Each particle assigns and moves once. The best design yet, by "
    "mean distance<sup>q</sup>, is ringed.",
    "fly": "<b>Fly.</b> Each particle is pulled toward its own best design and the swarm’s. It "
    "overshoots, and so tries new layouts.",
    "scatter": "<b>Scatter.</b> The particles restart round the best design. From here on, only "
    "the red line counts.",
    "close": "<b>Close the gap.</b> The particles fly without clustering. A shorter red line "
    "makes a new best design.",
}
_ENDS = {
    ALONE: "<b>Done.</b> Clustering only improves the layout that it began with. Try a new "
    "start, or let a swarm try several.",
    SWARM: "<b>Done.</b> The swarm tried many layouts, then worked on the worst case itself. "
    "Would a new start end the same way?",
}


class StepThrough(Lesson):
    stem = "clustering-steps"

    def __init__(self, store: Store) -> None:
        super().__init__(store, tick=self._tick)
        self._seed = 0
        self._method = large_switch([ALONE, SWARM], margin=0)
        self._back = large_button("Back", lambda: self._go(-1))
        self._step = large_button("Step", lambda: self._go(1), primary=True)
        self._play = large_button("Play", self._toggle)
        self._reading = large_text(css_classes=["reading"], margin=(12, 0, 8, 0), min_height=150)
        self._chart = large_text()
        self.arrange(
            large_text("<h2>How do seven stations spread out?</h2>"),
            self._method,
            row(self._back, self._step, self._play, large_button("New start", self._restart)),
            self._reading,
            self._chart,
        )
        self._solve()
        self._rewind()
        on_edit(self._method, "value", lambda method: self._rewind())

    def _solve(self) -> None:
        self._frames = {
            ALONE: list(clustering_frames(self._seed)),
            SWARM: list(swarm_frames(self._seed)),
        }
        self._radii = {key: [f.radius for f in frames] for key, frames in self._frames.items()}

    def _restart(self) -> None:
        self._seed += 1
        self._solve()
        self._rewind()

    def _rewind(self) -> None:
        self._index = 0
        self._go(0)

    @property
    def _last(self) -> int:
        return len(self._frames[self._method.value]) - 1

    def _go(self, by: int, playing: bool = False) -> None:
        self._index = min(max(self._index + by, 0), self._last)
        self.board.playing = playing and self._index < self._last
        self._draw()

    def _tick(self) -> None:
        if self.board.playing:
            self._go(1, playing=True)

    def _toggle(self) -> None:
        self._go(-self._index if self._index == self._last else 0, not self.board.playing)

    def pause(self) -> None:
        self._go(0)

    def _draw(self) -> None:
        method, index = self._method.value, self._index
        frame = self._frames[method][index]
        picture = (
            lesson_pictures.clustering_picture if method == ALONE else lesson_pictures.swarm_picture
        )
        # The first rounds move most, and their captions are still new.
        self.board.param.update(svg=picture(frame), pause=900 if frame.round <= 3 else 200)
        self._play.label = "Pause" if self.board.playing else "Play"
        insist(self._back, disabled=index == 0)
        insist(self._step, disabled=index == self._last)
        caption = (
            _ENDS[method] if index == self._last else _PHASES.get(frame.phase, _STARTS[method])
        )
        self._reading.object = (
            f'<p class="spread"><span>Round {frame.round} of {self._frames[method][-1].round}'
            f"</span><span>Worst case <b>{frame.radius:.3f}</b></span></p>"
            f'<p class="prompt">{caption}</p>'
        )
        self._chart.object = self._progress(method, index)

    def _progress(self, method: str, index: int) -> str:
        """The rounds so far. The swarm is shown against the whole run of the single design."""
        series = []
        for key in dict.fromkeys([ALONE, method]):
            end = index + 1 if key == method else None
            rounds = [frame.round for frame in self._frames[key][:end]]
            series.append(
                lesson_pictures.Series(NAMES[key], COLOURS[key], rounds, self._radii[key][:end])
            )
        radii = [radius for line in self._radii.values() for radius in line]
        last = self._frames[method][-1].round
        ticks: dict[float, str] = {count: f"{count}" for count in (0, last // 2, last)}
        return lesson_pictures.chart(series, ticks, (min(radii), max(radii)), "round")

    def table(self) -> Columns:
        rows = [
            (NAMES[key], frame.round, frame.phase, frame.radius)
            for key, frames in self._frames.items()
            for frame in frames
        ]
        columns = map(list, zip(*rows, strict=True))
        return dict(zip(("method", "round", "step", "worst_distance"), columns, strict=True))
