"""Delimited text and workbooks, as people save them, to named columns of text."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from minimax.errors import InputError
from minimax.model.note import Note
from minimax.model.note_kinds import FileNote, Reason, TableNote
from minimax.model.tally import Tally
from minimax.readers.formats.files import DAMAGE, decode, guess_encoding
from minimax.readers.formats.layer import TypedNumber
from minimax.readers.formats.xml_tree import parse_xml
from minimax.readers.limits import MAX_CELLS, MAX_UPLOAD, check_table_size
from minimax.readers.tables.aligned import aligned_rows
from minimax.readers.tables.coordinates import has_coordinates, is_number
from minimax.readers.tables.header import (
    HEAD,
    find_header,
    joined_header,
    named_header,
    unique_names,
)
from minimax.readers.tables.table import Row, Table
from minimax.text import quote

#: In order of trust: commas and spaces also occur inside cells.
SEPARATORS = "\t|;, "
#: The separator is judged by this many of the first characters. Chosen.
SAMPLE_CHARACTERS = 200_000
#: The most rows that an Excel sheet can have.
SHEET_ROWS = 2**20
TOTAL = re.compile(r"((grand )?totals?|sum|average|mean):?", re.IGNORECASE)


def read_table(name: str, data: bytes, sheet: str | None = None) -> Table:
    """Read a table, judging its kind by its content. `name` is for messages."""
    if is_workbook(name, data):
        return _read_workbook(name, data, sheet)
    text, notes = _text(name, data)
    table = _assemble(name, _split(name, text), ragged=False)
    return replace(table, notes=(*notes, *table.notes))


def is_workbook(name: str, data: bytes) -> bool:
    """Whether a table is a workbook. One that cannot be read is refused."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{name} is an old or password-protected workbook. Save it as plain .xlsx or .csv."
        )
    return data.startswith(b"PK")


def _text(name: str, data: bytes) -> tuple[str, list[Note]]:
    notes = []
    try:
        text = decode(data)
    except UnicodeDecodeError:
        encoding = guess_encoding(data)
        text = data.decode(encoding, "replace")
        notes.append(Note(FileNote.GUESSED_ENCODING, file=name, encoding=encoding))
    text = text.rstrip("\0\x1a")  # Padding, and the end-of-file mark of DOS.
    if "\0" in text:
        raise InputError(f"{name} is not a text table, or is damaged. Save it as .csv or .xlsx.")
    return text, notes


def tidy_cell(text: str) -> str:
    text = text.strip().strip("\ufeff\u200b")
    # ="009" is how exporters keep a spreadsheet from dropping the zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def _rows(text: str, separator: str, strict: bool = False) -> Iterator[Row]:
    """Each row that is not blank, with the number of the line on which it starts."""
    # A StringIO would take four bytes for each letter.
    encoded = io.BytesIO(text.encode("utf-8", "replace"))
    lines: Iterable[str] = io.TextIOWrapper(encoded, "utf-8", newline=None)
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    tidy = tidy_cell if re.search('="|[\ufeff\u200b]', text) else str.strip
    start = 1
    for row in reader:
        cells = tuple(map(tidy, row))
        if any(cells):
            yield start, cells
        start = reader.line_num + 1


