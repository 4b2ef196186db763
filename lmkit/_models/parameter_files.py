"""SRILM's small parameter files, for Good-Turing, Kneser-Ney and count-based models."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from lmkit._base.errors import MAX_ORDER, InputError, ParameterError
from lmkit._io.fields import Line, read_lines
from lmkit._io.source import Readable
from lmkit._io.target import Writable, write_string
from lmkit.smoothing.katz import Katz
from lmkit.smoothing.method import Method


def _without_comments(lines: list[Line]) -> Iterator[Line]:
    return (line for line in lines if not line.fields[0].startswith("#"))


def _numbers(line: Line, first: int, count: int, expected: str, high: float, whole: bool = False) -> list[float]:
    """A line's fields from `first` on, which must be `count` numbers from 0 to `high`."""
    try:
        numbers = [float(word) for word in line.fields[first:]]
    except ValueError:
        raise line.error(expected) from None
    if len(numbers) != count or not all(0 <= x <= high and (x.is_integer() or not whole) for x in numbers):
        raise line.error(expected)
    return numbers


def _whole(line: Line, high: int) -> int:
    return int(_numbers(line, 1, 1, f"'{line.fields[0]}' and a whole number up to {high:,}", high, True)[0])


def read_good_turing(file: Readable, *, encoding: str | None = None) -> tuple[Katz, int]:
    """One order's method and its cutoff, gtmin, from SRILM's -gtN file. `file` and `encoding` are as in `read_text`.

    A count without a `discount` line is not discounted.

    >>> lmkit.read_good_turing(b"maxcount 2\\ndiscount 1 0.4\\n")
    (Katz(gtmax=2, discounts=(0.4, 1.0)), 1)
    """
    gtmin, gtmax, discounts = 1, None, {}
    lines = read_lines(file, encoding)
    for line in _without_comments(lines):
        if line.fields[0] == "mincount":
            gtmin = _whole(line, 10**15)
        elif line.fields[0] == "maxcount":
            gtmax = _whole(line, 10**6)
        elif line.fields[0] == "discount":
            expected = f"'discount', a count from 1 to the maxcount above ({gtmax}), and its coefficient"
            r, d = _numbers(line, 1, 2, expected, 10**6)
            if not (r.is_integer() and 1 <= r <= (gtmax or 0)):
                raise line.error(expected)
            discounts[int(r)] = d
        else:
            raise line.error("mincount, maxcount or discount")
    if gtmax is None:
        raise InputError("there is no 'maxcount' line", lines[0].file)
    return Katz(gtmax, tuple(discounts.get(r, 1.0) for r in range(1, gtmax + 1))), gtmin


def write_good_turing(file: Writable, method: Method, gtmin: float = 1) -> None:
    """Save the coefficients of one order's `method`, such as `model.methods[2]`, with its cutoff `gtmin`.

    >>> lmkit.write_good_turing("-", lmkit.Katz(discounts=[0.4]))
    mincount 1
    maxcount 1
    discount 1 0.4
    """
    if not isinstance(method, Katz) or method.discounts is None:
        raise ParameterError("give a Katz method with its discounts, such as model.methods[2] of a Katz model")
    discounts = "".join(f"discount {r} {d:.16g}\n" for r, d in enumerate(method.discounts, 1))
    write_string(file, f"mincount {gtmin:.16g}\nmaxcount {len(method.discounts)}\n{discounts}")


KNESER_NEY_KEYS = {"D": "discount1", "D1": "discount1", "D2": "discount2", "D3": "discount3+"}


def read_kneser_ney(file: Readable, method: Any, encoding: str | None) -> tuple[Method, int]:
    """A Kneser-Ney method with the file's discounts, and its cutoff."""
    lines = read_lines(file, encoding)
    names = {key: name for name, key in KNESER_NEY_KEYS.items() if hasattr(method, name)}
    gtmin, discounts = 1, {}
    for line in _without_comments(lines):
        if (key := line.fields[0]) == "mincount":
            gtmin = _whole(line, 10**15)
        elif key in names:
            limit = int(key[len("discount")])
            (discounts[names[key]],) = _numbers(line, 1, 1, f"'{key}' and a number from 0 to {limit}", limit)
        else:
            raise line.error(f"one of mincount, {', '.join(names)}")
    if missing := [key for key, name in names.items() if name not in discounts]:
        raise InputError(f"there is no '{missing[0]}' line", lines[0].file)
    return replace(method, **discounts), gtmin


def write_kneser_ney(file: Writable, method: Method, gtmin: float = 1) -> None:
    lines = (f"{key} {getattr(method, name):.16g}\n" for name, key in KNESER_NEY_KEYS.items() if hasattr(method, name))
    write_string(file, f"mincount {gtmin:.16g}\n{''.join(lines)}")


@dataclass
class CountLm:
    """The contents of a -count-lm file."""

    order: int = 3
    weights: list[list[float]] = field(default_factory=list)  # a row for each bucket
    modulus: int = 1
    vocabsize: int | None = None
    totalcount: int | None = None
    counts: str = ""

    def write(self, file: Writable) -> None:
        rows = "".join(f" {' '.join(f'{L:.16g}' for L in row)}\n" for row in self.weights)
        write_string(
            file,
            f"order {self.order}\nmixweights {len(self.weights) - 1}\n{rows}countmodulus {self.modulus}\n"
            f"vocabsize {self.vocabsize}\ntotalcount {self.totalcount}\ncounts {self.counts}\n",
        )


def read_count_lm(file: Readable, encoding: str | None) -> CountLm:
    found, lines = CountLm(), read_lines(file, encoding)
    rows: list[Line] = []
    remaining = _without_comments(lines)
    for line in remaining:
        key = line.fields[0]
        if key in ("order", "countmodulus", "vocabsize", "totalcount"):
            if not (value := _whole(line, MAX_ORDER if key == "order" else 10**15)):
                raise line.error(f"'{key}' and a number above 0")
            setattr(found, "modulus" if key == "countmodulus" else key, value)
        elif key == "mixweights":
            buckets = _whole(line, 10**6) + 1
            rows = list(islice(remaining, buckets))
            if len(rows) < buckets:
                raise line.error(f"{buckets} rows of weights after this line")
        elif key == "counts" and len(line.fields) > 1:
            found.counts = " ".join(line.fields[1:])
        else:
            raise line.error("order, mixweights, countmodulus, vocabsize, totalcount or 'counts FILE'")
    if not (rows and found.counts):
        raise InputError(f"there is no '{'counts' if rows else 'mixweights'}' line", lines[0].file)
    found.weights = [_numbers(row, 0, found.order, f"{found.order} weights from 0 to 1", 1) for row in rows]
    return found
