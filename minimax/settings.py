"""The options of a run, their limits, and their defaults."""

import math
from dataclasses import dataclass, fields
from numbers import Real

from minimax.errors import InputError

LIMITS: dict[str, tuple[float, float]] = {
    "n": (1, 5_000),
    "q": (2, 100),
    "samples": (100, 5_000_000),
    "particles": (1, 1_000),
    "iterations": (0, 100_000),
    "post_iterations": (0, 100_000),
    "seed": (0, 2**32 - 1),
    "threads": (1, 1_024),
    "tolerance": (1e-7, 0.1),
    "inertia": (0, 1),
    "c1": (0, 4),
    "c2": (0, 4),
}
FRACTIONAL = {"q", "tolerance", "inertia", "c1", "c2"}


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
    """Everything that decides a design besides the region, with no default left open."""

    n: int
    q: float
    seed: int
    samples: int
    particles: int
    iterations: int
    post_iterations: int
    tolerance: float
    inertia: float
    c1: float
    c2: float
    polish: bool

    def __post_init__(self) -> None:
        for field in fields(self):
            if field.name in LIMITS:
                object.__setattr__(self, field.name, check(field.name, getattr(self, field.name)))
        if self.samples < self.n:
            raise InputError(
                f"{self.samples:,} samples are fewer than the {self.n:,} sites to place; "
                "use about 100 for each, or more.",
                "samples",
            )


def default_counts(n: int) -> dict[str, int]:
    """The paper's N, s, t_mMc and t_pp, for whichever of them the caller leaves open."""
    return {
        "samples": max(50_000, 100 * n),
        "particles": 10,
        "iterations": 100,
        "post_iterations": 250,
    }
