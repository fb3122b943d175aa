"""Lesson 2: minimax clustering and the swarm, a half-step at a time."""

from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.learn.lesson import Lesson
from minimax.dashboard.view import action
from minimax.methods.paper.lesson_frames import SETTINGS, Frame, clustering_frames, swarm_frames
from minimax.plots import style
from minimax.plots.lessons import pictures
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
    """The lesson that steps or plays through a run of mMc, and through one of mMc-PSO."""

    stem = "clustering-steps"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._seed, self.method, self.methods = 0, ALONE, {ALONE: ALONE, SWARM: SWARM}
        self.index, self.playing = 0, False
        self._solve()

    def _solve(self) -> None:
        self._frames = {
            ALONE: list(clustering_frames(self._seed)),
            SWARM: list(swarm_frames(self._seed)),
        }
        self._radii = {key: [f.radius for f in frames] for key, frames in self._frames.items()}

    @property
    def frames(self) -> list[Frame]:
        return self._frames[self.method]

    @property
    def at_end(self) -> bool:
        return self.index == len(self.frames) - 1

    @property
    def caption(self) -> str:
        """What happens in this frame, as HTML. It holds no text from a user."""
        if self.at_end:
            return _ENDS[self.method]
        return _PHASES.get(self.frames[self.index].phase, _STARTS[self.method])

    def _go(self, by: int, playing: bool = False) -> None:
        self.index = min(max(self.index + by, 0), len(self.frames) - 1)
        self.playing = playing and not self.at_end

    @action
    def choose(self, method: str) -> None:
        self.method = SWARM if method == SWARM else ALONE
        self.index, self.playing = 0, False

    @action
    def step(self, way: str) -> None:
        self._go(-1 if way == "back" else 1)

    @action
    def restart(self) -> None:
        self._seed += 1
        self._solve()
        self.choose(self.method)

    @action
    def tick(self) -> None:
        if self.playing:
            self._go(1, playing=True)

    @action
    def play(self) -> None:
        self._go(-self.index if self.at_end else 0, not self.playing)

    def pause(self) -> None:
        self.playing = False

    def picture(self) -> str:
        alone = self.method == ALONE
        draw = pictures.clustering_picture if alone else pictures.swarm_picture
        return draw(self.frames[self.index])

    def chart(self) -> str:
        """The rounds so far. The swarm is shown against the whole run of the single design."""
        method, index, series = self.method, self.index, []
        for key in dict.fromkeys([ALONE, method]):
            end = index + 1 if key == method else None
            rounds = [frame.round for frame in self._frames[key][:end]]
            series.append(pictures.Series(NAMES[key], COLOURS[key], rounds, self._radii[key][:end]))
        radii = [radius for line in self._radii.values() for radius in line]
        last = self._frames[method][-1].round
        ticks: dict[float, str] = {count: f"{count}" for count in (0, last // 2, last)}
        return pictures.chart(series, ticks, (min(radii), max(radii)), "round")

    def table(self) -> Columns:
        rows = [
            (NAMES[key], frame.round, frame.phase, frame.radius)
            for key, frames in self._frames.items()
            for frame in frames
        ]
        columns = map(list, zip(*rows, strict=True))
        return dict(zip(("method", "round", "step", "worst_distance"), columns, strict=True))
