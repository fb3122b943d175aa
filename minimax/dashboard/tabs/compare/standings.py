"""The table of a comparison, what each method does, and the downloads."""

from functools import partial

from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.compare.comparison_run import ABOUT, RIVALS, ComparisonRun
from minimax.dashboard.view import View, action, file_stem
from minimax.dashboard.widgets.sortable_table import Column, Order, SortableTable
from minimax.model.design import Design
from minimax.writers.export import encode_comparison

FILES = {"csv": "CSV", "png": "PNG", "svg": "SVG", "pdf": "PDF"}


class Standings(View):
    def __init__(self, store: Store, task: Task) -> None:
        super().__init__(store)
        self.task, self.order, self.files = task, Order(), FILES
        self.contest = ComparisonRun(store.region, [], [])
        #: That of the maps, or None beside the charts.
        self.size: int | None = None

    @property
    def designs(self) -> tuple[Design, ...]:
        return self.contest.designs().designs

    @property
    def winners(self) -> list[int]:
        return (
            []
            if self.task.running
            else [k for k, x in enumerate(self.designs) if self.contest.wins(x)]
        )

    @property
    def table(self) -> SortableTable:
        unit, designs, winners = self.store.unit, self.designs, self.winners
        worst = [design.radius * unit.factor for design in designs]
        decimals = 1 if min(worst) >= 10 else 3
        columns = [
            Column("n", [len(design.sites) for design in designs], 0),
            Column(
                "Method",
                ["★ " * (k in winners) + x.title for k, x in enumerate(designs)],
                fills=True,
            ),
            Column("Worst", worst, decimals, unit.symbol),
            Column("Mean", [x.mean_distance * unit.factor for x in designs], decimals, unit.symbol),
            Column("Time", [design.seconds for design in designs], 1, "s"),
        ]
        return SortableTable(columns[len(self.contest.sizes) == 1 :], self.order)

    @property
    def methods(self) -> dict[str, str]:
        return {RIVALS[x.method]: ABOUT[x.method] for x in self.contest.entrants}

    @property
    def notes(self) -> list[str]:
        return list(map(self.store.formatter.say, _notes(self.designs)))

    @action
    def sort(self, title: str) -> None:
        self.order = self.order.after_click(title)

    @action
    def download(self, kind: str) -> None:
        if kind in FILES:
            size = None if kind == "csv" else self.size
            name = file_stem(self.contest.region.name) + ("" if size is None else f"-{size}")
            make = partial(encode_comparison, self.contest.designs(size), kind, self.store.unit)
            self.send_file(f"{name}-comparison.{kind}", make)


def _notes(designs: tuple[Design, ...]) -> list[str]:
    region = designs[0].region
    several = len({len(design.sites) for design in designs}) > 1
    notes = ["Distances are from the region’s points to their nearest station. Shorter is better."]
    if region.dimension > 2:
        notes.append(
            f"The plots show 2 of {region.dimension} axes, so a red line is longer than it looks."
        )
    sizes: dict[str, dict[int, None]] = {}
    for design in designs:
        estimate = [] if design.exact else ["Worst is an estimate; the true one may be longer."]
        # The sidebar already has the notes about the region.
        for note in [note for note in design.notes if note not in region.notes] + estimate:
            sizes.setdefault(note, {})[len(design.sites)] = None
    return notes + [
        f"n = {', '.join(map(str, at))}: {note}" if several else note for note, at in sizes.items()
    ]
