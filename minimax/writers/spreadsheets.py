"""Tables as CSV and Excel files. Text from users stays text, and never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from minimax.text import printable

if TYPE_CHECKING:
    import pandas as pd

#: Values by column. The first column names the row.
Columns = dict[str, list[Any]]


def _rows(columns: Columns) -> Iterator[list[Any]]:
    for row in zip(*columns.values(), strict=True):
        yield [printable(value) if isinstance(value, str) else value for value in row]


def to_csv(columns: Columns) -> bytes:
    def inert(value: Any) -> Any:
        runs = isinstance(value, str) and re.match(r"\s*'*[=+\-@]", value)
        return f"'{value.lstrip()}" if runs else value

    file = io.StringIO()
    csv.writer(file).writerows([list(columns), *(map(inert, row) for row in _rows(columns))])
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
        for i, row in enumerate([list(columns), *_rows(columns)], 1):
            for j, value in enumerate(row, 1):
                # Left to itself, openpyxl makes formulas of text and keeps only 16 digits.
                cell = sheet.cell(i, j, str(value))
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
