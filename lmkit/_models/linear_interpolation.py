"""Interpolation of the orders with fixed weights, as textbooks set it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from lmkit._base.errors import ParameterError, check_range
from lmkit._counting.counts import Counts, check_counts
from lmkit._explain.explanation import Step
from lmkit._explain.term import Term
from lmkit._explain.working import Working
from lmkit._models.estimate import estimate
from lmkit._models.mixture import Mixture
from lmkit._models.model import Model
from lmkit._scoring.mixture_weights import checked_weights
from lmkit.smoothing.additive import Additive
from lmkit.smoothing.maximum_likelihood import MaximumLikelihood


class LinearInterpolation(Mixture):
    """A mixture of a model for each order, whose explanation goes into each model's own steps."""

    def _write_share(self, w: Working, i: int) -> Term:
        model, n = self.models[i], i + 1
        assert isinstance(model, Model)
        *steps, last = model.explain(w.words[-1], w.words[:-1]).steps
        w.steps.extend(replace(step, order=n) for step in [*steps, replace(last, name=f"p{n}")])
        weight = Step(n, f"L{n}", self.weights[i], note=f"the fixed weight of the {n}-grams")
        w.steps.append(weight)
        return Term(weight.value, weight.name) * Term(last.value, f"p{n}")


def linear_interpolation(
    counts: Counts,
    lambdas: Sequence[float],
    *,
    k: float = 0,
    unseen_context: Literal["shorter", "uniform", "zero"] = "zero",
) -> Mixture:
    """The mixture of a model of each order, with fixed weights. Its `fit` finds the best ones on held-out text.

    lambdas         a weight for each order, the unigram's first. They sum to 1.
    k               each order is add-k; with 0, it is maximum likelihood
    unseen_context  what maximum likelihood gives after a context that was never seen: "zero", so that this
                    order's weight is lost, "uniform", or the estimate of the "shorter" context

    >>> counts = lmkit.count(["owls hunt mice", "owls hunt voles", "cats hunt mice"], order=2)
    >>> round(lmkit.linear_interpolation(counts, [0.25, 0.75]).prob("mice", given="hunt"), 4)  # 2/48 + 2/4
    0.5417
    """
    check_counts(counts, "linear_interpolation")
    check_range("k", k, 0, 1e9)
    try:
        weights = checked_weights(list(lambdas), counts.order)
    except (TypeError, ValueError):
        expected = f"{counts.order} numbers of 0 or more that sum to 1, the unigram's first"
        raise ParameterError(f"lambdas must be {expected}, not {lambdas!r}") from None
    unsmoothed = MaximumLikelihood(unseen_context)  # which checks the argument, whatever k is
    method = Additive(k) if k else unsmoothed
    models = [estimate(counts.truncate(n), method, repairs="textbook") for n in range(1, counts.order + 1)]
    return LinearInterpolation(models, weights)
