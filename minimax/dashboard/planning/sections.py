"""The part of the sidebar for one input: load it, see what was read, and remove it."""

from html import escape

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.controls import Choice
from minimax.dashboard.planning.questions import FIELD, Filter, Question
from minimax.dashboard.planning.slots import BORDER_JOB, ExcludedSlot, ExistingSlot, Slot
from minimax.dashboard.upload import Upload
from minimax.dashboard.view import View, button, column, html, row

_POINTS = "A table with coordinates (CSV, Excel, EPA’s AQS or AirNow files), or a layer of points."
_AREAS = "A shapefile, GeoJSON, GeoPackage, KML or any other file that a region can come from."


def heading(title: str, words: str = "") -> pn.pane.HTML:
    return html(
        f'<p class="step">{title}</p><p class="muted">{words}</p>',
        margin=(14, 0, 0, 0),
        styles={"border-top": "1px solid #dde2e7", "padding-top": "10px"},
    )


def message(problem: str, activity: str = "") -> dict[str, object]:
    """The parameters of a pane that shows one of these plain texts, or hides."""
    kind = 'class="problem" role="alert"' if problem else 'class="prompt"'
    words = problem or activity
    return {"object": f"<p {kind}>{escape(words)}</p>", "visible": bool(words)}


class Section(View):
    """`what` completes the buttons' labels, as in "Load candidates"."""

    def __init__(
        self, slot: Slot, what: str, *others: pn.viewable.Viewable, hint: str = _POINTS
    ) -> None:
        super().__init__(slot.state)
        self.slot = slot
        self.upload = Upload(
            slot.load,
            slot.refuse,
            label=f"Load {what}",
            hint=hint,
            sizing_mode="stretch_width",
            margin=0,
        )
        self._about = html(margin=(6, 0, 0, 0), css_classes=[f"about-{slot.field}"])
        self._notice = html(margin=(8, 0, 0, 0))
        self._asking, self._filtering, self._extras = column(), column(), column()
        self.question: Question | None = None
        self.filter: Filter | None = None
        self._asked: object = None
        self._described: object = None
        self._remove = button(f"Remove {what}", slot.remove)
        self._removal = row(self._remove)
        self.layout = column(
            row(self.upload, *others),
            self._filtering,
            self._about,
            self._notice,
            self._asking,
            self._extras,
            self._removal,
        )
        self.follow(self._draw, "baseline", "population")
        self.follow(self._draw, *set(slot.param) - {"name"}, of=slot)

    def _draw(self) -> None:
        slot = self.slot
        self._about.visible = self._removal.visible = slot.item is not None
        described = self.state.baseline, slot.item
        if slot.item is not None and described != self._described:
            self._described = described
            count, *notes = map(escape, slot.describe())
            self._about.object = f"<p><b>{count}</b></p>" + "".join(
                f'<p class="muted note">{note}</p>' for note in notes
            )
        reading = f"Reading {slot.draft.title}…" if slot.draft else ""
        self._notice.param.update(**message(slot.problem, reading))
        if slot.question is not self._asked:
            self._asked, self.question = slot.question, slot.question and Question(slot)
            self._asking.objects = [self.question.layout] if self.question else []
        if self.filter is None and slot.source and slot.source.values:
            self.filter = Filter(slot)
            self._filtering.objects = [self.filter.layout]


class ExistingSection(Section):
    def __init__(self, slot: ExistingSlot, *others: pn.viewable.Viewable) -> None:
        look = {"size": "small", "margin": (4, 0, 0, 6), "sizing_mode": "stretch_width"}
        sx = {"& .MuiFormControlLabel-label": {"fontSize": "14px"}}
        self.closed = pmui.Switch(label="Include closed sites", sx=sx, **look)
        self.border = pmui.Switch(label="Count those across the border", value=True, sx=sx, **look)
        super().__init__(slot, "stations", *others)
        self._extras.objects = [self.closed, self.border]
        self.closed.param.watch(lambda event: slot.amend(closed=event.new), "value")
        self.border.param.watch(lambda event: slot.count_across_border(event.new), "value")

    def _draw(self) -> None:
        super()._draw()
        source = self.slot.source
        self._extras.visible = self.slot.item is not None
        self.closed.param.update(visible=source is not None, value=bool(source and source.closed))
        # Otherwise a file that is read sooner would flip the switch back, and so cancel it.
        if not self.state.jobs.pending(BORDER_JOB):
            self.border.value = self.state.baseline.across_border


class ExcludedSection(Section):
    def __init__(self, slot: ExcludedSlot, *others: pn.viewable.Viewable) -> None:
        self._which = Choice(label="Area", **FIELD)
        super().__init__(slot, "areas", *others, hint=_AREAS)
        self._extras.objects = [self._which]
        self._remove.label = "Remove this area"
        self._which.param.watch(lambda event: setattr(slot, "chosen", event.new), "index")

    def _draw(self) -> None:
        super()._draw()
        areas = self.state.baseline.excluded
        self._which.param.update(
            options=[f"{i}. {area.name}" for i, area in enumerate(areas, 1)],
            index=areas.index(self.slot.item) if areas else 0,
            visible=len(areas) > 1,
        )
