"""How the worst case fell during the search, and what each stage reached."""

import itertools

from minimax.dashboard.view import View
from minimax.dashboard.widgets.small_chart import Chart, Line
from minimax.methods.registry import activity_of
from minimax.model.design import Design, Record
from minimax.model.units import titled
from minimax.plots import style

#: A longer history is thinned to about this many records, which is all that the chart can show.
MOST_POINTS = 200


def _colour(stage: str) -> str:
    return style.STAGE_COLOURS.get(stage, style.INK)


class Convergence(View):
    """The Search panel: a chart of the radius against time, with a colour for each stage."""

    look = "subpanel stack"

    def inputs(self) -> tuple[object, ...]:
        return self.store.snapshot, self.store.design, self.store.unit

    @property
    def history(self) -> tuple[Record, ...]:
        source = self.store.search.progress or self.store.design
        return source.history if source else ()

    @property
    def chart(self) -> Chart:
        unit, history, lines = self.store.unit, self.history, []
        kept = [*history[: -1 : 1 + len(history) // MOST_POINTS], history[-1]]
        last: list[Record] = []
        for stage, group in itertools.groupby(kept, lambda record: record.stage):
            last = [*last[-1:], *group]
            lines.append(
                Line(
                    [x.seconds for x in last],
                    [x.radius * unit.factor for x in last],
                    _colour(stage),
                )
            )
        return Chart("Seconds", f"{titled('Worst case', unit.symbol)}: lower is better", lines)

    @property
    def stages(self) -> list[tuple[str, str, float]]:
        """The colour, the name and the radius of each."""
        source = self.store.search.progress or self.store.design
        if isinstance(source, Design):
            reached = source.stages
        else:
            reached = {x.stage: x.radius for x in self.history}
        return [(_colour(stage), activity_of(stage), radius) for stage, radius in reached.items()]

    @property
    def is_polished(self) -> bool:
        return {"clustering", "polish"} <= {record.stage for record in self.history}
