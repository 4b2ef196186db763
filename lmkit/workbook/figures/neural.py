"""Chapter 11."""

from typing import Any

import numpy as np

import lmkit
from lmkit.smoothing import neural
from lmkit.workbook import Choice, Explorer, Picture, log_axis, panels
from lmkit.workbook._picture import GREY


def against_katz(models: dict[str, lmkit.Model], katz: lmkit.Model, counts: lmkit.Counts) -> Picture:
    """Each model's f against Katz's, for a sample of the rare n-grams of the highest order."""
    order = katz.order
    rows = np.flatnonzero(katz.tables.listed[order] & (counts.tables.c[order] <= 7))
    rows = rows[:: len(rows) // 4000 + 1]
    picture, all_axes = panels(len(models))
    target, lines = katz.tables.p[order][rows], []
    ml = lmkit.estimate(counts, lmkit.MaximumLikelihood()).tables.p[order][rows]
    for axes, (name, model) in zip(all_axes, models.items(), strict=True):
        f = model.tables.p[order][rows]
        axes.plot([1e-5, 1], [1e-5, 1], color=GREY)
        axes.plot(target, f, ".", markersize=3, alpha=0.4)
        log_axis(axes, "xy")
        axes.set(xlabel="Katz's f", ylabel="the model's f", title=name)
        lines.append(f"{name}: {np.mean(f > 0.9 * ml):.0%} of the rare n-grams lose less than a tenth of their count")
    picture.caption = "\n".join(lines)
    return picture


def explorer(model: lmkit.Model, katz: lmkit.Model) -> Explorer:
    """What the trigram net of a NeuralHeldOut model keeps of each count, given the other counts that it sees."""
    method: Any = model.methods[3]
    r, d = np.arange(1, 8), np.array(vars(katz.methods[3])["discounts"])

    def view(c_a: int, c_suffix: int) -> Picture:
        same = np.ones(len(r))  # the context has half as many different words as occurrences
        counts = np.column_stack([c_a * same, r, c_a / 2 * same, np.maximum(c_suffix, r), 10 * (c_suffix + 10) * same])
        _, kept = neural.forward(method.net, neural.features(counts, np.zeros((len(r), 2)), logs=True))
        picture, (axes,) = panels()
        axes.plot(r, kept, "o-", label="the net")
        axes.plot(r[: len(d)], d[: len(r)], "s--", label="Katz's d[r]")
        axes.set(ylim=(0, 1), xlabel="the trigram's count r", ylabel="share of the count that is kept")
        axes.legend(loc="lower right")
        picture.caption = f"With c(a_) = {c_a:,} and c(_z) = {c_suffix:,}, a trigram seen once keeps {kept[0]:.2f}"
        return picture

    return Explorer(
        view,
        c_a=Choice([15, 30, 100, 300, 1000], 30, "c(a_)", slide=True),
        c_suffix=Choice([1, 10, 30, 100, 300, 1000, 3000], 30, "c(_z)", slide=True),
    )
