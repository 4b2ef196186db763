"""Katz backoff with a count-of-counts for each context, as some course labs define it.

They write d' = lambda r'/r + 1 - lambda with lambda = 1 / (1 - A), which is the coefficient of Katz (1987) rearranged.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lmkit._base.notes import Notes
from lmkit._base.orders import for_order
from lmkit._base.types import Floats
from lmkit.smoothing import _fallbacks, katz
from lmkit.smoothing.method import Method
from lmkit.smoothing.order_counts import OrderCounts


def coefficients(seen: OrderCounts, gtmax: int) -> Floats:
    """Katz's d for each n-gram, where n[r] counts only the n-grams of its own context."""
    n, r = seen.n_in_context, seen.c_az
    return np.where(r <= gtmax, katz.coefficient(r, n, gtmax), 1)


@dataclass(frozen=True)
class PerContextKatz(Method):
    """Good-Turing within each context. A count whose coefficient is not in (0, 1] is left undiscounted.

    gtmax  as for `Katz`

    >>> text = lmkit.Text([f"x {word}" for word in "abcdefghijkkllmmnnn"], sos=False, eos=False)
    >>> counts = lmkit.count(text, 2)  # after x, n[r] is 10, 3, 1
    >>> model = lmkit.estimate(counts, lmkit.PerContextKatz(gtmax=2))
    >>> round(model.prob("a", given="x") * 19, 4)  # r' = 0.6 and A = 0.3, so d = 3/7
    0.4286
    """

    gtmax: int | Sequence[int] = 7

    def __post_init__(self) -> None:
        katz.Katz(self.gtmax)  # which checks it

    def fit(self, seen: OrderCounts, notes: Notes) -> Method:
        gtmax = for_order(self.gtmax, seen.order)
        _fallbacks.report_context_coefficients(coefficients(seen, gtmax)[seen.c_az <= gtmax], gtmax, notes)
        return replace(self, gtmax=gtmax)

    def g(self, seen: OrderCounts) -> Floats:
        d = coefficients(seen, np.asarray(self.gtmax).item())  # one number, since `fit`
        return katz.f(seen.c_az, seen.c_a, np.where(_fallbacks.is_discount(d), d, 1))

    @property
    def smooths(self) -> bool:
        return self.gtmax != 0
