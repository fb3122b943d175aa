"""The table of a comparison, what the methods have to say, and the downloads."""

from collections.abc import Callable
from functools import partial

import panel as pn

from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.compare.contest import Contest
from minimax.dashboard.view import View, html, note_lines
from minimax.dashboard.widgets.downloads import Downloads, file_stem
from minimax.dashboard.widgets.sortable_table import SortableTable
from minimax.model.design import Design
from minimax.writers.export import encode_comparison

_FILES = [
    ["The table", [["csv", "CSV"]]],
    ["The figure", [["png", "PNG"], ["svg", "SVG"], ["pdf", "PDF"]]],
]
_INVITATION = (
    '<p class="prompt">Press <b>Compare</b> to run each ticked method on this region, with the '
    "settings on the left. The shortest red line wins.</p>"
    '<p class="muted" style="margin-top: 8px">Give several sizes to chart distance and time '
    "against the number of stations.</p>"
)


class Standings(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._contest = Contest(store.region, [], [])
        self._size: int | None = None
        self._table = SortableTable(
            sizing_mode="stretch_both", margin=0, css_classes=["compare-table"]
        )
        self._notes = html(css_classes=["compare-notes"])
        self._downloads = Downloads(store.tasks, self._file, rows=_FILES)
        self.layout = pn.Column(
            self._table,
            self._notes,
            self._downloads,
            width=340,
            sizing_mode="stretch_height",
            margin=(0, 0, 0, 14),
            styles={"overflow": "hidden auto"},
        )

    def draw(self, contest: Contest, size: int | None) -> None:
        """Show every finished design. `size` is that of the maps, or None beside the charts."""
        self._contest, self._size = contest, size
        comparison, unit = contest.designs(), self.store.unit
        self._table.visible = self._downloads.visible = bool(comparison.designs)
        if not comparison.designs:
            self._notes.object = _INVITATION
            return
        table = comparison.table()
        worst, mean = table["radius"] * unit.factor, table["mean_distance"] * unit.factor
        decimals = 1 if worst.min() >= 10 else 3
        columns = [
            ("n", table["n"], 0),
            ("Method", table["method"], None),
            (f"Worst {unit.symbol}", worst, decimals),
            (f"Mean {unit.symbol}", mean, decimals),
            ("Time s", table["seconds"], 2),
        ]
        self._table.columns = [
            {"title": title, "values": values.tolist(), "decimals": places}
            for title, values, places in columns
        ]
        self._notes.object = note_lines(_notes(comparison.designs))

    def _file(self, kind: str) -> tuple[str, Callable[[], bytes]]:
        size = None if kind == "csv" else self._size
        name = file_stem(self._contest.region.name) + ("" if size is None else f"-{size}")
        make = partial(encode_comparison, self._contest.designs(size), kind, self.store.unit)
        return f"{name}-comparison.{kind}", make


def _notes(designs: tuple[Design, ...]) -> list[str]:
    region = designs[0].region
    several = len({len(design.sites) for design in designs}) > 1
    notes = ["Worst and mean are distances from the region’s points to their nearest station."]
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
