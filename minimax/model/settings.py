"""The options of a run, and their limits."""

import math
from dataclasses import dataclass
from numbers import Real

from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import Kind

LIMITS: dict[str, tuple[float, float]] = {
    "n": (1, 5_000),
    "q": (2, 100),
    "samples": (100, 5_000_000),
    "particles": (1, 1_000),
    "iterations": (0, 100_000),
    "post_iterations": (0, 100_000),
    "seed": (0, 2**32 - 1),
    "threads": (1, 1_024),
    "workers": (1, 1_024),
    "tolerance": (1e-7, 0.1),
    "inertia": (0, 1),
    "c1": (0, 4),
    "c2": (0, 4),
    "time_limit": (0.01, 86_400),
    "allowance": (0, 100),
    "radius": (1e-9, 10**12),
    "within": (1e-9, 10**12),
    "max_radius": (1e-9, 10**12),
    "close": (0, 5_000),
    "zone_distance": (1e-9, 10**12),
    "zone_stations": (0, 5_000),
    "min_part_area": (0, 10**24),
}
#: What a design may be the best at. The first is the paper's goal, and the default.
GOALS = ("worst-case", "mean", "within")
#: The work of each effort, beside the standard one.
EFFORTS = {"quick": 0.15, "standard": 1.0, "thorough": 8.0}
FRACTIONAL = {
    "q",
    "tolerance",
    "inertia",
    "c1",
    "c2",
    "time_limit",
    "allowance",
    "radius",
    "within",
    "max_radius",
    "zone_distance",
    "min_part_area",
}


def check(name: str, value: object) -> float:
    """The value as a number, or an InputError that states its range."""
    low, high = LIMITS[name]
    kind = "number" if name in FRACTIONAL else "whole number"
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if low <= number <= high and (name in FRACTIONAL or number == math.floor(number)):
            return number if name in FRACTIONAL else int(number)
    given = "empty" if value is None else repr(value) if isinstance(value, str) else value
    raise InputError(f"{name} is {given}; use a {kind} from {low:,} to {high:,}.", name)


@dataclass(frozen=True)
class Settings:
    """Everything that decides a design besides the region, with no default left open.

    Saved plans hold these fields, so a new one needs a default that means what they meant.
    """

    n: int
    q: float
    seed: int
    samples: int
    particles: int
    iterations: int | None  # None goes by the time limit
    post_iterations: int | None
    tolerance: float
    inertia: float
    c1: float
    c2: float
    polish: bool
    effort: str
    time_limit: float | None
    allowance: float
    goal: str = GOALS[0]
    within: float | None = None
    max_radius: float | None = None
    close: int = 0

    @property
    def for_people(self) -> bool:
        return self.goal != GOALS[0]

    def __post_init__(self) -> None:
        if self.goal not in GOALS:
            raise InputError(f"There is no goal '{self.goal}'. Use {', '.join(GOALS)}.", "goal")
        if self.goal == "within" and self.within is None:
            raise InputError(
                Note(Kind.NEEDS_OPTION, what="The goal 'within'", option="within"), "within"
            )
        if self.max_radius is not None and not self.for_people:
            raise InputError(Note(Kind.LIMIT_WITHOUT_PEOPLE, limit="max_radius"), "max_radius")
        if not self.close:
            check("n", self.n)
        if self.samples < self.n:
            raise InputError(
                f"{self.samples:,} samples are fewer than the {self.n:,} sites to place; "
                "use about 100 for each, or more.",
                "samples",
            )
