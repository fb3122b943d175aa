"""Puts the views on one page."""

import panel as pn
import panel_material_ui as pmui
from panel.util import edit_readonly

from minimax.dashboard.convergence import Convergence
from minimax.dashboard.headline import Headline
from minimax.dashboard.heartbeat import Heartbeat
from minimax.dashboard.map_view import MapView
from minimax.dashboard.meeting.parts import Meeting
from minimax.dashboard.planning.before_after import BeforeAfter
from minimax.dashboard.planning.step import PlanningStep
from minimax.dashboard.region_panel import RegionPanel
from minimax.dashboard.sidebar import Sidebar
from minimax.dashboard.state import State
from minimax.dashboard.stations import Stations
from minimax.dashboard.tabs import Tabs
from minimax.dashboard.view import when_shown
from minimax.plots import style
from minimax.solve import warmup

TITLE = "Minimax Siting"

_THEME = {
    "palette": {"primary": {"main": style.STATION}},
    "typography": {"button": {"textTransform": "none"}},
    # Material marks the keyboard's focus with a faint ripple alone.
    "components": {
        "MuiButtonBase": {
            "styleOverrides": {
                "root": {
                    "&.Mui-focusVisible": {
                        "outline": f"3px solid {style.SELECTED}",
                        "outlineOffset": "-3px",
                    }
                }
            }
        }
    },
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
    meeting = Meeting(map_view)
    question = pn.Column(
        RegionPanel(map_view).layout,
        Sidebar(state).layout,
        PlanningStep(map_view, meeting.sidebar).layout,
        sizing_mode="stretch_width",
        margin=(16, 14, 8, 14),
    )
    tabs = Tabs(state, _workspace(map_view, meeting))
    page = pmui.Page(
        title=TITLE,
        # The header is the one part of the page that is never hidden.
        header=[tabs.strip, meeting.keeper],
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
    # A Material page follows the server-wide `pn.state.busy`. That link would keep a closed tab's
    # work in memory for good, and tell every tab of each click in another. A plain value cuts it.
    with edit_readonly(page):
        page.busy = False
    state.param.watch(lambda event: setattr(page, "sidebar_open", event.new != "Learn"), "tab")
    return page


def _workspace(map_view: MapView, meeting: Meeting) -> pn.Row:
    state = map_view.state
    map_view.add_above(meeting.toolbar)
    results = pn.Column(
        Headline(state).layout,
        when_shown(BeforeAfter(state).layout),
        when_shown(Convergence(state).layout),
        when_shown(Stations(state).layout),
        width=360,
        sizing_mode="stretch_height",
        margin=(6, 0, 0, 18),
        styles={"overflow": "hidden auto"},
    )

    def make_room(*events: object) -> None:
        map_view.layout.visible = results.visible = not meeting.overlay.visible

    meeting.overlay.param.watch(make_room, "visible")
    return pn.Row(
        map_view.layout,
        results,
        meeting.overlay,
        sizing_mode="stretch_both",
        styles={"min-width": "0"},
        margin=0,
    )
