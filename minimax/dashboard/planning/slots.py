"""One slot for each input of a plan. The state changes only when a change has proved sound."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import param

from minimax.arrays import Floats
from minimax.dashboard.planning import sources
from minimax.dashboard.planning.sources import Source
from minimax.dashboard.state import State
from minimax.errors import InputError
from minimax.geo.crs import ADVICE
from minimax.model.brief import Brief
from minimax.model.design import Design, today_of
from minimax.model.outlines import drawn_region
from minimax.model.region import Region
from minimax.text import counted

#: The fields of an `InputError` that the user can settle without another file.
QUESTIONS = "columns", "crs", "layer", "population_column", "include_closed"

BORDER_JOB = "border"


class Slot(param.Parameterized):
    """Candidates or points to cover, by the brief's `field`; and the base of the other inputs."""

    draft: Any = param.Parameter(doc="The source that is being read, or that raised `question`.")
    question: Any = param.Parameter(doc="The reader's `InputError`, if the user can answer it.")
    problem = param.String("", doc="Why the last change was not made, as plain text.")

    def __init__(self, state: State, field: str) -> None:
        super().__init__()
        self.state, self.field = state, field
        # By what was read, so that a filter comes back with an undo, and goes with another plan.
        self._sources: WeakKeyDictionary[Any, Source] = WeakKeyDictionary()
        state.param.watch(lambda event: self.cancel(), "region")

    @property
    def item(self) -> Any:
        """What is in use, or None."""
        return getattr(self.state.baseline, self.field)

    @property
    def source(self) -> Source | None:
        """The file that is in hand, or else the one in use."""
        return self.draft or (None if self.item is None else self._sources.get(self.item))

    def describe(self) -> list[str]:
        """A count of what is in use, and then what was left out or assumed."""
        used = getattr(self.state.baseline, f"used_{self.field}")
        what = {"existing": "existing station", "candidates": "candidate site", "cover": "point"}
        return [counted(len(used.names), what[self.field]), *used.notes]

    def load(self, files: dict[str, bytes]) -> None:
        self._read(Source(files, closed=True))

    def amend(self, **answers: Any) -> None:
        """Read the file again with other answers, or another filter."""
        source = self.source
        if source and (self.question or any(getattr(source, k) != v for k, v in answers.items())):
            self._read(replace(source, **answers))

    def cancel(self) -> None:
        self.state.jobs.forget(self)
        self.param.update(draft=None, question=None, problem="")

    def remove(self) -> None:
        self.cancel()
        self.change(lambda brief: replace(brief, **{self.field: None}))  # type: ignore[arg-type]

    def refuse(self, error: InputError) -> None:
        draft, words = self.draft, str(error).replace(ADVICE, "Choose the system below.")
        asks = error.field in ("crs", "include_closed") or (
            error.field in QUESTIONS and len(error.choices) > (error.field == "columns")
        )
        if draft and draft.title not in words:
            words = f"{draft.title}: {words}"
        if draft and asks:
            self.param.update(question=error, problem=words)
        else:
            self.param.update(draft=None, question=None, problem=words)

    def change(
        self,
        edit: Callable[[Brief], Brief],
        topic: object = None,
        then: Callable[[], None] | None = None,
    ) -> None:
        """Edit the brief in the background. The last edit on a topic wins; by default, all do."""
        state, base = self.state, self.state.baseline

        def work() -> tuple[Brief, Design | None]:
            brief = edit(base)
            _ = brief.space, brief.notes  # A brief is checked only when it is used.
            return brief, today_of(brief)

        def done(result: tuple[Brief, Design | None]) -> None:
            if state.baseline is base:
                state.set_brief(*result)
                if topic is self or self.draft is None:
                    self.param.update(draft=None, question=None, problem="")
                if then:
                    then()
            elif state.region is base.region:  # Another change came first: build on that.
                self.change(edit, topic, then)

        state.jobs.submit(topic or object(), work, done, self.refuse)

    def _read(self, source: Source) -> None:
        self.param.update(draft=source, question=None, problem="")
        self.change(lambda brief: self._with(brief, source), self)

    def _with(self, brief: Brief, source: Source) -> Brief:
        points, source = sources.points_from(source, brief.region)
        kept: Any = sources.joined(points, sources.clicked(getattr(brief, self.field)))
        self._sources[kept] = source
        return replace(brief, **{self.field: kept})


