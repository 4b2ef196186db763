"""The fast sort beside Python's own, with ids as large as only a very large corpus has."""

import numpy as np
import pytest

from lmkit._counting.sorting import number_pairs


@pytest.mark.parametrize("bits", [3, 26, 27, 31])  # from 27 on, a pair and its place do not fit into one number
def test_pairs_are_numbered_in_sorted_order(bits):
    random = np.random.default_rng(bits)
    ids = np.array([0, 1, 2, 2**bits - 2, 2**bits - 1, *random.integers(2**bits, size=15)], np.int32)
    context, word, wanted = random.choice(ids, 1000), random.choice(ids, 1000), random.random(1000) < 0.9
    pairs = [pair if keep else None for *pair, keep in zip(context.tolist(), word.tolist(), wanted, strict=True)]
    different = [list(pair) for pair in sorted({tuple(pair) for pair in pairs if pair})]

    numbers, places = number_pairs(context, word, wanted)
    assert numbers.tolist() == [different.index(pair) if pair else -1 for pair in pairs]
    assert [pairs[at] for at in places] == different
