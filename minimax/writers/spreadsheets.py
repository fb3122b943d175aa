"""Tables as CSV and Excel files. Text from users stays text, and never becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Iterator
from itertools import starmap
from typing import TYPE_CHECKING, Any

from minimax.text import printable

if TYPE_CHECKING:
    import pandas as pd

#: Values by column. The first column names the row.
Columns = dict[str, list[Any]]


def _cell(value: Any) -> Any:
    """Printable text, a finite number, a truth value, or None for a blank."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return printable(value) if isinstance(value, str) else value


def _rows(columns: Columns) -> Iterator[list[Any]]:
    for row in zip(*columns.values(), strict=True):
        yield list(map(_cell, row))


def to_csv(columns: Columns) -> bytes:
    def inert(column: int, value: Any) -> Any:
        if not isinstance(value, str) or not re.match(r"\s*'*[=+\-@]", value):
            return value
        # A negative number in a user's column is no formula. As a row's name, it must stay text.
        return value if column and re.fullmatch(r"-\d+(\.\d+)?", value) else f"'{value.lstrip()}"

    file = io.StringIO()
    rows = [list(map(printable, columns)), *_rows(columns)]
    csv.writer(file).writerows(starmap(inert, enumerate(row)) for row in rows)
    text = file.getvalue()
    # Excel takes a file without a byte-order mark for the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def to_xlsx(sheets: dict[str, Columns]) -> bytes:
    import openpyxl
    from openpyxl.styles import Font

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for title, columns in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for i, row in enumerate([list(map(printable, columns)), *_rows(columns)], 1):
            for j, value in enumerate(row, 1):
                cell = sheet.cell(i, j, str(value) if isinstance(value, float) else value)
                # Left to itself, openpyxl makes formulas of text and keeps only 16 digits.
                if isinstance(value, str | float):
                    cell.data_type = "s" if isinstance(value, str) else "n"
        for head, (name, values) in zip(sheet[1], columns.items(), strict=True):
            head.font = Font(bold=True)
            widest = max(len(str(value)) for value in [name, *values])
            sheet.column_dimensions[head.column_letter].width = min(widest + 2, 60)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def columns_of(table: "pd.DataFrame") -> Columns:
    return {str(name): column.tolist() for name, column in table.items()}
