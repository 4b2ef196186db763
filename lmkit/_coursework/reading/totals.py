"""Which of the figures around the rows stand for the whole text."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, pairwise
from statistics import median_low

from lmkit._coursework.reading import labels
from lmkit._coursework.reading.figure import Figure
from lmkit._coursework.reading.labels import Quantity
from lmkit._coursework.reading.numerals import either, is_whole
from lmkit._coursework.reading.reading import Total

MOST_TOTALS = 100
MOST_ALIKE = 4  # more lines with the same words are another table
REACH = 10  # in lines


def around(column: list[Figure], group: list[Figure], figures: list[Figure], point: str) -> list[Total]:
    """The totals of a column, which was cut from `group`. Those of the group's other sections are left out."""
    first, last = figures.index(column[0]), figures.index(column[-1])
    records = {figure.record for figure in column}
    kinds = {figure.record.kind for figure in figures[first : last + 1]}
    row_kinds = {figure.record.kind for figure in column}
    alike = {f for f in figures if f.record.kind and f.record.kind in row_kinds and f.name == column[0].name}
    cut_off = {figure for figure in alike.union(group) if figure.record not in records or len(records) == 1}
    cut_off -= set(column)
    other_rows = {figure for figure in cut_off if figure.record.kind in row_kinds}
    other_rows = other_rows if len(other_rows) > 2 else set()
    under_it = cut_off | {f for f in figures if f.headed and column[0].headed and f.name == column[0].name}
    beside = {figure.record for figure in under_it}
    whole = all(is_whole(figure.cell) for figure in column)
    step = median_low([b.line - a.line for a, b in pairwise(column)] or [1])
    lines_of: dict[str, set[int]] = defaultdict(set)
    for figure in figures[:first] + figures[last + 1 :]:
        lines_of[figure.record.kind].add(figure.line)

    def loose(stretch: Iterable[Figure], edge: Figure, below: bool) -> Iterator[Total]:
        for figure in stretch:
            kind = figure.record.kind
            if figure in other_rows:
                return
            if figure not in cut_off and (figure.record in records or (kind in kinds and (kind or not below))):
                continue  # it belongs with the first row or the last
            if figure not in under_it and figure.record in beside and (figure.headed or not figure.name):
                continue  # it is the total of another column
            if figure in cut_off and kind in row_kinds:
                like_a_row = abs(figure.line - edge.line) <= step and figure.places[0] == edge.places[0]
                yield Total(either(figure.cell, point, figure.line), figure.name, like_a_row=like_a_row)
            elif (
                figure.headed and figure.name != edge.name and figure.record.number is not None and figure.position > 1
            ):
                continue  # a numbered row of another table
            elif (total := _total(figure, point, below, whole)) and (len(lines_of[kind]) <= MOST_ALIKE or not kind):
                yield replace(total, remote=abs(figure.line - edge.line) > REACH + step, above=not below)

    below = list(islice(loose(figures[last + 1 :], column[-1], True), MOST_TOTALS))
    above = list(islice(loose(reversed(figures[:first]), column[0], False), MOST_TOTALS))
    totals = above[::-1] + below
    if other_rows:  # a total between two sections may belong to either
        return [replace(total, one_of_several=True) for total in totals]
    return totals


def alone(figures: list[Figure]) -> list[Total]:
    """The figures that may be the corpus's, where there are no rows."""
    totals = [total for figure in figures[-10 * MOST_TOTALS :] if (total := _total(figure, ".", True, False))]
    return [total for total in totals if total.claimed][-MOST_TOTALS:]


def _total(figure: Figure, point: str, below: bool, whole_rows: bool) -> Total | None:
    """A figure under any label is a total, unless the label says that it is something else."""
    kind, numeral = figure.record.kind, either(figure.cell, point, figure.line)
    label = f"{kind} {figure.name}" if figure.headed else figure.name
    quantity = labels.quantity(figure.name)
    if figure.headed and kind and labels.quantity(kind) != Quantity.UNNAMED and not labels.is_summary(kind):
        quantity = labels.quantity(kind)
    if labels.is_summary(label) and quantity == Quantity.OTHER and not is_whole(figure.cell):
        quantity = Quantity.UNNAMED  # as in "mean over the sentences"
    if labels.quantity(kind) == Quantity.PERPLEXITY and not figure.record.names_perplexity and _is_last(figure):
        quantity = Quantity.PERPLEXITY  # as in "perplexity (V = 834): 146.5"
    if figure.measured or quantity == Quantity.OTHER or labels.is_about_something_else(label):
        return None
    if is_whole(figure.cell) and not whole_rows and not _ends_its_line(figure, quantity):
        return None
    if labels.is_percentile(figure.record.text):
        return None
    if quantity == Quantity.UNNAMED and figure.record.names_perplexity:
        return None  # another figure on its line is the perplexity
    if quantity == Quantity.UNNAMED:
        length = len(kind.split())
        claimed = (labels.mentions_summary(label) and length <= 12) or (below and length <= 6 and not numeral.value < 1)
    else:
        claimed = quantity == Quantity.PERPLEXITY or labels.mentions_summary(label)
    if quantity == Quantity.PERPLEXITY and 0 < numeral.value < 1 and labels.names_a_setting(label):
        return None  # as in "perplexity with k = 0.1"
    return Total(numeral, label.strip(), quantity, claimed, labels.names_a_setting(f"{kind} {label}"))


def _is_last(figure: Figure) -> bool:
    """Whether it is a decimal that ends its line, after a bracket."""
    return not is_whole(figure.cell) and figure.record.text.removesuffix(figure.cell).rstrip(" :=").endswith((")", "]"))


def _ends_its_line(figure: Figure, quantity: Quantity) -> bool:
    """A whole number is mostly a count, but not in "Perplexity: 147"."""
    return quantity == Quantity.PERPLEXITY and figure.record.text.rstrip(". ").endswith(f" {figure.cell}")
