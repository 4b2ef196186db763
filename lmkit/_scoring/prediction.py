"""What a model says of a whole text at once, and how single n-grams are put to it."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lmkit._base.errors import ParameterError
from lmkit._base.types import Floats, Ints
from lmkit._corpus.encoded import EncodedText, as_sentences
from lmkit._corpus.vocabulary import Vocabulary, translation
from lmkit._counting.index import NgramIndex
from lmkit._io.fields import Phrase, split_phrase


@dataclass(frozen=True)
class Prediction:
    """What `LanguageModel.predict` returns. Each array has an entry for each token of the text.

    p         its probability after the tokens before it
    order     the length of the n-gram that gave it, or 0 for none
    contexts  optional, for the backoff classes: bit n is set if the model lists the n tokens before it
    """

    p: Floats
    order: Ints
    contexts: Ints | None = None

    def __getitem__(self, at: Ints) -> "Prediction":
        return Prediction(self.p[at], self.order[at], None if self.contexts is None else self.contexts[at])


class Predictor(Protocol):
    """The part of a `LanguageModel` that all its other calls rest on."""

    order: int
    vocab: Vocabulary

    def predict(self, text: EncodedText) -> Prediction: ...


def history_ids(model: Predictor, given: Phrase) -> Ints:
    """As many of the last words of a context as the model looks back."""
    words = split_phrase(given)
    return model.vocab.ids.encode(words[max(0, len(words) - model.order + 1) :])


def ngram_ids(model: Predictor, word: str, given: Phrase) -> Ints:
    if len(words := split_phrase(word)) != 1:
        raise ParameterError(f"expected one word, not {word!r}; put the words before it in given=")
    return np.append(history_ids(model, given), model.vocab.ids.encode(words))


def ngram_probs(model: Predictor, ngrams: Ints) -> Floats:
    """The probability of each row's last word after its other words."""
    ngrams = ngrams[:, -model.order :]
    return model.predict(as_sentences(ngrams)).p[ngrams.shape[1] - 1 :: ngrams.shape[1]]


def row_probs(model: Predictor, index: NgramIndex, n: int, rows: Ints) -> Floats:
    """The same for some rows of another model's index. A word that this model lacks gets 0."""
    return ngram_probs(model, translation(index.vocab, model.vocab)[index.ids(n, rows)])


def next_probs(model: Predictor, history: Ints, words: Ints | None = None) -> Floats:
    """The probability of each of some words after one history; by default, of all that can be predicted."""
    if words is None:
        words = np.flatnonzero(model.vocab.ids.events)
    return ngram_probs(model, np.column_stack([np.tile(history, (len(words), 1)), words]))
