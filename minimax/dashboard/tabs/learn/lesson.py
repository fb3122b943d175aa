"""What the lessons share: a picture, with words, controls and downloads beside it."""

import math
from functools import partial
from typing import ClassVar

from minimax.dashboard.view import View, action
from minimax.errors import InputError
from minimax.writers.spreadsheets import Columns, to_csv


def pixel(x: str, y: str) -> tuple[float, float]:
    """A place in a picture, as the browser gave it."""
    if not (math.isfinite(float(x)) and math.isfinite(float(y))):
        raise InputError("That place is off the picture.")
    return float(x), float(y)


class Lesson(View):
    """The base of the lessons: an SVG picture, with words and controls beside it.

    Its template extends lesson.html. Its picture must hold no text from a user.
    """

    look = "lesson"
    #: The start of its files' names.
    stem: str
    #: What it can be downloaded as.
    files: ClassVar[dict[str, str]] = {"svg": "Figure (SVG)", "csv": "Table (CSV)"}

    def picture(self) -> str:
        raise NotImplementedError

    def table(self) -> Columns:
        """The numbers behind the picture."""
        raise NotImplementedError

    @action
    def download(self, kind: str) -> None:
        if kind == "svg":
            self.send_file(f"{self.stem}.svg", self.picture().encode)
        else:
            self.send_file(f"{self.stem}.csv", partial(to_csv, self.table()))
