"""n[r] as something that an equation can index, by one r or by an array of them."""

from dataclasses import dataclass

import numpy as np

from lmkit._base.arrays import read_only
from lmkit._base.errors import ParameterError
from lmkit._base.types import Floats, Ints, Numbers


@dataclass(frozen=True, eq=False)
class CountOfCounts:
    """n[r], the number of n-grams that occur r times; 0 where there are none.

    r    an array of the counts that occur, ascending
    n_r  an array of how many n-grams have each

    >>> n = lmkit.CountOfCounts(r=[1, 2, 5], n_r=[40, 9, 1])
    >>> n[[2, 3]].tolist()
    [9, 0]
    """

    r: Ints
    n_r: Ints

    def __getitem__(self, r: Numbers) -> Numbers:
        at = np.searchsorted(self.r, r)
        occurs = np.append(self.r, -1)[at] == r  # the extra entry is for an r above them all
        return np.where(occurs, np.append(self.n_r, 0)[at], 0)[()]  # [()] gives one number for one r


@dataclass(frozen=True, eq=False)
class _ByContext(CountOfCounts):
    """A count-of-counts of (context, r) pairs, in which each n-gram looks only at its own context's."""

    context: Ints  # of each n-gram, times `span`, so that context + r is one number for the pair
    span: int  # more than any count

    def __getitem__(self, r: Numbers) -> Numbers:
        return super().__getitem__(self.context + np.minimum(r, self.span - 1).astype(np.int64))


def count_counts(c_az: Floats) -> CountOfCounts:
    r, n_r = np.unique(c_az, return_counts=True)
    if np.any(r != np.rint(r)):
        raise ParameterError(
            "fractional counts have no count-of-counts: use Witten-Bell, or additive or absolute "
            "discounting with a given D"
        )
    return CountOfCounts(read_only(r.astype(np.int64)), read_only(n_r))


def count_counts_by_context(c_az: Floats, context: Ints) -> CountOfCounts:
    span = min(int(count_counts(c_az).r.max(initial=0)) + 2, 1 << 31)
    context = context.astype(np.int64) * span
    pairs = context + np.minimum(c_az, span - 1).astype(np.int64)
    return _ByContext(*np.unique(pairs, return_counts=True), context, span)
