"""EM for the weights of a Jelinek-Mercer model."""

import numpy as np

from lmkit._base.arrays import look_up
from lmkit._base.errors import InputError
from lmkit._base.types import Floats, Ints
from lmkit._corpus.encoded import EncodedText, as_sentences, encode_once
from lmkit._corpus.text import TextLike, as_text
from lmkit._counting.counts import Counts, listing_of
from lmkit._models.bucketed_counts import UNSEEN, BucketedCounts
from lmkit._scoring.perplexity import perplexity
from lmkit.smoothing import jelinek_mercer


def fitted_weights(
    basis: BucketedCounts, L: Floats, heldout: TextLike | Counts, iterations: int, delta: float
) -> tuple[Floats, list[float]]:
    """Better weights than `L`, and the held-out perplexity at first and after each step."""
    times, bucket, ml = _predictions(basis, len(L), _encoded(heldout, basis.counts))
    L, progress = L.copy(), list[float]()
    for step in range(iterations + 1):
        weight = {n: look_up(L[:, n - 1], bucket[n], missing=0) for n in ml}
        p = {0: np.full(len(times), 1 / basis.V)}
        for n in ml:
            p[n] = jelinek_mercer.p(weight[n], ml[n], p[n - 1])
        reached = times * (p[len(ml)] > 0)  # each word that has a probability starts at the highest order
        progress.append(float(perplexity(reached @ np.log10(_or_1(p[len(ml)])), reached.sum())))
        if step == iterations or (step and abs(np.log(progress[-2] / progress[-1])) < delta * np.log(progress[-1])):
            break
        for n in reversed(ml):
            chosen = jelinek_mercer.chosen(reached, weight[n], ml[n], _or_1(p[n]))
            times_chosen = np.bincount(bucket[n] + 1, chosen, len(L) + 1)[1:]  # bin 0 takes the unseen contexts
            times_reached = np.bincount(bucket[n] + 1, reached, len(L) + 1)[1:]
            used = times_reached > 0
            L[used, n - 1] = np.minimum(1, jelinek_mercer.weight(times_chosen[used], times_reached[used]))
            reached = np.maximum(0, reached - chosen)
    return L, progress


def _or_1(p: Floats) -> Floats:
    """So that a word of probability 0, which adds nothing to any sum, can be divided by."""
    return np.where(p > 0, p, 1)


def _predictions(
    basis: BucketedCounts, buckets: int, text: EncodedText
) -> tuple[Floats, dict[int, Ints], dict[int, Floats]]:
    """For each predicted token: how often it counts, and at each order its context's bucket and its ML estimate."""
    index = basis.counts.tables.index
    times = np.ones(len(text.ids)) if text.weight is None else text.weight
    rows, at = index.locate(text), np.flatnonzero((times > 0) & index.vocab.ids.events[text.ids])
    if not len(at):
        raise InputError("the held-out text has no word that the model can predict")
    bucket, ml = {}, {}
    for n in basis.c_a:
        context = np.where(text.position[at] >= n, rows[n - 1][at - 1], -1) if n > 1 else np.zeros(len(at), int)
        bucket[n] = look_up(basis.bucket(n, buckets), context, missing=UNSEEN)
        ml[n] = look_up(basis.ml(n), rows[n][at], missing=0)
    return times[at].astype(float), bucket, ml


def _encoded(heldout: TextLike | Counts, training: Counts) -> EncodedText:
    """Counts become a sentence for each n-gram, in which only the last word has a weight."""
    vocab = training.vocab
    if not isinstance(heldout, Counts):
        return encode_once(as_text(heldout).tokens, vocab)[1]
    parts, highest = [], min(training.order, heldout.order)
    listing = listing_of(heldout.truncate(highest))
    for n, ngrams in listing.ids.items():
        ngrams = vocab.ids.encode(listing.words)[ngrams]
        whole = (ngrams[:, 0] == vocab.ids.sos) | (n == highest)  # the others are parts of longer ones
        weight, text = np.zeros(ngrams.shape), as_sentences(ngrams)
        weight[:, -1] = listing.values[n] * whole
        parts.append((text.ids, text.position, weight.ravel()))
    return EncodedText(*(np.concatenate(column) for column in zip(*parts, strict=True)))
