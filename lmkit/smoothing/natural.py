"""Natural discounting (-ndiscount).

Ristad (1995), "A natural law of succession".
"""

from dataclasses import dataclass

import numpy as np

from lmkit._base.types import Numbers
from lmkit.smoothing import maximum_likelihood
from lmkit.smoothing.method import Method
from lmkit.smoothing.order_counts import OrderCounts


def f(c_az: Numbers, c_a: Numbers, n_a: Numbers) -> Numbers:
    """Ristad's natural law of succession."""
    return c_az / c_a * (c_a * (c_a + 1) + n_a * (1 - n_a)) / (c_a**2 + c_a + 2 * n_a)


@dataclass(frozen=True)
class Natural(Method):
    """Ristad's law, which has a backoff form only. A context that has seen all V words is not discounted.

    >>> counts = lmkit.count(["owls hunt mice", "owls hunt voles", "cats hunt mice"], 2)
    >>> round(lmkit.estimate(counts, lmkit.Natural()).prob("mice", given="hunt"), 4)
    0.4167
    """

    def g(self, seen: OrderCounts) -> Numbers:
        undiscounted = maximum_likelihood.p(seen.c_az, seen.c_a)
        return np.where(seen.n_a < seen.V, f(seen.c_az, seen.c_a, seen.n_a), undiscounted)
