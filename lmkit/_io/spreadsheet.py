"""Tables written so that a spreadsheet takes words as words."""

import csv
import math
import os
import re
from typing import TYPE_CHECKING, Any

from lmkit._io.target import Writable, created

if TYPE_CHECKING:
    import pandas as pd


def write_table(table: "pd.DataFrame", file: Writable, *, xlsx: bool | None = None) -> None:
    """Write a DataFrame as CSV, or as an Excel workbook if the name ends in .xlsx or `xlsx` is set.

    In CSV, text is quoted, and an apostrophe is put before any that a spreadsheet would run as a formula.
    In a workbook, text is stored as text, unchanged. A named index becomes the first column.
    """
    table = table.reset_index() if table.index.name is not None else table
    rows = [[str(name) for name in table.columns], *table.astype(object).to_numpy().tolist()]
    if xlsx is None:
        xlsx = isinstance(file, str | os.PathLike) and os.fspath(file).lower().endswith(".xlsx")
    with created(file) as stream:
        (_write_workbook if xlsx else _write_csv)(rows, stream)


def _write_csv(rows: list[list[Any]], stream: Any) -> None:
    class Encoded:
        def write(self, line: str) -> None:
            stream.write(line.encode())

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return f"'{value}" if re.match(r"\s*[=+\-@]|[\t\r]", value) else value
        return "" if value is None or (isinstance(value, float) and math.isnan(value)) else value

    stream.write("\ufeff".encode())  # without this mark, Excel reads UTF-8 as a legacy encoding
    csv.writer(Encoded(), quoting=csv.QUOTE_NONNUMERIC).writerows(map(cell, row) for row in rows)


def _write_workbook(rows: list[list[Any]], stream: Any) -> None:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()

    def cell(value: Any) -> Any:
        if isinstance(value, float) and not math.isfinite(value):
            value = None if math.isnan(value) else str(value)
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        text.data_type = "s"
        return text

    for row in rows:
        sheet.append([cell(value) for value in row])
    book.save(stream)
