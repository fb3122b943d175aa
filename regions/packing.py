"""Writes the archives that minimax/atlas reads."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from minimax.arrays import Floats, Ints
from minimax.atlas.towns import STEPS_IN_DEGREE, TOWNS_IN_CHUNK

HERE = Path(__file__).parent
VERTICES_IN_CHUNK = 12_000
NAMES_IN_CHUNK = 4096


def save(name: str, arrays: dict[str, Any]) -> None:
    np.savez_compressed(HERE / f"{name}.npz", **arrays)


def pack_texts(texts: Iterable[str]) -> np.ndarray:
    return np.frombuffer("\n".join(texts).encode(), np.uint8)


def pack_integers(values: Ints) -> np.ndarray:
    """Small integers leave their higher planes of bytes empty, which compresses well."""
    values = np.ascontiguousarray(values, np.int64)
    coded = ((values << 1) ^ (values >> 63)).astype("<u4")
    return np.ascontiguousarray(np.moveaxis(coded[..., None].view(np.uint8), -1, 0))


def neighbourly_order(points: Floats, together: int) -> Ints:
    """An order in which each run of `together` points is compact, and so are shorter runs."""

    def split(rows: Ints) -> list[Ints]:
        if len(rows) <= 2:
            return [rows]
        rows = rows[np.argsort(points[rows, np.ptp(points[rows], axis=0).argmax()], kind="stable")]
        half = len(rows) // 2
        if len(rows) > together:
            half = together * max(1, round(half / together))
        return split(rows[:half]) + split(rows[half:])

    return np.concatenate(split(np.arange(len(points))))


def save_shapes(name: str, shapes: Any, grid: Any, scales: Any = np.inf) -> None:
    """`grid` is the step between coordinates in degrees, or TopoJSON's scale and translation."""
    grid = np.array([[grid, grid], [0, 0]] if np.isscalar(grid) else grid, float)
    lines = shapely.get_dimensions(shapes[0]) == 1
    several = shapely.MultiLineString if lines else shapely.MultiPolygon
    shapes = np.array([several(list(shapely.get_parts(shape))) for shape in shapes], object)
    counts = shapely.get_num_coordinates(shapes)
    starts = np.unique((counts.cumsum() - counts) // VERTICES_IN_CHUNK, return_index=True)[1]
    margin = np.array([-1, -1, 1, 1]) * 1e-3
    arrays = {
        "grid": grid,
        "starts": starts,
        "bounds": (shapely.bounds(shapes) + margin).astype(np.float32),
        "scales": np.broadcast_to(scales, len(shapes)).astype(np.float32),
    }
    for chunk, some in enumerate(np.split(shapes, starts[1:])):
        _, coordinates, offsets = shapely.to_ragged_array(some)
        whole = np.rint((coordinates - grid[1]) / grid[0]).T
        arrays[f"{chunk}.steps"] = pack_integers(np.diff(whole, prepend=0))
        sizes = [np.r_[-1, np.diff(level)] for level in offsets]
        arrays[f"{chunk}.sizes"] = np.concatenate(sizes).astype(np.int32)
    save(name, arrays)


def save_scenery(name: str, shapes: Any, grid: float, scales: Any = np.inf) -> None:
    """Shapes that nothing refers to by position, so that neighbours can share a chunk."""
    kept = ~shapely.is_empty(shapes)
    shapes = shapes[kept]
    scales = np.broadcast_to(scales, len(kept))[kept]
    order = neighbourly_order(shapely.bounds(shapes)[:, :2], 64)
    save_shapes(name, shapes[order], grid, scales[order])


def save_towns(names: Sequence[str], coordinates: Floats, people: Ints, homes: Ints) -> None:
    arrays = {}
    bounds = []
    for chunk, start in enumerate(range(0, len(names), TOWNS_IN_CHUNK)):
        span = slice(start, start + TOWNS_IN_CHUNK)
        whole = np.rint(coordinates[span].T * STEPS_IN_DEGREE)
        figures = np.vstack([np.diff(whole, prepend=0), people[span], homes[span]])
        arrays[f"{chunk}.figures"] = pack_integers(figures)
        arrays[f"{chunk}.names"] = pack_texts(names[span])
        bounds.append(np.r_[whole.min(axis=1), whole.max(axis=1)] / STEPS_IN_DEGREE)
    save("towns", arrays | {"bounds": np.array(bounds)})


def save_names(mentions: Iterable[tuple[str, int, int, int]]) -> None:
    """Rows of a name and the fields of its `Mention`."""
    rows = sorted(mentions)
    arrays = {"first": pack_texts(row[0] for row in rows[::NAMES_IN_CHUNK])}
    for chunk, start in enumerate(range(0, len(rows), NAMES_IN_CHUNK)):
        names, *figures = zip(*rows[start : start + NAMES_IN_CHUNK], strict=True)
        arrays[f"{chunk}.names"] = pack_texts(names)
        arrays[f"{chunk}.figures"] = pack_integers(np.array(figures))
    save("names", arrays)
