"""Which sentence each row is about, where the rows quote their sentences or number them."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lmkit._base.types import Ints
from lmkit._coursework.reading.grid import counts_rows
from lmkit._coursework.reading.reading import Reading

LONGEST_LABEL, LONGEST_QUOTATION = 12, 60  # in words


@dataclass(slots=True)
class _Node:
    after: dict[str, "_Node"] = field(default_factory=dict)
    ending: list[int] = field(default_factory=list)  # the sentences that end here
    passing: list[int] = field(default_factory=list)  # the first two that come this far


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub("</?s>", " ", text[:2000].lower()))


def _numbering(reading: Reading) -> Ints:
    """The first column that counts the rows in another order, as a line's number does beside a rank."""
    firsts = [re.findall(r"(?<![\w.,])[0-9]{1,9}(?![.,]?\w)", record.text[:200])[:3] for record in reading.records]
    own = [record.number for record in reading.records if record.number is not None]
    for numbers in (own, *([int(cell) for cell in column] for column in zip(*firsts, strict=False))):
        if len(set(numbers)) == len(reading.rows) and counts_rows(numbers) and numbers != sorted(numbers):
            return np.array(numbers)
    return np.empty(0, int)


class Quotations:
    """Finds the sentences of a text by their beginnings, in a trie of their words."""

    def __init__(self, sentences: list[str]) -> None:
        self._sentences = sentences

    @cached_property
    def _root(self) -> _Node:
        root = _Node()
        for number, sentence in enumerate(self._sentences):
            node = root
            for word in _words(sentence)[:LONGEST_QUOTATION]:
                node = node.after.setdefault(word, _Node())
                if len(node.passing) < 2:
                    node.passing.append(number)
            node.ending.append(number)
        return root

    def _quoted_in(self, text: str) -> list[int]:
        """The sentence of which a line quotes the most; several if the text repeats it."""
        words, longest, found = _words(text), 0, []
        for start in range(min(len(words), LONGEST_LABEL)):
            node = self._root
            for length, word in enumerate(words[start:], 1):
                if word not in node.after:
                    break
                node = node.after[word]
                if length > longest and (node.ending or (len(node.passing) == 1 and length > 2)):
                    longest, found = length, node.ending or node.passing
        return found

    def in_order(self, reading: Reading) -> tuple[Reading, Ints | None]:
        """The table in the order of the text, and each row's sentence if all of them quote one."""
        has_words = any(re.search(r"[^\W\d]", record.text) for record in reading.records[:9])
        about = self._about(reading) if has_words else None
        keys = _numbering(reading) if about is None else about
        if (np.diff(keys) > 0).all():
            return reading, about
        order = np.argsort(keys)
        ordered = reading.reordered(order.tolist(), "The rows were put back in the order of the text.")
        return ordered, None if about is None else about[order]

    def _about(self, reading: Reading) -> Ints | None:
        """Each row's sentence, if all quote one. Rows that quote a repeated sentence get its places in turn."""
        about: list[int] = []
        used: Counter[int] = Counter()
        for record in reading.records:
            if not (found := self._quoted_in(record.text)) or used[found[0]] == len(found):
                return None
            about.append(found[used[found[0]]])
            used[found[0]] += 1
        return np.array(about) if about else None