class ExistingSlot(Slot):
    def __init__(self, state: State) -> None:
        super().__init__(state, "existing")

    def describe(self) -> list[str]:
        abroad = [note for note in self.state.baseline.notes if note.startswith("Coverage counts")]
        return super().describe() + abroad

    def load(self, files: dict[str, bytes]) -> None:
        self._read(Source(files))

    def click(self, place: Floats) -> None:
        self.change(lambda brief: self._edited(brief, sources.with_click(brief.existing, place)))

    def unclick(self) -> None:
        self.change(lambda brief: self._edited(brief, sources.without_last_click(brief.existing)))

    def count_across_border(self, wanted: bool) -> None:
        if wanted != self.state.baseline.across_border:
            self.change(lambda brief: replace(brief, across_border=wanted), BORDER_JOB)
        else:
            self.state.jobs.forget(BORDER_JOB)

    def _edited(self, brief: Brief, points: Any) -> Brief:
        if points and brief.existing and (source := self._sources.get(brief.existing)):
            self._sources[points] = source
        return replace(brief, existing=points)

    def _with(self, brief: Brief, source: Source) -> Brief:
        brief = super()._with(brief, source)
        if not len(replace(brief, across_border=True).used_existing.names):
            raise InputError(
                f"No station in it is in or near {brief.region.name}. Check the region."
            )
        return brief


class ExcludedSlot(Slot):
    """There may be several areas. The filter and `remove` act on the chosen one."""

    chosen = param.Integer(-1)

    def __init__(self, state: State) -> None:
        super().__init__(state, "excluded")
        self._replacing: Region | None = None

    @property
    def item(self) -> Any:
        areas = self.state.baseline.excluded
        return areas[self.chosen if self.chosen < len(areas) else -1] if areas else None

    def describe(self) -> list[str]:
        brief = self.state.baseline
        inside = brief.exclusion.intersection(brief.region.outline).area / brief.region.outline.area
        share = f"{100 * inside:.3g} % of the region" if inside else "outside the region"
        return [f"{counted(len(brief.excluded), 'area')}, {share}", *self.item.notes]

    def load(self, files: dict[str, bytes]) -> None:
        self._replacing = None
        super().load(files)

    def amend(self, **answers: Any) -> None:
        if self.draft is None:
            self._replacing = self.item
        super().amend(**answers)

    def draw(self, parts: list[Floats], holes: list[Floats]) -> None:
        def edit(brief: Brief) -> Brief:
            area = replace(drawn_region(parts, holes, brief.region), name="Drawn area")
            return replace(brief, excluded=(*brief.excluded, area))

        self.cancel()
        self.chosen = -1
        self.change(edit, self, self.state.leave)

    def remove(self) -> None:
        area = self.item
        self.cancel()
        self.change(lambda b: replace(b, excluded=tuple(a for a in b.excluded if a is not area)))

    def _with(self, brief: Brief, source: Source) -> Brief:
        area, source = sources.area_from(source, brief.region)
        self._sources[area] = source
        areas = [area if old is self._replacing else old for old in brief.excluded]
        return replace(brief, excluded=tuple(dict.fromkeys([*areas, area])))


class PopulationSlot(Slot):
    """People change no design, so the one on screen stays."""

    def __init__(self, state: State) -> None:
        super().__init__(state, "population")

    @property
    def item(self) -> Any:
        return self.state.population

    def describe(self) -> list[str]:
        people = self.item.people
        return [f"{people.sum():,.0f} people at {counted(len(people), 'point')}", *self.item.notes]

    def remove(self) -> None:
        self.cancel()
        self.state.population = None

    def _read(self, source: Source) -> None:
        state, region = self.state, self.state.region

        def done(result: tuple[Any, Source]) -> None:
            self._sources[result[0]] = result[1]
            state.population = result[0]
            self.draft = None

        self.param.update(draft=source, question=None, problem="")
        state.jobs.submit(self, lambda: sources.population_from(source, region), done, self.refuse)
