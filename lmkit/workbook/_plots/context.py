"""Which words stand for a context in the picture of smoothing, and what held-out text says of them."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

import lmkit
from lmkit._base.types import Floats, Ints
from lmkit._corpus.text import TextLike
from lmkit._io.fields import Phrase
from lmkit.workbook._plots.basic import as_in_corpus, last_words, short

ROWS = 8


@dataclass(frozen=True)
class Context:
    """words    the context
    seen     c(a_z) for each word seen after it, largest first
    rows     the places in `seen` of the words that each bar stands for: one word, or all the words with one count
    unseen   a few words that were never seen after it, with their counts after the shorter context `below`
    heldout  the held-out counts after it
    """

    words: list[str]
    seen: pd.Series
    rows: list[Ints]
    unseen: pd.Series
    below: list[str]
    heldout: pd.Series

    def by_row(self, values: Any) -> Floats:
        """From a value for each seen word, the mean of each row."""
        values = np.asarray(values, float)
        return np.array([values[row].mean() for row in self.rows])

    @functools.cached_property
    def labels(self) -> list[str]:
        words = [short(self.seen.index[row[0]], 13) for row in self.rows]
        return [
            f"{word} +{len(row) - 1:,}" if len(row) > 1 else word for word, row in zip(words, self.rows, strict=True)
        ]

    @functools.cached_property
    def truth(self) -> Floats:
        """The held-out count of each row, scaled to the size of the training text."""
        return self.by_row(self.heldout.reindex(self.seen.index, fill_value=0)) * self.seen.sum() / self.heldout.sum()

    @functools.cached_property
    def heldout_unseen(self) -> float:
        """The share of the held-out tokens after this context that are words never seen after it."""
        return 1 - self.heldout.reindex(self.seen.index).sum() / self.heldout.sum()


class Contexts:
    """The contexts of some counts, up to the length that a model of `order` uses."""

    def __init__(self, counts: lmkit.Counts, order: int, heldout: TextLike | None) -> None:
        self._counts, self._length = counts, min(order, counts.order) - 1
        self._heldout = None if heldout is None else lmkit.count(heldout, self._length + 1, vocab=counts.vocab)
        before = counts.truncate(min(2, counts.order)).kneser_ney().following("")
        stuck = counts.following("") / before  # high for a word that follows few others, as rico does
        self._stuck = stuck.sort_values(ascending=False, kind="stable")
        self._last = functools.lru_cache(1)(self._context)

    def __getitem__(self, given: Phrase) -> Context:
        return self._last(tuple(last_words(as_in_corpus(given, self._counts.vocab), self._length)))

    def _context(self, words: tuple[str, ...]) -> Context:
        seen = self._counts.following(words)
        heldout = seen[:0] if self._heldout is None else self._heldout.following(words)
        below = list(words[1:])
        while len(unseen := self._counts.following(below).drop(seen.index, errors="ignore")) < ROWS and below:
            below = below[1:]
        return Context(list(words), seen, _rows(seen), self._some(unseen), below, heldout)

    def _some(self, unseen: pd.Series) -> pd.Series:
        """Words from common to rare, and two that are common only in fixed phrases."""
        if len(unseen) <= ROWS:
            return unseen
        stuck = self._stuck.index[self._stuck.index.isin(unseen.index[:60])][:2]
        others = unseen.drop(stuck)
        ranks = np.geomspace(1, min(len(others), 150), ROWS - 2).astype(int) - 1
        ranks = np.maximum(ranks, np.arange(len(ranks)))
        return unseen[unseen.index.isin([*stuck, *others.index[ranks]])]


def _rows(seen: pd.Series) -> list[Ints]:
    """Every word if they are few. Otherwise the two highest counts, and the lowest, where smoothing shows."""
    if len(seen) <= ROWS:
        return [np.array([i]) for i in range(len(seen))]
    counts, plain_first = seen.unique(), np.argsort([not word.isalpha() for word in seen.index], kind="stable")
    shown = counts if len(counts) <= ROWS else [*counts[:2], *counts[2 - ROWS :]]
    return [plain_first[seen.to_numpy()[plain_first] == c] for c in shown]
