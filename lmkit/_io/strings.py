"""Columns of strings, by pyarrow.

Arrays cross between numpy and pyarrow as buffers, because `pa.array` and `to_numpy` import pandas,
which takes longer than counting a million words.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa

from lmkit._base.types import Array, Floats, Ints, Mask

try:  # the same three objects, without the 0.05 s in which pyarrow.compute writes its docstrings
    from pyarrow._compute import CastOptions, JoinOptions, call_function
except ImportError:
    from pyarrow.compute import CastOptions, JoinOptions, call_function

Strings: TypeAlias = Any  # a pyarrow array of strings
Coded: TypeAlias = Any  # the same, as its distinct strings and an index into them
POOL = pa.system_memory_pool()  # pyarrow's own holds on to some 70 MB that numpy could use


@dataclass(frozen=True)
class Spans:
    """Stretches of some bytes, in order, that have not been made into strings."""

    data: bytes
    begin: Ints
    end: Ints

    def __len__(self) -> int:
        return len(self.begin)

    def __getitem__(self, at: Ints) -> "Spans":
        return Spans(self.data, self.begin.take(at), self.end.take(at))

    def strings(self) -> Strings:
        edges = np.full(2 * len(self) + 1, len(self.data))
        edges[:-1:2], edges[1::2] = self.begin, self.end
        return take(_sliced(self.data, edges), np.arange(0, 2 * len(self), 2))


def spans(strings: Strings) -> Spans:
    edges = np.frombuffer(strings.buffers()[1], np.int64, len(strings) + 1, 8 * strings.offset)
    return Spans(strings.buffers()[2].to_pybytes(), edges[:-1], edges[1:])


def _call(function: str, *arguments: Any, options: Any = None) -> Any:
    return call_function(function, list(arguments), options, POOL)


def to_arrow(values: Array, present: Mask | None = None) -> Any:
    valid = None if present is None else pa.py_buffer(np.packbits(present, bitorder="little"))
    data = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [valid, data])


def to_numpy(values: Any, dtype: type) -> Array:
    return np.frombuffer(values.buffers()[1] or b"", dtype, len(values) + values.offset)[values.offset :]


def _sliced(data: bytes, edges: Ints) -> Strings:
    """The strings that lie between one edge and the next in `data`. Nothing is copied."""
    offsets = pa.py_buffer(edges.astype(np.int64, copy=False))
    return pa.Array.from_buffers(pa.large_string(), len(edges) - 1, [None, offsets, pa.py_buffer(data)])


def column(words: Sequence[str]) -> Strings:
    encoded = list(map(str.encode, words))
    return _sliced(b"".join(encoded), np.cumsum([0, *map(len, encoded)]))


def take(strings: Strings, at: Ints) -> Strings:
    return _call("take", strings, to_arrow(at))


def coded(strings: Strings) -> Coded:
    return _call("dictionary_encode", strings)


def concatenated(parts: Sequence[Strings]) -> Strings:
    return pa.concat_arrays(parts, memory_pool=POOL)


def numerals(values: Array, present: Mask | None = None) -> Strings:
    """Each number in the fewest digits that read back as it."""
    return _call("cast", to_arrow(values, present), options=CastOptions(pa.large_string()))


def parsed(strings: Strings) -> Floats:
    """Raises ValueError unless all are numbers."""
    return to_numpy(_call("cast", strings, options=CastOptions(pa.float64())), np.float64)


def joined(columns: Sequence[Strings], separator: str) -> Strings:
    """Join the columns row by row, leaving out missing values."""
    if len(columns) == 1:
        return columns[0]
    return _call("binary_join_element_wise", *columns, column([separator])[0], options=JoinOptions("skip"))


class Speller:
    """Spells out n-grams. It keeps each word with a space before it too, as taking strings is faster than joining."""

    def __init__(self, words: Strings) -> None:
        self._pieces = concatenated([words, joined([column([""])[0], words], " ")])

    def phrases(self, ids: Ints) -> Strings:
        """The n-grams whose word ids are the rows of `ids`."""
        first, *later = ids.T
        at = np.column_stack([first, *(place + len(self._pieces) // 2 for place in later)])
        _, edges, data = take(self._pieces, at.ravel()).buffers()
        return _sliced(data, np.frombuffer(edges, np.int64, ids.size + 1)[:: ids.shape[1]].copy())


def as_lines(strings: Strings) -> bytes:
    if not len(strings):
        return b""
    whole = pa.LargeListArray.from_arrays(to_arrow(np.array([0, len(strings)], np.int64)), strings)
    return b"".join([_call("binary_join", whole, column(["\n"])[0])[0].as_buffer(), b"\n"])
