"""Eqn.3 at its edges, where the numerator or the denominator is 0 or nearly so."""

import numpy as np

from lmkit._backoff.record import OrderRecord, PerContext, backs_off
from lmkit._base.types import Floats
from lmkit._counting.table import NgramTable
from lmkit.smoothing import additive
from lmkit.smoothing.additive import Additive

ROUNDING = 1e-11  # a sum of probabilities that is this close to 1 is 1


def srilm_weights(
    table: NgramTable, f: Floats, bow: Floats, sum_f: Floats, sum_p_z: Floats, scale_excess: bool, tiny: float
) -> tuple[Floats, Floats, PerContext]:
    """f and bow by SRILM's rules, and the factors by which some contexts' f were scaled.

    A numerator or denominator below `tiny` is 0. Mass that the order below cannot take goes back to the seen words.
    SRILM leaves a context whose f add up to more than 1 as it is; `scale_excess` scales that too.
    """
    edge = np.flatnonzero((sum_f > 1 - tiny) | (sum_p_z > 1 - tiny))
    numerator, denominator = 1 - sum_f[edge], 1 - sum_p_z[edge]
    stranded, excess = numerator >= tiny, numerator <= -tiny
    bow[edge] = np.where((denominator < tiny) & ~excess, 1, 0)
    scaled = edge[(stranded & (sum_f[edge] > 1e-300)) | (excess & scale_excess)]
    if len(scaled):
        factor = np.ones(table.contexts)
        factor[scaled] = 1 / sum_f[scaled]
        f = f * factor[table.context]
    return f, bow, PerContext(scaled, 1 / sum_f[scaled])


def textbook_weights(g: Floats, bow: Floats, sum_f: Floats, sum_p_z: Floats, record: OrderRecord) -> Floats:
    """Eqn.3's weights, but from a closed form where there is one, since that loses no digits to 1 - Sum."""
    method, seen, table = record.method, record.seen, record.seen.table
    bow = np.where((sum_f > 1 - ROUNDING) | (sum_p_z > 1 - ROUNDING), 0, bow)
    if isinstance(method, Additive) and type(method).g is Additive.g and not backs_off(method):
        closed = seen.V * additive.p(0, seen.c_a, method.D, seen.V)  # bow x 1/V is the p of a count of 0
    elif method.interpolate and len(seen):
        closed = method.bow(seen, g)
    else:
        return bow
    uncut = (table.sum(~record.listed) == 0)[table.context]  # the closed forms know of no cutoff
    bow[table.context[uncut]] = np.maximum(0, np.broadcast_to(closed, len(seen))[uncut])
    return bow
