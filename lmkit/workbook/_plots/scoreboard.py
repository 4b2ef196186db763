"""The running scoreboard: the models of the chapters so far, on the test split of the built-in corpus."""

import math
from collections.abc import Callable, Mapping

import numpy as np

import lmkit
from lmkit._base.errors import check_range
from lmkit.workbook._picture import BLUE, GREEN, RED, Picture, log_axis, panels
from lmkit.workbook._plots.basic import caption, draw_bars, name_rows, short

ML, MKN = lmkit.MaximumLikelihood(), lmkit.ModifiedKneserNey(interpolate=True)
FLAT = lmkit.Linear(D=1)  # for unigrams: all is taken, and shared out equally
ENTRIES: list[tuple[int, str, int, Callable[[lmkit.Counts], lmkit.Model]]] = [  # chapter, name, order, model
    (0, "a blind guess", 1, lambda c: lmkit.estimate(c, FLAT)),
    (1, "word frequencies", 1, lambda c: lmkit.estimate(c, ML)),
    (2, "add-one", 2, lambda c: lmkit.estimate(c, lmkit.Additive(1))),
    (2, "add-0.003", 2, lambda c: lmkit.estimate(c, lmkit.Additive(0.003))),
    (3, "maximum likelihood", 3, lambda c: lmkit.estimate(c, ML)),
    (4, "Good-Turing, equal shares", 2, lambda c: lmkit.estimate(c, [FLAT, lmkit.SimpleGoodTuring()])),
    (5, "Katz", 2, lambda c: lmkit.estimate(c, lmkit.Katz())),
    (5, "Katz", 3, lambda c: lmkit.estimate(c, lmkit.Katz())),
    (6, "Witten-Bell", 3, lambda c: lmkit.estimate(c, lmkit.WittenBell())),
    (6, "absolute discounting", 3, lambda c: lmkit.estimate(c, lmkit.Absolute())),
    (7, "Kneser-Ney", 3, lambda c: lmkit.estimate(c, lmkit.KneserNey(interpolate=True))),
    (7, "modified Kneser-Ney", 3, lambda c: lmkit.estimate(c, MKN)),
    (8, "Jelinek-Mercer", 3, lambda c: lmkit.jelinek_mercer(c, lmkit.sotu().dev)),
    (9, "Katz, pruned to a sixth", 3, lambda c: lmkit.estimate(c, lmkit.Katz(), gtmin=(1, 1, 2)).prune(1e-6)),
    (10, "modified Kneser-Ney", 4, lambda c: lmkit.estimate(c, MKN)),
    (11, "a net for the discounts", 3, lambda c: lmkit.estimate(c, lmkit.NeuralHeldOut(lmkit.sotu().dev))),
]
LEFT, RIGHT = 100, 60_000  # the ends of the axis, the same in every chapter


def scoreboard(
    chapter: int, mine: Mapping[str, lmkit.LanguageModel] | None = None, *, counts: lmkit.Counts | None = None
) -> Picture:
    """The perplexity on `sotu().test` of each model up to a chapter. Every one is built and scored afresh.

    mine    models of your own, by name, to set among them
    counts  those of `sotu().train`, if you have them, to save counting again

    >>> from lmkit import workbook as wb
    >>> print(wb.scoreboard(0).caption)
    New: a blind guess, order 1: perplexity 26,975.00 (1,183 OOVs, 0 zeroprobs)
    """
    check_range("chapter", chapter, 0, whole=True)
    entries, test = [entry for entry in ENTRIES if entry[0] <= chapter], lmkit.sotu().test
    rows, lines = [], []
    for number, name, order, build in sorted(entries, key=lambda entry: entry[2]):  # each order is counted once
        if counts is None or counts.order < order:
            del counts  # before the next are made, to save memory
            counts = lmkit.count(lmkit.sotu().train, order)
        scores = build(counts.truncate(order)).score(test)
        rows.append((_true_ppl(scores), f"{name}, order {order}", RED if number == chapter else BLUE))
        if number == chapter:
            lines.append(f"New: {rows[-1][1]}: {caption(scores)}")
    oovs = scores.oovs
    for name, model in (mine or {}).items():
        scores = model.score(test)
        if not scores.caveat:
            rows.append((_true_ppl(scores), short(name, 32), GREEN))
        lines.append(f"Yours: {name}: {caption(scores)}")
        if scores.oovs != oovs:
            lines[-1] += f". The others have {oovs:,} OOVs, so this is not comparable."
    rows.sort()
    picture = _draw(rows, oovs)
    if len(rows) > 1:
        lines.append(f"Best so far: {rows[0][1]}, with {rows[0][0]:,.2f}")
    picture.caption = "\n".join(lines)
    return picture


def _true_ppl(scores: lmkit.Totals) -> float:
    return math.inf if scores.zeroprobs else scores.ppl


def _draw(rows: list[tuple[float, str, str]], oovs: float) -> Picture:
    ppl, labels, colours = zip(*rows, strict=True)
    picture, (axes,) = panels(width=8, height=1 + 0.25 * len(rows), left=2.7)
    left = min(LEFT, 0.8 * min(ppl))
    draw_bars(axes, range(len(rows)), left, np.minimum(ppl, RIGHT), colours)
    for row, value in enumerate(ppl):
        if value < RIGHT / 2:
            axes.text(value, row, f" {value:,.1f}" if value < 1000 else f" {value:,.0f}", va="center", fontsize=9)
        else:
            label = "infinite: it has zeroprobs " if math.isinf(value) else f"{value:,.0f} "
            axes.text(min(value, RIGHT), row, label, ha="right", va="center", fontsize=9, color="white")
    name_rows(axes, labels)
    log_axis(axes, "x")
    axes.set(xlim=(left, RIGHT), title="The scoreboard: lower is better")
    axes.set_xlabel(f"perplexity on the test split, which has {oovs:,} OOVs")
    return picture
