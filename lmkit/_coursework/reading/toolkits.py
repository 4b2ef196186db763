"""The reports of SRILM's `ngram -ppl` and KenLM's `query`, in which it is known what each number is."""

import re

from lmkit._coursework.reading.labels import Quantity
from lmkit._coursework.reading.numerals import Numeral, parse
from lmkit._coursework.reading.reading import Reading, Total


def _matches(pattern: str, lines: list[str]) -> list[Numeral]:
    """The number that the pattern captures, from each line that has it."""
    search = re.compile(pattern).search
    found = (parse(match[1], ".", n) for n, line in enumerate(lines, 1) if (match := search(line[-500:])))
    return [numeral for numeral in found if numeral]


def srilm(lines: list[str], name: str) -> Reading | None:
    figures = _matches(r"zeroprobs,\s+logprob=\s*\S+\s+ppl=\s*(\S+)", lines)
    whole = {n + 1 for n, line in enumerate(lines, 1) if re.match(r"\s*file .*sentences, ", line[:5000])}
    rows = [figure for figure in figures if figure.line not in whole]
    totals = [Total(figure, Quantity.PERPLEXITY) for figure in figures if figure.line in whole]
    return Reading(name, rows, totals, heading="ppl", quantity=Quantity.PERPLEXITY) if figures else None


def kenlm(lines: list[str], name: str) -> Reading | None:
    rows = _matches(r"Total:\s+(\S+)\s+OOV:\s+\d+\s*$", lines)
    figures = _matches(r"^Perplexity (?:in|ex)cluding OOVs:\s+(\S+)", lines)
    totals = [Total(figure, Quantity.PERPLEXITY) for figure in figures]
    notes = ["This is KenLM's output, so the rows are log10 probabilities, with the OOVs scored."] if rows else []
    return Reading(name, rows, totals, notes=notes, kenlm=True) if rows or totals else None
