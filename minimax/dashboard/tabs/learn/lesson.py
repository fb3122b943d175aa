"""What the lessons share: a board on the left, and words, controls and downloads beside it."""

from collections.abc import Callable
from functools import partial

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, button
from minimax.dashboard.widgets.assets import stylesheet
from minimax.dashboard.widgets.board import Board
from minimax.dashboard.widgets.downloads import Downloads
from minimax.dashboard.widgets.markup import Markup
from minimax.writers.spreadsheets import Columns, to_csv


class Lesson(View):
    """A subclass draws on `board`, and calls `arrange` with what goes beside it."""

    stem: str
    board: Board

    def __init__(self, store: Store, **actions: Callable[..., None]) -> None:
        super().__init__(store)
        self.board = Board(actions, sizing_mode="stretch_both", margin=0, css_classes=["board"])

    def arrange(self, *items: pn.viewable.Viewable) -> None:
        rows = [["Download", [["svg", "Figure (SVG)"], ["csv", "Table (CSV)"]]]]
        downloads = Downloads(self.store.tasks, self._file, rows=rows)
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


def large_text(markup: str = "", **params: object) -> Markup:
    return Markup(
        object=markup, stylesheets=[stylesheet(__file__)], **{"margin": (0, 0, 8, 0)} | params
    )


def large_button(label: str, action: Callable[[], None], primary: bool = False) -> pmui.Button:
    return button(label, action, primary, sx={"height": 40, "fontSize": 17})


def large_switch(options: list[str], **params: object) -> pmui.RadioButtonGroup:
    return pmui.RadioButtonGroup(
        options=options,
        value=options[0],
        label="",
        size="small",
        sizing_mode="stretch_width",
        sx={"& .MuiToggleButton-root": {"textTransform": "none", "fontSize": 16, "py": "3px"}},
        **params,
    )
