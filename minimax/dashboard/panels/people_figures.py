"""The mean distance a person, and the share of people within a distance that the user types."""

from dataclasses import replace

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.runtime.workarounds import on_edit
from minimax.dashboard.state.fields import parse_distance
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, html, tell
from minimax.errors import InputError
from minimax.model.units import titled


class PeopleFigures(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._mistake = ""
        self._words = html(align="center", css_classes=["people"])
        self._within = pmui.TextInput(size="small", width=120, margin=(4, 0, 0, 8))
        on_edit(self._within, "value", self.enter)
        self.layout = pn.Row(
            self._words, self._within, sizing_mode="stretch_width", margin=(0, 0, 6, 0)
        )
        self.follow(self._show_distance, "within", "wanted_unit", "population")
        self.follow(self._draw, "service", of=store.figures)
        self.follow(self._draw, "error", of=store.figures.task)

    def enter(self, text: str) -> None:
        """Take a distance in the unit on show; a blank one asks for no share."""
        store, self._mistake = self.store, ""
        if text != self._text():
            try:
                within = parse_distance(text, store.unit) if text.strip() else None
                store.commit(replace(store.plan, within=within), "change the distance")
            except InputError as error:
                self._mistake = str(error)
        self._draw()

    def _text(self) -> str:
        within = self.store.within
        return "" if within is None else f"{within * self.store.unit.factor:.4g}"

    def _show_distance(self) -> None:
        self._mistake = ""
        self._within.param.update(
            label=titled("Within", self.store.unit.symbol), value=self._text()
        )
        self._draw()

    def _draw(self) -> None:
        store, service, error = (
            self.store,
            self.store.figures.service,
            self.store.figures.task.error,
        )
        problem = self._mistake or (store.voice.explain(error) if error else "")
        self.layout.visible = store.population is not None or bool(problem)
        if problem:
            tell(self._words, problem)
            return
        mean = share = "…"
        if service is not None and service.mean_distance is not None:
            mean = store.unit.length(service.mean_distance)
            if service.share_within is not None:
                share = f"{100 * service.share_within:.1f} %"
        second = "Type a distance to see who is near."
        if store.within is not None:
            second = f"People within {store.unit.length(store.within)}: <b>{share}</b>"
        self._words.object = f"<p>Mean distance a person: <b>{mean}</b><br>{second}</p>"
