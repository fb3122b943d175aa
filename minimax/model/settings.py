"""The table of options. Keywords, flags, studies, links, plan files and the page come from it.

It imports nothing heavy, so that the command's help is instant.
"""

from collections.abc import Collection
from typing import Any, NamedTuple, Self, cast

from minimax.errors import InputError
from minimax.methods.registry import DEFAULT_METHOD, METHODS
from minimax.model.note import Note
from minimax.model.note_kinds import DesignNote
from minimax.model.objectives import OBJECTIVES, Objective, PCentre
from minimax.model.options import LENGTH, LEVEL, Choice, Need, Number, Option, Part, Sizes, Switch

#: The most sites in a design, and the largest seed.
MOST_SITES, MOST_SEED = 5_000, 2**32 - 1
#: The most phases. Chosen, as more than a map can tell apart.
MOST_PHASES = 20
#: The work of each effort, beside the standard one. Tuned.
EFFORTS = {"quick": 0.15, "standard": 1.0, "thorough": 8.0}


class Counts(NamedTuple):
    """The paper's N, s, t_mMc and t_pp."""

    samples: int
    particles: int
    iterations: int
    post_iterations: int


#: Tuned. The polish needs only a fair start, and makes better use of the time.
POLISHED_COUNTS = Counts(10_000, 4, 20, 20)
PAPER_COUNTS = {
    "quick": Counts(20_000, 5, 50, 100),
    "standard": Counts(50_000, 10, 100, 250),
    "thorough": Counts(100_000, 10, 500, 1000),
}
#: The least samples for each site. Tuned.
SAMPLES_EACH = 40
#: The default of a count that always has a value, because one is worked out.
AUTOMATIC = cast(int, None)


def _usual_counts(settings: "Settings") -> Counts:
    return POLISHED_COUNTS if settings.polish else PAPER_COUNTS[settings.effort]


def _usual_samples(settings: "Settings") -> int:
    if own_rule := METHODS[settings.method].samples:
        return own_rule(settings.n, EFFORTS[settings.effort])
    return max(_usual_counts(settings).samples, SAMPLES_EACH * settings.n)


def _unless_timed(settings: "Settings", iterations: int) -> int | None:
    """Without the polish, a time limit decides how long the paper's stages go on."""
    if settings.time_limit is not None and not settings.polish:
        return None
    return iterations


