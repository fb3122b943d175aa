"""Who is served by the design on screen, worked out in the background."""

from functools import partial
from html import escape

import panel as pn
import panel_material_ui as pmui
import param

from minimax.analysis.service import Service, service
from minimax.dashboard.ordering import in_order
from minimax.dashboard.state import State
from minimax.dashboard.view import View, html
from minimax.errors import InputError
from minimax.model.settings import check


class Served(param.Parameterized):
    """One job at a time: a job cannot be stopped, and quick edits would pile them up."""

    figures = param.Parameter(doc="A `Service`; None until it is ready, and without a map.")
    problem = param.String("", doc="Why there are no figures, as plain text.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._working, self._outdated = state, False, False
        # Ahead of the views, which must not see the figures of the last design.
        state.param.watch(self._ask, ["design", "population", "within"])
        self._ask()

    def _ask(self, *events: object) -> None:
        state = self._state
        self.param.update(figures=None, problem="")
        self._outdated = self._working
        if self._working or state.design is None or state.design.region.outline is None:
            return
        within = state.within if state.population else None
        self._working = True
        work = partial(service, state.design, state.population, within=within)
        state.jobs.submit((id(self), "service"), work, self._finish, self._finish)

    def _finish(self, outcome: Service | InputError) -> None:
        self._working = False
        if self._outdated:
            self._ask()
        elif isinstance(outcome, InputError):
            self.problem = str(outcome)
        else:
            self.figures = outcome


class People(View):
    """The mean distance a person, and the share within a distance that the user types."""

    def __init__(self, state: State, served: Served) -> None:
        super().__init__(state)
        self._served, self._mistake = served, ""
        self._words = html(align="center", css_classes=["people"])
        self._within = pmui.TextInput(size="small", width=120, margin=(4, 0, 0, 8))
        self._within.param.watch(lambda event: in_order(partial(self.enter, event.new)), "value")
        self.layout = pn.Row(
            self._words, self._within, sizing_mode="stretch_width", margin=(0, 0, 6, 0)
        )
        self.follow(self._show_distance, "within", "wanted_unit", "population")
        self.follow(self._draw, "figures", "problem", of=served)

    def enter(self, text: str) -> None:
        """Take a distance in the unit on show; a blank one asks for no share."""
        state, self._mistake = self.state, ""
        if text != self._text():
            try:
                typed = float(text) / state.unit.factor if text.strip() else None
                state.within = None if typed is None else check("within", typed)
            except ValueError:
                self._mistake = "Enter a distance above 0, such as 50."
        self._draw()

    def _text(self) -> str:
        within = self.state.within
        return "" if within is None else f"{within * self.state.unit.factor:.4g}"

    def _show_distance(self) -> None:
        symbol, self._mistake = self.state.unit.symbol, ""
        label = f"Within ({symbol})" if symbol else "Within"
        self._within.param.update(label=label, value=self._text())
        self._draw()

    def _draw(self) -> None:
        state, figures = self.state, self._served.figures
        problem = self._mistake or self._served.problem
        self.layout.visible = state.population is not None or bool(problem)
        mean = share = "…"
        if figures is not None and figures.people:
            mean = state.unit.length(figures.mean_distance)
            if figures.share_within is not None:
                share = f"{100 * figures.share_within:.1f} %"
        second = "Type a distance to see who is near."
        if state.within is not None:
            second = f"People within {state.unit.length(state.within)}: <b>{share}</b>"
        self._words.object = (
            f'<p class="problem" role="alert">{escape(problem)}</p>'
            if problem
            else f"<p>Mean distance a person: <b>{mean}</b><br>{second}</p>"
        )
