"""The picture of smoothing: what is shaved off the words seen after a context, and where it lands."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator

import lmkit
from lmkit._base.notes import plural
from lmkit._corpus.text import TextLike
from lmkit._io.fields import Phrase
from lmkit.workbook._controls import Choice, Slider, Words
from lmkit.workbook._explorer import Explorer
from lmkit.workbook._outputs import recorded_warnings
from lmkit.workbook._picture import BLACK, BLUE, GREEN, ORANGE, Picture, add_panel, blank
from lmkit.workbook._plots.basic import draw_bars, name_rows, short
from lmkit.workbook._plots.context import Context, Contexts
from lmkit.workbook._plots.curves import Build, Curve

WIDTH, HEIGHT, CURVE_WIDTH = 7.2, 4.5, 2.6  # inches
KEY = (("■ kept", BLUE), ("■ shaved off, and given away", "#B87D00"), ("■ gained", GREEN), ("◆ held-out text", BLACK))


def smoothing(
    model: lmkit.LanguageModel, given: Phrase, heldout: TextLike | None = None, *, counts: lmkit.Counts | None = None
) -> Picture:
    """What a model takes from the words seen after a context, and gives to the unseen ones.

    Bars are smoothed counts, p(a_z) x c(a_). Where many words were seen, a bar is the mean of all those with one count.

    heldout  a text whose real counts, scaled to c(a_), are drawn beside the model's
    counts   the training counts, for a model that does not keep them, such as a mixture

    >>> from lmkit import workbook as wb
    >>> model = lmkit.estimate(lmkit.count("a b a b a c", 2), lmkit.Absolute(0.3))
    >>> print(wb.smoothing(model, "a").caption)
    After 'a' (seen 3 times, before 2 different words), the unseen words get 20.0%.
    """
    picture = blank(WIDTH, HEIGHT)
    context = _contexts(model, counts, heldout)[given]
    picture.caption = _draw(picture, context, model.distribution(context.words), 0)
    return picture


def tune_smoothing(
    build: Build,
    heldout: TextLike,
    contexts: Sequence[str],
    *,
    counts: lmkit.Counts | None = None,
    marks: Mapping[str, float] | None = None,
    log: str = "",
    **control: Slider | Choice,
) -> Explorer:
    """`smoothing` and `tune` in one: a control for the one argument of `build`, and a box to type a context in.

    `contexts` are examples for the box. The other arguments are those of `smoothing` and `tune`.

    >>> from lmkit import workbook as wb
    >>> counts = lmkit.count("a b a b a c", 2)
    >>> build = lambda D: lmkit.estimate(counts, lmkit.Absolute(D))
    >>> explorer = wb.tune_smoothing(build, "a b a a", ["a", "b"], D=wb.Slider(0.1, 0.9, 0.1, start=0.3))
    >>> "the unseen words get 40.0%" in explorer.at(D=0.6, context="a").caption
    True
    """
    curve = Curve(build, heldout, control, marks, log)
    values = list(curve.control.values)
    with recorded_warnings():  # the curve reports them
        found = _contexts(build(values[0]), counts, heldout)

    @functools.lru_cache(1)
    def most(context: str) -> float:
        """The largest gift at either end of the control, which keeps the axis still while it moves."""
        here, ends = found[context], values if len(values) <= 3 else (values[0], values[-1])
        return max((model.prob(z, here.words) for model in map(build, ends) for z in here.unseen.index), default=0)

    def view(context: str, show_all: bool, **chosen: Any) -> Picture:
        picture, value = blank(WIDTH + CURVE_WIDTH, HEIGHT), chosen[curve.name]
        with recorded_warnings():
            p, longest = build(value).distribution(found[context].words), most(context)
        shares = _draw(picture, found[context], p, longest)
        axes = add_panel(picture, WIDTH + 0.6, 0.75, CURVE_WIDTH - 0.75, 3.4)
        axes.set_title("The whole held-out text")
        picture.caption = f"{curve.draw(picture, axes, value, show_all)}\n{shares}"
        return picture

    return curve.explorer(view, context=Words(contexts))


def _contexts(model: lmkit.LanguageModel, counts: lmkit.Counts | None, heldout: TextLike | None) -> Contexts:
    counts = getattr(model, "counts", None) if counts is None else counts
    if counts is None:
        raise lmkit.ParameterError("this model does not keep the counts that it was made from: give them as counts=")
    return Contexts(counts, model.order, heldout)


def _draw(picture: Picture, context: Context, p: pd.Series, most: float) -> str:
    """The three panels, for the distribution `p`. Returns the caption."""
    phrase, c_a = " ".join(context.words), context.seen.sum()
    seen, gifts = p.reindex(context.seen.index, fill_value=0), p.reindex(context.unseen.index, fill_value=0)
    unseen = max(0, p.sum() - seen.sum())
    totals = add_panel(picture, 1.45, 3.65, 4.55, 0.5)
    _draw_totals(totals, context, seen.sum(), unseen)
    totals.set_title(f"All the probability after '{short(phrase, 40)}'" if phrase else "All the probability")
    _draw_seen(add_panel(picture, 1.45, 0.75, 2.5, 2.45), context, seen * c_a)
    _draw_unseen(add_panel(picture, 5.5, 0.75, 1.5, 2.45), context, gifts * (c_a or 1), most * (c_a or 1))
    for x, (label, colour) in zip((1.45, 2.2, 4.45, 5.4), KEY, strict=True):
        picture.text(x, 0.06, label, color=colour, fontsize=9, transform=picture.dpi_scale_trans, zorder=-1)
    history = f"seen {plural(c_a, 'time')}, before {plural(len(seen), 'different word')}" if c_a else "never seen"
    text = f"After '{phrase}'" if phrase else "With no context"
    text += f" ({history}), the unseen words get {unseen:.1%}."
    if len(context.heldout):
        tokens = plural(context.heldout.sum(), "token")
        text += f" In the held-out text they are {context.heldout_unseen:.1%} of {tokens}."
    return text


def _draw_totals(axes: Axes, context: Context, seen: float, unseen: float) -> None:
    shares = {"the model": (seen, unseen)}
    if len(context.heldout):
        shares["held-out text"] = 1 - context.heldout_unseen, context.heldout_unseen
    kept, given = np.array(list(shares.values())).T
    draw_bars(axes, range(len(shares)), 0, kept, BLUE, 0.85)
    draw_bars(axes, range(len(shares)), kept, kept + given, ORANGE, 0.85)
    width = max(1, round(seen + unseen, 2))
    for row, share in enumerate(given):
        axes.text(1.02 * width, row, f"{share:.1%} unseen", va="center", fontsize=9)
    name_rows(axes, list(shares), 2)
    axes.xaxis.set_major_locator(NullLocator())
    axes.spines[:].set_visible(False)
    axes.set_xlim(0, width)


def _draw_seen(axes: Axes, context: Context, smoothed: pd.Series) -> None:
    """The axis is made for the small counts. A bar that is far longer runs off it."""
    rows = np.arange(len(context.rows))
    c, after = context.by_row(context.seen), context.by_row(smoothed)
    edge = 1.3 * c[c <= 3 * np.median(c)].max() if len(c) else 1
    draw_bars(axes, rows, 0, np.minimum(c, after), BLUE)
    draw_bars(axes, rows, after, c, [ORANGE if lost else GREEN for lost in after < c])
    for row in rows[c > edge]:
        axes.text(0.98 * edge, row, f"{c[row]:,.0f} → {after[row]:,.1f}", **_ON_BAR)
    if len(context.heldout):
        truth = context.truth
        style: Any = {"color": BLACK, "markersize": 6, "markeredgecolor": "white", "clip_on": False}
        axes.plot(truth[(c <= edge) & (truth <= edge)], rows[(c <= edge) & (truth <= edge)], "D", **style)
        beyond = rows[(c <= edge) & (truth > edge)]
        axes.plot(np.full(len(beyond), edge), beyond, ">", **style)
    if not len(c):
        axes.text(0.5, 0.5, "none: the context\nwas never seen", ha="center", transform=axes.transAxes)
    name_rows(axes, context.labels, len(context.unseen))
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True))
    axes.set(xlim=(0, edge), title="Words seen there", xlabel="count, before and after")


def _draw_unseen(axes: Axes, context: Context, gifts: pd.Series, most: float) -> None:
    draw_bars(axes, range(len(gifts)), 0, gifts, ORANGE)
    labels = [f"{short(word, 11)} ({c:,.0f})" for word, c in context.unseen.items()]
    name_rows(axes, labels, len(context.rows))
    axes.xaxis.set_major_locator(MaxNLocator(3))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(
        xlim=(0, max([1.1 * most, *gifts * 1.02]) or 1), xlabel="count received" if len(context.seen) else "probability"
    )
    where = f"after '{short(' '.join(context.below), 10)}'" if context.below else "in the corpus"
    axes.set_title(f"Unseen (count {where})", x=0.15)


_ON_BAR: Any = {"ha": "right", "va": "center", "fontsize": 8, "bbox": {"color": "white", "pad": 0.6}}
