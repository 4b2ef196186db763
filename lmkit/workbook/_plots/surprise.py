"""Sentences, coloured by how much each word surprised a model."""

import html
from typing import Any

import lmkit
from lmkit._base.html import without_maths
from lmkit._corpus.text import TextLike
from lmkit.workbook._outputs import RichText

DARKEST = 6  # the surprise, in powers of ten, that gets the full colour


def surprise(model: lmkit.LanguageModel, text: TextLike) -> RichText:
    """Each word, darker the more it surprised the model, with its -log10 p and the order that matched.

    >>> from lmkit import workbook as wb
    >>> wb.surprise(lmkit.estimate(lmkit.count("a b a c", 2), lmkit.MaximumLikelihood()), "a b b")
    a[0.0, 2g] b[0.3, 2g] b[p = 0] </s>[p = 0]
    """
    lines, blocks = [], []
    for _, words in model.score(text).words.groupby("sentence"):
        labels = [_label(word) for word in words.itertuples()]
        lines.append(" ".join(f"{word}[{label}]" for word, label in zip(words.word, labels, strict=True)))
        blocks.append(f"<p>{''.join(map(_box, words.word, words.logprob, labels))}</p>")
    key = (
        "Under each word: its surprise, -log10 p, and the order of the n-gram that matched. Darker is more surprising."
    )
    page = without_maths(f"{''.join(blocks)}<small>{key}</small>")
    return RichText("\n".join(lines), "text/html", page)


def _label(word: Any) -> str:
    return f"{abs(word.logprob):.1f}, {word.order}g" if word.p else "OOV" if word.oov else "p = 0"


def _box(word: str, logprob: float, label: str) -> str:
    share = min(-logprob / DARKEST, 1)
    colour = "#DDDDDD" if logprob == float("-inf") else f"rgb(255,{255 - 135 * share:.0f},{255 - 215 * share:.0f})"
    style = f"display:inline-block;text-align:center;margin:1px;padding:2px 6px;color:black;background-color:{colour}"
    return f'<span style="{style}">{html.escape(word)}<br><small>{label}</small></span>'
