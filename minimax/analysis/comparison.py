"""Several methods on one region: Figure 1 of Mak and Joseph."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from minimax.api import design
from minimax.errors import InputError
from minimax.methods.registry import DEFAULT_METHOD, PAPER, method_options
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot
from minimax.model.options import Part
from minimax.model.rules import needs_constrained_search
from minimax.model.settings import OPTIONS, Settings, check
from minimax.model.source import AreaInput
from minimax.readers.inputs import BRIEF_KEYWORDS, read_brief

if TYPE_CHECKING:
    import holoviews
    import pandas as pd

USUAL = ("bip", "principal-points", "fff", PAPER, DEFAULT_METHOD)


@dataclass(frozen=True)
class Comparison:
    """Designs by size and then by method. A stopped comparison has those that were finished."""

    designs: tuple[Design, ...]
    stopped: bool = False

    def plot(self) -> "holoviews.Layout":
        """A HoloViews object: each design's plot or, for several n, radius and time against n."""
        from minimax.plots.interactive.results import plot_comparison

        return plot_comparison(self)

    def table(self) -> "pd.DataFrame":
        """A row for each design."""
        import pandas as pd

        columns = ["method", "n", "radius", "exact", "mean_distance", "seconds"]
        rows = [
            (
                found.title,
                len(found.sites),
                found.radius,
                found.exact,
                found.mean_distance,
                found.seconds,
            )
            for found in self.designs
        ]
        return pd.DataFrame(rows, columns=columns)


def compare(
    region: AreaInput | Brief,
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
    brief = read_brief(region, {key: options.pop(key) for key in BRIEF_KEYWORDS & options.keys()})
    if methods is None:
        asked = [key for key in options if key in OPTIONS and OPTIONS[key].part is Part.QUESTION]
        settings = Settings.checked(**{key: options[key] for key in asked})
        any_method = brief.plain and not needs_constrained_search(brief, settings)
        methods = USUAL if any_method else [DEFAULT_METHOD]
    sizes = [int(check("n", size)) for size in (n if isinstance(n, Iterable) else [n])]
    if brief.candidates and brief.most_sites:
        # Those that cannot take a station, as where one stands already, leave fewer to place.
        given = max(len(brief.candidates.coordinates), brief.most_sites)
        sizes = [min(size, brief.most_sites) if size <= given else size for size in sizes]
    names = [methods] if isinstance(methods, str) else dict.fromkeys(methods)
    cases = [(size, method_options(name)) for size in sizes for name in names]
    if not cases:
        raise InputError("There is nothing to compare. Choose at least one method.", "methods")

    def relay(index: int, snapshot: Snapshot) -> None:
        if progress:
            progress(replace(snapshot, fraction=(index + snapshot.fraction) / len(cases)))

    designs: list[Design] = []
    for index, (size, chosen) in enumerate(cases):
        found = design(brief, size, progress=partial(relay, index), stop=stop, **options | chosen)
        if found.stopped:
            return Comparison(tuple(designs), stopped=True)
        designs.append(found)
    return Comparison(tuple(designs))
