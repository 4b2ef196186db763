"""Probabilities worked out by hand on T, and what happens where a formula is undefined."""

import numpy as np
import pytest
from helpers import T
from random_models import assert_sums_to_one, quietly

import lmkit
from lmkit import MaximumLikelihood as ML

BIGRAMS = lmkit.count(T, 2)  # 12 tokens: hunt 3, </s> 3, owls 2, mice 2, cats 1, voles 1


def test_backoff_absolute_discounting():
    model = lmkit.estimate(BIGRAMS, [ML(), lmkit.Absolute(0.5)])
    assert model.bow("hunt") == pytest.approx(4 / 9)  # (1 - 1.5/3 - 0.5/3) / (1 - 3/12)
    assert model.prob("owls", given="hunt") == pytest.approx(2 / 27)


@pytest.mark.parametrize(
    ("methods", "p"),
    [
        ([ML(), lmkit.WittenBell()], 2 / 5),
        ([ML(), lmkit.WittenBell(interpolate=True)], 7 / 15),  # 2/5 + 2/5 x 2/12
        ([ML(), lmkit.Natural()], 2 / 3 * (12 - 2) / (12 + 4)),
        ([ML(), lmkit.Linear()], (1 - 4 / 12) * 2 / 3),  # 4 of the 12 bigram occurrences are singletons
        ([ML(), lmkit.Absolute()], (2 - 4 / 12) / 3),  # n1 = 4 and n2 = 4
        ([lmkit.KneserNey(0), lmkit.KneserNey(0.5, True)], 1.5 / 3 + 1 / 3 * 1 / 8),  # mice ends 1 of 8 bigrams
        (lmkit.Additive(1), 3 / 9),
    ],
)
def test_mice_after_hunt(methods, p):
    assert lmkit.estimate(BIGRAMS, methods).prob("mice", given="hunt") == pytest.approx(p)


def test_additive_smoothing_is_the_textbook_one_unless_asked():
    assert lmkit.estimate(BIGRAMS, lmkit.Additive(1)).prob("owls", given="hunt") == pytest.approx(1 / 9)
    trigrams = lmkit.estimate(lmkit.count(T), lmkit.Additive(1))
    assert trigrams.prob("owls", given="mice hunt") == pytest.approx(1 / 6)
    assert trigrams.prob("owls", given="<s>") == pytest.approx(3 / 9)
    backing_off = lmkit.estimate(BIGRAMS, lmkit.Additive(1, backoff=True))
    assert backing_off.prob("owls", given="hunt") == pytest.approx((4 / 9) / (13 / 18) * 3 / 18)


def test_per_context_katz_counts_within_the_context():
    after_x = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "k", "l", "l", "m", "m", "n", "n", "n"]
    counts = lmkit.count([f"x {word}" for word in after_x], 2)
    model = quietly(lmkit.estimate, counts, lmkit.PerContextKatz(gtmax=2))
    assert model.prob("a", given="x") == pytest.approx(1 / 19 * (0.6 - 0.3) / (1 - 0.3))  # n = 10, 3, 1


@pytest.mark.parametrize(
    "text",
    [lmkit.Text(T), lmkit.Text(T, characters=True), lmkit.sotu().dev[:300] + lmkit.sotu().dev[:300]],
    ids=["tiny", "characters", "doubled"],
)
def test_modified_kneser_ney_falls_back_and_says_why(text):
    with pytest.warns(
        lmkit.LmkitWarning, match=r"(n\d = 0|D\d = \S+ is out of range).*Falling back to D1 = 0.5"
    ) as said:
        model = lmkit.estimate(lmkit.count(text), lmkit.ModifiedKneserNey(interpolate=True))
    assert all(str(warning.message) in model.notes for warning in said)
    assert model.srilm_flags is None
    assert_sums_to_one(model)


def test_the_order_of_the_lines_does_not_matter(tmp_path):
    text = lmkit.sotu().dev[:500]
    for name, each in (("a", text), ("b", text.shuffled(1))):
        lmkit.estimate(lmkit.count(list(each)), lmkit.ModifiedKneserNey()).write_arpa(tmp_path / name)
    assert list(text) != list(text.shuffled(1))
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_good_turing_where_every_word_occurs_once():
    with pytest.warns(lmkit.LmkitWarning, match=r"did not discount, because every n-gram occurs once"):
        model = lmkit.estimate(lmkit.count(["owls hunt mice"], 1), lmkit.Katz(gtmax=(7,)))
    assert model.distribution().tolist() == pytest.approx([1 / 4] * 4)
    assert "did not discount" in model.notes[0]


def test_a_students_own_method():
    class Half(lmkit.Method):
        def g(self, seen):
            return (seen.c_az - 0.5) / seen.c_a

    model = lmkit.estimate(BIGRAMS, [ML(), Half(interpolate=True)])
    assert model.prob("mice", given="hunt") == pytest.approx(1.5 / 3 + 1 / 3 * 2 / 12)
    assert model.explain("mice", given="hunt").steps[-1].value == pytest.approx(1.5 / 3 + 1 / 3 * 2 / 12)
    assert_sums_to_one(model)


