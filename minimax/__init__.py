"""Where do n sensors go, so that the worst-covered point is as near to one as it can be?

The names in `__all__` are the whole public library. The submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from minimax.errors import InputError

if TYPE_CHECKING:
    from minimax.analysis.air.assessment import Assessment, assess
    from minimax.analysis.comparison import Comparison, compare
    from minimax.analysis.metrics import Metrics, metrics
    from minimax.analysis.proving import prove
    from minimax.analysis.service import Service, service
    from minimax.analysis.trade_off import Tradeoff, tradeoff
    from minimax.api import design, evaluate
    from minimax.atlas.gazetteer import Place, search
    from minimax.model.boxes import box, point_set
    from minimax.model.certificate import Proof
    from minimax.model.design import Design, Snapshot
    from minimax.model.plan import Plan
    from minimax.model.region import Region
    from minimax.model.source import Source
    from minimax.plan_file.read import open_plan
    from minimax.readers.example import example
    from minimax.readers.inputs import load_region
    from minimax.studies import study
    from minimax.writers.export import save

__all__ = [
    "Assessment",
    "Comparison",
    "Design",
    "InputError",
    "Metrics",
    "Place",
    "Plan",
    "Proof",
    "Region",
    "Service",
    "Snapshot",
    "Source",
    "Tradeoff",
    "assess",
    "box",
    "compare",
    "design",
    "evaluate",
    "example",
    "load_region",
    "metrics",
    "open_plan",
    "point_set",
    "prove",
    "save",
    "search",
    "service",
    "study",
    "tradeoff",
]

# Loaded on first use, so that `minimax --help` does not wait for numba and SciPy.
_HOMES = {
    name: module
    for module, names in {
        "api": "design evaluate",
        "analysis.air.assessment": "Assessment assess",
        "analysis.comparison": "Comparison compare",
        "atlas.gazetteer": "Place search",
        "writers.export": "save",
        "model.boxes": "box point_set",
        "readers.inputs": "load_region",
        "model.region": "Region",
        "model.source": "Source",
        "readers.example": "example",
        "model.plan": "Plan",
        "plan_file.read": "open_plan",
        "analysis.service": "Service service",
        "analysis.trade_off": "Tradeoff tradeoff",
        "analysis.metrics": "Metrics metrics",
        "model.design": "Design Snapshot",
        "analysis.proving": "prove",
        "model.certificate": "Proof",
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
