"""The one form for how an upload is read: its layer, filter, columns and coordinate system."""

from functools import partial
from typing import Any

import panel_material_ui as pmui

from minimax.dashboard.data.finders import find_system, system_name
from minimax.dashboard.data.intake import Intake
from minimax.dashboard.data.reading import MOST_VALUES, Reading, Survey
from minimax.dashboard.runtime.workarounds import on_edit, server_changes
from minimax.dashboard.view import View, button, column, html, row
from minimax.dashboard.widgets.checklist import Checklist
from minimax.dashboard.widgets.choice import Choice
from minimax.dashboard.widgets.search_box import SearchBox
from minimax.readers.roles import MIN_PART_AREA, READING_OPTIONS, REGION_ROLE, Option

ALL_LAYERS, NO_FILTER = "All layers together", "No filter"
FIELD: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (14, 0, 0, 0)}
_LABELS = {option.name: option.label for option in READING_OPTIONS}
_ABOUT_SYSTEMS = (
    '<p class="muted">Whoever made the file knows its EPSG code. Or search by place: '
    "US agencies mostly use State Plane feet or UTM.</p>"
)


def switch(label: str, **params: Any) -> pmui.Switch:
    return pmui.Switch(
        label=label,
        size="small",
        margin=(4, 0, 0, 6),
        sizing_mode="stretch_width",
        sx={"& .MuiFormControlLabel-label": {"fontSize": "14px"}},
        **params,
    )


class RowFilter:
    """Ticks among the values of any column. Ticks in several columns hold together."""

    def __init__(self, intake: Intake) -> None:
        self._intake, self._survey = intake, Survey()
        self.column = Choice(label=_LABELS["where"], **FIELD)
        self.ticks = Checklist(
            sizing_mode="stretch_width",
            margin=(6, 0, 0, 0),
            css_classes=[] if intake.confirms else ["short"],
        )
        self._hint = html(margin=(3, 0, 0, 0))
        self.layout = column(self.column, self.ticks, self._hint)
        on_edit(self.column, "index", self._choose)
        on_edit(self.ticks, "ticked", self._tick)

    @property
    def _name(self) -> str | None:
        return self.column.value if self.column.index else None

    def draw(self, reading: Reading, survey: Survey) -> None:
        self.layout.visible = bool(survey.values)
        if survey is not self._survey:
            self._survey, names = survey, [NO_FILTER, *survey.values]
            first = next(iter(reading.where), survey.likely_filter)
            self.column.param.update(
                options=names, index=names.index(first) if first in names else 0
            )
        options = survey.values.get(self._name or "", [])
        wanted = set(reading.where.get(self._name or "", []))
        self.ticks.param.update(options=options, visible=bool(options))
        if set(self.ticks.values_at(self.ticks.ticked)) != wanted or not wanted:
            self.ticks.ticked = [i for i, value in enumerate(options) if value in wanted]
        words = "Nothing is ticked, so all are used." if options and not reading.where else ""
        if len(options) == MOST_VALUES:
            words += f" Only the first {MOST_VALUES:,} values are listed."
        self._hint.param.update(object=f'<p class="muted">{words}</p>', visible=bool(words))

    def _choose(self, index: int) -> None:
        if (reading := self._intake.reading) is None:
            return
        if not index and reading.where:
            self._intake.amend(where={})
        else:
            with server_changes():
                self.draw(reading, self._survey)

    def _tick(self, ticked: list[int]) -> None:
        if (reading := self._intake.reading) and (name := self._name):
            where = reading.where | {name: self.ticks.values_at(ticked)}
            self._intake.amend(where={key: values for key, values in where.items() if values})


