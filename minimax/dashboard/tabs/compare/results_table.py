"""The table of a comparison, what each method does, and the downloads."""

from functools import partial

from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.compare.comparison_run import ABOUT, RIVALS, ComparisonRun
from minimax.dashboard.view import View, action, file_stem
from minimax.dashboard.widgets.sortable_table import Column, Order, SortableTable, decimals_for
from minimax.model.design import Design
from minimax.model.note import NoteFormatter
from minimax.writers.export import encode_comparison

FILES = {"csv": "CSV", "png": "PNG", "svg": "SVG", "pdf": "PDF"}


class ResultsTable(View):
    """The side panel of the Compare tab: a row for each finished design, and the winners."""

    def __init__(self, store: Store, task: Task) -> None:
        super().__init__(store)
        self.task, self.order = task, Order()
        self.comparison = ComparisonRun(store.region, [], [])
        #: The number of stations on the maps, or None while the charts are on show.
        self.size: int | None = None

    @property
    def designs(self) -> tuple[Design, ...]:
        return self.comparison.designs().designs

    @property
    def files(self) -> dict[str, str]:
        is_animated = self.size is not None and all(design.recording for design in self.designs)
        return FILES | {"gif": "GIF"} if is_animated else FILES

    @property
    def winners(self) -> list[int]:
        if self.task.running:
            return []
        return [k for k, x in enumerate(self.designs) if self.comparison.wins(x)]

    @property
    def table(self) -> SortableTable:
        unit, designs, winners = self.store.unit, self.designs, self.winners
        worst = [design.radius * unit.factor for design in designs]
        decimals = decimals_for(min(worst))
        titles = [f"★ {x.title}" if k in winners else x.title for k, x in enumerate(designs)]
        columns = [
            Column("Method", titles, fills=True),
            Column("Worst", worst, decimals, unit.symbol),
            Column("Mean", [x.mean_distance * unit.factor for x in designs], decimals, unit.symbol),
            Column("Time", [design.seconds for design in designs], 1, "s"),
        ]
        if len(self.comparison.sizes) != 1:
            columns.insert(0, Column("n", [len(design.sites) for design in designs], 0))
        return SortableTable(columns, self.order)

    @property
    def methods(self) -> dict[str, str]:
        return {RIVALS[x.method]: ABOUT[x.method] for x in self.comparison.choices}

    @property
    def notes(self) -> list[str]:
        return _notes(self.designs, self.store.formatter)

    @action
    def sort(self, title: str) -> None:
        self.order = self.order.after_click(title)

    @action
    def download(self, kind: str) -> None:
        if kind in self.files:
            size = None if kind == "csv" else self.size
            name = file_stem(self.comparison.region.name)
            if size is not None:
                name += f"-{size}"
            make = partial(encode_comparison, self.comparison.designs(size), kind, self.store.unit)
            self.send_file(f"{name}-comparison.{kind}", make)


def _notes(designs: tuple[Design, ...], formatter: NoteFormatter) -> list[str]:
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
            sizes.setdefault(formatter.say(note), {})[len(design.sites)] = None
    return notes + [
        f"n = {', '.join(map(str, at))}: {note}" if several else note for note, at in sizes.items()
    ]
