"""Which readings of a table may be taken for its perplexities.

A right column must not hide a wrong one. So where a column is called the perplexity, the entropies beside it are
not considered, and where there are rows, a corpus figure does not stand in for them.
"""

import re
from dataclasses import dataclass

from lmkit._base.errors import InputError, quoted
from lmkit._coursework.reading.labels import Quantity, is_about_something_else, is_summary
from lmkit._coursework.reading.reading import Reading

ORDERS = {"unigram": 1, "bigram": 2, "trigram": 3, "fourgram": 4, "quadgram": 4, "fivegram": 5}
MOST = 16


@dataclass(frozen=True)
class Contenders:
    likely: list[Reading]  # of a figure for each sentence, or of a corpus figure alone
    unlikely: list[Reading]  # these count only if they are the perplexities exactly: their headings were misread
    by_word: list[Reading]

    @property
    def words_alone(self) -> bool:
        """Whether what looks like the sentences' rows is only some of the words'."""
        return all(any(_is_among(table, words) for words in self.by_word) for table in self.likely)


def _is_among(part: Reading, whole: Reading) -> bool:
    named = part.quantity == Quantity.PERPLEXITY or is_summary(part.heading)
    return bool(part.rows) and not named and set(part.rows) <= set(whole.rows)


def contenders(tables: list[Reading], sentences: int, tokens: int, order: int | None) -> Contenders:
    """`tables` come likeliest first. The text has so many sentences and scored tokens, and the model this order."""
    long = [table for table in tables if len(table.rows) > 1.25 * sentences + 1 and not table.whole_numbers]
    by_word = [table for table in long if 0.6 * tokens <= len(table.rows) <= 1.2 * tokens + sentences]
    pool = [table for table in tables if table.fits(sentences)]
    if by_word or not any(_may_be_meant(table) for table in pool):
        pool = [table for table in pool if _may_be_meant(table)]
    if not pool and not by_word:
        pool = _without_a_full_column(tables)
    best = min((_standing(table) for table in pool), default=None)
    likely = [table for table in pool if _standing(table) == best or not table.rows]
    if of_this_order := [table for table in likely if order and _order_in(table.heading) == order]:
        likely = of_this_order
    unlikely = [t for t in pool if all(t is not each for each in likely) and not _is_another_figure(t)]
    return Contenders(likely[:MOST], unlikely[:MOST], by_word[:MOST])


def the_only(tables: list[Reading]) -> Reading:
    """Without a model to choose between columns, there must be only one that may hold the perplexities."""
    first = tables[0]
    rivals = [
        table
        for table in tables
        if _standing(table) == _standing(first)
        and [row.line for row in table.rows] == [row.line for row in first.rows]
        and table.records[:1] == first.records[:1]
    ]
    if len({tuple(row.value for row in table.rows) for table in rivals}) > 1:
        names = ", ".join(quoted(table.heading) for table in rivals if table.heading)
        where = f"the column {names}" if names else "several columns"
        raise InputError(f"the perplexities could be in {where}: name one with the `column` option", first.name)
    return first


def _may_be_meant(table: Reading) -> bool:
    return table.quantity != Quantity.OTHER or not table.whole_numbers


def _without_a_full_column(tables: list[Reading]) -> list[Reading]:
    columns = [table for table in tables if table.rows and table.quantity != Quantity.OTHER]
    longest = max((len(table.rows) for table in columns if not table.whole_numbers), default=0)
    columns = [table for table in columns if 2 * len(table.rows) >= longest]
    alone = [table for table in tables if not table.rows]
    if any(len(t.rows) > 2 and t.quantity <= Quantity.UNNAMED and not t.whole_numbers for t in columns):
        return columns
    if alone and alone[0].quantity == Quantity.PERPLEXITY:
        columns = [table for table in columns if table.quantity == Quantity.PERPLEXITY]
    return alone + columns or tables[:1]


def _standing(table: Reading) -> tuple[int, bool, bool]:
    """A column whose label is a count's or a parameter's, but which holds decimals, was probably misnamed."""
    if not table.rows:
        return (Quantity.OTHER + 1, True, True)
    quantity = Quantity.UNNAMED if table.quantity == Quantity.OTHER and not table.whole_numbers else table.quantity
    if _is_another_figure(table):
        quantity = Quantity.OTHER
    return (quantity, table.whole_numbers, quantity <= Quantity.UNNAMED and not table.like_perplexities)


def _is_another_figure(table: Reading) -> bool:
    return "ppl1" in table.heading or is_about_something_else(table.heading)


def _order_in(heading: str) -> int | None:
    found = re.search("|".join(ORDERS), heading)
    return ORDERS[found[0]] if found else None
