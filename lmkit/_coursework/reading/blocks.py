"""Tables whose rows stand in several blocks side by side."""

from collections import Counter, defaultdict
from statistics import median_high

from lmkit._coursework.reading.figure import Column, Record, heading_of
from lmkit._coursework.reading.grid import counts_rows
from lmkit._coursework.reading.numerals import is_whole
from lmkit._coursework.reading.reading import Reading

MOST_BLOCKS = 8
ENOUGH = 5  # lines, for blocks to be told apart by the size of their figures


def side_by_side(column: Column, of_record: dict[Record, Column], sentences: int | None) -> Column:
    """With the columns beside it, if it has a half or a third of the rows and they are like it; or else []."""
    blocks = round((sentences or 0) / len(column))
    if not 2 <= blocks <= MOST_BLOCKS or not 1 < len(column) == len({figure.record for figure in column}):
        return []
    lines = [[f for f in of_record[each.record] if is_whole(f.cell) == is_whole(each.cell)] for each in column]
    width, odd = divmod(median_high(map(len, lines)), blocks)
    if odd:
        return []
    lines = [line[lines[0].index(column[0]) % width :: width] for line in lines]
    headings = {heading_of([line[i] for line in lines if i < len(line)]) for i in range(blocks)}
    return [figure for line in lines for figure in line] if len(headings - {""}) <= 1 else []


def across_and_down(reading: Reading, sentences: int | None) -> list[Reading]:
    """The orders in which a few rows on each of many lines may run; none if they are several quantities."""
    on_line: Counter[Record] = Counter()
    blocks = defaultdict(list)
    for row, record in enumerate(reading.records):
        blocks[on_line[record]].append(row)
        on_line[record] += 1
    if not 1 < len(blocks) <= len(on_line) < 2 * len(blocks[1]):
        return [reading]
    sizes = [[reading.rows[row].value for row in block] for block in blocks.values() if len(block) >= ENOUGH]
    if sizes and 2 * max(0, min(map(max, sizes))) < max(map(min, sizes)):  # as entropies are beside perplexities
        return []
    if sentences is None or not reading.fits(sentences):
        return [reading]
    note = "Several rows stand on each line. They were read {}."
    across = reading.reordered(range(len(reading.rows)), note.format("across the lines"))
    down = reading.reordered([row for block in blocks.values() for row in block], note.format("down the columns"))
    numbered_down = counts_rows([record.number for record in on_line if record.number is not None])
    return [down, across] if numbered_down else [across, down]