def test_a_faulty_method_shows_in_the_sums():
    class Greedy(lmkit.Method):
        def g(self, seen):
            return (seen.c_az + 1) / seen.c_a

    with pytest.warns(lmkit.LmkitWarning, match="more than 1"):
        model = lmkit.estimate(BIGRAMS, [ML(), Greedy()], repairs="none")
    assert model.sums()["hunt"] == pytest.approx(5 / 3)
    assert model.validate("hunt") == pytest.approx(5 / 3)


def test_the_three_vocabulary_types_of_the_cmu_toolkit():
    words = ["owls", "hunt", "mice", "voles"]
    with pytest.raises(lmkit.InputError, match="'cats' is not in the vocabulary"):
        lmkit.count(T, vocab=lmkit.Vocabulary(words, strict=True))
    assert lmkit.estimate(lmkit.count(T, 1, vocab=words, unk=True), ML()).prob("frogs") == pytest.approx(1 / 12)
    model = lmkit.estimate(lmkit.count(T, 1, unk=True), lmkit.Absolute(0.5), oov_fraction=0.2)
    assert model.prob("frogs") == pytest.approx(0.2 * 6 * 0.5 / 12)
    assert_sums_to_one(model)


def test_zeroton_fraction():
    counts = lmkit.count(T, 1, vocab=[*BIGRAMS.vocab, "frogs"])
    model = lmkit.estimate(counts, ML(), zeroton_fraction=0.5)
    assert model.prob("frogs") == pytest.approx(0.5 / 12.5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lmkit.Absolute(1.5), "D must be a number from 0 to 1, not 1.5"),
        (lambda: lmkit.KneserNey(float("nan")), "D must be"),
        (lambda: lmkit.ModifiedKneserNey(D2=2.5), "D2 must be a number from 0 to 2"),
        (lambda: lmkit.Katz(gtmax=-1), "gtmax must be"),
        (lambda: lmkit.count(T, 0), "order must be a whole number from 1 to 32"),
        (lambda: lmkit.count(T, 10**9), "order must be"),
        (lambda: lmkit.estimate(T, ML()), "call lmkit.count"),
        (lambda: lmkit.estimate(BIGRAMS, ML), "with parentheses"),
        (lambda: lmkit.estimate(BIGRAMS, [ML()]), "one method or 2"),
        (lambda: lmkit.estimate(BIGRAMS, ML(), gtmin=-1), "gtmin must be"),
    ],
)
def test_bad_parameters(call, message):
    with pytest.raises(lmkit.ParameterError, match=message):
        call()


@pytest.mark.parametrize("method", [lmkit.Absolute(), lmkit.Katz((1, 5)), lmkit.ModifiedKneserNey(), lmkit.Linear()])
def test_an_order_without_ngrams(method, cli):
    model = quietly(lmkit.estimate, lmkit.count(T, 7), method)
    assert model.sizes[6] == model.sizes[7] == 0
    assert_sums_to_one(model)
    if isinstance(method, lmkit.Katz):
        cli(model.srilm_command("t.txt"))
        assert lmkit.read_arpa("model.arpa").score(T).ppl == pytest.approx(model.score(T).ppl, rel=1e-6)


def test_a_numpy_boolean_is_a_flag():
    model = lmkit.estimate(BIGRAMS, lmkit.WittenBell(interpolate=np.True_))
    assert model.srilm_flags == "-order 2 -wbdiscount -interpolate"
    assert "interpolated" in model.explain("mice", "hunt").summary


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lmkit.WittenBell(0.5), "interpolate must be True or False"),
        (lambda: lmkit.Absolute(0.5, "no"), "interpolate must be True or False"),
        (lambda: lmkit.Additive(1, 0.5), "backoff must be True or False"),
        (lambda: lmkit.KneserNey(True), "D must be a number"),
        (lambda: lmkit.ModifiedKneserNey(np.True_), "D1 must be a number"),
        (lambda: lmkit.Katz(True), "gtmax must be a whole number"),
        (lambda: lmkit.Katz(discounts=0.5), "discounts must be a list"),
        (lambda: lmkit.NeuralKatz(logs="no"), "logs must be True or False"),
        (lambda: lmkit.Vocabulary(aliases=["owls"]), "aliases must be a dict"),
        (lambda: lmkit.compare(None, T), "models must be a list"),
        (lambda: lmkit.fit_weights([[0.1], [0.2]], weights="ab"), "weights must be 2 numbers"),
        (lambda: lmkit.fit_weights([[0.1], [0.2]], fixed=0), "fixed must be a list"),
        (lambda: lmkit.fit_weights([[0.1], [0.2]], test=np.arange(2)), "test must be"),
        (lambda: lmkit.jelinek_mercer(BIGRAMS, weights=[[0.1, 0.2], [0.1]]), "weights needs a row"),
        (lambda: lmkit.jelinek_mercer(T, T), "call lmkit.count"),
        (lambda: lmkit.estimate(BIGRAMS, ML()).score_counts(T), "call lmkit.count"),
    ],
)
def test_an_argument_in_the_wrong_place(call, message):
    with pytest.raises(lmkit.ParameterError, match=message):
        call()
