"""Many sites, and many vertices. One seed each."""

import numpy as np
import shapely

import minimax
from benchmarks.common import peak_megabytes, row
from tests.common import shapely_radius


def coast(vertices: int = 200_000) -> shapely.Polygon:
    """An island that is rough at every scale."""
    rng, waves = np.random.default_rng(0), np.arange(1, vertices // 2)
    spectrum = np.r_[0, np.exp(2j * np.pi * rng.random(len(waves))) / waves**1.4]
    wobble = np.fft.irfft(spectrum, vertices)
    angles = np.linspace(0, 2 * np.pi, vertices, endpoint=False)
    radii = np.exp(0.2 * wobble / wobble.std())
    return shapely.Polygon(radii[:, None] * np.c_[np.cos(angles), np.sin(angles)])


def simplify(shape: shapely.Polygon, vertices: int) -> shapely.Polygon:
    tolerance = 1e-3
    while shapely.get_num_coordinates(simple := shape.simplify(tolerance)) > vertices + 1:
        tolerance *= 1.1
    return simple


def run() -> None:
    hundred, thousand = minimax.design("georgia", 100), minimax.design("georgia", 1000)
    row("Georgia, 1,000: radius", f"{thousand.radius:.3f} km", "≤ 8.2 km", thousand.radius <= 8.2)
    ratio = thousand.seconds / hundred.seconds
    measured = f"{ratio:.1f} times ({thousand.seconds:.1f} s)"
    row("Georgia, 1,000: time beside 100", measured, "≤ 15 times", ratio <= 15)
    peak = peak_megabytes("minimax.design('georgia', 1000)")
    row("Georgia, 1,000: memory", f"{peak:.0f} MB", "< 1,000 MB", peak < 1000)

    shape = coast()
    full, simple = minimax.design(shape, 20), minimax.design(simplify(shape, 200), 20)
    ratio = full.seconds / simple.seconds
    measured = f"{ratio:.1f} times ({full.seconds:.1f} s)"
    row("200,000 vertices, 20: time beside 200", measured, "≤ 5 times", ratio <= 5)
    error = abs(full.radius - shapely_radius(shape, full.sites))
    row("200,000 vertices: radius beside shapely's", f"{error:.0e} apart", "≤ 1e-9", error <= 1e-9)
    peak = peak_megabytes("from benchmarks.scale import coast; minimax.design(coast(), 20)")
    row("200,000 vertices: memory", f"{peak:.0f} MB", "< 1,000 MB", peak < 1000)
