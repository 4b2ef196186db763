"""Maximum likelihood and additive smoothing."""

import lmkit
from lmkit.workbook._exercise import OWLS, Exercise, by_hand, calls, given

cats = {
    "ML": 1 / 3 * 1 * 1 / 3 * 1,  # cats after <s>, hunt after cats, voles after hunt, </s> after voles
    "add-one": 2 / 9 * 2 / 7 * 2 / 9 * 2 / 7,  # V = 6, and the contexts have the counts 3, 1, 3, 1
}


def unseen_mass(c_a: int, n_a: int, D: float, V: int) -> float:
    # V - n_a words are unseen, and each gets D / (c_a + D V).
    return (V - n_a) * D / (c_a + D * V)


def add_D(following: dict[str, int], words: list[str], D: float) -> dict[str, float]:
    # Every word of the vocabulary gained D, not only those that were seen.
    total = sum(following.values()) + D * len(words)
    return {word: (following.get(word, 0) + D) / total for word in words}


def best_D(counts: lmkit.Counts, heldout: lmkit.Text, candidates: list[float]) -> float:
    return min(candidates, key=lambda D: lmkit.estimate(counts, lmkit.Additive(D)).score(heldout).ppl)


_CANDIDATES = [0.01, 0.1, 1.0, 10.0]

EXERCISES = [
    by_hand(
        __name__,
        "cats",
        "Multiply four probabilities: cats after <s>, hunt after cats, voles after hunt, and </s> after voles.",
        {
            "The end of the sentence is predicted too.": {"add-one": 2 / 9 * 2 / 7 * 2 / 9},
            "V is 6: </s> can be predicted, and <s> cannot.": {"add-one": 2 / 10 * 2 / 8 * 2 / 10 * 2 / 8},
        },
    ),
    Exercise(
        __name__,
        "unseen_mass",
        calls("unseen_mass", [(3, 2, 1, 6), (100, 40, 0.5, 1000), (10, 6, 1, 6)]),
        "Count the unseen words, and multiply by what the equation gives for a count of 0.",
        {
            "That is one unseen word's share. How many are there?": lambda c_a, n_a, D, V: D / (c_a + D * V),
            "The n_a seen words are not among them.": lambda c_a, n_a, D, V: D * V / (c_a + D * V),
        },
    ),
    Exercise(
        __name__,
        "add_D",
        calls("add_D", [({"a": 2}, ["a", "b"], 1), ({"a": 2, "b": 1}, ["a", "b", "c", "d"], 0.5), ({}, ["a"], 2)]),
        "The denominator must be the sum of all the numerators.",
        {
            "Every word gained D, but the total counts only the seen ones.": lambda c, words, D: {
                word: (c.get(word, 0) + D) / (sum(c.values()) + D * len(c)) for word in words
            }
        },
    ),
    Exercise(
        __name__,
        "best_D",
        {
            f"the owls' bigrams, {heldout}, {_CANDIDATES}": given(
                lmkit.count(OWLS, 2), lmkit.Text(heldout), _CANDIDATES
            )
            for heldout in (["cats hunt voles"], ["owls hunt mice", "cats hunt"], ["mice owls cats"])
        },
        "Estimate a model for each candidate, score the held-out text, and return the candidate with the lowest ppl.",
        {
            "A lower perplexity is better.": lambda counts, heldout, candidates: max(
                candidates, key=lambda D: lmkit.estimate(counts, lmkit.Additive(D)).score(heldout).ppl
            )
        },
    ),
]
