"""The count-based model of Jelinek and Mercer (-count-lm)."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from lmkit._backoff.editing import with_contexts
from lmkit._backoff.srilm_flags import SrilmFlags
from lmkit._backoff.tables import BackoffTables
from lmkit._base.errors import InputError, ParameterError, check_range
from lmkit._base.frames import frame
from lmkit._base.types import Array, Floats, Ints
from lmkit._corpus.encoded import EncodedText, as_sentences, encode_once
from lmkit._corpus.text import TextLike, as_text
from lmkit._corpus.word_lists import VocabularyLike
from lmkit._counting.counts import Counts, check_counts, listing_of
from lmkit._counting.sources import read_counts
from lmkit._explain.term import Term
from lmkit._explain.working import Working
from lmkit._io.source import Readable
from lmkit._io.target import Writable
from lmkit._models.model import Model
from lmkit._models.parameter_files import CountLm, read_count_lm
from lmkit._scoring.perplexity import perplexity
from lmkit.smoothing import jelinek_mercer as equations
from lmkit.smoothing import maximum_likelihood

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class _BucketedCounts:
    """The counts of a Jelinek-Mercer model, and what sorts its contexts into buckets."""

    counts: Counts
    c_a: dict[int, Array]  # for each order, the count of each context
    V: int
    modulus: int
    file: str | None = None  # of the counts

    def bucket(self, n: int, M: int) -> Ints:
        return equations.bucket(self.c_a[n], self.modulus, M).astype(int)

    def ml(self, n: int) -> Floats:
        table = self.counts.tables.index[n]
        c_a = self.c_a[n][table.context]
        return self.counts.tables.c[n] * self.counts.vocab.ids.events[table.word] / np.where(c_a > 0, c_a, np.inf)


class JelinekMercerModel(Model):
    """Made by `jelinek_mercer`. `progress` is the held-out perplexity at first and after each EM step."""

    def __init__(self, basis: _BucketedCounts, L: Floats, progress: Sequence[float] = ()) -> None:
        self._basis, self._L, self.progress = basis, L, list(progress)
        index, events = basis.counts.tables.index, basis.counts.vocab.ids.events
        p: dict[int, Floats] = {}
        listed, bow = {}, {}
        for n in range(1, basis.counts.order + 1):
            table, ml = index[n], basis.ml(n)
            weight = L[basis.bucket(n, len(L) - 1), n - 1] * (basis.c_a[n] > 0)  # an unseen context is passed over
            p_z = p[n - 1][table.suffix] if n > 1 else events / basis.V
            listed[n], p[n], bow[n - 1] = ml > 0, equations.p(weight[table.context], ml, p_z), 1 - weight
        listed[1] = events | (np.arange(len(events)) == index.vocab.ids.sos)
        del bow[0]
        srilm = SrilmFlags(
            None, "it is a count-based model, which needs -count-lm and the file that write_count_lm saves"
        )
        notes = ["Jelinek-Mercer: each backoff weight is 1 - L, for the bucket of the context's count."]
        super().__init__(with_contexts(BackoffTables(index, listed, p, bow)), notes, srilm)

    @property
    def weights(self) -> "pd.DataFrame":
        """L for each bucket (rows) and order (columns)."""
        return frame(dict(enumerate(self._L.T, 1)), range(len(self._L)), "bucket").rename_axis(columns="order")

    def fit(self, heldout: TextLike | Counts, *, iterations: int = 100, delta: float = 1e-5) -> "JelinekMercerModel":
        """Refit the weights by EM, until a step changes the log likelihood by a share less than `delta`."""
        check_range("iterations", iterations, 0, whole=True)
        check_range("delta", delta, 0)
        times, buckets, ml = self._events(heldout)
        L, progress = self._L.copy(), list[float]()
        for step in range(iterations + 1):
            weight = np.vstack([L, np.zeros(self.order)])[buckets, np.arange(self.order)[:, None]]  # 0 for -1
            p = [np.full(len(times), 1 / self._basis.V)]
            for n in range(self.order):
                p.append(equations.p(weight[n], ml[n], p[n]))
            reached = times * (p[-1] > 0)
            progress.append(float(perplexity(reached @ np.log10(p[-1] + (p[-1] == 0)), reached.sum())))
            if step == iterations or (step and abs(np.log(progress[-2] / progress[-1])) < delta * np.log(progress[-1])):
                break
            for n in reversed(range(self.order)):
                chosen = equations.chosen(reached, weight[n], ml[n], p[n + 1] + (p[n + 1] == 0))
                times_chosen, times_reached = (
                    np.bincount(buckets[n] + 1, x, len(L) + 1)[1:] for x in (chosen, reached)
                )
                used = times_reached > 0
                L[used, n] = np.minimum(1, equations.weight(times_chosen[used], times_reached[used]))
                reached = np.maximum(0, reached - chosen)
        return JelinekMercerModel(self._basis, L, progress)

    def write_count_lm(self, file: Writable, counts_file: str | os.PathLike[str] | None = None) -> None:
        """Write SRILM's parameter file. It names `counts_file`, which `counts.write` saves."""
        basis = self._basis
        if (counts_file := counts_file or basis.file) is None:
            raise ParameterError("give counts_file, the name under which the counts are saved")
        total = round(basis.c_a[1][0])
        CountLm(self.order, self._L.tolist(), basis.modulus, basis.V, total, os.fspath(counts_file)).write(file)

    def _events(self, heldout: TextLike | Counts) -> tuple[Floats, Ints, Floats]:
        """How often each held-out prediction occurs, and for each order its bucket (-1 if none) and ML estimate."""
        text = self._encoded(heldout)
        times = np.ones(len(text.ids)) if text.weight is None else text.weight
        rows, at = self.tables.index.locate(text), np.flatnonzero((times > 0) & self.vocab.ids.events[text.ids])
        if not len(at):
            raise InputError("the held-out text has no word that the model can predict")
        buckets, ml = [], []
        for n in range(1, self.order + 1):
            context = np.where(text.position[at] >= n, rows[n - 1][at - 1], -1) if n > 1 else np.zeros(len(at), int)
            bucket = np.where(self._basis.c_a[n] > 0, self._basis.bucket(n, len(self._L) - 1), -1)
            buckets.append(np.append(bucket, -1)[context])
            ml.append(np.append(self._basis.ml(n), 0)[rows[n][at]])
        return times[at].astype(float), np.array(buckets), np.array(ml)

    def _encoded(self, heldout: TextLike | Counts) -> EncodedText:
        """Counts become a sentence for each n-gram, in which only the last word has a weight."""
        if not isinstance(heldout, Counts):
            return encode_once(as_text(heldout).tokens, self.vocab)[1]
        parts, highest = [], min(self.order, heldout.order)
        listing = listing_of(heldout.truncate(highest))
        for n, ngrams in listing.ids.items():
            ngrams = self.vocab.ids.encode(listing.words)[ngrams]
            whole = (ngrams[:, 0] == self.vocab.ids.sos) | (n == highest)  # the others are parts of longer ones
            weight, text = np.zeros(ngrams.shape), as_sentences(ngrams)
            weight[:, -1] = listing.values[n][:, 0] * whole
            parts.append((text.ids, text.position, weight.ravel()))
        return EncodedText(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    def _derive(self, w: Working) -> float:
        w.remarks.append("Each order mixes its own relative frequency into the order below.")
        return self._write_order(w).value

    def _write_order(self, w: Working) -> Term:
        basis, n, index = self._basis, w.order, self.tables.index
        if n > 1:
            p_z = self._write_order(w.below)
        else:
            p_z = w.work("p()", 1 / Term(float(basis.V), "V"), "all words are equal", symbol="p(_z)")
        context, row = index.row(w.ids[:-1]), index.row(w.ids)
        if context < 0 or not basis.c_a[n][context]:
            return w.work(w.p, p_z, "the context was never seen", symbol="p(_z)")
        c_az = w.given(f"c({w.a_z})", basis.counts.tables.c[n][row] if row >= 0 else 0, symbol="c(a_z)")
        c_a = w.given(f"c({w.a_ or '*'})", basis.c_a[n][context], symbol="c(a_)")
        ml = w.work("ml", maximum_likelihood.p(c_az, c_a), "maximum likelihood", "Eqn.1")
        bucket = int(equations.bucket(c_a.value, basis.modulus, len(self._L) - 1))
        L = w.given("L", self._L[bucket, n - 1], f"the weight of bucket {bucket}, which holds contexts of this count")
        return w.work(w.p, equations.p(L, ml, p_z), "Jelinek-Mercer interpolation", symbol="p(_z)")


def jelinek_mercer(
    counts: Counts,
    heldout: TextLike | None = None,
    *,
    buckets: int = 16,
    modulus: int = 1,
    weights: Sequence[Sequence[float]] | Floats | None = None,
    iterations: int = 100,
    delta: float = 1e-5,
) -> JelinekMercerModel:
    """Interpolate the maximum likelihood estimates of all orders, with weights fitted on `heldout` by EM.

    A context seen c times is in bucket c // modulus, or in the last one. `weights` has a row for each bucket
    and a column for each order; by default there are `buckets` rows, and every weight starts at 0.5.
    `iterations` and `delta` are those of `JelinekMercerModel.fit`.

    >>> counts = lmkit.count(["owls hunt mice", "owls hunt voles", "cats hunt mice"], order=2)
    >>> round(lmkit.jelinek_mercer(counts).prob("mice", given="hunt"), 4)  # 1/2 x 2/3 + 1/2 x 1/6
    0.4167
    """
    check_counts(counts, "jelinek_mercer")
    check_range("buckets", buckets, 1, 10**6, whole=True)
    check_range("modulus", modulus, 1, whole=True)
    L = np.full((buckets, counts.order), 0.5) if weights is None else np.array(weights, float)
    if L.ndim != 2 or L.shape[1] != counts.order or not (L.size and 0 <= L.min() <= L.max() <= 1):
        raise ParameterError(f"weights needs a row for each bucket, of {counts.order} numbers from 0 to 1")
    model = JelinekMercerModel(_bucketed(counts, modulus), L)
    return model if heldout is None else model.fit(heldout, iterations=iterations, delta=delta)


def _bucketed(counts: Counts, modulus: int) -> _BucketedCounts:
    """c(a_) is the sum over the words that can be predicted, so that every context sums to 1."""
    index = counts.tables.index
    c_a = {n: index[n].sum(c * counts.vocab.ids.events[index[n].word]) for n, c in counts.tables.c.items()}
    return _BucketedCounts(counts, c_a, counts.vocab.V, modulus)


def read_jelinek_mercer(
    file: Readable,
    order: int | None = None,
    *,
    vocab: VocabularyLike = None,
    unk: bool | None = None,
    limit: bool = False,
    lower: bool = False,
    stored_totals: bool = False,
    encoding: str | None = None,
) -> JelinekMercerModel:
    """Read a -count-lm parameter file and the counts that it names. The options are those of `read_counts`.

    `stored_totals` takes c(a_) to be the context's own count, as SRILM does. That differs from the sum over
    its words, and so loses mass, only where non-events follow it or n-grams are missing from the file.

    >>> counts = lmkit.count(["owls hunt mice"], order=2)
    >>> counts.write("owls.counts")
    >>> lmkit.jelinek_mercer(counts, buckets=3).write_count_lm("owls.countlm", "owls.counts")
    >>> lmkit.read_jelinek_mercer("owls.countlm").weights.shape
    (3, 2)
    """
    found = read_count_lm(file, encoding)
    path, order = found.counts, min(order or found.order, found.order)
    if not os.path.exists(path) and isinstance(file, str | os.PathLike):  # it may lie beside the parameter file
        path = os.path.join(os.path.dirname(file), path)
    counts = read_counts(path, order, vocab=vocab, unk=unk, limit=limit, lower=lower, encoding=encoding)
    basis = _bucketed(counts, found.modulus)
    c_a = basis.c_a | ({n + 1: counts.tables.c[n] for n in range(1, order)} if stored_totals else {})
    if found.totalcount:
        c_a[1] = np.array([found.totalcount])
    basis = replace(basis, c_a=c_a, V=found.vocabsize or basis.V, file=found.counts)
    return JelinekMercerModel(basis, np.array(found.weights)[:, :order])
