"""Chapter 5."""

from typing import Any

import numpy as np

import lmkit
from lmkit.workbook import Explorer, Picture, Slider, panels
from lmkit.workbook._picture import GREY
from lmkit.workbook._plots.basic import MARKERS
from lmkit.workbook._plots.curves import Curve

MOST = 15


def explorer(counts: lmkit.Counts, dev: lmkit.Text) -> Explorer:
    """gtmax: the coefficients, the mass that they free, and the perplexity."""
    slider, methods = Slider(2, MOST, 1, start=7), dict[int, Any]()

    def build(gtmax: int) -> lmkit.Model:
        model = lmkit.estimate(counts, lmkit.Katz(gtmax))
        methods[gtmax] = model.methods
        return model

    curve = Curve(build, dev, {"gtmax": slider})
    r, orders = np.arange(1, MOST + 2), range(2, counts.order + 1)
    mass = {}  # the share of all occurrences that have each count
    for order in orders:
        n = counts.count_of_counts(order)
        mass[order] = r * n.reindex(r, fill_value=0).to_numpy() / (n.index.to_numpy() @ n.to_numpy())

    def view(gtmax: int) -> Picture:
        picture, (left, middle, right) = panels(3, width=10, left=0.7)
        perplexity, freed = curve.draw(picture, right, gtmax, show_all=True), []
        for order, marker in zip(orders, MARKERS, strict=False):
            d = np.append(methods[gtmax][order].discounts, np.ones(len(r)))[: len(r)]
            left.plot(r, d, f"{marker}-", markersize=4, label=f"{order}-grams")
            middle.plot(r, 100 * np.cumsum((1 - d) * mass[order]), f"{marker}-", markersize=4)
            freed.append(f"{order}-grams: d[1] = {d[0]:.3f}, freed {(1 - d) @ mass[order]:.1%}")
        for axes in (left, middle):
            axes.axvline(gtmax + 0.5, color=GREY, linestyle=":")
            axes.set(xlabel="count r", xticks=[1, 5, 10, 15])
        left.set(ylim=(0, 1.05), ylabel="d[r]", title="The share that is kept")
        left.legend(loc="lower right")
        middle.set(ylim=(0, 100 * max(m[0] for m in mass.values()) + 5), ylabel="% of all occurrences")
        middle.set(title="Freed by the counts up to r")
        right.set(title="On the dev split")
        picture.caption = f"{perplexity}\n{'; '.join(freed)}"
        return picture

    return Explorer(view, gtmax=slider)
