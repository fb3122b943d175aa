"""Files, sheets and DataFrames as tables whose top is known before the rest is read."""

import codecs
import io
import os
import re
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import shapely

from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import FileNote
from minimax.model.source import Source
from minimax.readers.air.headers import header_merit
from minimax.readers.air.texts import Texts
from minimax.readers.air.times import is_written_date
from minimax.readers.formats.contents import Contents, contents_of
from minimax.readers.formats.files import encoding_of, guess_encoding, stem, suffix
from minimax.readers.formats.layer import as_text
from minimax.readers.limits import MAX_FILES, check_readings_size
from minimax.readers.tables.coordinates import MISSING, axis_of, decimal_marks
from minimax.readers.tables.filters import choose_layers
from minimax.readers.tables.header import HEAD, joined_header, unique_names
from minimax.readers.tables.read import (
    is_workbook,
    rows_if_aligned,
    tidy_cell,
    top_rows,
    workbook_rows,
)
from minimax.readers.tables.table import Cells, Row, Table
from minimax.text import listing, quote

#: A table is judged by at most this many of its first bytes, and rows. Chosen.
TOP_BYTES, TOP_ROWS = 400_000, 400
#: A file is parsed in pieces of about this many cells. Tuned: larger ones are no faster.
PIECE_CELLS = 3_000_000
#: A text file of more bytes is read from its disk piece by piece, and is never held whole. Chosen.
LARGE_FILE = 20 * 2**20
_NUMBER = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?|true|false", re.IGNORECASE)
_BLANKS = sorted({spell(cell) for cell in MISSING for spell in (str, str.upper, str.title)})


@dataclass
class Sheet:
    """One table. `pieces` takes the columns that hold values, and yields its rows in turn.

    A piece's columns are numbered, and its index holds the rows' numbers in the file.
    """

    name: str
    #: What tells it from the others: its file's name, or its sheet's.
    title: str
    header: list[str]
    #: The rows above the header, and any of coordinates just below it.
    above: list[Cells]
    #: The first cells of each column.
    top: dict[str, list[str]]
    pieces: Callable[["Sheet", Collection[str]], Iterator[pd.DataFrame]]
    #: Its number of rows, or slightly more. Finding it may take a pass through the file.
    length: Callable[[], int]
    notes: list[Note] = field(default_factory=list)
    crs: Any = None

    def decimal_mark(self, columns: Collection[str]) -> str:
        """The one decimal mark in the top of some columns, or blank."""
        cells = {cell for name in columns for cell in self.top[name]}
        marks = decimal_marks(cell for cell in cells if re.fullmatch(r"[-+\d., ']+", cell))
        return marks.pop() if len(marks) == 1 else ""


def texts_of(column: pd.Series) -> Texts:
    codes, found = pd.factorize(column)
    if found.dtype.kind == "M":
        # The time on the wall decides the day.
        cells = np.datetime_as_string(found.tz_localize(None).to_numpy(), "m").tolist()
    else:
        cells = [tidy_cell(as_text(cell)) for cell in found.tolist()]
    return Texts.coded(codes, [*cells, ""])


def _header_row(name: str, rows: list[Cells]) -> int:
    """Of the full rows at the top, the one that names most."""
    filled = [sum(map(bool, row)) for row in rows]
    full = [row for row, count in enumerate(filled) if 2 * count > max(filled)]
    best, most = full[0], 0
    for row, cells in enumerate(rows[:HEAD]):
        is_data = any(map(is_written_date, cells[:4])) and row in full
        merit = header_merit(cells[:60]) if filled[row] > 1 else 0
        if merit > most and (row in full or merit > 2) and not (is_data and most):
            best, most = row, merit
        if is_data and row > best + 20:
            break
    if most < 2 and is_written_date(rows[best][0]):
        raise InputError(
            f"{name} has no header. Add a first row that names its columns, such as "
            "date, station, value."
        )
    return best


def _top(name: str, rows: list[Row]) -> tuple[list[str], list[Cells], dict[str, list[str]], int]:
    """A table's header, the rows round it, its first cells, and which of `rows` starts the data."""
    cells = [row for _, row in rows[:TOP_ROWS]]
    if not cells:
        raise InputError(f"{name} is empty. Choose another file.")
    at = _header_row(name, cells)
    above = cells[:at]
    names, _, start = joined_header(cells, at)
    while start < len(cells) and axis_of(cells[start][0]) and len(cells[start][0]) > 2:
        above.append(cells[start])
        start += 1
    header = unique_names(list(names))
    check_readings_size(name, columns=len(header))
    body = [row for row in cells[start:] if row != cells[at]]
    top = {x: [row[i] if i < len(row) else "" for row in body] for i, x in enumerate(header)}
    return header, above, top, start


