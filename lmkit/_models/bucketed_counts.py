"""The counts of a Jelinek-Mercer model, and the backoff tables that they give with some weights."""

from dataclasses import dataclass

import numpy as np

from lmkit._backoff.editing import with_contexts
from lmkit._backoff.tables import BackoffTables
from lmkit._base.arrays import look_up
from lmkit._base.types import Array, Floats, Ints
from lmkit._counting.counts import Counts
from lmkit.smoothing import jelinek_mercer, maximum_likelihood

UNSEEN = -1  # in place of the bucket of a context that was never seen; its weight is 0


@dataclass(frozen=True)
class BucketedCounts:
    counts: Counts
    c_a: dict[int, Array]  # for each order, the count of each context
    V: int
    modulus: int
    file: str | None = None  # of the counts

    def bucket(self, n: int, buckets: int) -> Ints:
        """For each context of order n, which of so many buckets it is in."""
        bucket = jelinek_mercer.bucket(self.c_a[n], self.modulus, buckets - 1).astype(int)
        return np.where(self.c_a[n] > 0, bucket, UNSEEN)

    def ml(self, n: int) -> Floats:
        """The maximum likelihood estimate of each n-gram, and 0 after an unseen context."""
        table = self.counts.tables.index[n]
        c_az, c_a = self.counts.tables.c[n] * self.counts.vocab.ids.events[table.word], self.c_a[n][table.context]
        return maximum_likelihood.p(c_az, np.where(c_a > 0, c_a, np.inf))

    def interpolated(self, L: Floats) -> BackoffTables:
        """The model in the form of Eqn.2. `L` has a row for each bucket, and a column for each order."""
        index, ids = self.counts.tables.index, self.counts.vocab.ids
        model = BackoffTables(index, listed={}, p={}, bow={})
        for n in range(1, self.counts.order + 1):
            table, ml = index[n], self.ml(n)
            weight = look_up(L[:, n - 1], self.bucket(n, len(L)), missing=0)
            p_z: Floats
            if n == 1:
                model.listed[1], p_z = ids.events | ids.mask([ids.sos]), ids.events / self.V
            else:
                model.listed[n], p_z = ml > 0, model.p[n - 1][table.suffix]
                model.bow[n - 1] = 1 - weight
            model.p[n] = jelinek_mercer.p(weight[table.context], ml, p_z)
        return with_contexts(model)


def bucketed(counts: Counts, modulus: int) -> BucketedCounts:
    """c(a_) is the sum over the words that can be predicted, so that every context sums to 1."""
    index = counts.tables.index
    c_a = {n: index[n].sum(c * counts.vocab.ids.events[index[n].word]) for n, c in counts.tables.c.items()}
    return BucketedCounts(counts, c_a, counts.vocab.V, modulus)
