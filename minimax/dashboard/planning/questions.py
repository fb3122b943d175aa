"""What a reader could not work out for itself, and the filter on a file's rows."""

from html import escape
from typing import Any

from minimax.dashboard.controls import Checklist, Choice
from minimax.dashboard.finders import find_system, system_name
from minimax.dashboard.planning.slots import Slot
from minimax.dashboard.planning.sources import pollutant_rank
from minimax.dashboard.search import SearchBox
from minimax.dashboard.view import View, button, column, html, row

FIELD: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (14, 0, 0, 0)}
NO_FILTER = "No filter"


class Question(View):
    """The controls that answer one `InputError`. They are made only when a file raises it."""

    def __init__(self, slot: Slot) -> None:
        super().__init__(slot.state)
        self._slot, self._field = slot, slot.question.field
        choices, buttons = list(slot.question.choices), [button("Cancel", slot.cancel)]
        labels = {
            "columns": ["Longitude, easting or x", "Latitude, northing or y"],
            "layer": ["Layer or sheet"],
            "population_column": ["Column with the number of people"],
        }.get(self._field, [])
        self.choices = [
            Choice(label=label, options=choices, index=i, **FIELD) for i, label in enumerate(labels)
        ]
        self.layout = layout = column(*self.choices)
        if self._field == "crs":
            hint = "EPSG code, or a place"
            layout.append(
                SearchBox(
                    find_system, self._pick, label="Coordinate system", placeholder=hint, **FIELD
                )
            )
        else:
            label = "Include them" if self._field == "include_closed" else "Use"
            buttons.insert(0, button(label, self.answer, primary=True))
        layout.append(row(*buttons))

    def answer(self) -> None:
        values = tuple(choice.value for choice in self.choices)
        if self._field == "include_closed":
            self._slot.amend(closed=True)
        elif self._field != "columns":
            self._slot.amend(**{self._field: values[0]})
        elif values[0] == values[1]:
            self._slot.problem = "Choose two different columns."
        else:
            self._slot.amend(columns=values)

    def _pick(self, code: str) -> None:
        if system_name(code):
            self._slot.amend(crs=code)


class Filter(View):
    """Ticks among the values of any column. Ticks in several columns hold together."""

    def __init__(self, slot: Slot) -> None:
        super().__init__(slot.state)
        self._slot = slot
        self._values: dict[str, list[str]] | None = None
        self.column = Choice(label="Filter by", **FIELD)
        self.ticks = Checklist(
            sizing_mode="stretch_width",
            margin=(6, 0, 0, 0),
            stylesheets=[
                ".list { height: auto; max-height: 112px; } .field > input { height: 30px; }"
            ],
        )
        self._hint = html(margin=(3, 0, 0, 0))
        self.layout = column(self.column, self.ticks, self._hint)
        self._drawing = False
        self.follow(self._draw, "baseline")
        self.follow(self._draw, *{"draft", "chosen"} & set(slot.param), of=slot)
        self.column.param.watch(lambda event: self._choose(), "index")
        self.ticks.param.watch(lambda event: self._tick(), "ticked")

    @property
    def _name(self) -> str | None:
        return self.column.value if self.column.index else None

    def _draw(self) -> None:
        source = self._slot.source
        values = source and source.values
        self.layout.visible = bool(values)
        if not source or not values:
            return
        # What is set here must not be taken for the user's own choice.
        self._drawing = True
        try:
            if values is not self._values:
                self._values, names = values, list(values)
                first = next(iter(source.where), names[0] if pollutant_rank(names[0]) else None)
                index = 0 if first is None else 1 + names.index(first)
                self.column.param.update(options=[NO_FILTER, *names], index=index)
            options, wanted = (
                values.get(self._name or "", []),
                source.where.get(self._name or "", []),
            )
            self.ticks.param.update(options=options, visible=bool(options))
            if set(self.ticks.values) != set(wanted) or not wanted:
                self.ticks.ticked = [i for i, value in enumerate(options) if value in wanted]
        finally:
            self._drawing = False
        words = "Nothing is ticked, so every row is used." if options and not source.where else ""
        self._hint.param.update(object=f'<p class="muted">{escape(words)}</p>', visible=bool(words))

    def _choose(self) -> None:
        if not self._drawing:
            if self._name is None:
                self._slot.amend(where={})
            self._draw()

    def _tick(self) -> None:
        source, name = self._slot.source, self._name
        if not self._drawing and source and name:
            where = source.where | {name: self.ticks.values}
            self._slot.amend(where={key: values for key, values in where.items() if values})
