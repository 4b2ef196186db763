"""Katz backoff."""

from lmkit.workbook._exercise import Exercise, by_hand, calls, given

coefficients = {
    "A": 4 * 5 / 100,
    "d[1]": (2 * 30 / 100 - 0.2) / (1 - 0.2),
    "d[2]": (3 * 12 / 30 / 2 - 0.2) / (1 - 0.2),
    "d[4]": 1.0,  # above gtmax
}


def backed_off(f: dict[str, float], below: dict[str, float]) -> dict[str, float]:
    # Eqn.3: only the unseen words' part of the order below is there to be scaled.
    bow = (1 - sum(f.values())) / (1 - sum(below[word] for word in f))
    return {word: f[word] if word in f else bow * below[word] for word in below}


def logprob(ngram: str, arpa: dict[str, tuple[float, float]]) -> float:
    if ngram in arpa:
        return arpa[ngram][0]
    words = ngram.split()
    context, suffix = " ".join(words[:-1]), " ".join(words[1:])
    log_bow = arpa[context][1] if context in arpa else 0
    return log_bow + logprob(suffix, arpa)


# The correction A keeps the freed mass at n1 / N, so discounting more counts takes less from each.
as_gtmax_rises = {"the freed mass": "same", "d[1]": "up"}

_BELOW = {"a": 0.5, "b": 0.3, "c": 0.2}
_ARPA = {"a": (-0.5, -0.25), "b": (-1.0, -0.5), "a b": (-0.25, -0.125), "a b a": (-0.125, 0.0)}

EXERCISES = [
    by_hand(
        __name__,
        "coefficients",
        "A = (gtmax + 1) n[gtmax+1] / n1, and d[r] = (r'/r - A) / (1 - A).",
        {
            "That is r'/r, before the correction A.": {"d[1]": 0.6, "d[2]": 0.6},
            "Divide r' by r first.": {"d[2]": 1.25},
        },
    ),
    Exercise(
        __name__,
        "backed_off",
        calls("backed_off", [({"a": 0.6}, _BELOW), ({"b": 0.2, "c": 0.2}, _BELOW), ({}, _BELOW)]),
        "Only the unseen words back off, and together they must get exactly 1 - sum(f).",
        {
            "The seen words' part of the order below is lost. Divide by the denominator of Eqn.3.": lambda f, below: {
                word: f.get(word, (1 - sum(f.values())) * below[word]) for word in below
            }
        },
    ),
    Exercise(
        __name__,
        "logprob",
        {f"logprob({ngram!r}, arpa)": given(ngram, _ARPA) for ngram in ("a b a", "b a", "a b b", "b b a")},
        "If the n-gram is missing, add its context's log bow (0 if that is missing too) and drop the first word.",
        {
            "Each step down adds the backoff weight of the context that it leaves.": lambda ngram, arpa: next(
                arpa[suffix][0] for i in range(3) if (suffix := " ".join(ngram.split()[i:])) in arpa
            )
        },
    ),
    by_hand(
        __name__,
        "as_gtmax_rises",
        'Answer "up", "down" or "same", and watch the second line of the slider\'s caption.',
        {"More counts are discounted, but A changes too. What total was it chosen to keep?": {"the freed mass": "up"}},
    ),
]
