"""The header and the keywords of an ARPA file, which say what order each line is of."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from lmkit._base.errors import MAX_ORDER, InputError, LimitError, quoted
from lmkit._base.types import Ints
from lmkit._io.fields import Fields, split

Section = tuple[int, Callable[[], Fields]]  # an order, and how to get some of its lines


@dataclass
class Outline:
    """Follows the keywords of a file, and passes on the lines of each section with their order."""

    file: str
    declared: dict[int, int] = field(default_factory=dict)
    found: dict[int, int] = field(default_factory=dict)
    section: int | None = None  # None before \data\, and 0 in the header
    line: int = 0  # the last that is known not to be blank
    ended: bool = False

    def sections(self, blocks: Iterator[tuple[int, bytes]]) -> Iterator[Section]:
        for first_line, data in blocks:
            if self.section and b"\\" not in data:  # there is no keyword, so the splitting is left to a thread
                yield self.section, partial(split, data, self.file, first_line)
            elif len(block := split(data, self.file, first_line)):
                yield from self._between_keywords(block)
            if self.ended:
                return

    def passed(self, n: int, numbers: Ints) -> None:
        """Take note of the numbers of some lines of a section, once they are split."""
        if len(numbers):
            self.found[n] = self.found.get(n, 0) + len(numbers)
            self.line = max(self.line, int(numbers[-1]))

    def check_end(self) -> None:
        if self.ended:
            return
        if self.section is not None:
            raise InputError("the file is cut off: it ends here, before \\end\\", self.file, self.line)
        if not self.line:
            raise InputError("the file is empty", self.file)
        cause = "this is not an ARPA model: it has no \\data\\ line. If it is text, estimate a model from it first"
        raise InputError(cause, self.file)

    def _between_keywords(self, block: Fields) -> Iterator[Section]:
        if not self.line and (kind := block.line(0)[0]) in ("iARPA", "qARPA"):
            cause = f"this is IRSTLM's {kind} format, and not ARPA's. Convert it with compile-lm --text=yes"
            raise block.error(0, cause)
        self.line = int(block.number[-1])
        keywords = np.flatnonzero(block.starts_with("\\")).tolist()
        for first, keyword in zip([0, *(k + 1 for k in keywords)], [*keywords, len(block)], strict=True):
            if self.section == 0:
                self._header(block[first:keyword])
            elif self.section:
                yield self.section, partial(block.__getitem__, slice(first, keyword))
            if keyword < len(block):
                self._keyword(block, keyword)
            if self.ended:
                return

    def _header(self, lines: Fields) -> None:
        for i in range(len(lines)):
            line = " ".join(lines.line(i))
            if not (size := re.fullmatch(r"ngram (\d{1,9}) ?= ?(\d{1,18})", line)):
                raise lines.error(i, f"expected 'ngram N=COUNT' or '\\1-grams:', found {quoted(line)}")
            self.declared[self._order(size[1], lines, i)] = int(size[2])

    def _keyword(self, block: Fields, i: int) -> None:
        line = " ".join(block.line(i))
        if self.section is None:
            self.section = 0 if line == "\\data\\" else None
        elif heading := re.fullmatch(r"\\(\d{1,9})-grams?:", line):
            self.section = self._order(heading[1], block, i)
        elif line == "\\end\\":
            self.line, self.ended = int(block.number[i]), True
        else:
            raise block.error(i, f"expected '\\N-grams:' or '\\end\\', found {quoted(line)}; is the file cut off?")

    def _order(self, digits: str, lines: Fields, i: int) -> int:
        if not 1 <= int(digits) <= MAX_ORDER:
            raise LimitError(f"order {digits} is outside the limits, 1 to {MAX_ORDER}", self.file, int(lines.number[i]))
        return int(digits)