def _too_many_cells(name: str, line: object, width: int) -> InputError:
    return InputError(
        f"Row {line} of {name} has more than the {width} cells of its header. Put quotation marks "
        "round any cell that holds the separator, such as a name with a comma or a number with a "
        "decimal comma."
    )


class _TextFile:
    """Delimited text, which pandas parses."""

    def __init__(self, name: str, opener: Callable[[], BinaryIO], separators: dict[str, str]):
        """`separators` has those of the files before this, by their first lines."""
        self.name, self.opener = name, opener
        with opener() as file:
            head = file.read(TOP_BYTES)
        self.encoding = encoding_of(head)
        self.notes: list[Note] = []
        if self.encoding == "utf-8":
            self._check_encoding()
        text = head.decode(self.encoding, "replace").lstrip("\ufeff").rstrip("\0\x1a")
        if "\0" in text:
            raise InputError(
                f"{name} is not a text table, or is damaged. Save it as .csv or .xlsx."
            )
        first = text[:1000].splitlines()[0] if text else ""
        known = separators.get(first, "")
        self.separator, self.rows = top_rows(text, TOP_ROWS, known)
        if self.separator in first:
            separators[first] = self.separator
        if len(head) == TOP_BYTES and len(self.rows) > 2:
            self.rows.pop()  # It may be cut short.

    def _blocks(self) -> Iterator[bytes]:
        with self.opener() as file:
            yield from iter(partial(file.read, 2**22), b"")

    def _check_encoding(self) -> None:
        decoder = codecs.getincrementaldecoder("utf-8")()
        for block in self._blocks():
            try:
                decoder.decode(block)
            except UnicodeDecodeError as error:
                start = block.rfind(b"\n", 0, max(error.start - TOP_BYTES, 0)) + 1
                self.encoding = guess_encoding(block[start : error.start + TOP_BYTES])
                self.notes.append(
                    Note(FileNote.GUESSED_ENCODING, file=self.name, encoding=self.encoding)
                )
                return

    def length(self) -> int:
        return sum(block.count(b"\n") or block.count(b"\r") for block in self._blocks())

    def sheet(self) -> Sheet:
        if self.separator == "," and all(len(row) < 3 for _, row in self.rows[:HEAD]):
            with io.TextIOWrapper(self.opener(), self.encoding, "replace") as file:
                aligned = rows_if_aligned(self.name, file.read(LARGE_FILE + 1), ",")
                if aligned and not file.read(1):
                    return replace(_of_rows(self.name, stem(self.name), aligned), notes=self.notes)
        header, above, top, start = _top(self.name, self.rows)
        pieces = partial(self.pieces, self.rows[start][0] if start < len(self.rows) else 0)
        return Sheet(
            self.name, stem(self.name), header, above, top, pieces, self.length, self.notes
        )

    def pieces(self, line: int, sheet: Sheet, values: Collection[str]) -> Iterator[pd.DataFrame]:
        if not line:
            return
        width = len(sheet.header)
        # One column more than there should be shows a row with a stray separator.
        spare = 1 + max(width, *(len(row) for number, row in self.rows if number >= line))
        numeric = {i for i, name in enumerate(sheet.header) if name in values}
        # Categories are faster, but pandas makes numbers of them, and ids would lose their zeros.
        kinds = [
            "category" if any(cells) and not any(map(_NUMBER.fullmatch, cells)) else "object"
            for cells in sheet.top.values()
        ] + ["category"] * (spare - width)
        with io.TextIOWrapper(self.opener(), self.encoding, "replace") as file:
            for _ in range(line - 1):
                file.readline()
            reader = pd.read_csv(
                file,
                sep=r"\s+" if self.separator == " " else self.separator,
                header=None,
                names=range(spare),
                index_col=False,
                dtype={i: kind for i, kind in enumerate(kinds) if i not in numeric},
                decimal=sheet.decimal_mark(values) or ".",
                keep_default_na=False,
                na_values=dict.fromkeys(numeric, _BLANKS),
                skipinitialspace=True,
                skip_blank_lines=False,
                low_memory=False,
                chunksize=PIECE_CELLS // spare,
            )
            while (piece := self._next(reader, line, width)) is not None:
                piece.index += line
                for column in range(width, spare):
                    if (extra := texts_of(piece[column]).each(bool)).any():
                        raise _too_many_cells(self.name, piece.index[extra.argmax()], width)
                yield piece

    def _next(self, reader: Any, line: int, width: int) -> pd.DataFrame | None:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", pd.errors.ParserWarning)  # The spare column tells.
                return next(reader, None)
        except pd.errors.ParserError as error:
            if found := re.search(r"fields in line (\d+)", str(error)):
                raise _too_many_cells(self.name, int(found[1]) + line - 1, width) from None
            raise InputError(
                f'In {self.name} a quotation mark (") is not closed. Close or remove it.'
            ) from None


