"""The meeting's views, for the page to place."""

from minimax.dashboard.map_view import MapView
from minimax.dashboard.meeting.editor import Editor
from minimax.dashboard.meeting.keeper import Keeper
from minimax.dashboard.meeting.plan_files import PlanFiles
from minimax.dashboard.meeting.scenarios import Scenarios
from minimax.dashboard.meeting.side_by_side import SideBySide
from minimax.dashboard.meeting.toolbar import Toolbar
from minimax.dashboard.meeting.work import Work
from minimax.dashboard.view import column


class Meeting:
    """`overlay` is visible only while it compares two scenarios, and `keeper` takes no room."""

    def __init__(self, map_view: MapView) -> None:
        self.editor = Editor(map_view.state)
        self.work = Work(map_view.state)
        self.keeper = Keeper(self.work, width=0, height=0, margin=0)
        self.toolbar = Toolbar(map_view, self.editor).layout
        self.overlay = SideBySide(self.work).layout
        self.sidebar = column(
            Scenarios(self.work).layout, PlanFiles(self.work, self.keeper.start_afresh).layout
        )
