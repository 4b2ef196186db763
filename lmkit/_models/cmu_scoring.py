"""`score_cmu`: a text scored as the CMU-Cambridge toolkit's `evallm` scores it."""

from dataclasses import replace

import numpy as np

from lmkit._base.errors import InputError, ParameterError, quoted, warn
from lmkit._base.notes import plural
from lmkit._base.types import Ints, Mask
from lmkit._corpus.encoded import EncodedText
from lmkit._corpus.text import TextLike, text_of
from lmkit._corpus.tokens import Tokens
from lmkit._io.fields import Phrase, split_phrase
from lmkit._models.cmu import TOOLKIT_UNK, as_stream, known_ids
from lmkit._models.model import Model
from lmkit._scoring.prediction import Prediction, ngram_probs
from lmkit._scoring.scores import Scores
from lmkit._scoring.scoring import restarted

ZERO = 1e-90  # the toolkit writes log 0 as about -99


def score_cmu(
    model: Model,
    text: TextLike,
    *,
    cues: Phrase | None = None,
    inclusive: Phrase = (),
    exclusive: Phrase = (),
    include_unks: bool = False,
) -> Scores:
    """`evallm`'s figures: the text is one stream, so that the history runs across sentences.

    cues                  words that are context only; by default the model's, and <s> unless the model predicts it
    inclusive, exclusive  forced backoff, as in `LanguageModel.score`
    include_unks          score unknown words as <UNK>, and do not leave them out as OOVs

    A word of probability 0 is left out with a warning, where the toolkit's perplexity would be infinite.

    >>> model = lmkit.estimate_cmu(["owls hunt mice", "owls nap"], lmkit.WittenBell(), order=2)
    >>> lmkit.score_cmu(model, ["owls hunt"]).probs.round(4).tolist()
    [0.6667, 0.25, 0.0833]
    """
    if not isinstance(model, Model):
        raise ParameterError(f"score_cmu needs a backoff Model, not {type(model).__name__}; merge a mixture first")
    vocab, tokens = model.vocab, as_stream(text)
    if vocab.unk_word != TOOLKIT_UNK and TOOLKIT_UNK in vocab:
        cure = f'read it with vocab=Vocabulary(unk_word="{TOOLKIT_UNK}")'
        raise ParameterError(f"this model calls the unknown word {TOOLKIT_UNK}: {cure}")
    stream = _encoded(model, tokens, inclusive, exclusive)
    unknown, is_cue = stream.ids == vocab.ids.unk, ~vocab.ids.events & model.tables.listed[1]
    if cues is not None:
        is_cue = _marked(model, cues)
    if unknown.any() and not vocab.unk:
        first = quoted(tokens.words[tokens.ids[unknown.argmax()]])
        warn(f"the model's vocabulary is closed, but the text has other words, such as {first}; they are left out")

    prediction = _as_the_toolkit_backs_off(model, stream)
    scored = (prediction.p > ZERO) & (~unknown | bool(include_unks))
    prediction = replace(prediction, p=np.where(scored, prediction.p, 0))
    at = np.flatnonzero(~is_cue[stream.ids] | unknown)
    if not scored[at].any():
        raise InputError("no word of the text can be scored: each is unknown, a context cue, or of probability 0")
    scores = Scores(text_of(tokens), at, prediction[at], unknown[at], np.minimum(stream.position[at], model.order))
    if scores.zeroprobs:
        warn(f"the model gives probability 0 to {plural(scores.zeroprobs, 'word')}, which the perplexity leaves out")
    return scores


def total_probability(model: Model, history: list[str], inclusive: Phrase, exclusive: Phrase) -> float:
    """The sum over the whole vocabulary, with the cues, of the probabilities after some words."""
    words = [*history, TOOLKIT_UNK]
    stream = _encoded(model, Tokens(words, np.arange(len(words)), np.array([len(words)])), inclusive, exclusive)
    remembered, each = stream.ids[-int(stream.position[-1]) : -1], np.flatnonzero(model.tables.listed[1])
    return float(ngram_probs(model, np.column_stack([np.tile(remembered, (len(each), 1)), each])).sum())


def stream_ids(model: Model, tokens: Tokens) -> Ints:
    """Each token's id. A word without a unigram is unknown, even <s> and </s>."""
    return known_ids(tokens.words, model.vocab, model.tables.listed[1])[tokens.ids]


def _encoded(model: Model, tokens: Tokens, inclusive: Phrase, exclusive: Phrase) -> EncodedText:
    ids, position = stream_ids(model, tokens), tokens.position
    for words, remembered in ((inclusive, 1), (exclusive, 0)):
        if (marked := _marked(model, words)).any():
            position = restarted(position, marked[ids], remembered)
    return EncodedText(ids, position)


def _marked(model: Model, words: Phrase) -> Mask:
    """Which words of the vocabulary are among these."""
    ids = model.vocab.ids.find(split_phrase(words))
    return model.vocab.ids.mask(ids[ids >= 0])


def _as_the_toolkit_backs_off(model: Model, stream: EncodedText) -> Prediction:
    """The prediction with the toolkit's backoff classes, in which a word is a context only if it begins a bigram."""
    prediction = model.predict(stream)
    if model.order == 1 or prediction.contexts is None:
        return prediction
    extended = np.roll(model.tables.index.contexts_of(model.tables.listed[2], 2)[stream.ids], 1)
    return replace(prediction, contexts=np.where(extended, prediction.contexts, prediction.contexts & ~np.uint32(2)))
