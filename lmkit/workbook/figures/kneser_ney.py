"""Chapter 7."""

from collections.abc import Sequence

from lmkit._counts import Counts
from lmkit._estimation import estimate
from lmkit._text import Text
from lmkit.smoothing.modified_kneser_ney import ModifiedKneserNey
from lmkit.workbook import COLOURS, Explorer, Picture, Slider, caption, log_axis, panels


def continuations(counts: Counts, words: Sequence[str]) -> Picture:
    """Each word's count against the number of different words before it, with some of them named."""
    c, before = counts.ngrams(1).drop("<s>"), counts.kneser_ney().ngrams(1)
    picture, (axes,) = panels(height=4)
    axes.plot(c, before[c.index], ".", markersize=3, alpha=0.3)
    for word in words:
        axes.plot(c[word], before[word], "o", color=COLOURS[1])
        axes.annotate(word, (c[word], before[word]), (6, -3), textcoords="offset points")
    log_axis(axes, "xy")
    axes.set(xlabel="count, c(z)", ylabel="different words before it, n(*z)")
    picture.caption = "c(z) and n(*z): " + ", ".join(f"{word} {c[word]:,} and {before[word]:,}" for word in words)
    return picture


def explorer(counts: Counts, dev: Text) -> Explorer:
    """D1, D2 and D3+ for the highest order. The lower orders keep their estimates."""
    estimated = estimate(counts, ModifiedKneserNey(interpolate=True))
    *below, highest = estimated.methods.values()
    start, base = [vars(highest)[name] for name in ("D1", "D2", "D3")], estimated.score(dev).ppl

    def view(D1: float, D2: float, D3: float) -> Picture:
        scores = estimate(counts, [*below, ModifiedKneserNey(D1, D2, D3, interpolate=True)]).score(dev)
        picture, (left, right) = panels(2)
        left.bar(["D1", "D2", "D3+"], [D1, D2, D3], 0.6, color=COLOURS[1], label="the sliders")
        left.plot(range(3), start, "D", color=COLOURS[6], label="estimated")
        left.set(ylim=(0, 3), ylabel="discount", title=f"For the {counts.order}-grams")
        left.legend(loc="upper left")
        right.axhline(base, color=COLOURS[6], linestyle="--", label="with the estimates")
        right.plot([0], [min(scores.ppl, 1.19 * base)], "o", color=COLOURS[1], markersize=10, label="the sliders")
        right.set(ylim=(0.97 * base, 1.2 * base), xticks=[], ylabel="perplexity", title="On the dev split")
        right.legend(loc="upper right")
        picture.caption = (
            f"D1 = {D1:g}, D2 = {D2:g}, D3+ = {D3:g}: {caption(scores)}\n"
            f"The estimates, {', '.join(f'{D:.3f}' for D in start)}, give {base:,.2f}"
        )
        return picture

    return Explorer(
        view, D1=Slider(0.5, 0.98, 0.02, 0.6), D2=Slider(0.5, 1.95, 0.05, 0.6), D3=Slider(0.5, 2.9, 0.1, 0.6, "D3+")
    )
