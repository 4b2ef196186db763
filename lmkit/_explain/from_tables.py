"""The backoff path through a model that has only its listed n-grams, as one from an ARPA file does."""

import math

from lmkit._backoff.tables import BackoffTables
from lmkit._explain.term import Term
from lmkit._explain.working import P_Z, Working


def from_tables(w: Working, model: BackoffTables) -> Term:
    row = model.index.row(w.ids)
    if row >= 0 and model.listed[w.order][row]:
        w.remarks.append(f"The model lists '{w.a_z}'.")
        return w.state(w.p, model.p[w.order][row], _as_in_arpa(model.p[w.order][row]), "Eqn.2", P_Z)
    if w.order == 1:
        w.remarks.append(f"The model does not list '{w.a_z}'.")
        return w.state(w.p, 0, "not listed", symbol=P_Z)
    w.remarks.append(f"The model does not list '{w.a_z}', so it backs off.")
    p_z, context = from_tables(w.below, model), model.index.row(w.ids[:-1])
    weight = model.bow[w.order - 1][context] if context >= 0 else 1
    is_listed = weight != 1 or (context >= 0 and model.listed[w.order - 1][context])
    bow = w.state(
        f"bow({w.a_})", weight, _as_in_arpa(weight) if is_listed else "the context is not listed", symbol="bow"
    )
    return w.derive(w.p, bow * p_z, "backing off", "Eqn.2", P_Z)


def _as_in_arpa(value: float) -> str:
    return f"listed, with the log10 {math.log10(value) if value else -99:.5g}"
