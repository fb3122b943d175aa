"""Arithmetic on short vectors, in place: a call to BLAS or a temporary would cost more."""

from minimax.arrays import Floats
from minimax.kernels.jit import vectorised


@vectorised
def dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for k in range(len(a)):
        total += a[k] * b[k]
    return total


@vectorised
def combine(out: Floats, a: float, x: Floats, b: float, y: Floats) -> None:
    """out = a x + b y."""
    for k in range(len(out)):
        out[k] = a * x[k] + b * y[k]


@vectorised
def add(out: Floats, a: float, x: Floats) -> None:
    """out += a x."""
    for k in range(len(out)):
        out[k] += a * x[k]
