"""The part of the sidebar for one layer: load it, see what was read, and remove it."""

from functools import partial
from html import escape
from typing import Any

import panel as pn

from minimax.dashboard.data.intake import Intake
from minimax.dashboard.data.plan_layers import items_of
from minimax.dashboard.data.source_form import FIELD, SourceForm, switch
from minimax.dashboard.runtime.workarounds import on_edit, server_changes, when_shown
from minimax.dashboard.state.edits import Edit
from minimax.dashboard.view import View, button, column, html, note_lines, row, tell
from minimax.dashboard.widgets.choice import Choice
from minimax.dashboard.widgets.upload_button import UploadButton
from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.note import of_kind
from minimax.model.note_kinds import Kind
from minimax.model.plan import Plan
from minimax.readers.roles import Role
from minimax.text import counted

_HINTS = {
    "area": "A shapefile, GeoJSON, GeoPackage, KML or any other file that a region can come from.",
    "points": "A table with coordinates (CSV, Excel or JSON), or a layer of points or buildings.",
    "people": "Points or areas with a number of people, or a GeoTIFF such as WorldPop or GHSL.",
}


def describe(brief: Brief, role: Role, item: Any) -> list[str]:
    """A count of what is in use, and then what was left out or assumed."""
    if role.holds == "area":
        outline = brief.region.outline
        assert outline is not None
        inside = brief.exclusion.intersection(outline).area / outline.area
        share = f"{100 * inside:.3g} % of the region" if inside else "outside the region"
        return [f"{counted(len(items_of(brief, role)), role.noun)}, {share}", *item.notes]
    used = getattr(brief, f"used_{role.field}")
    count = counted(len(used.coordinates), role.noun)
    if role.holds == "people":
        where = "in the region" if used.is_spread else f"at {count}"
        return [f"{used.people.sum():,.0f} people {where}", *used.account]
    abroad = of_kind(brief.notes, Kind.COUNTED_ABROAD) if used is brief.used_existing else ()
    return [count, *used.account, *abroad]


class Section(View):
    """`others` go beside the button that loads a file."""

    def __init__(self, intake: Intake, *others: pn.viewable.Viewable) -> None:
        super().__init__(intake.store)
        self.intake, role = intake, intake.role
        self.upload = UploadButton(
            intake.load,
            intake.refuse,
            label=f"Load {role.short}",
            hint=_HINTS[role.holds],
        )
        self._which = Choice(label=role.noun.capitalize(), **FIELD)
        on_edit(self._which, "index", partial(setattr, intake, "chosen"))
        self._about = html(margin=(6, 0, 0, 0), css_classes=[f"about-{role.field}"])
        self._notice = html(margin=(8, 0, 0, 0))
        self.form = SourceForm(intake)
        self._reopen = button("How it is read", intake.reopen)
        remove = "Remove this one" if role.several else f"Remove {role.short}"
        self._actions = row(self._reopen, button(remove, intake.remove))
        #: A place for controls that are about the layer and not about its file.
        self.more = column()
        self.layout = column(
            row(self.upload, *others),
            self._which,
            self._about,
            self._notice,
            when_shown(self.form.layout),
            self.more,
            self._actions,
        )
        self.follow(self._describe, "brief")
        self.follow(self._describe, "chosen", of=intake)
        self.follow(self._draw, "draft", "activity", "problem", of=intake)

    def _describe(self) -> None:
        brief, role, item = self.store.brief, self.intake.role, self.intake.item
        items = items_of(brief, role)
        self._which.visible = len(items) > 1
        if len(items) > 1:
            names = [f"{number}. {each.name}" for number, each in enumerate(items, 1)]
            self._which.param.update(options=names, index=items.index(item))
        self._about.visible = self.more.visible = item is not None
        if item is not None:
            count, *notes = describe(brief, role, item)
            self._about.object = (
                f"<p><b>{escape(count)}</b></p>{note_lines(map(self.store.voice.say, notes))}"
            )
        self._draw()

    def _draw(self) -> None:
        intake = self.intake
        tell(self._notice, intake.problem, intake.activity)
        self._actions.visible = intake.item is not None and intake.draft is None
        self._reopen.visible = intake.reading is not None


class BorderSwitch(View):
    """Whether stations outside the region count."""

    def __init__(self, intake: Intake) -> None:
        super().__init__(intake.store)
        self._intake, self._pending = intake, False
        self.layout = self.control = switch("Count those across the border")
        on_edit(self.control, "value", self._set)
        self.follow(self._draw, "brief")

    def _set(self, wanted: bool) -> None:
        def change(plan: Plan) -> Plan:
            return plan.with_brief(plan.brief.with_input("across_border", wanted))

        def settled(outcome: Plan | InputError) -> None:
            self._pending = False
            self._draw()
            if isinstance(outcome, InputError):
                self._intake.refuse(outcome)

        self._pending = True
        self.store.edits.submit(Edit(change, "switch at the border", settled, settled, topic=self))

    def _draw(self) -> None:
        if not self._pending:  # Or a file that lands sooner would flip the switch back.
            with server_changes():
                self.control.value = self.store.brief.across_border
