"""One comparison as the page sees it: what was asked, what is finished, and its files."""

import io
import re
import threading
import warnings
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from minimax.analysis.comparison import Comparison, compare
from minimax.dashboard.fields import parse
from minimax.dashboard.runner import Progress
from minimax.errors import InputError
from minimax.methods import registry
from minimax.methods.registry import PAPER, activity_of
from minimax.model.design import Design, Snapshot
from minimax.model.region import Region
from minimax.model.units import Unit
from minimax.plots.comparison_figures import comparison_figure
from minimax.writers.spreadsheets import to_csv

#: The rivals come first, as in the paper's figure.
METHODS = {
    name: registry.METHODS[name].title
    for name in ("bip", "principal-points", "fff", "maxpro", "mmc")
} | {
    PAPER: "mMc-PSO",
    "mmc-pso": f"{'mMc-PSO'} + polish",
    "minimaxpro": "miniMaxPro",
}
MOST_SIZES = 12

#: A number of sites, and a key of `METHODS`.
Case = tuple[int, str]


class Live(NamedTuple):
    """Progress for a `TaskBar`, and the design in the making."""

    stage: str
    fraction: float
    case: Case
    snapshot: Snapshot


def parse_sizes(text: str) -> list[int]:
    """Read a list such as "10, 20, 40". It may be empty."""
    try:
        sizes = {int(parse("n", word) or 0) for word in re.findall(r"[^\s,;]+", text)}
    except InputError as error:
        raise InputError(f"Sizes: separate them with commas, as in 10, 20, 40. {error}") from None
    if len(sizes) > MOST_SIZES:
        raise InputError(f"Sizes: there are {len(sizes)}. Give at most {MOST_SIZES}.")
    return sorted(sizes)


@dataclass(eq=False)
class Contest:
    region: Region
    sizes: list[int]
    methods: list[str]
    #: The worker replaces this and never changes it, so the page may read it at any time.
    finished: dict[Case, Design] = field(default_factory=dict)

    def run(self, options: dict[str, Any], progress: Progress, stop: threading.Event) -> None:
        """Compare one case at a time, so that each design can be shown as soon as it is done."""
        cases = [(size, name) for size in self.sizes for name in self.methods]

        def relay(index: int, snapshot: Snapshot) -> None:
            size, name = cases[index]
            stage = f"{METHODS[name]}, n = {size:,}: {activity_of(snapshot.stage)}"
            progress(Live(stage, (index + snapshot.fraction) / len(cases), cases[index], snapshot))

        for index, (size, name) in enumerate(cases):
            report = partial(relay, index)
            one = compare(self.region, size, methods=[name], progress=report, stop=stop, **options)
            if one.stopped:
                return
            _ = one.designs[0].mean_distance  # Cached here, off the page's thread.
            self.finished = self.finished | {(size, name): one.designs[0]}

    def designs(self, size: int | None = None) -> Comparison:
        """The finished designs, of one size or of all."""
        return Comparison(tuple(d for (n, _), d in self.finished.items() if size in (None, n)))


def encode(comparison: Comparison, kind: str, unit: Unit) -> bytes:
    """The table as "csv", or the figure in one of matplotlib's formats."""
    if kind == "csv":
        table, lengths = comparison.table(), ["radius", "mean_distance"]
        table[lengths] *= unit.factor
        if unit.symbol:
            table = table.rename(columns={name: f"{name}_{unit.symbol}" for name in lengths})
        return to_csv({str(name): column.tolist() for name, column in table.items()})
    file = io.BytesIO()
    with warnings.catch_warnings():
        # A name in a script that the font lacks shows as boxes; the figure is still right.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        comparison_figure(comparison, unit).savefig(file, format=kind, dpi=200)
    return file.getvalue()
