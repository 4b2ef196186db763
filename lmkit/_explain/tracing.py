"""The steps of a method's own `g` and `bow`, found by calling them with terms. It serves a user's method too."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from lmkit._explain import notation
from lmkit._explain.context import Context
from lmkit._explain.term import Term, as_term
from lmkit._explain.working import write_V
from lmkit.smoothing._count_of_counts import CountOfCounts
from lmkit.smoothing._methods import entry_of


@dataclass(frozen=True)
class SymbolicN:
    """A count-of-counts whose entries are symbols."""

    look_up: Callable[[], CountOfCounts]  # only if it is used: fractional counts have none

    def __getitem__(self, r: Any) -> Term:
        r = as_term(r)
        return Term(float(self.look_up()[int(r.value)]), f"n[{notation.plain(r)}]")


def traced(context: Context, name: str, expected: float, *arguments: Any) -> Term | None:
    """The formula of the method's function `name`, after the steps for its inputs. None if it has no one formula."""
    method, seen = copy.copy(context.record.method), context.record.seen
    parameters = {key: Term(float(value), key) for key, value in vars(method).items() if _is_number(value)}
    vars(method).update(parameters)
    counts = {"c_az": context.c_az, "c_a": context.counts.sum() + (context.extra or 0), "n_a": len(context.members)}
    symbols = {key: Term(float(value), context.symbols[key]) for key, value in counts.items()}
    stand_in = SimpleNamespace(**symbols, V=Term(float(seen.V), "V"), n=SymbolicN(lambda: seen.n), order=seen.order)
    try:
        term = getattr(method, name)(stand_in, *arguments)
    except Exception:  # it needs whole columns
        return None
    if not (isinstance(term, Term) and math.isclose(term.value, expected, rel_tol=1e-9, abs_tol=1e-15)):
        return None
    for symbol in term.symbols():
        if symbol.name in parameters:
            write_parameter(context, symbol.name)
        elif symbol.name == context.symbols["n_a"]:
            context.write_followers()
        elif symbol.name == "V":
            write_V(context.w, context.index.vocab)
    return term


def write_parameter(context: Context, name: str) -> Term:
    """A parameter that was given, fallen back on, or estimated."""
    w, record, entry = context.w, context.record, entry_of(context.record.method)
    value = getattr(record.method, name)
    if _is_number(asked := getattr(record.asked, name, None)) and asked == value:
        return w.state(name, value, "as given")
    if record.notes.fallback:
        return w.state(name, value, record.notes.fallback)
    formulas = {}
    if entry is not None and entry.formulas is not None and type(record.asked).fit is entry.kind.fit:
        c_az = SimpleNamespace(sum=lambda: Term(float(record.seen.c_az.sum()), "C"))
        stand_in: Any = SimpleNamespace(n=SymbolicN(lambda: record.seen.n), c_az=c_az)
        formulas = entry.formulas(stand_in)
    if name not in formulas:
        return w.state(name, value, f"from {type(record.asked).__name__}.fit")
    term, note = formulas[name], context.n_r_note
    if any(symbol.name == "C" for symbol in term.symbols()):
        note += ", and C the sum of all their counts"
    for helper in sorted(formulas.keys() - vars(record.method).keys()):  # such as Y
        w.derive(helper, formulas[helper], note)
        term, note = term.naming(formulas[helper], helper), "the discount that goes with this count"
    return w.derive(name, term, note)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
