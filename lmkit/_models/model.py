"""Model: a backoff n-gram model, and all that can be done with one."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from lmkit._backoff import arpa, editing, pruning, sums
from lmkit._backoff.context_bits import context_bits
from lmkit._backoff.record import EstimationRecord
from lmkit._backoff.srilm_flags import SrilmFlags, no_flags
from lmkit._backoff.tables import BackoffTables, predict
from lmkit._backoff.weights import ROUNDING
from lmkit._base.errors import MAX_ORDER, ParameterError, check_order, check_range, warn
from lmkit._base.types import Floats, Ints
from lmkit._corpus.encoded import EncodedText
from lmkit._corpus.vocabulary import Vocabulary, grown, with_words
from lmkit._corpus.word_lists import VocabularyLike, as_vocabulary
from lmkit._counting import binary
from lmkit._counting.counts import Counts
from lmkit._explain import working
from lmkit._explain.explanation import Explanation
from lmkit._explain.from_counts import from_counts, short_context_remark
from lmkit._explain.from_tables import from_tables
from lmkit._explain.term import Term
from lmkit._io.fields import Phrase, split_phrase
from lmkit._io.target import Writable
from lmkit._models import frames
from lmkit._scoring import sampling
from lmkit._scoring.language_model import LanguageModel, checked
from lmkit._scoring.prediction import Prediction, row_probs
from lmkit.smoothing._fallbacks import TINY
from lmkit.smoothing.method import Method

if TYPE_CHECKING:
    import pandas as pd

    from lmkit._models.diff import Diff


class Model(LanguageModel):
    """Made by `estimate` and `read_arpa`. A model never changes: each operation gives a new one.

    `notes` lists, in words, every fallback and repair that went into it.

    >>> counts = lmkit.count(["owls hunt mice", "owls hunt voles", "cats hunt mice"], order=2)
    >>> model = lmkit.estimate(counts, lmkit.WittenBell(interpolate=True))
    >>> round(model.bow("hunt"), 4), model.table(2).shape, model.sums().round(9).unique().tolist()
    (0.4, (8, 1), [1.0])
    >>> model.srilm_command()
    'ngram-count -order 2 -wbdiscount -interpolate -text train.txt -lm model.arpa'
    >>> model.truncate(1), model.with_vocab(["owls", "hunt"])
    (Model(7 1-grams), Model(4 1-grams, 2 2-grams))
    >>> model.diff(model.with_vocab(["owls", "hunt"])).only_first
    ['cats', 'mice', 'voles']
    """

    def __init__(
        self, backoff: BackoffTables, notes: Iterable[str], srilm: SrilmFlags, recipe: EstimationRecord | None = None
    ) -> None:
        self.tables, self.srilm, self.record = backoff, srilm, recipe
        self.order, self.vocab, self.notes = backoff.order, backoff.index.vocab, list(notes)
        textbook = recipe is not None and recipe.orders[self.order].repairs == "textbook"
        self._tiny = ROUNDING if textbook else TINY  # less mass counts as none when the weights are recomputed
        if (missing := int(self.vocab.ids.events.sum()) - self.vocab.V) > self.vocab.conventions.count_starts:
            self.caveat = f"V leaves out {missing} of the tokens that are predicted, so the scores sum to more than 1."

    # Probabilities

    def predict(self, text: EncodedText) -> Prediction:
        return replace(predict(self.tables, text), contexts=context_bits(self.tables, text))

    def explain(self, word: str, given: Phrase = "") -> Explanation:
        """How p(word | given) comes about, step by step: from the counts, or else from the listed n-grams.

        >>> model = lmkit.estimate(lmkit.count(["owls hunt", "owls nap"], 2), lmkit.Absolute(0.25))
        >>> model.explain("hunt", given="owls").steps[-1].formula
        'max(0, c(a_z) - D) / c(a_)'
        """
        given = split_phrase(given)
        w = working.start(self, word, given)
        if not w.answer and not self.vocab.ids.events[w.ids[-1]]:
            working.write_never_predicted(w, self.vocab)
        elif not math.isclose(self._derive(w).value, w.answer, rel_tol=1e-6, abs_tol=1e-15):
            w = working.start(self, word, given)
            w.remarks.append("The method gives other numbers now than it gave then, so these are the model's own.")
            from_tables(w, self.tables)
        return w.explanation()

    # Looking inside

    @property
    def sizes(self) -> dict[int, int]:
        """How many n-grams of each order the model lists."""
        return {n: int(np.count_nonzero(each)) for n, each in self.tables.listed.items()}

    @property
    def counts(self) -> Counts | None:
        """What `estimate` made it from; None if it has been changed since, or was made in another way."""
        return self.record.counts if self.record else None

    @property
    def methods(self) -> dict[int, Method]:
        """The method of each order with its estimated parameters; empty where `counts` is None."""
        return {n: each.method for n, each in self.record.orders.items()} if self.record else {}

    @property
    def srilm_flags(self) -> str | None:
        """The flags with which SRILM's `ngram-count` gives this model, or None."""
        return self.srilm.flags

    def srilm_command(self, text: str = "train.txt", lm: str = "model.arpa") -> str:
        """The whole command line, with the file names `text` and `lm`, or a comment that says why there is none."""
        if self.srilm.flags is None:
            return f"# No ngram-count flags give this model: {self.srilm.reason}."
        return f"ngram-count {self.srilm.flags} -text {text} -lm {lm}"

    def bow(self, context: Phrase) -> float:
        """bow(a_), which is 1 for a context that the model does not list."""
        ids = self.vocab.ids.encode(split_phrase(context))
        row = self.tables.index.row(ids) if 0 < len(ids) < self.order else -1
        return float(self.tables.bow[len(ids)][row]) if row >= 0 else 1.0

    def table(self, order: int) -> "pd.DataFrame":
        """The n-grams of one order with their f and, below the highest order, their bow."""
        check_order(order, self.order)
        return frames.ngrams(self.tables, order)

    def sums(self) -> "pd.Series":
        """The sum of the probabilities in every context that the model lists. Each should be 1."""
        return frames.context_sums(self.tables)

    def diff(self, other: "Model", top: int = 10) -> "Diff":
        """How `other` differs: in its settings, in its vocabulary, and in the `top` n-grams furthest apart."""
        from lmkit._models.diff import diff  # it imports pandas

        if not isinstance(other, Model):
            raise ParameterError(f"diff needs another Model, not {type(other).__name__}; a mixture can be merged first")
        return diff(self, other, top)

    # Changes

    def prune(self, threshold: float, *, minprune: int = 2, history: LanguageModel | None = None) -> "Model":
        """Remove each n-gram whose loss would hardly raise the perplexity: Stolcke's relative-entropy pruning.

        threshold  the relative change in perplexity below which an n-gram goes, such as 1e-7
        minprune   the orders below this are left whole
        history    another model to take the probability of each context from

        >>> model = lmkit.estimate(lmkit.count(["owls hunt mice", "owls hunt voles"], 2), lmkit.WittenBell())
        >>> model.sizes[2], model.prune(0.05).sizes[2]
        (6, 2)
        """
        check_range("the pruning threshold", threshold, 0)
        check_range("minprune", minprune, 2, MAX_ORDER + 1, whole=True)
        if history is None:
            change, srilm = self._perplexity_changes, self.srilm.pruned(threshold, minprune)
        else:
            change = pruning.perplexity_changes(self.tables, checked(history))
            srilm = no_flags("pruned with another model's p(h)")
        tables = pruning.by_entropy(self.tables, change, threshold, minprune)
        return self._normalized(tables, f"pruned at the threshold {threshold:g}", srilm)

    def pruning_costs(self, *, history: LanguageModel | None = None) -> "pd.DataFrame":
        """What removing each n-gram would cost, cheapest first. `prune` compares `cost` with its threshold.

        `history` is as in `prune`.

        >>> model = lmkit.estimate(lmkit.count(["owls hunt mice", "owls hunt voles"], 2), lmkit.WittenBell())
        >>> int((model.pruning_costs().cost >= 0.05).sum()) == model.prune(0.05).sizes[2]
        True
        """
        if self.order < 2:
            raise ParameterError("unigrams are never pruned, so a model of order 1 has no costs")
        return frames.pruning_costs(self.tables, None if history is None else checked(history))

    def prune_lowprobs(self, *, minprune: int = 2) -> "Model":
        """Remove the n-grams, of order `minprune` and up, to which backing off would give more than their own f.

        Here b gets 0.5/4 after a, where backing off would give it more.

        >>> counts = lmkit.count(["a b", "a c", "a c", "a c", "b b b b"], 2)
        >>> model = lmkit.estimate(counts, [lmkit.MaximumLikelihood(), lmkit.Absolute(0.5)])
        >>> "a b" in model.table(2).index, "a b" in model.prune_lowprobs().table(2).index
        (True, False)
        """
        check_range("minprune", minprune, 2, MAX_ORDER + 1, whole=True)
        tables = pruning.low_probabilities(self.tables, minprune, self._tiny)
        return self._changed(tables, "pruned of its low probabilities")

    def truncate(self, order: int) -> "Model":
        """Without the longer n-grams, as `ngram -order` reads a file. This is not re-estimation."""
        check_order(order, self.order)
        if order == self.order:
            return self
        return self._changed(editing.truncated(self.tables, order), f"cut to order {order}")

    def renormalize(self) -> "Model":
        """With the backoff weights recomputed, and the unigrams' left-over mass shared out.

        >>> model = lmkit.estimate(lmkit.count(["owls hunt", "owls nap"], 1), lmkit.MaximumLikelihood())
        >>> fewer = model.with_vocab(["owls"], renormalize=False)
        >>> round(fewer.prob("owls"), 4), round(fewer.renormalize().prob("owls"), 4)
        (0.3333, 0.5)
        """
        return self._normalized(self.tables, "renormalised")

    def with_vocab(self, vocab: VocabularyLike, *, renormalize: bool = True) -> "Model":
        """Over another vocabulary: n-grams with other words go. With `renormalize`, new words share their mass."""
        if not isinstance(vocab, Vocabulary):
            vocab = with_words(self.vocab, grown(as_vocabulary(vocab), self.vocab))
        model = self._changed(editing.restricted(self.tables, grown(vocab, self.vocab)), "given another vocabulary")
        return model.renormalize() if renormalize else model

    def rescored(self, source: LanguageModel) -> "Model":
        """This model's n-grams with the probabilities of `source`, renormalised.

        >>> counts = lmkit.count(["owls hunt", "owls nap"], 2)
        >>> model, source = (lmkit.estimate(counts, lmkit.Absolute(D)) for D in (0.5, 0.25))
        >>> round(model.prob("hunt", "owls"), 4), round(model.rescored(source).prob("hunt", "owls"), 4)
        (0.25, 0.375)
        """
        f: dict[int, Floats] = {n: np.zeros(len(each)) for n, each in self.tables.listed.items()}
        for n, each in self.tables.listed.items():
            f[n][each] = row_probs(checked(source), self.tables.index, n, np.flatnonzero(each))
        return self._normalized(replace(self.tables, p=f), "given another model's probabilities")

    # Files

    def write_arpa(self, file: Writable, *, all_bows: bool = False) -> None:
        """Write an ARPA file. `all_bows` writes a log backoff weight of 0 too, for decoders that need three fields.

        >>> lmkit.estimate(lmkit.count(["owls hunt", "owls nap"], 2), lmkit.Absolute(0.25)).write_arpa("m.arpa.gz")
        >>> round(lmkit.read_arpa("m.arpa.gz").prob("hunt", given="owls"), 4)
        0.375
        """
        if self.vocab.conventions.padding != (1, 1):
            warn("an ARPA file does not say how sentences are padded, so it will score otherwise; write_binary does")
        arpa.write(file, self.tables, all_bows)

    def write_binary(self, file: Writable) -> None:
        """Write a file that `read_arpa` loads much faster than text, with full precision and the notes.

        >>> lmkit.estimate(lmkit.count(["owls hunt", "owls nap"], 2), lmkit.Absolute(0.25)).write_binary("m.bin")
        >>> lmkit.read_arpa("m.bin").prob("hunt", given="owls")
        0.375
        """
        model = editing.compacted(self.tables)
        binary.write(file, "model", model.index, {"p": model.p, "bow": model.bow, "listed": model.listed}, self.notes)

    def __repr__(self) -> str:
        return f"Model({', '.join(f'{size:,} {n}-grams' for n, size in self.sizes.items())})"

    def _derive(self, w: working.Working) -> Term:
        return from_tables(w, self.tables) if self.record is None else from_counts(w, self.tables, self.record)

    def _check_context(self, given: list[str]) -> None:
        if self.record is not None and (remark := short_context_remark(self.record, given)):
            warn(f"{remark} Give more words, or begin with <s>.")

    def _changed(self, tables: BackoffTables, how: str, srilm: SrilmFlags | None = None) -> "Model":
        """The result of an operation, with a note that says `how`."""
        model = Model(tables, [*self.notes, f"{how[0].upper()}{how[1:]}."], srilm or no_flags(how))
        model._tiny = self._tiny
        return model

    def _normalized(self, tables: BackoffTables, how: str, srilm: SrilmFlags | None = None) -> "Model":
        return self._changed(editing.normalized(tables, self._tiny), how, srilm)

    @cached_property
    def _perplexity_changes(self) -> dict[int, Floats]:
        """Kept, so that a slider for the threshold does not wait for them."""
        return pruning.perplexity_changes(self.tables, None)


@sampling.cumulative.register
def _cumulative(model: Model, history: Ints) -> sampling.Cumulative:
    return sums.cumulative(model.tables, history)