class Settings:
    """Everything that decides a design besides its inputs. It never changes.

    Each attribute below is a row of the table. Saved plans lack any that is added later, so a new
    row needs a default that means what they meant.
    """

    __slots__ = ("_given",)

    n = Option[int](
        Part.QUESTION,
        Number(1, MOST_SITES, whole=True),
        default=0,
        about="the number of new sites",
        label="Stations",
        hint="How many new ones to place.",
    )
    radius = Option[float | None](
        Part.QUESTION,
        LENGTH,
        default=None,
        about="in place of n, the fewest sites that meet R",
        metavar="R",
        label="Distance",
        hint="Every point is to be this near to a station.",
    )
    goal = Option[str](
        Part.QUESTION,
        Choice(OBJECTIVES, lambda name: OBJECTIVES[name].title),
        default=PCentre.name,
        about="what is best",
        label="Goal",
    )
    within = Option[float | None](
        Part.QUESTION,
        LENGTH,
        default=None,
        about="the distance that counts as near, for the share of people within it",
        metavar="D",
        label="Within",
        hint="People who are this near to a station count as near.",
    )
    max_radius = Option[float | None](
        Part.QUESTION,
        LENGTH,
        default=None,
        about="with a goal about people or with closures, a limit on the worst case",
        metavar="R",
        label="Nobody farther than",
        hint="A guarantee for every point.",
        blank="No limit",
    )
    close = Option[int](
        Part.QUESTION,
        Number(0, MOST_SITES, whole=True),
        default=0,
        about="close the K existing stations that are missed least",
        metavar="K",
        label="Close",
        hint="How many existing stations to close: those that are missed least.",
        blank="0",
        needs=Need("existing", "Closing stations"),
    )
    close_by = Option[str | None](
        Part.QUESTION,
        Choice(("readings", "goal"), lambda name: f"The {name}"),
        default=None,
        about="what decides the closures; with daily readings, those do",
        label="Choose them by",
    )
    hot_spots = Option[float | None](
        Part.QUESTION,
        LEVEL,
        default=None,
        about="each patch of the pollution surface at or above LEVEL needs a station",
        metavar="LEVEL",
        label="Hot spots from",
        hint="Each patch at or above this level needs a station.",
        blank="None",
        needs=Need("pollution", "Finding hot spots"),
    )
    weigh_by_pollution = Option[bool](
        Part.QUESTION,
        Switch(),
        default=False,
        about="in mean and within, people count in proportion to the level where they live",
        label="Weigh by pollution",
        hint="People count in proportion to the level where they live.",
        needs=Need("pollution", "Weighing by pollution"),
    )
    min_spacing = Option[float | None](
        Part.QUESTION,
        LENGTH,
        default=None,
        about="a new station is at least D from every other open one",
        metavar="D",
        label="Least spacing",
        hint="A new station is at least this far from every other open one.",
        blank="None",
    )
    phases = Option[tuple[int, ...] | None](
        Part.QUESTION,
        Sizes(MOST_PHASES, MOST_SITES),
        default=None,
        about="how many stations to build first, next and so on; n is their sum",
        metavar="4,4,4",
        label="Phases",
        hint="How many to build first, next and so on, such as 4,4,4.",
        blank="All at once",
    )
    q = Option[float](
        Part.TUNING,
        Number(2, 100),
        default=10.0,
        about="2 to 100; higher weighs far points more",
        label="Exponent q",
        hint="In the paper’s method, a higher q favours remote spots.",
    )
    method = Option[str](
        Part.TUNING,
        Choice(METHODS, lambda name: METHODS[name].title),
        default=DEFAULT_METHOD,
        about="how to search",
        label="Method",
    )
    effort = Option[str](
        Part.TUNING,
        Choice(EFFORTS),
        default="standard",
        about="a fixed amount of work",
        label="Effort",
    )
    polish = Option[bool](
        Part.TUNING,
        Switch(),
        default=True,
        about="the paper's algorithm alone",
        label="Exact polish",
        hint="Off gives the paper’s mMc-PSO alone.",
    )
    time_limit = Option[float | None](
        Part.TUNING,
        Number(0.01, 86_400),
        default=None,
        about="search for S seconds, whatever the effort",
        metavar="S",
        label="Time limit in seconds",
        hint="Search this long, whatever the effort.",
    )
    allowance = Option[float](
        Part.TUNING,
        Number(0, 100),
        default=5.0,
        about="what miniMaxPro may add to the radius",
        metavar="PCT",
    )
    samples = Option[int](
        Part.TUNING,
        Number(100, 5_000_000, whole=True),
        default=AUTOMATIC,
        about="the paper's N, the points that stand for the region",
        label="Sample points",
        hint="Spots that stand in for the whole region.",
        automatic=_usual_samples,
    )
    particles = Option[int](
        Part.TUNING,
        Number(1, 1_000, whole=True),
        default=AUTOMATIC,
        about="the paper's s, the designs in the swarm",
        label="Swarm size",
        hint="Designs that are tried side by side.",
        automatic=lambda settings: _usual_counts(settings).particles,
    )
    iterations = Option[int | None](
        Part.TUNING,
        Number(0, 100_000, whole=True),
        default=None,
        about="the paper's t_mMc, the clustering iterations",
        label="Spreading rounds",
        hint="Rounds that spread the stations out.",
        automatic=lambda settings: _unless_timed(settings, _usual_counts(settings).iterations),
    )
    post_iterations = Option[int | None](
        Part.TUNING,
        Number(0, 100_000, whole=True),
        default=None,
        about="the paper's t_pp, the post-processing iterations",
        label="Gap-closing rounds",
        hint="Rounds that shorten the worst case.",
        automatic=lambda settings: _unless_timed(settings, _usual_counts(settings).post_iterations),
    )
    tolerance = Option[float](
        Part.TUNING, Number(1e-7, 0.1), default=1e-3, about="the accuracy of each C_q-centre"
    )
    inertia = Option[float](
        Part.TUNING, Number(0, 1), default=0.72, about="the paper's w, a particle's momentum"
    )
    c1 = Option[float](
        Part.TUNING, Number(0, 4), default=1.49, about="the pull to a particle's own best design"
    )
    c2 = Option[float](
        Part.TUNING, Number(0, 4), default=1.49, about="the pull to the swarm's best design"
    )
    seed = Option[int](
        Part.TUNING,
        Number(0, MOST_SEED, whole=True),
        default=0,
        about="the same seed gives the same design",
        label="Seed",
        hint="The same seed gives the same design.",
    )

    def __init__(self, **given: Any) -> None:
        """Each value is trusted to be in its range. For those of a user, call `checked`."""
        self._given = given
        if not METHODS[self.method].polishes:
            self._given["polish"] = False
        self._refuse_conflicts()

    @classmethod
    def checked(cls, **given: Any) -> Self:
        """Settings from a user's values, or an InputError that names the first mistake."""
        if given.get("n") == 0 and given.get("close"):
            del given["n"]  # With no new site there is still a question, if some are to close.
        values = {name: OPTIONS[name].checked(value) for name, value in given.items()}
        if values.get("phases"):
            total = sum(values["phases"])
            if values.get("radius"):
                raise InputError(Note(DesignNote.PHASES_WITHOUT_COUNT, radius="radius"), "phases")
            if values.setdefault("n", total) != total:
                raise InputError(
                    Note(DesignNote.PHASES_DISAGREE, total=total, n=values["n"]), "phases"
                )
        return cls(**values)

    def replace(self, **changes: Any) -> "Settings":
        """The settings with some values changed. Automatic ones follow the change."""
        return Settings(**self._given | changes)

    def __getitem__(self, name: str) -> Any:
        option = OPTIONS[name]
        value = self._given.get(name, option.default)
        if value is None and option.automatic:
            return option.automatic(self)
        return value

    def as_dict(self) -> dict[str, Any]:
        """The value of every option, with the automatic ones worked out."""
        return {name: self[name] for name in OPTIONS}

    def changed(self, part: Part) -> dict[str, Any]:
        """The options of one part that do not have their default."""
        options = (option for option in OPTIONS.values() if option.part is part)
        return {each.name: self[each.name] for each in options if self[each.name] != each.default}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Settings) and self.as_dict() == other.as_dict()

    def __hash__(self) -> int:
        return hash(tuple(self.as_dict().values()))

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self._given.items())
        return f"Settings({values})"

    @property
    def objective(self) -> Objective:
        return OBJECTIVES[self.goal](self)

    def with_count(self, n: int) -> "Settings":
        """The settings for n sites. The last phases grow or shrink to suit."""
        return self.replace(n=n, radius=None, phases=fitted_phases(self.phases, n))

    def _refuse_conflicts(self) -> None:
        objective = OBJECTIVES[self.goal]
        for name in objective.needs:
            if name in OPTIONS and self[name] is None:
                raise _missing(f"The goal '{self.goal}'", name, field=name)
        # Closing by the readings takes a limit under any goal.
        if self.max_radius is not None and "max_radius" not in objective.options and not self.close:
            raise InputError(
                Note(DesignNote.LIMIT_WITHOUT_PEOPLE, limit="max_radius"), "max_radius"
            )
        if self.weigh_by_pollution and "weigh_by_pollution" not in objective.options:
            message = Note(DesignNote.WEIGHTS_WITHOUT_PEOPLE, option="weigh_by_pollution")
            raise InputError(message, "weigh_by_pollution")
        if self.samples < self.n:
            raise InputError(
                f"{self.samples:,} samples are fewer than the {self.n:,} sites to place; "
                "use about 100 for each, or more.",
                "samples",
            )

    def refuse_missing_inputs(self, roles: Collection[str]) -> None:
        """Raise InputError if the goal or an option needs an input whose role is not there."""
        for name in self.objective.needs:
            if name not in OPTIONS and name not in roles:
                raise _missing(f"The goal '{self.goal}'", name, field=name)
        for name, option in OPTIONS.items():
            if option.needs and self[name] and option.needs.role not in roles:
                raise _missing(option.needs.subject, option.needs.role, field=name)