def _separator(text: str) -> str:
    """The separator that reveals a header of coordinates, or else splits the rows most evenly."""

    def merit(separator: str) -> tuple[bool, bool, float]:
        rows = [row for _, row in islice(_rows(text[:SAMPLE_CHARACTERS], separator), HEAD)]
        start = named_header(rows)
        widths = Counter(len(row) for row in rows[start or 0 :])
        width, count = max(widths.items(), key=lambda item: item[::-1], default=(1, 0))
        share = count / max(widths.total(), 1) if width > 1 else 0.0
        if separator == " ":  # Only where every line splits alike, and nothing else does.
            if share == 1:
                return start is not None, False, 0.01
            return False, False, 0.0
        return start is not None, start is not None and len(rows[start]) > 1, share

    merits = {separator: merit(separator) for separator in SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    return best if merits[best][2] else ","


def _separated(text: str, known: str = "") -> tuple[str, str]:
    """The text without a first line such as sep=; and its separator."""
    # One cell may hold a whole outline as WKT. The limit is global, so it is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_UPLOAD))
    if declared := re.match(r'"?sep=(.)"?[\r\n]', text, re.IGNORECASE):
        text = text[declared.end() - 1 :]
        if declared[1] in SEPARATORS:
            return text, declared[1]
    return text, known or _separator(text)


def top_rows(text: str, count: int, separator: str = "") -> tuple[str, list[Row]]:
    """The separator of some text, unless it is given, and the first rows."""
    text, separator = _separated(text, separator)
    return separator, list(islice(_rows(text, separator), count))


def rows_if_aligned(name: str, text: str, separator: str) -> list[Row]:
    """The rows of aligned columns; none if the separator reveals a header, or there are none."""
    top = [row for _, row in islice(_rows(text[:SAMPLE_CHARACTERS], separator), HEAD)]
    return _bounded(name, aligned_rows(text)) if named_header(top) is None else []


def _split(name: str, text: str) -> list[Row]:
    text, separator = _separated(text)
    if aligned := rows_if_aligned(name, text, separator):
        return aligned
    try:
        return _bounded(name, _rows(text, separator, strict=True))
    except csv.Error:
        rows = _bounded(name, _rows(text + "\n.", separator))
    # A stray quote is harmless unless it swallows the lines after it, as the added dot shows.
    for line, row in rows:
        if any("\n" in cell for cell in row):
            raise InputError(
                f'In row {line} of {name} a quotation mark (") is not closed. Close or remove it.'
            )
    return rows[:-1]


def _bounded(name: str, rows: Iterable[Row]) -> list[Row]:
    """The rows as a list, checked against the limits as it grows."""
    kept = []
    widest = 0
    for row in rows:
        kept.append(row)
        if len(row[1]) > widest or not len(kept) % 100:
            widest = max(widest, len(row[1]))
            check_table_size(name, len(kept) - 1, widest)
    check_table_size(name, len(kept) - 1, widest)
    return kept


def _assemble(name: str, rows: list[Row], ragged: bool) -> Table:
    """Find the header and turn rows into columns. Only a sheet's rows may differ in length."""
    if not rows:
        raise InputError(f"{name} is empty. Give a table with one row for each point.")
    top = [row for _, row in rows[:HEAD]]
    start, header = find_header(top)
    headers = [header]
    # A header in two languages: the first names the columns, and the second is known too.
    if header and start > 1 and len(rows[start - 2][1]) == len(header) > 2:
        above = rows[start - 2][1]
        if has_coordinates(above) and above != header and above.count("") <= header.count(""):
            header = above
            headers.insert(0, header)
    repeated = list(headers)
    if header and len(headers) == 1 and header in top:
        header, first, start = joined_header(top, start - 1)
        repeated = list(top[first:start])
    body = [each for each in rows[start:] if each[1] not in repeated]
    tally = Tally(len(rows) - start).less(len(rows) - start - len(body), Reason.HEADER)
    if not body:
        raise InputError(f"{name} has no rows under its header. Add one row for each point.")
    width = max(len(row) for _, row in [*body, (0, header or ())])
    notes = []
    # The mean of some coordinates would pass for one more point.
    while len(body) > 1 and TOTAL.fullmatch(body[-1][1][0]):
        body.pop()
    tally = tally.less(tally.used - len(body), Reason.TOTALS)
    if not ragged:
        width = len(header or body[0][1])
        body = [each for each in body if len(each[1]) == width or not each[1][0].startswith("#")]
        tally = tally.less(tally.used - len(body), Reason.COMMENT)
        for line, row in body:
            if any(row[width:]):
                raise InputError(
                    f"Row {line} of {name} has {len(row)} cells where {width} are expected. Put "
                    "quotation marks round any cell that holds the separator, such as a name "
                    "with a comma or a number with a decimal comma."
                )
        needed = max(i + 1 for i, cell in enumerate(header) if cell) if header else width
        if short := [line for line, row in body if 1 < len(row) < needed]:
            notes.append(Note(TableNote.SHORT_ROWS, file=name, count=len(short), row=short[0]))
    titles = list(header or ())
    names = unique_names(titles + [""] * (width - len(titles)))
    columns = {
        column: [row[i] if i < len(row) else "" for _, row in body]
        for i, column in enumerate(names)
    }
    aliases = dict(zip(headers[-1] or [], names, strict=False)) if len(headers) > 1 else {}
    lines = [line for line, _ in body]
    return Table(columns, lines, tally, tuple(notes), header is not None, aliases)


def _shown(cell: Any) -> str:
    """A workbook's cell as text, with every digit, and with the zeros that a code displays."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, float):
        return TypedNumber(value)
    return value.strip() if isinstance(value, str) else str(value).removesuffix(" 00:00:00")


def _sheet_rows(name: str, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs declare a wrong size.
    cells = 0
    for line, row in enumerate(sheet.iter_rows(), 1):
        # Empty cells count too: a tiny file can claim billions of them.
        cells += len(row)
        if line > SHEET_ROWS or cells > MAX_CELLS:
            raise InputError(f"{name} has too many cells. Copy the table to a new workbook.")
        texts = [_shown(cell) for cell in row]
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            yield line, tuple(texts)


def _choose_sheet(name: str, book: Any, wanted: str | None) -> Any:
    """The wanted sheet; or else the first that names coordinates, or the one with most numbers."""
    sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    if wanted is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted.strip().casefold():
                return sheet
        titles = [sheet.title for sheet in sheets]
        raise InputError(
            f"{name} has no sheet {quote(wanted)}. Choose from {', '.join(titles)}.",
            "layer",
            titles,
        )
    fullest = sheets[0]
    most = 0
    for sheet in sheets:
        head = [row for _, row in islice(_sheet_rows(name, sheet), HEAD)]
        if named_header(head) not in (None, len(head) - 1):
            return sheet
        numbers = sum(is_number(cell) for row in head for cell in row)
        if numbers > most:
            fullest, most = sheet, numbers
    return fullest


def sheet_names(data: bytes) -> list[str]:
    """The sheets of a workbook; none if it is not one, or is damaged."""
    with suppress(*DAMAGE, KeyError, SyntaxError), zipfile.ZipFile(io.BytesIO(data)) as book:
        root = parse_xml(book.read("xl/workbook.xml").decode())
        return [sheet.get("name", "") for sheet in root.iter("sheet")]
    return []


@contextmanager
def _workbook(name: str, data: bytes) -> Iterator[Any]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and extensions, not values.
            yield openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise.
        raise InputError(
            f"{name} is damaged, or is not an Excel workbook. Save it again as .xlsx or .csv."
        ) from None


def workbook_rows(name: str, data: bytes, most: int | None = None) -> dict[str, list[Row]]:
    """The rows of each visible sheet, or its first so many."""
    with _workbook(name, data) as book:
        return {
            sheet.title: _bounded(name, islice(_sheet_rows(name, sheet), most))
            for sheet in book.worksheets
            if sheet.sheet_state == "visible"
        }


def _read_workbook(name: str, data: bytes, wanted: str | None) -> Table:
    with _workbook(name, data) as book:
        sheet = _choose_sheet(name, book, wanted)
        rows = _bounded(name, _sheet_rows(name, sheet))
    table = _assemble(name, rows, ragged=True)
    if wanted is None and len(book.worksheets) > 1:
        chosen = Note(TableNote.CHOSEN_SHEET, sheet=sheet.title, file=name)
        return replace(table, notes=(chosen, *table.notes))
    return table
