"""Where do n sensors go, so that the worst-covered point is as near to one as it can be?

The names in `__all__` are the whole public library. The submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from minimax.errors import InputError

if TYPE_CHECKING:
    from minimax.api import design, evaluate
    from minimax.comparison import Comparison, compare
    from minimax.export import save
    from minimax.geo.boxes import box, point_set
    from minimax.geo.read import load_region
    from minimax.geo.region import Region
    from minimax.planning.example import example
    from minimax.planning.plan import Plan, open_plan
    from minimax.planning.service import Service, service
    from minimax.projection import Metrics, metrics
    from minimax.result import Design, Snapshot
    from minimax.studies import study

__all__ = [
    "Comparison",
    "Design",
    "InputError",
    "Metrics",
    "Plan",
    "Region",
    "Service",
    "Snapshot",
    "box",
    "compare",
    "design",
    "evaluate",
    "example",
    "load_region",
    "metrics",
    "open_plan",
    "point_set",
    "save",
    "service",
    "study",
]

# Loaded on first use, so that `minimax --help` does not wait for numba and SciPy.
_HOMES = {
    name: module
    for module, names in {
        "api": "design evaluate",
        "comparison": "Comparison compare",
        "export": "save",
        "geo.boxes": "box point_set",
        "geo.read": "load_region",
        "geo.region": "Region",
        "planning.example": "example",
        "planning.plan": "Plan open_plan",
        "planning.service": "Service service",
        "projection": "Metrics metrics",
        "result": "Design Snapshot",
        "studies": "study",
    }.items()
    for name in names.split()
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'minimax' has no attribute '{name}'")
    return getattr(import_module(f"minimax.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
