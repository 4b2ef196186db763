"""From counts to a backoff model: Eqn.3 to 6 around any method, one order at a time from unigrams up.

`checks.fit`, `checks.g` and `checks.bow` call the method's own, and guard against a faulty one. The calls to
`repairs` change the result only at a cutoff, or where an equation would leave no mass or divide by 0.
"""

import numpy as np

from lmkit._backoff import checks, repairs
from lmkit._backoff.record import OrderRecord
from lmkit._backoff.tables import BackoffTables, fill_by_backoff
from lmkit._base.progress import steps
from lmkit._base.types import Floats, Mask
from lmkit._counting.index import NgramIndex
from lmkit.smoothing import backoff


@np.errstate(divide="ignore", invalid="ignore")  # fallbacks and repairs see to undefined formulas
def estimate_tables(index: NgramIndex, orders: dict[int, OrderRecord], p_uniform: float) -> BackoffTables:
    """`estimate` has made a record for each order: the method that was `asked` for, and its `order_counts`, `seen`.

    `p_uniform` is 1/V, which stands for the order below unigrams.
    """
    model, p_lower = BackoffTables(index, listed={}, p={}, bow={}), np.array([p_uniform])
    for n in steps(orders, "estimating", len(orders[len(orders)].seen)):
        record, seen = orders[n], orders[n].seen
        record.method = checks.fit(record.asked, seen, record.notes)  # estimates D, if it was left out
        listed, f, bow = estimate_order(record, p_lower)

        listed, f = seen.spread(listed), seen.spread(f)  # onto all the rows of the table, seen or not
        p = fill_by_backoff(index[n], listed, f, bow, p_lower)
        if n == 1:
            listed, p = repairs.share_unigram_mass(f, p, record)  # every word gets a line; what is left is shared
        else:
            model.bow[n - 1] = bow
        model.listed[n], model.p[n], p_lower = listed, p, p
    return model


def estimate_order(record: OrderRecord, p_lower: Floats) -> tuple[Mask, Floats, Floats]:
    """For each seen n-gram, whether it is listed and its f(a_z); and for each context, bow(a_)."""
    method, seen, table = record.method, record.seen, record.seen.table  # the table's seen rows
    p_z = p_lower[table.suffix]

    f = g = checks.g(method, seen)
    if method.interpolate:
        f = backoff.interpolated(g, checks.bow(method, seen, g, record.notes), p_z)  # Eqn.6, with Eqn.5's weight

    listed = repairs.cut_off(g, record)
    f, sum_f = repairs.free_mass_for_unseen(only(listed, f), record)
    sum_p_z = table.sum(only(listed, p_z))

    bow = backoff.bow(sum_f, sum_p_z)  # Eqn.3; for an interpolated f, it comes to Eqn.5's weight again
    f, bow = repairs.mend_backoff_weights(g, f, bow, sum_f, sum_p_z, record)
    return listed, f, bow


def only(listed: Mask, values: Floats) -> Floats:
    """With 0 for the n-grams that are not listed."""
    return values if listed.all() else np.where(listed, values, 0)
