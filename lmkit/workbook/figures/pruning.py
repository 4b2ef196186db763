"""Chapter 9."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import lmkit
from lmkit.workbook import Choice, Explorer, Picture, ShowAll, caption, log_axis, panels
from lmkit.workbook._picture import BLUE, GREEN
from lmkit.workbook._plots.basic import draw_bars

THRESHOLDS = [1e-8, 3e-8, 1e-7, 3e-7, 1e-6, 3e-6, 1e-5, 3e-5]


def explorer(model: lmkit.Model, dev: lmkit.Text, by_cutoff: Mapping[str, lmkit.Model]) -> Explorer:
    """The threshold cutting into the n-grams, and size against perplexity. `by_cutoff` are models to set beside it."""
    found = {}
    for threshold in THRESHOLDS:
        pruned = model.prune(threshold)
        scores = pruned.score(dev)
        found[threshold] = pruned.sizes, scores.ppl, caption(scores)
    curve = pd.Series({sum(sizes.values()): ppl for sizes, ppl, _ in found.values()})
    cutoffs = pd.Series({sum(each.sizes.values()): each.score(dev).ppl for each in by_cutoff.values()}).sort_index()
    whole = model.sizes

    def view(threshold: float, show_all: bool) -> Picture:
        sizes, ppl, perplexity = found[threshold]
        picture, (left, right) = panels(2)
        _draw_sizes(left, whole, sizes)
        right.plot(cutoffs, "s--", color=GREEN, markersize=4)
        right.plot(curve, ".-", color=BLUE)[0].set_visible(show_all)
        log_axis(right, "x")
        right.set(xlabel="n-grams in the model", ylabel="perplexity", title="On the dev split")
        right.text(0.97, 0.95, "■ cutoffs", color=GREEN, ha="right", va="top", transform=right.transAxes)
        right.text(0.97, 0.87, "● entropy pruning", color=BLUE, ha="right", va="top", transform=right.transAxes)
        picture.visit(right, sum(sizes.values()), ppl)
        listed = ", ".join(f"{size:,} {n}-grams" for n, size in sizes.items())
        picture.caption = f"{perplexity}\n{listed}: {sum(sizes.values()) / sum(whole.values()):.0%} of the model"
        return picture

    return Explorer(view, threshold=Choice(THRESHOLDS, 1e-8, slide=True), show_all=ShowAll())


def _draw_sizes(axes: Axes, whole: dict[int, int], kept: dict[int, int]) -> None:
    orders, before, after = list(whole), np.array([*whole.values()]) / 1000, np.array([*kept.values()]) / 1000
    draw_bars(axes, orders, 0, before, "#DDDDDD", upright=True)
    draw_bars(axes, orders, 0, after, BLUE, upright=True)
    for n, left, size in zip(orders, after, before, strict=True):
        axes.text(n, left, f"{left / size:.0%} kept", ha="center", va="bottom", fontsize=9)
    axes.set(xlim=(0.4, orders[-1] + 0.6), ylim=(0, 1.1 * before.max()), xticks=orders, xlabel="order")
    axes.set(ylabel="thousands of n-grams", title="What is left of each order")