def _of_rows(name: str, title: str, rows: list[Row]) -> Sheet:
    header, above, top, start = _top(name, rows)

    def pieces(sheet: Sheet, values: Collection[str]) -> Iterator[pd.DataFrame]:
        lines = [line for line, _ in rows[start:]]
        frame = pd.DataFrame([row for _, row in rows[start:]], lines, dtype=object)
        yield frame.reindex(columns=range(len(header)))

    return Sheet(name, title, header, above, top, pieces, rows.__len__)


def _of_frame(name: str, frame: pd.DataFrame, title: str = "") -> Sheet:
    if frame.index.dtype.kind not in "iu" or any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    names = [" ".join(map(str, x)) if isinstance(x, tuple) else as_text(x) for x in frame.columns]
    header = unique_names(names)
    check_readings_size(name, columns=len(header))
    whole = frame.set_axis(range(len(header)), axis=1).set_axis(range(1, len(frame) + 1))
    first = whole.iloc[:TOP_ROWS]
    try:
        top = {column: texts_of(first[i]).cells() for i, column in enumerate(header)}
    except TypeError:
        raise InputError(f"{name} has lists in its cells. Give each a column.") from None
    return Sheet(name, title, header, [], top, lambda *_: iter([whole]), whole.__len__)


def _of_contents(
    contents: Contents, layer: str | None, only_top: bool, separators: dict[str, str]
) -> Iterator[Sheet]:
    if contents.grids:
        raise InputError(f"{contents.name} is a grid. Use it as the pollution surface.")
    for each in choose_layers(contents.layers, layer, "features") if contents.layers else ():
        places = shapely.to_wkt(each.shapes, rounding_precision=-1)
        frame = pd.DataFrame({**each.columns, "geometry": places}, dtype=object)
        sheet = _of_frame(each.name, frame)
        sheet.crs = each.crs
        yield sheet
    for name, data in contents.files.items():
        if isinstance(data, Table):
            sheet = _of_frame(name, pd.DataFrame(data.columns, dtype=object), stem(name))
            sheet.notes += data.notes
            yield sheet
        elif is_workbook(name, data):
            book = workbook_rows(name, data, TOP_ROWS if only_top else None)
            for title, rows in book.items():
                if len(book) == 1:
                    yield _of_rows(f"{name}/{title}" if layer == title else name, stem(name), rows)
                elif any(len(row) > 1 for _, row in rows):
                    yield _of_rows(f"{name}/{title}", f"{stem(name)} {title}", rows)
        else:
            yield _TextFile(name, partial(io.BytesIO, data), separators).sheet()


def _open(path: Path) -> BinaryIO:
    return path.open("rb")


def _is_large_text(data: object) -> bool:
    if not isinstance(data, str | os.PathLike) or not os.path.isfile(data):
        return False
    is_text = suffix(Path(data).name) in (".csv", ".tsv", ".txt", ".dat")
    return is_text and os.access(data, os.R_OK) and os.path.getsize(data) > LARGE_FILE


def each_sheet(source: Source, only_top: bool = False) -> Iterator[Sheet]:
    """Every table of a source. With `only_top`, a workbook's other rows are not read."""
    data: Any = source.data
    separators: dict[str, str] = {}
    several = isinstance(data, Sequence) and not isinstance(data, str | bytes)
    if several and len(data) > MAX_FILES:
        raise InputError(f"There are more than {MAX_FILES:,} files of readings. Join some.")
    for each in data if several else [data]:
        if isinstance(each, Mapping) and not any(isinstance(x, bytes) for x in each.values()):
            try:
                each = pd.DataFrame(each)
            except ValueError:
                raise InputError("The readings need columns of one length.") from None
        if isinstance(each, pd.DataFrame) and not hasattr(each, "crs"):
            yield _of_frame("The table", each)
        elif _is_large_text(each):
            path = Path(each)
            check_readings_size(path.name, size=path.stat().st_size)
            yield _TextFile(path.name, partial(_open, path), separators).sheet()
        elif contents := contents_of(Source(each)):
            yield from _of_contents(contents, source.layer, only_top, separators)
        else:
            raise InputError("Give the readings as a file, a list of files or a DataFrame.")


def sheets_of(source: Source) -> list[Sheet]:
    """The tables of a source, or those that its `layer` names."""
    sheets = list(each_sheet(source))
    if not sheets:
        raise InputError("There is no table of readings. Give a file that has one.")
    if source.layer is None:
        return sheets
    wanted = source.layer.strip().casefold()
    chosen = [
        sheet
        for sheet in sheets
        if wanted in map(str.casefold, (sheet.name, sheet.title, *sheet.name.split("/")))
    ]
    if not chosen:
        names = [sheet.name.rpartition("/")[2] for sheet in sheets]
        message = f"There is no file or sheet {quote(source.layer)}. Choose from {listing(names)}."
        raise InputError(message, "layer", names)
    return chosen