class SourceForm(View):
    """Its controls come from the intake's role, and each shows when it has something to offer."""

    def __init__(self, intake: Intake) -> None:
        super().__init__(intake.store)
        self._intake, self._survey = intake, Survey()
        self.system = SearchBox(
            find_system,
            self._pick_system,
            label=_LABELS["crs"],
            placeholder="EPSG code, or a place",
            **FIELD,
        )
        self._systems = column(self.system, html(_ABOUT_SYSTEMS, margin=(4, 0, 0, 0)))
        if intake.role is REGION_ROLE:
            on_a_plane = partial(intake.amend, use=True, crs="none")
            self._systems.append(row(button("Not on Earth: use a plain plane", on_a_plane)))
        self.x = Choice(label="Longitude, easting or x", **FIELD)
        self.y = Choice(label="Latitude, northing or y", **FIELD)
        self.layer = Choice(label=_LABELS["layer"], **FIELD)
        on_edit(self.layer, "index", self._pick_layer)
        self.filter = RowFilter(intake)
        self.extras = {
            option.name: self._extra(option)
            for option in intake.role.extras
            if option is not MIN_PART_AREA
        }
        self._use = button("Use", self.use, primary=True)
        self._buttons = row(self._use, button("Cancel", intake.cancel))
        self.layout = column(
            self._systems,
            self.x,
            self.y,
            self.layer,
            self.filter.layout,
            *self.extras.values(),
            self._buttons,
        )
        self.follow(self._draw, "brief")
        self.follow(self._draw, "draft", "asked", "activity", "chosen", of=intake)

    def _extra(self, option: Option) -> pmui.Switch | Choice:
        """A switch, or a choice among the upload's columns."""
        if option.metavar is None:
            control = switch(option.label)
            on_edit(control, "value", lambda on: self._intake.amend(**{option.name: on}))
            return control
        return Choice(label=option.label, **FIELD)

    def use(self) -> None:
        """Read the upload with the columns that are on show."""
        answers: dict[str, Any] = {
            name: control.value
            for name, control in self.extras.items()
            if isinstance(control, Choice) and control.visible
        }
        if self.x.visible and self.x.index + self.y.index:
            answers["columns"] = [self.x.value, self.y.value]
        self._intake.amend(use=True, **answers)

    def _pick_system(self, code: str) -> None:
        if system_name(code):
            self._intake.amend(use=True, crs=code)

    def _pick_layer(self, index: int) -> None:
        names = list(self._survey.layers)
        self._intake.amend(layer=names[index] if index in range(len(names)) else None)

    def _draw(self) -> None:
        intake, reading = self._intake, self._intake.reading
        if reading is None or reading.survey is None:
            self.layout.visible = False
            return
        survey, answers = reading.survey, reading.answers
        if survey is not self._survey:
            self._survey = survey
            self._offer(survey, answers)
        crs = answers.get("crs")
        self.system.value = (crs and system_name(crs)) or ""
        self._systems.visible = "crs" in intake.asked
        self.x.visible = self.y.visible = "columns" in intake.asked and bool(survey.table_columns)
        self.filter.draw(reading, survey)
        for name, control in self.extras.items():
            if isinstance(control, Choice):
                control.visible = name in intake.asked
            else:
                control.value = bool(answers.get(name))
        waiting = intake.draft is not None and (intake.confirms or not intake.activity)
        self._buttons.visible = waiting
        everything = f"Use all {survey.features:,}" if survey.features > 1 else "Use"
        self._use.label = "Use ticked" if reading.where else everything
        self.layout.visible = True

    def _offer(self, survey: Survey, answers: dict[str, Any]) -> None:
        """Fill the lists for another upload, layer or choice of columns."""
        names = list(survey.layers)
        self.layer.param.update(
            options=[
                *(name if n is None else f"{name} ({n:,})" for name, n in survey.layers.items()),
                ALL_LAYERS if any(survey.layers.values()) else "The likeliest",
            ],
            index=names.index(answers["layer"]) if answers.get("layer") in names else len(names),
            visible=len(names) > 1,
        )
        columns = ["As the header says", *survey.table_columns]
        for choice, name in zip(
            (self.x, self.y), answers.get("columns") or [None] * 2, strict=True
        ):
            choice.param.update(
                options=columns, index=columns.index(name) if name in columns else 0
            )
        for key, control in self.extras.items():
            if isinstance(control, Choice):
                options = survey.table_columns or list(survey.values)
                index = options.index(answers[key]) if answers.get(key) in options else 0
                control.param.update(options=options, index=index)
