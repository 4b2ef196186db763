import functools
import math

import pytest
from random_models import quietly

import lmkit


def arpa(*orders):
    """From {n-gram: (f, bow)} for each order."""
    sections = [
        f"\\{n}-grams:\n" + "".join(f"{math.log10(f)} {ngram} {math.log10(bow)}\n" for ngram, (f, bow) in rows.items())
        for n, rows in enumerate(orders, 1)
    ]
    header = "".join(f"ngram {n}={len(rows)}\n" for n, rows in enumerate(orders, 1))
    return lmkit.read_arpa(f"\\data\\\n{header}{''.join(sections)}\\end\\\n".encode())


def test_by_hand():
    model = arpa({"x": (0.5, 0.5), "y": (0.3, 1), "</s>": (0.2, 1)}, {"x x": (0.6, 1), "x y": (0.3, 1)})
    row = model.pruning_costs().loc["x y"]
    assert (row.bow, row.new_bow) == pytest.approx((0.5, 0.8))
    assert row.cost == pytest.approx(0.01002, abs=5e-6)
    assert model.prune(0.01).sizes[2] == 2
    assert model.prune(0.0101).table(2).index.tolist() == ["x x"]
    assert model.prune(0.0101).bow("x") == pytest.approx(0.8)


@pytest.mark.parametrize("method", [lmkit.WittenBell(), lmkit.KneserNey(0.6, interpolate=True)])
def test_each_cost_is_the_relative_entropy_summed_by_brute_force(method):
    model = quietly(lmkit.estimate, lmkit.count(lmkit.sotu().dev[:3]), method)
    costs = model.pruning_costs()
    assert len(costs) > 20
    distribution = functools.cache(lambda history: model.distribution(history).to_dict())
    ngrams = [tuple(ngram.split()) for ngram in costs.index]
    for ngram, cost in zip(ngrams, costs.cost, strict=True):
        history = ngram[:-1]
        p_h = math.prod(model.prob("</s>" if w == "<s>" else w, history[:i]) for i, w in enumerate(history))
        p, below = distribution(history), distribution(history[1:])
        stay = [other[-1] for other in ngrams if other[:-1] == history and other != ngram]
        bow = (1 - sum(p[w] for w in stay)) / (1 - sum(below[w] for w in stay))
        D = p_h * sum(p[w] * math.log(p[w] / (bow * below[w])) for w in p if w not in stay)
        assert cost == pytest.approx(math.exp(D) - 1, abs=1e-12), ngram


def test_costs_with_the_history_from_another_model():
    model = arpa({"x": (0.5, 0.5), "y": (0.3, 1), "</s>": (0.2, 1)}, {"x x": (0.6, 1), "x y": (0.3, 1)})
    row = model.pruning_costs(history=arpa({"x": (0.25, 1), "y": (0.25, 1), "</s>": (0.5, 1)})).loc["x y"]
    D = 0.25 * (0.3 * math.log(0.3 / (0.8 * 0.3)) + 0.1 * math.log(0.5 / 0.8))
    assert (row.p_history, row.backed_off, row.cost) == pytest.approx((0.25, 0.8 * 0.3, math.exp(D) - 1))


def test_a_context_stays_and_so_does_the_end_of_one():
    """Only the 4-gram differs from what backing off gives, so all the others cost nothing."""
    model = arpa(
        {"x": (0.5, 1), "y": (0.3, 1), "z": (0.1, 1), "</s>": (0.1, 1)},
        {"x y": (0.3, 1), "y z": (0.1, 1), "z y": (0.3, 1)},
        {"x y z": (0.1, 0.1 / 0.9)},
        {"x y z z": (0.9, 1)},
    ).prune(1e-4)
    assert [model.table(n).index.tolist() for n in (2, 3, 4)] == [["x y", "y z"], ["x y z"], ["x y z z"]]


def test_low_probabilities_go_from_minprune_up():
    model = arpa({"x": (0.5, 1.5), "y": (0.3, 1), "</s>": (0.2, 1)}, {"x y": (0.1, 1), "x </s>": (0.15, 1)})
    assert (model.prune_lowprobs().sizes[2], model.prune_lowprobs(minprune=3).sizes[2]) == (0, 2)
