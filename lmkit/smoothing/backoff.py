"""The manpage's equations 2 to 6: how any method's discounted estimates become a distribution.

For the n-gram a_z = "owls hunt mice", the word z is "mice", its context a_ is "owls hunt", and its suffix _z is
"hunt mice". Z1 is the set of words that were seen after a_.

    p_z   p(_z): the probability of z one order down, p(mice | hunt)
    g     g(a_z): the discounted estimate, from the n-gram's own count
    f     f(a_z): the probability of a seen n-gram. It is g, unless the method interpolates.
    bow   bow(a_): the context's backoff weight
"""

import numpy as np

from lmkit._base.types import Numbers


def p(seen: Numbers, f: Numbers, bow: Numbers, p_z: Numbers) -> Numbers:
    """Eqn.2: a seen n-gram has its own estimate, and any other backs off to the order below."""
    return np.where(seen, f, bow * p_z)[()]  # [()] gives a number for numbers, and an array for arrays


def bow(sum_f: Numbers, sum_p_z: Numbers) -> Numbers:
    """Eqn.3: the mass that the seen words leave, over the mass that they leave in the order below."""
    return (1 - sum_f) / (1 - sum_p_z)


def interpolated(g: Numbers, bow: Numbers, p_z: Numbers) -> Numbers:
    """Eqn.4, and f(a_z) of Eqn.6: the order below has a say even where the n-gram was seen."""
    return g + bow * p_z


def interpolation_bow(sum_g: Numbers) -> Numbers:
    """Eqn.5: all that discounting took goes to the order below."""
    return 1 - sum_g
