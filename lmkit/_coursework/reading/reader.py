"""All the ways to read what someone handed in, the likeliest first. Agreement with a model can then choose."""

import io
import math
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias, cast

from lmkit._base.errors import InputError, LimitError, ParameterError, quoted
from lmkit._coursework.reading import documents, grid, labels, lines, literals, toolkits, totals
from lmkit._coursework.reading.columns import Column, columns_of
from lmkit._coursework.reading.figure import Figure
from lmkit._coursework.reading.labels import Quantity
from lmkit._coursework.reading.numerals import decimal_mark, either
from lmkit._coursework.reading.reading import Reading
from lmkit._io.source import Readable, opened

TableLike: TypeAlias = Readable | Iterable[Any]


def readings(
    table: TableLike,
    sentences: int | None = None,
    column: str | int | None = None,
    encoding: str | None = None,
    limit: int = documents.MAX_BYTES,
) -> list[Reading]:
    """`sentences` is how many rows are expected, if that is known. `column` keeps only the column of that name.

    `limit` is the most characters that a file may show.
    """
    name, content = _content(table, encoding)
    size = len(content) if isinstance(content, str) else sum(8 * len(row) for each in content for row in each.values())
    if size > limit:
        raise LimitError(f"this holds over {limit >> 20} MB of text, far more than the table needs", name)
    if isinstance(content, str):
        rows = content.split("\n")
        if known := toolkits.srilm(rows, name) or toolkits.kenlm(rows, name):
            return [known]
        pages = _pages(content, rows)
    else:
        pages = [list(lines.figures_in(each)) for each in content]
    found = [pair for figures in pages for pair in _tables(figures, name, sentences)]
    usual = max((len(each.rows) for each, _ in found if not each.whole_numbers and _is_one_a_line(each)), default=0)
    found.sort(key=lambda pair: _rank(pair[0], sentences, usual))
    tables = [each for each, _ in found] if column is None else _named(found, column, name)
    if not tables:
        raise InputError("there are no rows of numbers here; a table needs a perplexity for each sentence", name)
    return tables


def _content(table: TableLike, encoding: str | None) -> tuple[str, str | list[grid.Grid]]:
    if hasattr(table, "sentences"):
        table = table.sentences
    if not isinstance(table, str | os.PathLike | bytes | bytearray | memoryview) and not hasattr(table, "read"):
        if not isinstance(table, Iterable):
            raise ParameterError(f"a table is a file, a DataFrame or a list of numbers, not {type(table).__name__}")
        if hasattr(table, "to_numpy"):
            return "the table", [grid.of_values(table)]
        values = table if isinstance(table, Mapping) else list(table)
        if isinstance(values, Mapping) or any(isinstance(row, Mapping) for row in values):
            return "the table", repr(values)
        return "the table", [grid.of_values(values)]
    pasted = isinstance(table, str) and "\n" in table
    with opened(io.StringIO(str(table)) if pasted else cast(Readable, table)) as source:
        name, zipped, data = "the table" if pasted else source.name, source.head.startswith(b"PK\3\4"), bytearray()
        for chunk in source.chunks() if zipped else (block for _, block in source.blocks(encoding)):
            data += chunk
            if len(data) > documents.MAX_BYTES:
                raise LimitError(f"the file is over {documents.MAX_BYTES >> 20} MB, the limit for a table", name)
    if zipped:
        return name, documents.word_text(bytes(data), name) or grid.of_workbook(bytes(data), name)
    if b"\\data\\" in data and b"\\1-grams:" in data and not data.lstrip().startswith(b"{"):
        raise InputError("this is an ARPA model, not a table of perplexities", name)
    return name, documents.shown(data.decode(), name)


def _pages(text: str, rows: list[str]) -> list[list[Figure]]:
    """The figures in order, under each way to split the lines."""
    inside, taken = literals.figures_in(text)
    pages = [list(lines.figures_in(each)) for each in grid.of_lines(rows)]
    if not inside:
        return pages
    outside = [figure for figure in pages[0] if figure.line not in taken]
    merged = sorted(outside + inside, key=lambda figure: figure.line)
    one_record_a_line = len(taken) > 1 and not text.lstrip().startswith(("{", "[\n", "[{", "[["))
    return [merged, *pages] if one_record_a_line else [merged]


