"""Predictions: a guess first, and the answer after it."""

import copy
import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lmkit._base.errors import ParameterError
from lmkit._base.html import without_maths
from lmkit.workbook._cells import keep_until_rerun
from lmkit.workbook._controls import value_text
from lmkit.workbook._explorer import Explorer
from lmkit.workbook._guess import GuessButtons, offer
from lmkit.workbook._outputs import Bundle, LiveOutput, fold, show_controls, under_controls


@dataclass(frozen=True)
class Folded:
    """A table or a text that stays folded until a guess has been made, or the reader opens it."""

    answer: Any
    guesses: tuple[str, ...]

    def _ipython_display_(self) -> None:
        output = LiveOutput()
        if self.guesses:
            buttons = GuessButtons(self.guesses, lambda: output.show(self._output(buttons.record)))
            keep_until_rerun(self, buttons.rows[0])
            show_controls(buttons.rows[0], offer(self.guesses))
        output.show(self._output([]))

    def _output(self, record: list[str]) -> Bundle:
        table = getattr(self.answer, "_repr_html_", lambda: None)()
        body = without_maths(table or f'<div style="white-space:pre-wrap">{html.escape(str(self.answer))}</div>')
        page = f"<p>{html.escape(record[0])}</p>{body}" if record else fold("The result", body)
        data = {"text/plain": "\n".join([*record, str(self.answer)]), "text/html": page}
        return under_controls(data) if self.guesses else data


def predict(result: Any, guesses: Sequence[Any] = ()) -> Any:
    """Ask for a guess before `result` is seen. The first click is final, and is saved with the notebook.

    result   an Explorer, whose "show all" then waits for the guess; or a table or text, which stays folded till then
    guesses  the answers to choose from. With none, a table or text is just folded.

    >>> from lmkit import workbook as wb
    >>> wb.predict("about 0.4 times", [0.1, 0.4, 1]).guesses
    ('0.1', '0.4', '1')
    """
    if isinstance(guesses, str):
        raise ParameterError('the guesses are a list, as in predict(result, ["higher", "lower"])')
    labels = tuple(map(value_text, guesses))
    if not isinstance(result, Explorer):
        return Folded(result, labels)
    asking = copy.copy(result)
    asking.guesses = labels
    return asking
