"""The Good-Turing methods look their discount up by the count, so its steps are written out here."""

import math

from lmkit._base.types import Numbers
from lmkit._explain.context import Context
from lmkit._explain.term import Term
from lmkit._explain.tracing import SymbolicN
from lmkit.smoothing import katz, maximum_likelihood
from lmkit.smoothing._count_of_counts import count_counts
from lmkit.smoothing.per_context_katz import PerContextKatz
from lmkit.smoothing.simple_good_turing import SimpleGoodTuring


def formula(context: Context, c_az: Term, c_a: Term, g: float) -> Term | None:
    """The formula of g, after the steps for its inputs. None for any other method."""
    own_g = type(context.record.method).g
    if own_g is SimpleGoodTuring.g:
        r_new = context.w.state("r'", g * c_a.value, "this count, adjusted by Simple Good-Turing")
        return maximum_likelihood.p(r_new, c_a)
    if own_g in (katz.Katz.g, PerContextKatz.g):
        return katz.f(c_az, c_a, _coefficient(context, int(c_az.value), g * c_a.value / c_az.value))
    return None


def _coefficient(context: Context, count: int, used: float) -> Term:
    w, record = context.w, context.record
    gtmax = vars(record.method)["gtmax"]
    if getattr(record.asked, "discounts", None) is not None:
        return w.state("d", used, "as given")
    if count > gtmax:
        lowered = f"; {record.notes.fallback}" if record.notes.fallback else ""
        return w.state("d", 1, f"a count above gtmax = {gtmax} is not discounted{lowered}")
    if math.isclose(used, 1):
        cause = f"n[r] gives no usable d for r = {count}"
        if gtmax == 1:
            cause = "with gtmax = 1 the coefficient is always 0"
        return w.state("d", 1, f"{cause}, so this count is left undiscounted")
    table, n_r_note = record.seen.n, context.n_r_note
    if isinstance(record.method, PerContextKatz):
        table, n_r_note = count_counts(context.counts), f"{n_r_note} in this context"
    n: Numbers = SymbolicN(lambda: table)
    limit: Numbers = Term(float(gtmax), "gtmax")
    r = Term(float(count), "r")
    r_new, A = katz.good_turing(r, n), katz.correction(n, limit)
    w.derive("r'", r_new, f"Good-Turing for r = {count}; {n_r_note}")
    w.derive("A", A, f"makes up for not discounting above gtmax = {gtmax}")
    d = katz.coefficient(r, n, limit).naming(r_new, "r'").naming(A, "A")
    return w.derive("d", d, "the share of its count that the n-gram keeps")
