"""Mixture weights by EM, from any models' per-word probabilities."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from lmkit._base.arrays import floats_or_nan
from lmkit._base.errors import InputError, ParameterError, check_list, check_range
from lmkit._base.types import Array, Floats, Ints, Mask
from lmkit._scoring.perplexity import perplexity
from lmkit._scoring.scores import Scores
from lmkit.smoothing import mixture

Stream = Scores | Sequence[float] | Floats


@dataclass(frozen=True, eq=False)
class WeightFit:
    """The result of `fit_weights`.

    weights   one for each stream, whatever the tag
    ppl       the mixture's perplexity on the test part
    tokens    how many words of the test part were scored
    by_tag    the weights for each tag
    probs     the mixture's probability of each word of the test part
    progress  the perplexity of the fitted part: at first, and after each step
    """

    weights: Floats
    ppl: float
    tokens: int
    by_tag: dict[Hashable, Floats]
    probs: Floats = field(repr=False)
    progress: list[float] = field(repr=False)


def checked_weights(weights: Sequence[float] | Floats | None, size: int) -> Floats:
    given = np.full(size, 1 / size) if weights is None else floats_or_nan(weights)
    if given.shape != (size,) or not (given.min() >= 0 and abs(given.sum() - 1) < 1e-5):
        shown = weights.tolist() if isinstance(weights, np.ndarray) else weights
        raise ParameterError(f"the weights must be {size} numbers of 0 or more that sum to 1, not {shown!r}")
    return given / given.sum()


def fit_weights(
    streams: Iterable[Stream],
    *,
    weights: Sequence[float] | Floats | None = None,
    fixed: Iterable[int] = (),
    tags: Sequence[Hashable] | Array | None = None,
    test: slice | Literal["all", "cv"] | None = None,
    precision: float = 1e-6,
    iterations: int = 1000,
) -> WeightFit:
    """The weights that give the mixture of some streams its lowest perplexity.

    streams     for each model, its `Scores` or its probability for each word of the same text. A word to
                which all give 0 is skipped. The `Scores` of a weighted text bring their weights.
    weights     where EM starts; equal by default
    fixed       the positions of the streams whose weight must not move
    tags        a class for each word; each class gets its own weights
    test        None fits and tests on all the words. A slice is held out for testing. "cv" tests each half with
                the other half's weights. "all" fits nothing, and tests the given weights.
    precision   stop after a step that moves no weight by more than this
    iterations  or after so many steps

    >>> lmkit.fit_weights([[0.5, 0.5, 0], [0, 0, 0.5]]).weights.round(3).tolist()
    [0.667, 0.333]
    """
    probs, times = _checked_streams(streams)
    check_range("precision", precision, 0)
    check_range("iterations", iterations, 0, whole=True)
    check_list("fixed", fixed, "positions")
    free = np.ones(len(probs), bool)
    for position in fixed:
        check_range("a position in fixed", position, 0, len(probs) - 1, whole=True)
        free[position] = False
    start, size = checked_weights(weights, len(probs)), probs.shape[1]
    if tags is not None and len(tags) != size:
        raise ParameterError(f"there are {len(tags):,} tags for {size:,} words")
    names, tag = _numbered(() if tags is None else tags)

    def fit(part: Mask) -> tuple[Floats, Floats, Floats, list[float]]:
        """The overall weights, those of each tag, the mixture for all the words, and EM's progress."""
        overall, progress = _em(probs[:, part], times[part], start, free, precision, iterations)
        p, each = mixture.p(overall, probs), np.tile(overall, (len(names), 1))
        for t in range(len(names)):
            if (tagged := part & (tag == t)).any():
                each[t], _ = _em(probs[:, tagged], times[tagged], start, free, precision, iterations)
                p[tag == t] = mixture.p(each[t], probs[:, tag == t])
        return overall, each, p, progress

    fitted, tested = _parts(test, size)
    overall, each, p, progress = fit(fitted)
    if test == "cv":
        first_half = np.arange(size) < size // 2
        p = np.where(first_half, fit(~first_half)[2], fit(first_half)[2])
    p = p[tested]
    return WeightFit(
        overall, _ppl(p, times[tested]), int(np.count_nonzero(p)), dict(zip(names, each, strict=True)), p, progress
    )


def _numbered(tags: Sequence[Hashable] | Array) -> tuple[list[Hashable], Ints]:
    """The different tags, and each word's place among them."""
    places: dict[Hashable, int] = {}
    plain = tags.tolist() if hasattr(tags, "tolist") else tags  # Python's values, and not numpy's
    numbers = [places.setdefault(tag, len(places)) for tag in plain]
    return list(places), np.array(numbers, int)


def _em(
    probs: Floats, times: Floats, weights: Floats, free: Mask, precision: float, iterations: int
) -> tuple[Floats, list[float]]:
    used = (mixture.p(weights, probs) > 0) & (times > 0)
    probs, times = probs[:, used], times[used]
    if not probs.size:
        return weights, []
    progress = [_ppl(mixture.p(weights, probs), times)]
    for _ in range(iterations):
        shares, old = mixture.em_step(weights, probs, times), weights
        if not shares[free].sum():
            break
        weights = np.where(free, shares * old[free].sum() / shares[free].sum(), old)
        progress.append(_ppl(mixture.p(weights, probs), times))
        if abs(weights - old).max() <= precision:
            break
    return weights, progress


def _ppl(p: Floats, times: Floats) -> float:
    return float(perplexity(np.log10(p[p > 0]) @ times[p > 0], times[p > 0].sum()))


def _parts(test: object, size: int) -> tuple[Mask, Mask]:
    """The words to fit on, and those to test on."""
    if isinstance(test, slice):
        tested = np.zeros(size, bool)
        tested[test] = True
        if tested.all() or not tested.any():
            raise ParameterError(f"the test part must hold some of the {size:,} words, and leave some")
        return ~tested, tested
    if not (test is None or (isinstance(test, str) and test in ("all", "cv"))):
        raise ParameterError(f"test must be None, a slice, 'cv' or 'all', not {test!r}")
    return np.full(size, test != "all"), np.ones(size, bool)


def _checked_streams(streams: Iterable[Stream]) -> tuple[Floats, Floats]:
    """A row of probabilities for each stream, and how many times each word counts."""
    try:
        streams = list(streams)
        rows = [each.probs if isinstance(each, Scores) else np.array(each, float) for each in streams]
    except (TypeError, ValueError):
        raise ParameterError("each stream must be model.score(text), or a list of probabilities") from None
    if not rows or any(row.ndim != 1 or row.shape != rows[0].shape for row in rows):
        raise InputError(f"the streams must cover the same words, but their lengths are {[row.size for row in rows]}")
    for number, row in enumerate(rows, 1):
        if not (good := (row >= 0) & (row <= 1 + 1e-6)).all():
            raise InputError(f"stream {number}, word {good.argmin() + 1}: {row[good.argmin()]} is not a probability")
    if not np.any(rows):
        raise InputError("no stream gives any word a probability")
    weights = (each.scored.weight for each in streams if isinstance(each, Scores))
    return np.array(rows), next((w.astype(float) for w in weights if w is not None), np.ones(len(rows[0])))
