"""Lesson 2: a short run of minimax clustering, or of the swarm, in the player."""

import threading
from functools import partial
from typing import Any, ClassVar

import panel as pn

from minimax import api
from minimax.dashboard.map.small_maps import SmallMaps
from minimax.dashboard.replay.layers import ReplayLayers
from minimax.dashboard.replay.player import Player, Track
from minimax.dashboard.runtime.task import Report, Task
from minimax.dashboard.state.fields import parse_option
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.learn.lesson import Lesson
from minimax.dashboard.view import LONGEST_TEXT, RedrawGuard, View, action, follow
from minimax.dashboard.widgets.plot_grid import plot_grid
from minimax.errors import InputError
from minimax.methods.paper.lesson_examples import STATIONS
from minimax.model.design import Design
from minimax.model.region import Region
from minimax.model.settings import OPTIONS
from minimax.model.typed_numbers import text_of
from minimax.plots.arrays.canvas import Canvas
from minimax.readers.areas.named_regions import listed_region
from minimax.writers.export import encode_animation
from minimax.writers.spreadsheets import Columns

METHODS = {"mmc": "One design (mMc)", "mmc-pso": "A swarm (mMc-PSO)"}
#: The regions on offer, besides the one on the Map tab.
REGIONS = {"square": "Square", "georgia": "Georgia", "chile": "Chile"}
OWN = "own"
#: Few enough particles to tell apart, and few enough rounds for every one to be kept.
SHORT_RUN = {
    "samples": 5000,
    "particles": 4,
    "iterations": 20,
    "post_iterations": 40,
    "polish": False,
}
#: With more stations than this, a class could not follow them. Chosen.
MOST_STATIONS = 100


class Swarm(Lesson):
    """The lesson that plays a run of mMc or of mMc-PSO, on a region of the teacher's choice."""

    stem = "clustering-steps"
    files: ClassVar = {"gif": "Animation (GIF)", "csv": "Table (CSV)"}

    def __init__(self, store: Store, slot: pn.Column) -> None:
        super().__init__(store)
        self.methods, self.method, self.region = METHODS, "mmc", "square"
        self.numbers: dict[str, Any] = {"n": STATIONS, "q": OPTIONS["q"].default, "seed": 0}
        self.mistake = ""
        self.task, self.player = Task(store.tasks, is_search=True), Player(store)
        self._maps, self._region_guard = SmallMaps(["lesson"], "lesson-map"), RedrawGuard()
        (plot,) = self._maps.figures
        self._layers = ReplayLayers(plot, "lesson", scale=1.3)
        self._design: Design | None = None
        slot.objects = [plot_grid([(None, plot)], 1)]
        follow(store, self._run, "region")
        follow(store, self._show, "wanted_unit")

    def nested(self) -> list[View]:
        return [self.player]

    @property
    def regions(self) -> dict[str, str]:
        own = self.store.region
        is_listed = own.key in REGIONS and own is listed_region(own.key or "")
        return REGIONS if own.outline is None or is_listed else REGIONS | {OWN: own.name}

    def typed(self, name: str) -> str:
        return text_of(self.numbers[name])

    def _run(self) -> None:
        if self.region not in self.regions:
            self.region = "square"
        region: Region = self.store.region if self.region == OWN else listed_region(self.region)
        options = {"method": self.method, **self.numbers, **SHORT_RUN}

        def work(report: Report, stop: threading.Event) -> Design:
            return api.design(region, stop=stop, **options)

        def done(design: Design) -> None:
            self._design = design
            self._show()

        self.task.start(work, done, self.store.refuse)

    def _show(self) -> None:
        if self._design is None:
            return
        if self._region_guard.changed(self._design.region):
            self._canvas = Canvas(self._design.region)
            self._maps.set_canvas(self._canvas)
        self.player.show([Track(self._design, self._canvas, self._layers)])

    @action
    def choose(self, method: str) -> None:
        if method in METHODS:
            self.method = method
            self._run()

    @action
    def choose_region(self, name: str) -> None:
        self.region = name
        self._run()

    @action
    def enter(self, name: str, text: str) -> None:
        if name not in ("n", "q"):
            return
        try:
            value = parse_option(name, text[:LONGEST_TEXT])
            if value is None or (name == "n" and value > MOST_STATIONS):
                raise InputError(
                    f"Use a number up to {MOST_STATIONS}. The Map tab replays any run."
                )
        except InputError as error:
            self.mistake = f"{OPTIONS[name].label}: {error}"
            return
        self.numbers[name], self.mistake = value, ""
        self._run()

    @action
    def restart(self) -> None:
        self.numbers["seed"] += 1
        self._run()

    def table(self) -> Columns:
        scenes = [scene for replay in self.player.replays for scene in replay.scenes]
        return {
            "step": list(range(len(scenes))),
            "stage": [scene.title for scene in scenes],
            "worst_distance": [scene.radius for scene in scenes],
        }

    @action
    def download(self, kind: str) -> None:
        if kind == "gif" and self._design is not None:
            make = partial(encode_animation, [self._design], self.store.wanted_unit)
            self.send_file(f"{self.stem}.gif", make)
        elif kind == "csv":
            super().download(kind)
