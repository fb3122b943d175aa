"""First-time compiling, kept apart so that it is neither timed nor mistaken for a hang."""

import threading

from minimax.spaces.base import Space

_started = threading.Lock()
_done = threading.Event()


def compile_for(space: Space) -> None:
    """Compile what a run on this space needs."""
    compile_kernels()
    if not space.planar:
        space.estimate(space.sample(1))


def compile_kernels() -> None:
    """Compile what a run on a map needs, or load it from the disk cache."""
    if _done.is_set():
        return
    import shapely

    from minimax.kernels.descent import descend
    from minimax.spaces.polygon import Polygon
    from minimax.spaces.samples import Samples

    space = Polygon(shapely.box(0, 0, 0.5, 0.5))
    sites = space.project(space.sample(3))
    space.farthest(sites)
    descend(space.outline, space.outline, sites, 3, 0.1, 0.0, 0.1, 2)
    Samples(space.sample(100), 10, 1e-3).cluster(sites)
    _done.set()


def _compile_in_background() -> None:
    try:
        compile_kernels()
    finally:  # After a failure, let runs go ahead and report it, not wait for ever.
        _done.set()


def start() -> None:
    """Compile on a background thread, once."""
    if _started.acquire(blocking=False):
        threading.Thread(target=_compile_in_background, name="minimax-compile", daemon=True).start()


def ready() -> bool:
    return _done.is_set()
