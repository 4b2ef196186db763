"""Reading the cells of an Excel workbook."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from lmkit._base.errors import InputError, LimitError

Row = tuple[int, list[Any]]  # with its line


def sheets(data: bytes | memoryview, file: str, max_cells: float = math.inf) -> Iterator[list[Row]]:
    """The rows of each sheet that are not blank."""
    import openpyxl

    with _reading(file):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        with _reading(file):
            rows = list(_rows(sheet, file, max_cells))
        yield rows


def _rows(sheet: Any, file: str, max_cells: float) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs store a wrong size
    cells = 0
    for line, row in enumerate(sheet.values, 1):
        if (cells := cells + len(row) + 1) > max_cells:
            raise LimitError(f"the sheet has over {max_cells:,} cells, the limit for a table", file, line)
        if any(cell not in (None, "") for cell in row):
            yield line, list(row)


@contextmanager
def _reading(file: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which do not matter here
            yield
    except (LimitError, MemoryError):
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError("this is a zip archive, but no readable Excel workbook; save it as CSV", file) from None
