"""The page on which a derivation is written, and the n-gram that each part of it is about."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from lmkit._base.notes import plural
from lmkit._base.types import Ints
from lmkit._corpus.unknown_words import spelling_advice
from lmkit._corpus.vocabulary import Vocabulary
from lmkit._explain import notation
from lmkit._explain.explanation import Explanation, Step
from lmkit._explain.term import Term


@dataclass(frozen=True)
class Working:
    """The steps for one n-gram a_z. Those for its suffixes go on the same list, and so do their remarks."""

    ids: Ints
    words: Sequence[str]
    steps: list[Step] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def order(self) -> int:
        return len(self.ids)

    @property
    def a_z(self) -> str:
        return " ".join(self.words)

    @property
    def a_(self) -> str:
        return " ".join(self.words[:-1])

    @property
    def a_star(self) -> str:
        return " ".join([*self.words[:-1], "*"])

    @property
    def p(self) -> str:
        return f"p({self.words[-1]} | {self.a_})" if self.a_ else f"p({self.a_z})"

    @property
    def below(self) -> "Working":
        return Working(self.ids[1:], self.words[1:], self.steps, self.remarks)

    def given(self, name: str, value: float, note: str = "", equation: str = "", symbol: str = "") -> Term:
        """Write down a number, unless it stands there already. Later formulas call it `symbol`, or else `name`."""
        self._add(Step(self.order, name, float(value), equation=equation, note=note))
        return Term(float(value), symbol or name)

    def work(self, name: str, term: Term, note: str = "", equation: str = "", symbol: str = "") -> Term:
        """The same for a number that follows from earlier ones."""
        self._add(Step(self.order, name, term.value, notation.plain(term), notation.python(term), equation, note, term))
        return Term(term.value, symbol or name)

    def explanation(self, p: float) -> Explanation:
        return Explanation(self.p, p, " ".join(self.remarks), tuple(self.steps))

    def _add(self, step: Step) -> None:
        if step not in self.steps:
            self.steps.append(step)


def start(vocab: Vocabulary, order: int, ids: Ints, typed: Sequence[str]) -> Working:
    """`typed` holds the words as the user gave them, and `ids` the last few as a model of this order reads them."""
    w = Working(ids, [vocab.words[i] for i in ids.tolist()])
    if len(typed) > len(ids):
        w.remarks.append(f"A model of order {order} looks back {plural(order - 1, 'word')}.")
    readings = dict(zip(typed[-len(ids) :], w.words, strict=True))
    w.remarks.extend(f"'{word}' is read as {read}." for word, read in readings.items() if word != read)
    if advice := spelling_advice(vocab, readings):
        w.remarks.append(f"{advice}.")
    if vocab.conventions.padding != (1, 1):
        w.remarks.append("Each sentence is padded with {} <s> and {} </s>.".format(*vocab.conventions.padding))
    if vocab.conventions.count_starts:
        w.remarks.append("N-grams that end in <s> are counted too.")
    return w


def write_V(w: Working, vocab: Vocabulary) -> Term:
    if (in_V := vocab.conventions.in_V) is None:
        return w.given("V", vocab.V, "the number of words that can be predicted")
    if isinstance(in_V, int):
        return w.given("V", vocab.V, "as given")
    markers = f"and {', '.join(in_V)}" if in_V else "and no marker"
    return w.given("V", vocab.V, f"the {plural(vocab.V - len(in_V), 'word')}, {markers}")
