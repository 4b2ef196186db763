"""A student's program, with an argument for each slip. It shares no code with the library."""

import functools
import math
from collections import Counter

import lmkit

SPEECHES = lmkit.sotu("new")
TRAIN, TEST = list(SPEECHES.train[:300]), list(SPEECHES.test[:20])


def assignment(keys, train=TRAIN, test=TEST):
    return lmkit.read_assignment(f'train = "train.txt"\ntest = "test.txt"\n{keys}'.encode(), train=train, test=test)


@functools.cache
def probabilities(order=2, *, k=1, lambdas=None, min_count=2, more_V=0, ends=1, unseen=0, map_test=True):
    """For each test sentence, the probability of each token: add-k, or with `lambdas` a mixture of frequencies."""
    frequencies = Counter(word for sentence in TRAIN for word in sentence.split())
    known = {word for word, c in frequencies.items() if c >= min_count}
    V = len(known) + 1 + bool(ends) + more_V

    def ngrams(sentence, mapped=True):
        words = [word if word in known or not mapped else "<unk>" for word in sentence.split()]
        words = ["<s>"] * (order - 1) + words + ["</s>"] * ends
        return [tuple(words[i : i + order]) for i in range(len(words) - order + 1)]

    c = Counter(ngram[i:] for sentence in TRAIN for ngram in ngrams(sentence) for i in range(order))
    context = Counter()
    for ngram, times in c.items():
        context[ngram[:-1]] += times

    def p(ngram):
        if lambdas is None:
            return (c[ngram] + k) / (context[ngram[:-1]] + k * V)
        parts = [ngram[-n:] for n in range(1, order + 1)]
        estimates = [c[part] / context[part[:-1]] if context[part[:-1]] else unseen / V for part in parts]
        return sum(weight * estimate for weight, estimate in zip(lambdas, estimates, strict=True))

    return [[p(ngram) for ngram in ngrams(sentence, map_test)] for sentence in TEST]


def perplexity(probs, more=0, base=math.e):
    return base ** (-sum(map(math.log, probs)) / (len(probs) + more))


def table(sentences, more=0, base=math.e, digits=3):
    return "".join(f"{perplexity(probs, more, base):.{digits}f}\n" for probs in sentences)
