"""Interpolation."""

from lmkit.workbook._exercise import Exercise, by_hand, calls

two_orders = {
    "p(voles)": 0.5 * 1 / 12 + 0.5 * 1 / 6,
    "p(voles | hunt)": 0.8 * 1 / 3 + 0.2 * 0.125,
    "p(cats | hunt)": 0.2 * 0.125,  # cats has the same unigram probability as voles
}


def em_step(weight: float, first: list[float], second: list[float]) -> float:
    # The first model's share of each word's mixed probability, averaged over the words.
    shares = [weight * a / (weight * a + (1 - weight) * b) for a, b in zip(first, second, strict=True)]
    return sum(shares) / len(shares)


def mixed(first: dict[str, float], second: dict[str, float], weight: float) -> dict[str, float]:
    # Cover the words of both models. Each gives 0 to a word that it lacks.
    return {word: weight * first.get(word, 0) + (1 - weight) * second.get(word, 0) for word in first | second}


# On the training text, the highest order's relative frequencies cannot be beaten: that is maximum likelihood.
on_training_text = {"the trigram weights go": "up", "the test perplexity goes": "up"}

EXERCISES = [
    by_hand(
        __name__,
        "two_orders",
        "Work upwards: first mix the unigram's relative frequency with 1/V, then the bigram's with that.",
        {"The bigram is mixed with the smoothed unigram, not the raw one.": {"p(cats | hunt)": 0.2 / 12}},
    ),
    Exercise(
        __name__,
        "em_step",
        calls("em_step", [(0.5, [0.3, 0.1], [0.1, 0.1]), (0.2, [0.4, 0, 0.1], [0.1, 0.2, 0.1])]),
        "For each word, divide the first model's weighted probability by the mixture's. Then average.",
        {
            "Take the share for each word first, and average afterwards.": lambda w, a, b: em_step(
                w, [sum(a)], [sum(b)]
            ),
            "The shares depend on the present weight.": lambda w, a, b: em_step(0.5, a, b),
        },
    ),
    Exercise(
        __name__,
        "mixed",
        calls("mixed", [({"a": 0.5, "b": 0.5}, {"a": 0.2, "c": 0.8}, 0.5), ({"a": 1.0}, {"b": 1.0}, 0.9)]),
        "Where does the second model's probability go, for a word that the first does not know?",
        {
            "The words that only the second model knows are missing.": lambda first, second, weight: {
                word: mixed(first, second, weight)[word] for word in first
            }
        },
    ),
    by_hand(
        __name__,
        "on_training_text",
        'Answer "up" or "down", then run the next cell.',
        {
            "EM can only improve the text that it is given, and that is not the test text.": {
                "the test perplexity goes": "down"
            }
        },
    ),
]
