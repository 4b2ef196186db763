"""The path from counts to one probability."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lmkit._backoff.record import EstimationRecord, backs_off
from lmkit._backoff.tables import BackoffTables
from lmkit._base.notes import plural
from lmkit._base.types import Numbers
from lmkit._corpus.markers import SOS
from lmkit._explain import good_turing
from lmkit._explain.context import Context
from lmkit._explain.term import Term
from lmkit._explain.tracing import traced, write_parameter
from lmkit._explain.working import P_Z, Working, write_V
from lmkit.smoothing import additive, backoff, maximum_likelihood
from lmkit.smoothing._methods import entry_of


@np.errstate(divide="ignore", invalid="ignore")  # as in estimation, which has seen to undefined formulas
def from_counts(w: Working, model: BackoffTables, estimation: EstimationRecord) -> Term:
    """Write the steps for p(a_z), after those for the orders below that it needs."""
    if remark := short_context_remark(estimation, w.words[:-1]):
        w.remarks.append(remark)
        return _uniform(w, estimation, w.p, "no shorter context is used")
    context = Context(w, estimation.orders[w.order])
    if (p := _without_backoff(context, estimation)) is not None:
        return p
    w.remarks.append(f"'{w.a_z}' was {_treatment(context)}.")
    if w.order == 1:
        return _unigram(context, model, estimation)
    if context.listed:
        p_z = from_counts(w.below, model, estimation) if context.interpolates else None
        return _own_estimate(context, p_z, w.p)
    p_z = from_counts(w.below, model, estimation)
    context.write_count()
    return w.derive(w.p, _backoff_weight(context, model) * p_z, "backing off", "Eqn.2", P_Z)


def short_context_remark(estimation: EstimationRecord, given: Sequence[str]) -> str:
    """What a model that does not back off makes of too short a context, or "" if the context will do."""
    record, starts = estimation.orders.get(len(given) + 1), estimation.counts.vocab.conventions.n_starts
    starts_sentence = starts > 0 and list(given[:starts]) == [SOS] * starts
    if record is None or not record.uniform or starts_sentence:
        return ""
    order = min(n for n, each in estimation.orders.items() if not each.uniform)
    name, answer = type(estimation.orders[order].asked).__name__, "1/V" if estimation.p_uniform else "0"
    return f"{name} of order {order} uses no context shorter than {plural(order - 1, 'word')}, and answers {answer}."


def _uniform(w: Working, estimation: EstimationRecord, name: str, note: str) -> Term:
    if not estimation.p_uniform:
        return w.state(name, 0, f"{note}, and unseen_context is 'zero'", symbol=P_Z)
    return w.derive(name, 1 / write_V(w, estimation.counts.vocab), note, symbol=P_Z)


def _without_backoff(context: Context, estimation: EstimationRecord) -> Term | None:
    """A textbook's add-D and maximum likelihood are stored as backing off, but their own equation is plainer."""
    w, record, method = context.w, context.record, context.record.method
    has_fractions = record.oov_fraction is not None or record.zeroton_fraction is not None
    if backs_off(method) or has_fractions or not record.listed[context.members].all():
        return None
    if type(method).g not in (additive.Additive.g, maximum_likelihood.MaximumLikelihood.g):
        return None
    w.remarks.append(f"'{w.a_z}' was {context.how_often}.")
    c_az, c_a = context.write_count(), context.write_total()
    if isinstance(method, additive.Additive):
        D: Numbers = write_parameter(context, "D")
        V: Numbers = write_V(w, context.index.vocab)
        return w.derive(w.p, additive.p(c_az, c_a, D, V), "additive smoothing", symbol=P_Z)
    if not c_a:
        return _uniform(w, estimation, w.p, "the context was never seen")
    return w.derive(w.p, maximum_likelihood.p(c_az, c_a), "maximum likelihood", "Eqn.1", P_Z)


def _treatment(context: Context) -> str:
    """How often the n-gram was seen, and what estimation did with it."""
    record, n = context.record, context.w.order
    if context.listed:
        interpolated = ", and is interpolated with the order below" if context.interpolates and n > 1 else ""
        return f"{context.how_often}{interpolated}"
    if context.at is None:
        cause = ""
    elif context.c_az < record.gtmin:
        cause = f" and dropped by the cutoff gt{n}min {record.gtmin:g}"
    elif context.g[context.at] > 0:
        cause = ", but a model without an unknown word holds no n-gram with one"
    else:
        cause = ", and discounting took all of its count"
    return f"{context.how_often}{cause}, so {'the model backs off' if n > 1 else 'it gets left-over mass'}"


def _own_estimate(context: Context, p_z: Term | None, name: str) -> Term:
    """f of a listed n-gram. `p_z` is given if it is interpolated."""
    w, scale = context.w, context.record.scaled.get(context.row)
    unscaled = name if scale is None else f"f({w.a_z})"
    if p_z is None:
        f = _discounted(context, unscaled, "Eqn.2" if unscaled == w.p else "")
    else:
        g = replace(_discounted(context, f"g({w.a_z})", ""), name="g")
        f = w.derive(unscaled, backoff.interpolated(g, _interpolation_weight(context), p_z), "interpolation", "Eqn.4")
    if scale is None:
        return replace(f, name=P_Z)
    cause = "no word is left to back off to" if scale > 1 else "the estimates here add up to more than 1"
    scaled = replace(f, name="f") * Term(scale, "scale")
    return w.derive(name, scaled, f"repair: {cause}, so they are scaled to sum to 1", symbol=P_Z)


