"""The count-based model of Jelinek and Mercer (-count-lm)."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from lmkit._backoff.srilm_flags import no_flags
from lmkit._base.arrays import floats_or_nan
from lmkit._base.errors import ParameterError, check_range
from lmkit._base.frames import frame
from lmkit._base.types import Floats
from lmkit._corpus.text import TextLike
from lmkit._corpus.word_lists import VocabularyLike
from lmkit._counting.counts import Counts, check_counts
from lmkit._counting.sources import read_counts
from lmkit._explain.term import Term
from lmkit._explain.working import P_Z, Working
from lmkit._io.source import Readable
from lmkit._io.target import Writable
from lmkit._models.bucketed_counts import BucketedCounts, bucketed
from lmkit._models.jelinek_mercer_em import fitted_weights
from lmkit._models.model import Model
from lmkit._models.parameter_files import CountLm, read_count_lm
from lmkit.smoothing import jelinek_mercer as equations
from lmkit.smoothing import maximum_likelihood

if TYPE_CHECKING:
    import pandas as pd


class JelinekMercerModel(Model):
    """Made by `jelinek_mercer`. `progress` is the held-out perplexity at first and after each EM step."""

    def __init__(self, basis: BucketedCounts, L: Floats, progress: Sequence[float] = ()) -> None:
        self._basis, self._L, self.progress = basis, L, list(progress)
        srilm = no_flags("made by jelinek_mercer, so it needs -count-lm and the file that write_count_lm saves")
        notes = ["Jelinek-Mercer: each backoff weight is 1 - L, for the bucket of the context's count."]
        super().__init__(basis.interpolated(L), notes, srilm)

    @property
    def weights(self) -> "pd.DataFrame":
        """L for each bucket (rows) and order (columns)."""
        return frame(dict(enumerate(self._L.T, 1)), range(len(self._L)), "bucket").rename_axis(columns="order")

    def fit(self, heldout: TextLike | Counts, *, iterations: int = 100, delta: float = 1e-5) -> "JelinekMercerModel":
        """The model with its weights fitted by EM, from these weights on.

        heldout     a text, or its counts
        iterations  stop after so many steps,
        delta       or after one that changes the log likelihood by a smaller share than this

        >>> model = lmkit.jelinek_mercer(lmkit.count(["owls hunt mice", "cats hunt mice"], order=2))
        >>> before, after = model.fit(["mice hunt owls"], iterations=1).progress
        >>> after < before
        True
        """
        check_range("iterations", iterations, 0, whole=True)
        check_range("delta", delta, 0)
        L, progress = fitted_weights(self._basis, self._L, heldout, iterations, delta)
        return JelinekMercerModel(self._basis, L, progress)

    def write_count_lm(self, file: Writable, counts_file: str | os.PathLike[str] | None = None) -> None:
        """Write SRILM's parameter file. It names `counts_file`, which `counts.write` saves."""
        basis = self._basis
        if (counts_file := counts_file or basis.file) is None:
            raise ParameterError("give counts_file, the name under which the counts are saved")
        total = round(basis.c_a[1][0])
        CountLm(self.order, self._L.tolist(), basis.modulus, basis.V, total, os.fspath(counts_file)).write(file)

    def _derive(self, w: Working) -> Term:
        w.remarks.append("Each order mixes its own relative frequency into the order below.")
        return self._write_order(w)

    def _write_order(self, w: Working) -> Term:
        basis, n, index = self._basis, w.order, self.tables.index
        if n > 1:
            p_z = self._write_order(w.below)
        else:
            p_z = w.derive("p()", 1 / Term(float(basis.V), "V"), "all words are equal", symbol=P_Z)
        context, row = index.row(w.ids[:-1]), index.row(w.ids)
        if context < 0 or not basis.c_a[n][context]:
            return w.derive(w.p, p_z, "the context was never seen", symbol=P_Z)
        c_az = w.state(f"c({w.a_z})", basis.counts.tables.c[n][row] if row >= 0 else 0, symbol="c(a_z)")
        c_a = w.state(f"c({w.a_ or '*'})", basis.c_a[n][context], symbol="c(a_)")
        ml = w.derive("ml", maximum_likelihood.p(c_az, c_a), "maximum likelihood", "Eqn.1")
        bucket = int(equations.bucket(c_a.value, basis.modulus, len(self._L) - 1))
        L = w.state("L", self._L[bucket, n - 1], f"the weight of bucket {bucket}, which holds contexts of this count")
        return w.derive(w.p, equations.p(L, ml, p_z), "Jelinek-Mercer interpolation", symbol=P_Z)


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

    buckets, modulus   contexts in one bucket share a weight. One seen c times is in bucket c // modulus, or the last.
    weights            a row for each bucket, and a column for each order; by default, all are 0.5
    iterations, delta  when EM stops, as in `JelinekMercerModel.fit`

    >>> counts = lmkit.count(["owls hunt mice", "owls hunt voles", "cats hunt mice"], order=2)
    >>> round(lmkit.jelinek_mercer(counts).prob("mice", given="hunt"), 4)  # 1/2 x 2/3 + 1/2 x 1/6
    0.4167
    """
    check_counts(counts, "jelinek_mercer")
    check_range("buckets", buckets, 1, 10**6, whole=True)
    check_range("modulus", modulus, 1, whole=True)
    L = np.full((buckets, counts.order), 0.5) if weights is None else floats_or_nan(weights)
    if L.ndim != 2 or L.shape[1] != counts.order or not (L.size and 0 <= L.min() <= L.max() <= 1):
        raise ParameterError(f"weights needs a row for each bucket, of {counts.order} numbers from 0 to 1")
    model = JelinekMercerModel(bucketed(counts, modulus), L)
    return model if heldout is None else model.fit(heldout, iterations=iterations, delta=delta)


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
    """Read a -count-lm parameter file and the counts that it names. The other options are those of `read_counts`.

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
    basis = bucketed(counts, found.modulus)
    c_a = dict(basis.c_a)
    if stored_totals:
        c_a |= {n + 1: counts.tables.c[n] for n in range(1, order)}
    if found.totalcount:
        c_a[1] = np.array([found.totalcount])
    basis = replace(basis, c_a=c_a, V=found.vocabsize or basis.V, file=found.counts)
    return JelinekMercerModel(basis, np.array(found.weights)[:, :order])
