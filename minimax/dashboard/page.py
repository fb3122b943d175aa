"""Puts the views on one page, and passes the browser's actions to them."""

import logging
from functools import partial
from importlib import import_module
from typing import Any

import panel as pn

from minimax.dashboard.data.clicking import ClickTool
from minimax.dashboard.data.data_form import DataForm
from minimax.dashboard.data.drawing import DrawTool
from minimax.dashboard.data.layer_list import LayerList
from minimax.dashboard.data.region_panel import RegionPanel
from minimax.dashboard.data.uploads import Uploads
from minimax.dashboard.map.map_header import MapHeader
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.map.sketch_layer import SketchLayer
from minimax.dashboard.map.toolbar import Toolbar
from minimax.dashboard.panels.details import Details
from minimax.dashboard.panels.headline import Headline
from minimax.dashboard.panels.how_many import HowMany
from minimax.dashboard.panels.question import Question
from minimax.dashboard.panels.replay_panel import ReplayPanel
from minimax.dashboard.panels.scenario_panel import ScenarioPanel
from minimax.dashboard.panels.side_by_side import SideBySide
from minimax.dashboard.panels.stations import Stations
from minimax.dashboard.panels.top_bar import NoticeBar, TopBar
from minimax.dashboard.panels.trade_off_panel import TradeOffPanel
from minimax.dashboard.rules.kept_open import KeptOpen
from minimax.dashboard.rules.option_rules import OptionRules
from minimax.dashboard.rules.rule_list import RuleList
from minimax.dashboard.rules.surface_rules import SurfaceRules
from minimax.dashboard.rules.zone_rules import ZoneRules
from minimax.dashboard.runtime.heartbeat import Heartbeat
from minimax.dashboard.runtime.workarounds import in_order, is_served, keep_query_in_redirect
from minimax.dashboard.state import searches
from minimax.dashboard.state.autosave import Autosave
from minimax.dashboard.state.display import Mode, Notice
from minimax.dashboard.state.links import query_of, read_link
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import Starter, TabView, View, name_of
from minimax.dashboard.widgets.shell import PARTS, Shell
from minimax.dashboard.widgets.transfer import Transfer
from minimax.solve import warmup

log = logging.getLogger(__name__)

TITLE = "Minimax Siting"
#: Each tab but the map is imported and built when it is first opened.
_TABS = {
    "readings": ("readings.readings_tab", "ReadingsTab"),
    "minimaxpro": ("minimaxpro.minimaxpro_tab", "MiniMaxProTab"),
    "compare": ("compare.compare_tab", "CompareTab"),
    "learn": ("learn.learn_tab", "LearnTab"),
}


