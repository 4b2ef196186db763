"""Add-D, or maximum likelihood without backoff, on sentences that have no <s>."""

from dataclasses import replace
from typing import NoReturn

import numpy as np

from lmkit._base.errors import ParameterError
from lmkit._corpus.encoded import EncodedText
from lmkit._explain.explanation import Explanation
from lmkit._io.fields import Phrase, split_phrase
from lmkit._models.model import Model
from lmkit._scoring import sampling
from lmkit._scoring.prediction import Prediction


class UnpaddedModel(Model):
    """A sentence's first words have short contexts, and no <s> to tell them by. A shorter model predicts them."""

    def __init__(self, full: Model, shorter: Model) -> None:
        super().__init__(full.tables, full.notes, full.srilm, full.record)
        self._shorter = shorter

    def predict(self, text: EncodedText) -> Prediction:
        full, short, early = super().predict(text), self._shorter.predict(text), text.position <= self._shorter.order
        return replace(full, p=np.where(early, short.p, full.p), order=np.where(early, short.order, full.order))

    def explain(self, word: str, given: Phrase = "") -> Explanation:
        given = split_phrase(given)
        return self._shorter.explain(word, given) if len(given) < self._shorter.order else super().explain(word, given)

    def _check_context(self, given: list[str]) -> None:
        """It has an answer for every length of context."""

    def _refuse(self, *arguments: object, **options: object) -> NoReturn:
        raise ParameterError("with starts=0 this is no backoff model, and cannot be saved or changed; save the counts")

    write_arpa = write_binary = _changed = _refuse


# A Model samples from its tables alone. This one needs the general way, through `predict`.
sampling.cumulative.register(UnpaddedModel, sampling.cumulative.dispatch(object))
