"""Stupid backoff: Brants, Popat, Xu, Och and Dean (2007), "Large language models in machine translation"."""

from dataclasses import replace

import numpy as np

from lmkit._backoff.tables import predict
from lmkit._base.errors import check_range
from lmkit._corpus.encoded import EncodedText
from lmkit._counting.counts import Counts, check_counts
from lmkit._explain import working
from lmkit._explain.explanation import Explanation
from lmkit._explain.term import Term
from lmkit._io.fields import Phrase
from lmkit._models.estimate import estimate
from lmkit._scoring.language_model import LanguageModel
from lmkit._scoring.prediction import Prediction
from lmkit.smoothing.maximum_likelihood import MaximumLikelihood


class StupidBackoff(LanguageModel):
    caveat = "Stupid backoff's scores are not probabilities, so this perplexity compares with no other."

    def __init__(self, counts: Counts, alpha: float, unigram_k: float) -> None:
        self._frequencies = estimate(counts, MaximumLikelihood(), unigram_k=unigram_k, repairs="textbook")
        self.order, self.vocab, self.alpha = counts.order, counts.vocab, alpha
        tables = self._frequencies.tables
        listed = {n: tables.listed[n] & (tables.p[n] > 0) for n in tables.p}
        self._tables = replace(tables, listed=listed, bow={n: np.ones(len(bow)) for n, bow in tables.bow.items()})

    def predict(self, text: EncodedText) -> Prediction:
        """The relative frequency of the longest seen n-gram, times alpha for each step down to it."""
        found = predict(self._tables, text)
        steps_down = np.minimum(text.position, self.order) - found.order
        return replace(found, p=found.p * self.alpha ** steps_down.astype(float))

    def explain(self, word: str, given: Phrase = "") -> Explanation:
        """How the score of `word` after `given` comes about, step by step."""
        w = working.start(self, word, given)
        self._derive(w)
        w.remarks.append("Stupid backoff gives scores, which do not sum to 1, and not probabilities.")
        return w.explanation()

    def _derive(self, w: working.Working) -> Term:
        row = self._tables.index.row(w.ids)
        if w.order == 1 or (row >= 0 and self._tables.listed[w.order][row]):
            own = self._frequencies.explain(w.words[-1], w.words[:-1])
            w.steps.extend(own.steps)
            return Term(own.p, working.P_Z)
        w.remarks.append(f"'{w.a_z}' was never seen, so the model backs off.")
        p_z = self._derive(w.below)
        return w.derive(w.p, w.state("alpha", self.alpha, "as given") * p_z, "stupid backoff", symbol=working.P_Z)

    def __repr__(self) -> str:
        return f"stupid_backoff(order {self.order}, alpha={self.alpha:g})"


def stupid_backoff(counts: Counts, alpha: float = 0.4, *, unigram_k: float = 0) -> StupidBackoff:
    """A `LanguageModel` of relative frequencies, with no discount. Its scores do not sum to 1, and say so.

    alpha      the factor that is paid at each step down, in an unseen context too
    unigram_k  the unigrams are add-k; with 0, they are maximum likelihood

    >>> counts = lmkit.count(["owls hunt mice", "owls hunt voles", "cats hunt mice"], order=2)
    >>> round(lmkit.stupid_backoff(counts).prob("hunt", given="mice"), 4)  # 0.4 x 3/12
    0.1
    """
    check_counts(counts, "stupid_backoff")
    check_range("alpha", alpha, 0, 1)
    return StupidBackoff(counts, alpha, unigram_k)
