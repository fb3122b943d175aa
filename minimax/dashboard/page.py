"""Puts the views on one page."""

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.data.region_panel import RegionPanel
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.map.toolbar import Toolbar
from minimax.dashboard.panels.before_after import BeforeAfter
from minimax.dashboard.panels.convergence import Convergence
from minimax.dashboard.panels.headline import Headline
from minimax.dashboard.panels.planning_step import PlanningStep
from minimax.dashboard.panels.question import Question
from minimax.dashboard.panels.side_by_side import SideBySide
from minimax.dashboard.panels.stations import Stations
from minimax.dashboard.panels.undo_redo import UndoRedo
from minimax.dashboard.runtime.heartbeat import Heartbeat
from minimax.dashboard.runtime.workarounds import unlink_from_server, when_shown
from minimax.dashboard.state.autosave import Autosave
from minimax.dashboard.state.store import Store
from minimax.dashboard.tabs.tab_host import TabHost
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
    store = Store()
    document = pn.state.curdoc
    if document is not None and document.session_context is not None:
        Heartbeat(store.tasks, document)
    map_view, autosave = MapView(store), Autosave(store)
    question = pn.Column(
        RegionPanel(map_view).layout,
        Question(store).layout,
        PlanningStep(map_view, autosave).layout,
        sizing_mode="stretch_width",
        margin=(16, 14, 8, 14),
    )
    tabs = TabHost(store, _workspace(map_view))
    page = pmui.Page(
        title=TITLE,
        # The header is the one part of the page that is never hidden.
        header=[tabs.strip, UndoRedo(store).layout, autosave.keeper],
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
    unlink_from_server(page)
    store.param.watch(lambda event: setattr(page, "sidebar_open", event.new != "Learn"), "tab")
    return page


def _workspace(map_view: MapView) -> pn.Row:
    store = map_view.store
    map_view.add_above(Toolbar(map_view).layout)
    overlay = SideBySide(store).layout
    results = pn.Column(
        Headline(store).layout,
        when_shown(BeforeAfter(store).layout),
        Convergence(store).layout,
        when_shown(Stations(store).layout),
        width=360,
        sizing_mode="stretch_height",
        margin=(6, 0, 0, 18),
        styles={"overflow": "hidden auto"},
    )

    def make_room(*events: object) -> None:
        map_view.layout.visible = results.visible = not overlay.visible

    overlay.param.watch(make_room, "visible")
    return pn.Row(
        map_view.layout,
        results,
        overlay,
        sizing_mode="stretch_both",
        styles={"min-width": "0"},
        margin=0,
    )