def fitted_phases(phases: tuple[int, ...] | None, n: int) -> tuple[int, ...] | None:
    """Phases with a sum of n, which begin as these do.

    >>> fitted_phases((4, 4, 4), 14), fitted_phases((4, 4, 4), 6)
    ((4, 4, 6), (4, 2))
    """
    if not phases or not n:
        return None
    earlier = phases[:-1]
    while sum(earlier) >= n:
        earlier = earlier[:-1]
    return *earlier, n - sum(earlier)


def _missing(subject: str, keyword: str, field: str) -> InputError:
    return InputError(Note(DesignNote.NEEDS_OPTION, what=subject, option=keyword), field)


OPTIONS: dict[str, Option[Any]] = {
    name: row for name, row in vars(Settings).items() if isinstance(row, Option)
}
#: The numbers that are not settings: they say how to read an input, or how many cores to use.
OTHER_NUMBERS = {
    "threads": Number(1, 1_024, whole=True),
    "workers": Number(1, 1_024, whole=True),
    "zone_distance": LENGTH,
    "zone_stations": Number(0, MOST_SITES, whole=True),
    "keep_above": LEVEL,
    "min_part_area": Number(0, 10**24),
}


def range_of(name: str) -> Number:
    """The values that a keyword for a number may take."""
    values = OPTIONS[name].values if name in OPTIONS else OTHER_NUMBERS[name]
    assert isinstance(values, Number)
    return values


def check(name: str, value: object, on_earth: bool = True) -> float:
    """The value of a keyword as a number, or an InputError that states its range.

    A length may carry a unit only for a region that is `on_earth`.
    """
    number = range_of(name).checked(name, value)
    if isinstance(value, str) and not on_earth:
        raise InputError(Note(DesignNote.UNIT_OFF_EARTH, option=name, value=value), name)
    return number
