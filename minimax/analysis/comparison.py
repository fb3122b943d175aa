"""Several methods on one region: Figure 1 of Mak and Joseph."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from minimax.api import METHODS, design
from minimax.errors import InputError
from minimax.model.design import Design, Snapshot
from minimax.model.settings import check
from minimax.readers.inputs import INPUTS, make_brief

if TYPE_CHECKING:
    import pandas as pd

#: mMc-PSO without the polish, as a method's name.
PAPER = "mmc-pso-paper"
USUAL = ("bip", "principal-points", "fff", PAPER, "mmc-pso")


def method_options(name: str) -> dict[str, Any]:
    """The arguments of `design` that a name in a comparison stands for."""
    if name != PAPER and name not in METHODS:
        known = ", ".join([*METHODS, PAPER])
        raise InputError(f"There is no method '{name}'. Use {known}.", "methods")
    return {"method": "mmc-pso", "polish": False} if name == PAPER else {"method": name}


@dataclass(frozen=True)
class Comparison:
    """Designs by size and then by method. A stopped comparison has those that were finished."""

    designs: tuple[Design, ...]
    stopped: bool = False

    def table(self) -> "pd.DataFrame":
        """A row for each design."""
        import pandas as pd

        columns = ["method", "n", "radius", "exact", "mean_distance", "seconds"]
        rows = [
            (plan.title, len(plan.sites), plan.radius, plan.exact, plan.mean_distance, plan.seconds)
            for plan in self.designs
        ]
        return pd.DataFrame(rows, columns=columns)


def compare(
    region: Any,
    n: int | Iterable[int],
    *,
    methods: Sequence[str] | None = None,
    progress: Callable[[Snapshot], object] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Comparison:
    """Run each method for each n, one at a time so that the times are fair.

    "mmc-pso-paper" is mMc-PSO without the polish. Other options are those of `design`. With
    existing stations or other rules, the default is mMc-PSO alone: its radius against n.
    """
    region = make_brief(region, **{key: options.pop(key) for key in INPUTS & options.keys()})
    if methods is None:
        methods = USUAL if region.plain else ["mmc-pso"]
    sizes = [int(check("n", size)) for size in (n if isinstance(n, Iterable) else [n])]
    names = [methods] if isinstance(methods, str) else dict.fromkeys(methods)
    cases = [(size, method_options(name)) for size in sizes for name in names]
    if not cases:
        raise InputError("There is nothing to compare. Choose at least one method.", "methods")

    def relay(index: int, snapshot: Snapshot) -> None:
        if progress:
            progress(replace(snapshot, fraction=(index + snapshot.fraction) / len(cases)))

    designs: list[Design] = []
    for index, (size, chosen) in enumerate(cases):
        plan = design(region, size, progress=partial(relay, index), stop=stop, **options | chosen)
        if plan.stopped:
            return Comparison(tuple(designs), stopped=True)
        designs.append(plan)
    return Comparison(tuple(designs))
