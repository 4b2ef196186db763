"""Variant: a model that a table may rest on, and a way to use it."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from lmkit._coursework.assignments.specification import Specification
from lmkit.smoothing.method import Method


@dataclass(frozen=True)
class SrilmSpecification:
    """A model with SRILM's conventions and cutoffs, where a `Specification` has a textbook's."""

    method: Method
    order: int
    gtmin: tuple[int, ...]


Source: TypeAlias = Specification | SrilmSpecification | None  # None is the model that was given


@dataclass(frozen=True)
class Use:
    """Slips that no specification can state. The defaults are none. use.py makes them, and causes.py words them."""

    cut_to: int | None = None  # a lower order
    unknown: Literal["", "skipped", "deleted", "count 0", "tiny", "capitals", "capitals skipped"] = ""  # KenLM's last 3
    lower: bool = False
    no_sos: bool = False
    bow: Literal["", "none", "seen only", "once"] = ""  # the last two say when stupid backoff pays alpha
    short_unseen: bool = False  # an order whose context would begin before the sentence gives 0 in an interpolation
    continuations_over: Literal["", "word types", "tokens"] = ""  # what Kneser-Ney's unigram counts are divided by


@dataclass(frozen=True)
class Variant:
    source: Source = None
    use: Use = field(default_factory=Use)
