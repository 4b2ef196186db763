"""What estimation does beyond the manpage's equations, each under a name. docs/srilm.md describes SRILM's rules."""

import numpy as np

from lmkit._backoff import checks, unigrams
from lmkit._backoff.record import OrderRecord, PerContext
from lmkit._backoff.weights import ROUNDING, srilm_weights, textbook_weights
from lmkit._base.arrays import ranges
from lmkit._base.notes import plural
from lmkit._base.types import Floats, Ints, Mask
from lmkit.smoothing._fallbacks import TINY

ROUNDS = 1000  # a method that hardly heeds c(a_) might never free enough


def cut_off(g: Floats, record: OrderRecord) -> Mask:
    """Which of the seen n-grams the model lists."""
    seen, index = record.seen, record.seen.index
    listed = seen.in_vocabulary & (seen.c_az >= record.gtmin)
    if record.repairs != "textbook":
        listed &= g > 0  # one whose whole count was discounted backs off
    if record.uniform:
        listed &= seen.pick(index.from_start(seen.order)) & (seen.order > index.vocab.conventions.n_starts)
    record.listed = listed
    return listed


def free_mass_for_unseen(f: Floats, record: OrderRecord) -> tuple[Floats, Floats]:
    """f and its sum in each context, once the contexts that leave no mass for their unseen words are redone.

    Such a context first loses its interpolation, and then c(a_) rises by 1 until mass is left.
    """
    seen, method, table = record.seen, record.method, record.seen.table
    sum_f = table.sum(f)
    if not (method.smooths or record.gtmin > 1):
        return f, sum_f
    full = np.flatnonzero(sum_f > 1 - TINY).astype(table.context.dtype)
    first, last = (np.searchsorted(table.context, full, side) for side in ("left", "right"))
    lacks_words = last - first < seen.V
    full, first, size = full[lacks_words], first[lacks_words], (last - first)[lacks_words]
    if record.repairs in ("none", "textbook"):
        record.notes.not_srilm |= bool(len(full))
        return f, sum_f

    _warn_of_tiny_discounts(sum_f, full, record)
    if not len(full):
        return f, sum_f
    extra, todo = np.zeros(table.contexts), np.arange(len(full))
    for attempt in range(ROUNDS):
        if not len(todo):
            break
        contexts, at, before = full[todo], ranges(first[todo], size[todo]), sum_f[full[todo]]
        raising = attempt > 0 or not method.interpolate
        if raising:  # f falls no faster than 1 / c(a_), so this step skips no solution
            c_a = seen.c_a[first[todo]] + extra[contexts]
            extra[contexts] += np.maximum(1, np.floor(c_a * (before / (1 - TINY) - 1)))
        f[at] = g_with_extra(record, extra, at) * record.listed[at]
        sum_f[contexts] = np.add.reduceat(f[at], np.cumsum(size[todo]) - size[todo])
        todo = todo[(sum_f[contexts] > 1 - TINY) & ((sum_f[contexts] < before) | (not raising))]
    record.redone = PerContext(full, extra[full])
    _report_redone(record)
    return f, sum_f


def g_with_extra(record: OrderRecord, extra: Floats, at: Ints) -> Floats:
    """g for some whole contexts, with `extra` on each c(a_). A user's g may look at the whole order, so it gets it."""
    if checks.is_built_in(record.method.g):
        return record.method.g(record.seen.raised(extra, at))
    return checks.g(record.method, record.seen.raised(extra))[at]


def mend_backoff_weights(
    g: Floats, f: Floats, bow: Floats, sum_f: Floats, sum_p_z: Floats, record: OrderRecord
) -> tuple[Floats, Floats]:
    """f and bow where Eqn.3 is undefined, below 0, or the ratio of two rounding errors."""
    _report_excess(sum_f, record)
    if record.repairs == "textbook":
        return f, textbook_weights(g, bow, sum_f, sum_p_z, record)
    if record.seen.order == 1:
        return f, bow  # see share_unigram_mass
    tiny = ROUNDING if record.repairs == "none" else TINY
    f, bow, record.scaled = srilm_weights(record.seen.table, f, bow, sum_f, sum_p_z, record.repairs == "all", tiny)
    if stuck := int(np.count_nonzero(record.scaled.values > 1)):
        record.notes.add(
            f"in {plural(stuck, 'context')} no word was left to back off to, so f was scaled up to sum to 1."
        )
    return f, bow


def share_unigram_mass(f: Floats, p: Floats, record: OrderRecord) -> tuple[Mask, Floats]:
    """Which unigrams are listed, and their p. Unigrams have no weight to store, so every word gets a line."""
    ids = record.seen.index.vocab.ids
    listed = ids.events | (record.seen.plain_counts[1] > 0)
    listed[[ids.sos, ids.unk]] = True, ids.events[ids.unk]
    record.shared = unigrams.shared(f, p, record)
    return listed, unigrams.with_cmu_fractions(record.shared, record)


def _warn_of_tiny_discounts(sum_f: Floats, full: Ints, record: OrderRecord) -> None:
    overruled = np.count_nonzero(sum_f[full] < 1 - ROUNDING)
    if 2 * overruled > np.count_nonzero(sum_f) and not record.method.interpolate:
        record.notes.warn(
            f"the discount frees less than {TINY:g} in most contexts. SRILM takes that for nothing, and frees far "
            "more there; repairs='textbook' keeps to the equations."
        )


def _report_redone(record: OrderRecord) -> None:
    redone, cause = record.redone, "left no mass for unseen words"
    if record.method.interpolate and len(redone.contexts):
        record.notes.add(f"{plural(len(redone.contexts), 'context')} {cause}, so interpolation was turned off there.")
    if raised := int(np.count_nonzero(redone.values)):
        amount = "1" if redone.values.max() == 1 else f"up to {redone.values.max():,.0f}"
        record.notes.add(f"{plural(raised, 'context')} {cause}, so c(a_) was raised by {amount} there.")


def _report_excess(sum_f: Floats, record: OrderRecord) -> None:
    vocab = record.seen.index.vocab
    if vocab.ids.events.sum() > vocab.V:
        return  # as was asked for; the scores say so
    if over := int(np.count_nonzero(sum_f >= 1 + TINY)):
        record.notes.not_srilm |= record.repairs == "all"
        action = "They were scaled to sum to 1" if record.repairs == "all" else "The model may not sum to 1"
        record.notes.warn(f"the estimates add up to more than 1 in {plural(over, 'context')}. {action}.")
