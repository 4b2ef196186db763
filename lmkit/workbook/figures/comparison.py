"""Chapter 10."""

import pandas as pd

from lmkit.workbook import COLOURS, Choice, Explorer, Picture, panels


def explorer(results: pd.DataFrame) -> Explorer:
    """The methods ranked, from a table with the columns words, order, method, ppl, oovs and zeroprobs."""
    methods = list(dict.fromkeys(results.method))
    behind = 100 * (results.ppl / results.groupby(["words", "order"]).ppl.transform("min") - 1)

    def view(words: int, order: int) -> Picture:
        rows = results.assign(behind=behind)[(results.words == words) & (results.order == order)]
        rows = rows.set_index("method").loc[methods]
        picture, (axes,) = panels(left=1.8)
        axes.bar_label(axes.barh(methods, rows.behind, color=COLOURS[0]), [f"{x:.1f}" for x in rows.ppl], padding=4)
        axes.set(xlim=(0, 1.15 * behind.max()), xlabel="% above the best", title="Perplexity on test")
        axes.invert_yaxis()
        axes.grid(False, axis="y")
        best = rows.ppl.idxmin()
        picture.caption = (
            f"{order}-grams of {words:,} words: {best} is best, with perplexity {rows.ppl[best]:.2f}"
            f" ({rows.oovs[best]:,} OOVs, {rows.zeroprobs[best]:,} zeroprobs)"
        )
        return picture

    sizes, orders = (sorted(set(results[name].tolist())) for name in ("words", "order"))
    return Explorer(view, words=Choice(sizes, sizes[-1], slide=True), order=Choice(orders, orders[-1], slide=True))


def dating(speeches: pd.DataFrame) -> Picture:
    """Each speech's perplexity under each model (the columns), over its lowest, against its year (the index)."""
    picture, (axes,) = panels(width=8)
    ratios = speeches.div(speeches.min(axis=1), axis=0)
    for (name, column), marker in zip(ratios.items(), "os^Dv", strict=False):
        axes.plot(column, marker, label=f"the {name} model", markersize=5)
    axes.set(xlabel="year of the speech", ylabel="perplexity, over the best model's")
    axes.legend(loc="upper center", ncols=3)
    axes.set_ylim(top=1.15 * ratios.max(axis=None))
    return picture
