"""Puts the views on one page."""

import panel as pn
import panel_material_ui as pmui

from minimax import warmup
from minimax.dashboard.convergence import Convergence
from minimax.dashboard.headline import Headline
from minimax.dashboard.heartbeat import Heartbeat
from minimax.dashboard.map_view import MapView
from minimax.dashboard.region_panel import RegionPanel
from minimax.dashboard.sidebar import Sidebar
from minimax.dashboard.state import State
from minimax.dashboard.stations import Stations
from minimax.dashboard.tabs import Tabs
from minimax.plots import style

TITLE = "Minimax Siting"

_THEME = {
    "palette": {"primary": {"main": style.STATION}},
    "typography": {"button": {"textTransform": "none"}},
}


def build() -> pmui.Page:
    """Make the dashboard for one browser tab."""
    # `panel serve` runs no code of ours before the first visit, so there this is the earliest.
    warmup.start()
    state = State()
    document = pn.state.curdoc
    if document is not None and document.session_context is not None:
        Heartbeat(state, document)
    map_view = MapView(state)
    question = pn.Column(
        RegionPanel(map_view).layout,
        Sidebar(state).layout,
        sizing_mode="stretch_width",
        margin=(16, 14, 8, 14),
    )
    tabs = Tabs(state, _workspace(state, map_view))
    page = pmui.Page(
        title=TITLE,
        header=[tabs.strip],
        sidebar=[question],
        main=[tabs.layout],
        sidebar_width=300,
        sidebar_resizable=False,
        theme_config=_THEME,
        theme_toggle=False,
        dark_theme=False,
        busy_indicator=None,
        site_url="",
    )
    state.param.watch(lambda event: setattr(page, "sidebar_open", event.new != "Learn"), "tab")
    return page


def _workspace(state: State, map_view: MapView) -> pn.Row:
    results = pn.Column(
        Headline(state).layout,
        Convergence(state).layout,
        Stations(state).layout,
        width=360,
        sizing_mode="stretch_height",
        margin=(6, 0, 0, 18),
        styles={"overflow": "hidden auto"},
    )
    return pn.Row(
        map_view.layout,
        results,
        sizing_mode="stretch_both",
        styles={"min-width": "0"},
        margin=0,
    )