def _discounted(context: Context, name: str, equation: str) -> Term:
    """The step for the method's g."""
    w, method, entry = context.w, context.record.method, entry_of(context.record.method)
    c_az, c_a, g = context.write_count(), context.write_total(), float(context.g[context.at])
    term = good_turing.formula(context, c_az, c_a, g)
    if term is None:
        term = traced(context, "g", g)
    note = entry.title if entry and type(method).g is entry.kind.g else f"from {type(method).__name__}.g"
    if type(method) is not type(context.record.asked):
        note = context.record.notes.fallback or note
    if term is None:
        return w.state(name, g, note, equation)
    is_eqn_1 = term.shape() == maximum_likelihood.p(c_az, c_a).shape()
    return w.derive(name, term, note, "Eqn.1" if is_eqn_1 else equation)


def _interpolation_weight(context: Context) -> Term:
    """Eqn.5, in the method's own short form if it has one."""
    w, method, weight = context.w, context.record.method, context.interpolation_weight
    name, note = f"bow({w.a_})", "the mass that discounting took"
    context.write_total()
    if (term := traced(context, "bow", weight, None)) is not None:
        return w.derive(name, term, note, "Eqn.5", "bow")
    if not math.isclose(weight, 1 - context.g.sum(), abs_tol=1e-12):
        return w.state(name, weight, f"from {type(method).__name__}.bow", symbol="bow")
    over = f"over the {plural(len(context.members), 'different word')} seen here"
    sum_g = w.state(f"Sum g({w.a_star})", context.g.sum(), over, symbol="Sum g(a_z)")
    return w.derive(name, backoff.interpolation_bow(sum_g), note, "Eqn.5", "bow")


def _backoff_weight(context: Context, model: BackoffTables) -> Term:
    """bow(a_) above unigrams: by Eqn.5 where that gives the stored weight, and otherwise by Eqn.3."""
    w, name, n = context.w, f"bow({context.w.a_})", context.w.order
    words = context.words[context.record.listed[context.members]]
    if not len(words):
        cause = "no n-gram of this context is in the model" if len(context.members) else "the context was never seen"
        return w.state(name, 1, cause, symbol="bow")
    bow, rows = float(model.bow[n - 1][context.row]), model.index[n].find(np.full(len(words), context.row), words)
    if context.interpolates and math.isclose(bow, 1 - context.g.sum()):
        weight = _interpolation_weight(context)
        if math.isclose(bow, weight.value):
            return weight
    if context.extra is not None:
        context.write_total()
    f, p_z = model.p[n][rows], model.p[n - 1][model.index[n].suffix[rows]]
    likeliest = model.index.phrases(1, words[np.argsort(-f.round(12), kind="stable")[:5]])
    over = f"over the {plural(len(rows), 'word')} with an estimate here: {', '.join(likeliest)}"
    if len(rows) > len(likeliest):
        over += ", ..."
    sum_f = w.state(f"Sum f({w.a_star})", f.sum(), over, symbol="Sum f(a_z)")
    below = f"p(* | {w.below.a_})" if n > 2 else "p(*)"
    sum_p_z = w.state(f"Sum {below}", p_z.sum(), "the same words, one order down", symbol="Sum p(_z)")
    if not math.isclose(bow, (term := backoff.bow(sum_f, sum_p_z)).value, rel_tol=1e-9):
        return w.state(name, bow, "repair: the numerator or the denominator of Eqn.3 is 0 or less", symbol="bow")
    return w.derive(name, term, "the mass left here, over that left below", "Eqn.3", "bow")


def _unigram(context: Context, model: BackoffTables, estimation: EstimationRecord) -> Term:
    """Unigrams have no order to back off to, so what they leave over is shared out."""
    w, word, shares = context.w, context.w.ids[0], context.record.shared
    assert shares is not None
    shared, f = float(shares[word]), Term(0.0, "f")
    note = "below unigrams, all words are equal"
    if context.listed:
        p_z = _uniform(w, estimation, "p()", note) if context.interpolates else None
        f = _own_estimate(context, p_z, f"f({w.a_z})")
    else:
        context.write_count()
    if context.listed and math.isclose(f.value, shared, rel_tol=1e-12):
        w.steps[-1] = replace(w.steps[-1], name=w.p)
    elif context.record.repairs == "textbook" and context.interpolates and context.record.listed.all():
        p_z = _uniform(w, estimation, "p()", note)
        w.derive(w.p, _interpolation_weight(context) * p_z, "interpolation", "Eqn.4")
    else:
        takers = "all words" if context.listed else "the words that have no estimate"
        share = w.state("share", shared - f.value, f"repair: what the unigrams leave of 1 is shared among {takers}")
        w.derive(w.p, replace(f, name="f") + share)
    if not math.isclose(shared, model.p[1][word], rel_tol=1e-12):
        w.state(w.p, model.p[1][word], "after the OOV and zeroton fractions")
    return Term(w.steps[-1].value, P_Z)