class Page:
    """One browser tab: its store, its views, and the `Shell` that shows them."""

    def __init__(self, store: Store) -> None:
        self.store, self._due, self._answered = store, False, 0
        self.slots = {
            name: pn.Column(sizing_mode="stretch_both", margin=0)
            for name in ("scenarios", "readings", "minimaxpro", "compare", "learn")
        }
        self.map_view = map_view = MapView(store)
        self.uploads = uploads = Uploads(store)
        sketches, autosave = SketchLayer(map_view.map.figure), Autosave(store)
        zones = ZoneRules(store)
        rules = RuleList(store, [OptionRules(store), KeptOpen(store), SurfaceRules(store), zones])
        self.drawing = DrawTool(uploads, map_view, sketches, zones.open_last)
        self.clicking = ClickTool(uploads, map_view, sketches)
        self.form, self.toolbar = DataForm(uploads, self.drawing.start), Toolbar(map_view)
        self.map_header, self.headline = MapHeader(store), Headline(store)
        self.side_by_side = SideBySide(store, self.slots["scenarios"])
        trade_off = TradeOffPanel(uploads)
        panels = {
            "Stations": Stations(self.toolbar),
            "Trade-off": trade_off,
            "How many": HowMany(store),
            "Scenarios": ScenarioPanel(store),
        }
        self.details, self.replay_panel = Details(store, panels), ReplayPanel(map_view.player)
        self._top = {
            "top": TopBar(store, autosave, trade_off.curve),
            "notice": NoticeBar(store, autosave),
        }
        self._sidebar = {
            "region": RegionPanel(uploads, self.drawing),
            "layers": LayerList(uploads),
            "question": Question(uploads, rules, self._starter),
        }
        self._tabs: dict[str, TabView] = {}
        self.shell = Shell(
            self.act,
            Transfer(uploads.load, store.refuse),
            title=TITLE,
            map=pn.pane.Bokeh(map_view.map.figure, sizing_mode="stretch_both", margin=0),
            storage=autosave.storage,
            **self.slots,
        )
        store.param.watch(self._refresh_soon, list(store.param))
        autosave.param.watch(self._refresh_soon, ["problem", "caution"])
        self.refresh()

    def tab(self, name: str) -> TabView:
        if name not in self._tabs:
            module, view = _TABS[name]
            make = getattr(import_module(f"{__package__}.tabs.{module}"), view)
            self._tabs[name] = make(self.store, self.slots[name])
        return self._tabs[name]

    def _starter(self) -> Starter:
        store = self.store
        if store.tab == "map":
            return Starter("Run", partial(searches.run, store), store.search)
        return self.tab(store.tab).starter()

    def on_show(self) -> tuple[str, dict[str, View]]:
        """The name of the screen, and the view in each part of it."""
        store = self.store
        if store.tab != "map":
            sidebar = {} if store.tab in ("readings", "learn") else self._sidebar
            return store.tab, {**self._top, **sidebar, **self.tab(store.tab).parts()}
        views: dict[str, View] = {**self._top, **self._sidebar}
        if store.compared:
            return "scenarios", views | {"below": self.side_by_side}
        views |= {"above": self.map_header, "below": self.toolbar}
        if store.mode is Mode.ASK:
            detail = self.replay_panel if store.is_replaying else self.details
            return "map", views | {"summary": self.headline, "detail": detail}
        tools = {Mode.ADD_DATA: self.form, Mode.CLICK_STATIONS: self.clicking}
        return "map", views | {"summary": tools.get(store.mode, self.drawing)}

    def view(self, name: str) -> View | None:
        """One of the views that the browser can see, by the name of its class."""
        outer = self.on_show()[1].values()
        shown = [*outer, *(inner for view in outer for inner in view.nested())]
        return next((view for view in shown if name_of(view) == name), None)

    def act(self, message: dict[str, Any]) -> None:
        self._due = True
        try:
            if view := self.view(message["view"]):
                view.act(str(message["action"]), *map(str, message["values"]))
        except Exception as error:
            log.exception("An action failed")
            words = f"That failed ({type(error).__name__}); the server’s log has details."
            self.store.notice = Notice(words, is_problem=True)
        self._answered = int(message["number"])
        self.refresh()

    def _refresh_soon(self, *events: object) -> None:
        if not self._due and is_served():
            self._due = True
            in_order(lambda: self.refresh() if self._due else None)

    def refresh(self) -> None:
        """Bring the browser into line with the store."""
        store, (screen, views) = self.store, self.on_show()
        parts = {part: views[part].render() if part in views else "" for part in PARTS}
        self.shell.update_page(
            screen=screen,
            tab=store.tab,
            answered=self._answered,
            query=query_of(store.plan, store.tab, store.lesson, store.replaying),
            **parts,
        )
        while store.outbox:
            self.shell.send(store.outbox.pop(0))
        self._due = False


def build() -> Shell:
    """Make the dashboard for one browser tab."""
    # `panel serve` runs no code of ours before the first visit, so there this is the earliest.
    warmup.start()
    keep_query_in_redirect()
    given = pn.state.session_args.items()
    link = read_link({name: x[-1].decode(errors="replace") for name, x in given})
    page = Page(Store(link))
    if link.replay:
        searches.run_and_replay(page.store)
    if is_served() and (document := pn.state.curdoc):
        document.title = TITLE
        Heartbeat(page.store.tasks, document, page.refresh)
    return page.shell
