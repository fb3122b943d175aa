"""What the lessons share: a board on the left, and words, controls and downloads beside it."""

from collections.abc import Callable
from functools import partial

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.downloads import Downloads
from minimax.dashboard.learn.board import Board
from minimax.dashboard.learn.markup import Markup
from minimax.dashboard.state import State
from minimax.dashboard.view import View, button
from minimax.writers.spreadsheets import Columns, to_csv

#: Type that can be read from the back of a room.
_LARGE = """
:host { font-size: 20px; line-height: 1.3; }
h2 { font-size: 26px; font-weight: 500; margin: 0 0 6px; }
p + p { margin-top: 8px; }
sub, sup { line-height: 0; }
svg { display: block; width: 494px; height: 221px; }
"""


class Lesson(View):
    """A subclass draws on `board`, and calls `arrange` with what goes beside it."""

    stem: str
    board: Board

    def __init__(self, state: State, **actions: Callable[..., None]) -> None:
        super().__init__(state)
        self.board = Board(actions, sizing_mode="stretch_both", margin=0, css_classes=["board"])

    def arrange(self, *items: pn.viewable.Viewable) -> None:
        rows = [["Download", [["svg", "Figure (SVG)"], ["csv", "Table (CSV)"]]]]
        downloads = Downloads(
            self.state.jobs, self._file, rows=rows, sizing_mode="stretch_width", margin=0
        )
        side = pn.Column(
            *items,
            pn.Spacer(sizing_mode="stretch_height"),
            downloads,
            width=570,
            sizing_mode="stretch_height",
            margin=(0, 0, 0, 16),
            styles={"overflow": "hidden auto"},
            css_classes=["lesson"],
        )
        self.layout = pn.Row(self.board, side, sizing_mode="stretch_both", margin=0)

    def table(self) -> Columns:
        """The numbers behind the picture."""
        raise NotImplementedError

    def _file(self, kind: str) -> tuple[str, Callable[[], bytes]]:
        make = self.board.svg.encode if kind == "svg" else partial(to_csv, self.table())
        return f"{self.stem}.{kind}", make


def words(markup: str = "", **params: object) -> Markup:
    return Markup(_LARGE, object=markup, **{"margin": (0, 0, 8, 0)} | params)


def large_button(label: str, action: Callable[[], None], primary: bool = False) -> pmui.Button:
    made = button(label, action, primary)
    made.sx = {"height": 40, "fontSize": 17}
    return made


def switch(options: list[str], **params: object) -> pmui.RadioButtonGroup:
    return pmui.RadioButtonGroup(
        options=options,
        value=options[0],
        label="",
        size="small",
        sizing_mode="stretch_width",
        sx={"& .MuiToggleButton-root": {"textTransform": "none", "fontSize": 16, "py": "3px"}},
        **params,
    )
