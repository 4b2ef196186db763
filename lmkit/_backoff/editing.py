"""Backoff tables from other tables, and to and from lists of n-grams."""

from dataclasses import replace

import numpy as np

from lmkit._backoff.tables import BackoffTables, fill_by_backoff
from lmkit._backoff.unigrams import share_leftover
from lmkit._backoff.weights import srilm_weights
from lmkit._base.errors import located, quoted, warn
from lmkit._base.notes import plural
from lmkit._corpus.vocabulary import Vocabulary
from lmkit._counting.index import index_listed
from lmkit._counting.listing import Listing
from lmkit.smoothing import backoff


@np.errstate(divide="ignore", invalid="ignore")  # srilm_weights sees to that
def normalized(model: BackoffTables, tiny: float) -> BackoffTables:
    """With the same f for the listed n-grams, and the weights that make each context sum to 1."""
    index, listed, f = model.index, model.listed, model.p
    events, unigrams = index.vocab.ids.events, np.where(listed[1], f[1], 0)
    p, bow = {1: share_leftover(unigrams, events, scale_excess=False, tiny=tiny)}, {}
    for n in range(2, len(f) + 1):
        table, f_az = index[n], f[n] * listed[n]
        sum_f, sum_p_z = table.sum(f_az), table.sum(p[n - 1][table.suffix] * listed[n])
        f_az, bow[n - 1], _ = srilm_weights(table, f_az, backoff.bow(sum_f, sum_p_z), sum_f, sum_p_z, False, tiny)
        p[n] = fill_by_backoff(table, listed[n], f_az, bow[n - 1], p[n - 1])
    return BackoffTables(index, listed | {1: listed[1] | events}, p, bow)


def from_listing(vocab: Vocabulary, listing: Listing, file: str | None = None) -> BackoffTables:
    """The model with these n-grams, in the ids of `vocab`, each with its f and bow. A bow of nan is 1.

    The listing is used up, so that a large one is not held beside the model.
    """
    index, rows = index_listed(vocab, listing.ids)
    model = BackoffTables(index, {}, {}, {})
    for n in rows:
        listed, f = np.zeros(len(index[n]), bool), np.zeros(len(index[n]))
        listed[rows[n]], f[rows[n]] = True, listing.values.pop(n)
        model.listed[n] = listed
        if n > 1:
            _fill_missing_weights(model, n, file)
        model.p[n] = f if n == 1 else fill_by_backoff(index[n], listed, f, model.bow[n - 1], model.p[n - 1])
        if n < len(rows):
            model.bow[n] = np.ones(len(f))
            model.bow[n][rows[n]] = listing.bows.pop(n, np.nan)
    return model


def _fill_missing_weights(model: BackoffTables, n: int, file: str | None) -> None:
    missing = np.isnan(model.bow[n - 1])
    model.bow[n - 1][missing] = 1
    if len(contexts := np.flatnonzero(missing & model.index.contexts_of(model.listed[n], n))):
        cause = (
            f"no backoff weight is given for {plural(len(contexts), 'context')} of {n}-grams, such as "
            f"{quoted(model.index.phrases(n - 1, contexts[:1])[0])}. It is taken as 1, as KenLM takes it; "
            "SRILM would drop those n-grams"
        )
        warn(located(cause, file))


def to_listing(model: BackoffTables) -> Listing:
    ids, f, bows = {}, {}, {}
    for n, listed in model.listed.items():
        rows = np.flatnonzero(listed)
        ids[n], f[n] = model.index.ids(n, rows), model.p[n][rows]
        if n in model.bow:
            bows[n] = model.bow[n][rows]
    return Listing(list(model.index.vocab.words), ids, f, bows)


def restricted(model: BackoffTables, vocab: Vocabulary, keep_unk: bool = True) -> BackoffTables:
    """Without the n-grams that have words outside `vocab`. Nothing is renormalised."""
    listing = to_listing(model)
    listing.words[model.index.vocab.ids.unk] = vocab.unk_word if keep_unk else ""  # which is no word
    return from_listing(vocab, listing.encoded(vocab, limit=True))


def truncated(model: BackoffTables, order: int) -> BackoffTables:
    orders = range(1, order + 1)
    listed, p = {n: model.listed[n] for n in orders}, {n: model.p[n] for n in orders}
    return BackoffTables(model.index, listed, p, {n: model.bow[n] for n in orders[:-1]})


def compacted(model: BackoffTables) -> BackoffTables:
    """On an index of its own, without the rows that it does not need."""
    index, rows = model.index.subset(model.listed)
    p, bow = ({n: column[rows[n]] for n, column in columns.items()} for columns in (model.p, model.bow))
    return BackoffTables(index, {n: listed[rows[n]] for n, listed in model.listed.items()}, p, bow)


def with_contexts(model: BackoffTables) -> BackoffTables:
    """ARPA needs a line for each context: list every run of words in one, at what backing off gives it."""
    index, listed = model.index, dict(model.listed)
    needed = np.zeros(len(listed[model.order]), bool)  # as a part of a longer context
    for n in range(model.order, 1, -1):
        if not any(_has_gaps(model, k) for k in range(1, n)):
            break
        parts = index.contexts_of(listed[n], n)
        parts[index[n].suffix[needed]] = True
        listed[n - 1], needed = listed[n - 1] | parts, parts
    return replace(model, listed=listed)


def _has_gaps(model: BackoffTables, n: int) -> bool:
    """Whether an unlisted n-gram might be part of a longer one."""
    if n > 1:
        return not model.listed[n].all()
    bigrams, unlisted = model.index[2], np.flatnonzero(~model.listed[1])
    return any(word in bigrams.context or word in bigrams.word for word in unlisted)
