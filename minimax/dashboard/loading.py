"""From an upload to a region: what has been read, and what the user has yet to say."""

from functools import partial
from typing import Any

import param

from minimax.dashboard.state import REGION_JOB, State
from minimax.errors import InputError
from minimax.geo.crs import ADVICE
from minimax.model.source import Source
from minimax.readers.areas import outline_layers, read_area
from minimax.readers.contents import Contents


class Loading(param.Parameterized):
    """The file in hand. The state's region changes only when a choice from it succeeds."""

    title = param.String("", doc="The file's name.")
    file = param.Parameter(doc="The parsed upload, if it could be parsed.")
    columns = param.List([], doc="The columns of a table whose coordinates were not recognised.")
    crs = param.String(None, allow_None=True, doc="The user's answer: a code, or 'none'.")
    asks_crs = param.Boolean(False)

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self._xy: Any = None
        self._table: dict[str, bytes] = {}

    def open(self, files: dict[str, bytes], columns: tuple[str, str] | None = None) -> None:
        title = next((name for name in files if name.lower().endswith(".shp")), next(iter(files)))

        def hold(file: Any | None, choices: list[str]) -> None:
            self._table, self._xy = files, columns
            self.param.update(title=title, file=file, columns=choices, crs=None, asks_crs=False)

        def parsed(file: Any) -> None:
            hold(file, [])
            if sum(len(layer.shapes) for layer in file.layers) > 1:
                self.state.param.update(mode="file", activity="")
            else:
                self.use()

        def failed(error: InputError) -> None:
            choices = list(getattr(error, "choices", None) or [])
            if error.field == "columns" and len(choices) > 1:
                hold(None, choices)
                self.state.mode = "file"
            elif columns is None and self.state.mode == "file":
                self.state.mode = "ask"  # Or the message would seem to be about the earlier file.
            self.state.refuse(error if title in str(error) else InputError(f"{title}: {error}"))

        self.state.param.update(activity=f"Reading {title}…", refusal="")
        self.state.jobs.submit(
            REGION_JOB,
            lambda: Contents(
                "", outline_layers(Contents.of_files(files), Source(files, columns=columns))
            ),
            parsed,
            failed,
        )

    def use_columns(self, x: str, y: str) -> None:
        if x == y:
            self.state.refuse(InputError("Choose two different columns."))
        elif self._table:
            self.open(self._table, (x, y))

    def use(self, layer: str | None = None, where: dict[str, list[str]] | None = None) -> None:
        """Make the selected features the region."""
        if self.file is None:
            return
        make = partial(read_area, Source(self._table, where, layer, self.crs, self._xy))
        self.state.adopt(make, "file", self._refused)

    def _refused(self, error: InputError) -> None:
        self.asks_crs = self.asks_crs or error.field == "crs"
        self.state.mode = "file"
        # The reader's advice is worded for the command line.
        self.state.refuse(InputError(str(error).replace(ADVICE, "Choose the system below.")))