def _tables(figures: list[Figure], name: str, sentences: int | None) -> Iterator[tuple[Reading, Column]]:
    decimals = sum(not figure.cell.isdigit() for figure in figures)
    for column, group in columns_of(figures, sentences):
        if _is_prose(column, sentences) or (len(column) == 1 and decimals > 3 and sentences != 1):
            continue
        point, doubtful = decimal_mark(figure.cell for figure in column)
        rows = [either(figure.cell, point, figure.line) for figure in column]
        if all(math.isnan(row.value) for row in rows):
            continue
        notes = []
        if doubtful and ";" not in column[0].record.text:
            taken = either(doubtful, point, 0).value
            notes.append(f"{quoted(doubtful)} could be read in two ways, and was taken as {taken:g}.")
        heading = _heading(column)
        around, records = totals.around(column, group, figures, point), [figure.record for figure in column]
        yield Reading(name, rows, around, records, heading, labels.quantity(heading), notes), column
    if alone := totals.alone(figures):
        yield Reading(name, [], alone, quantity=min(total.quantity for total in alone)), []


def _is_prose(column: Column, sentences: int | None) -> bool:
    """Whether these are a few numbers that happen to stand alike, as years do in a text."""
    if len(column) == sentences and sentences > 3:
        return False
    wordy = all(len(figure.record.kind.split()) > 3 for figure in column)
    at_an_end = all(f.record.text.startswith(f.cell) or f.record.text.endswith(f.cell) for f in column)
    if wordy and labels.quantity(_heading(column)) != Quantity.PERPLEXITY:
        return (not at_an_end and len(column) < 10) or all(figure.cell.isdigit() for figure in column)
    return False


def _heading(column: Column) -> str:
    """The words that most of its figures are named by, or that most of their lines begin with."""
    sample = column[:: len(column) // 200 + 1]
    found = []
    for names in ([f.name for f in sample], [f.record.kind.partition(" ")[0] for f in sample]):
        counts = Counter(word for name in names for word in dict.fromkeys(name.split()))
        found.append(" ".join(word for word, times in counts.items() if 5 * times >= 4 * len(sample)))
    name, opening = found
    if labels.quantity(name) == Quantity.UNNAMED and labels.quantity(opening) == Quantity.PERPLEXITY:
        return f"{opening} {name}".strip()
    return name


def _is_one_a_line(table: Reading) -> bool:
    """Or all on one: anything between may be several columns run together."""
    return len({row.line for row in table.rows}) in (1, len(table.rows))


def _rank(table: Reading, sentences: int | None, usual: int) -> tuple[float, ...]:
    looks = (table.quantity, table.whole_numbers, not table.like_perplexities)
    if sentences is None:
        return (2 * len(table.rows) < usual or not table.rows, *looks, not _is_one_a_line(table), -len(table.rows))
    return (not table.fits(sentences), *looks, abs(len(table.rows) - sentences))


def _named(found: list[tuple[Reading, Column]], wanted: str | int, name: str) -> list[Reading]:
    """The columns with this heading or, failing that, in this position."""
    words = labels.words_in(str(wanted))
    longest = max((len(column) for _, column in found), default=0)
    found = [(table, column) for table, column in found if column and 2 * len(column) >= longest]
    tables = [table for table, _ in found if words and table.heading == words]
    tables = tables or [table for table, _ in found if words and re.search(rf"\b{words}\b", table.heading)]
    tables = tables or [table for table, column in found if str(column[0].position) == str(wanted)]
    if found and not tables:
        choices = dict.fromkeys(quoted(t.heading) if t.heading else str(column[0].position) for t, column in found)
        raise InputError(f"there is no column {quoted(str(wanted))} of numbers; there are {', '.join(choices)}", name)
    return tables
