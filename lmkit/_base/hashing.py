"""A quick first guess at where a key is, for a caller that checks it and has a slower way to be sure."""

import numpy as np

from lmkit._base.types import Array, Ints

MIXER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio, which spreads similar keys evenly


def mixed(keys: Array) -> Array:
    """Numbers of 64 bits, whose high bits depend on all the bits of the keys."""
    return keys.view(np.uint64) * MIXER


class Guesser:
    """A hash table of 64-bit keys, with at least so many slots for each. Of those in one slot, it keeps the first."""

    def __init__(self, keys: Array, slots_each: int) -> None:
        self._bits = (slots_each * len(keys)).bit_length()
        self._places = np.full(1 << self._bits, -1, np.int32)
        self._places[self._slots(keys[::-1])] = np.arange(len(keys), dtype=np.int32)[::-1]

    def guess(self, keys: Array) -> Ints:
        """The place of each key, or of another one in its slot, or -1 where the key is surely not there."""
        return self._places.take(self._slots(keys))

    def _slots(self, keys: Array) -> Ints:
        slots = mixed(keys)
        slots >>= np.uint64(64 - self._bits)
        return slots.view(np.int64)
