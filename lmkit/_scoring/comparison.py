"""Several models on one text."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from lmkit._base.errors import ParameterError, check_list, warn
from lmkit._base.frames import frame
from lmkit._corpus.text import TextLike, as_text
from lmkit._scoring.language_model import LanguageModel

if TYPE_CHECKING:
    import pandas as pd

SHARE_VOCABULARY = "To share a vocabulary, count each text with the same vocab=, or use model.with_vocab"


def compare(models: Mapping[str, LanguageModel] | Sequence[LanguageModel], text: TextLike) -> "pd.DataFrame":
    """A row for each model: ppl, ppl1, oovs, zeroprobs. It warns if they did not all score the same words.

    models  a list, or a dict by name
    text    what each of them scores

    >>> counts = lmkit.count(["owls hunt mice"], 1)
    >>> lmkit.compare({"add-one": lmkit.estimate(counts, lmkit.Additive(1))}, ["mice hunt"]).ppl.round(2).to_dict()
    {'add-one': 4.0}
    """
    if isinstance(models, LanguageModel):
        models = [models]
    check_list("models", models, "models, or a dict of them by name")
    named = dict(models) if isinstance(models, Mapping) else {f"model {i}": m for i, m in enumerate(models, 1)}
    if not named or not all(isinstance(model, LanguageModel) for model in named.values()):
        raise ParameterError("compare needs a list of models, or a dict of them by name")
    text = as_text(text)
    scores = {name: model.score(text) for name, model in named.items()}
    (a, first), *others = scores.items()
    for b, other in others:
        if len(first.probs) != len(other.probs):
            cause = f"they predict {len(first.probs):,} tokens against {len(other.probs):,}"
        elif first.oovs != other.oovs:
            cause = f"{first.oovs:,} OOVs against {other.oovs:,}. {SHARE_VOCABULARY}"
        elif not np.array_equal(first.scored.unknown, other.scored.unknown):
            cause = f"they know different words of the text. {SHARE_VOCABULARY}"
        elif not np.array_equal(first.probs > 0, other.probs > 0):
            cause = f"they leave out different words, with {first.zeroprobs:,} zeroprobs against {other.zeroprobs:,}"
        else:
            continue
        warn(f"the perplexities of '{a}' and '{b}' cannot be compared: {cause}")
    columns = {name: [getattr(s, name) for s in scores.values()] for name in ("ppl", "ppl1", "oovs", "zeroprobs")}
    if any(each.caveat for each in scores.values()):
        columns["caveat"] = [each.caveat for each in scores.values()]
    return frame(columns, list(scores), "model")
