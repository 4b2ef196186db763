"""Vocabulary: which words a model knows, and which of them it predicts."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from lmkit._base.errors import ParameterError, check_flag, quoted
from lmkit._base.types import Ints
from lmkit._corpus.conventions import Conventions, checked_in_V
from lmkit._corpus.markers import EOS, SOS, UNK
from lmkit._corpus.word_ids import WordIds
from lmkit._io.fields import normal, words_of
from lmkit._io.target import Writable, write_string


class Vocabulary:
    """A sorted set of words that always holds <s>, </s> and the unknown word, with the rules for those three.

    words         the words; left out, it takes in every word of the text that is counted with it
    unk           predict the unknown word like any other (an open vocabulary); otherwise it is an OOV
    unk_word      how the unknown word is spelt
    nonevents     words that can be context but are never predicted, as <s> is: CMU's context cues
    aliases       {alias: word}, to read one word as another
    strict        a word outside the vocabulary is an error: CMU's closed vocabulary
    starts, ends, count_starts, in_V, unk_context    a textbook's conventions, as in `count`

    >>> vocab = lmkit.Vocabulary(["owls", "hunt"], unk=True)
    >>> vocab.words, vocab.V
    (('</s>', '<s>', '<unk>', 'hunt', 'owls'), 4)
    >>> "mice" in vocab, "mice" in vocab | ["mice"]
    (False, True)
    """

    def __init__(
        self,
        words: Iterable[str] | None = None,
        *,
        unk: bool = False,
        unk_word: str = UNK,
        nonevents: Iterable[str] = (),
        aliases: Mapping[str, str] | None = None,
        strict: bool = False,
        starts: int | None = None,
        ends: int | None = None,
        count_starts: bool = False,
        in_V: Iterable[str] | int | None = None,
        unk_context: bool = False,
    ) -> None:
        check_flag("unk", unk)
        if unk_word in (SOS, EOS):
            raise ParameterError(f"the unknown word cannot be the sentence marker {unk_word}")
        self.unk, self.strict, self.grows = bool(unk), bool(strict), words is None
        (self.unk_word,) = _checked([unk_word])
        self.nonevents = frozenset(_checked(nonevents))
        self.aliases = _checked_aliases(aliases or {})
        self.conventions = Conventions(starts, ends, count_starts, checked_in_V(in_V), unk_context)
        given = dict.fromkeys([*_checked(() if words is None else words), *self.nonevents])  # often sorted already
        for alias in self.aliases:
            given.pop(alias, None)
        self.words = tuple(sorted(given | dict.fromkeys([SOS, EOS, self.unk_word, *self.aliases.values()])))
        never_predicted = {*self.nonevents, *self.conventions.context_only(), *([] if unk else [self.unk_word])}
        self.ids = WordIds(self.words, self.unk_word, self.aliases, never_predicted, self.strict)

    @property
    def V(self) -> int:
        """How many words can be predicted. Unless `in_V` says otherwise, </s> counts, and <unk> if `unk` is set."""
        events, in_V = self.ids.events, self.conventions.in_V
        if in_V is None:
            return int(events.sum() - events[self.ids.sos])
        if isinstance(in_V, int):
            return in_V
        return int((events & self.ids.ordinary).sum()) + len(in_V)

    def write(self, file: Writable) -> None:
        """Write a word a line, for `read_vocabulary` or SRILM's -vocab. The settings are not saved."""
        write_string(file, "".join(f"{word}\n" for word in self.words))

    def __len__(self) -> int:
        return len(self.words)

    def __iter__(self) -> Iterator[str]:
        return iter(self.words)

    def __contains__(self, word: object) -> bool:
        return isinstance(word, str) and normal(word) in self.ids.of_word

    def __or__(self, other: Iterable[str]) -> "Vocabulary":
        """Both sets of words, with this vocabulary's settings."""
        if not isinstance(other, Vocabulary):
            return with_words(self, [*self.words, *_checked(other)])
        words = [*self.words, *(word for word in other if word != other.unk_word)]
        nonevents, aliases = self.nonevents | other.nonevents, other.aliases | self.aliases
        return with_words(self, words, unk=self.unk or other.unk, nonevents=nonevents, aliases=aliases)

    def __repr__(self) -> str:
        unk = f", with {self.unk_word}" if self.unk else ""
        conventions = f", {self.conventions}" if self.conventions.changes() else ""
        return f"Vocabulary(V={self.V:,}{unk}{conventions})"


def settings(vocab: Vocabulary) -> dict[str, Any]:
    """The keyword arguments that made a vocabulary."""
    plain = {name: getattr(vocab, name) for name in ("unk", "unk_word", "aliases", "strict")}
    return plain | {"nonevents": sorted(vocab.nonevents)} | vocab.conventions.changes()


def with_words(vocab: Vocabulary, words: Iterable[str] | None, **changes: Any) -> Vocabulary:
    """Other words under the same settings, but for `changes`."""
    return Vocabulary(words, **(settings(vocab) | changes))


def with_settings(vocab: Vocabulary, **changes: Any) -> Vocabulary:
    """The same words under other settings."""
    return with_words(vocab, None if vocab.grows else vocab, **changes) if changes else vocab


def grown(vocab: Vocabulary, words: Iterable[str]) -> Vocabulary:
    """A vocabulary that was made without words takes these. Any other stays as it is."""
    return with_words(vocab, words) if vocab.grows else vocab


def same_ids(a: Vocabulary, b: Vocabulary) -> bool:
    """Whether a text that is encoded for one serves for the other."""
    return a is b or (a.words == b.words and settings(a) == settings(b))


def translation(source: Vocabulary, target: Vocabulary) -> Ints:
    """The id in `target` of each word of `source`, or -1. The unknown words go together, however they are spelt."""
    if source is target:
        return np.arange(len(source), dtype=np.int32)
    ids = target.ids.find(source.words)
    ids[source.ids.unk] = target.ids.unk
    return ids


def _checked_aliases(aliases: Mapping[str, str]) -> dict[str, str]:
    if not isinstance(aliases, Mapping):
        raise ParameterError(f"aliases must be a dict from alias to word, not {type(aliases).__name__}")
    return dict(zip(_checked(aliases), _checked(aliases.values()), strict=True))


def _checked(words: Iterable[str]) -> list[str]:
    if isinstance(words, str):
        raise ParameterError(f"expected a list of words, not the string {quoted(words)}; see read_vocabulary")
    if hasattr(words, "columns") or not isinstance(words, Iterable):
        raise ParameterError(f"expected a list of words, not {type(words).__name__}; see lmkit.vocabulary")
    words = list(words)
    if set(map(type, words)) == {str}:  # all at once, since a check of each word is slow
        together = " ".join(words)
        if len(together.encode().split()) == len(words) and all(words) and normal(together) == together:
            return words
    for word in words:
        if not isinstance(word, str) or len(words_of(word)) != 1:
            raise ParameterError(
                f"{quoted(str(word))} is not a string of one word; lmkit.vocabulary finds a text's words"
            )
    return [words_of(word)[0] for word in words]
