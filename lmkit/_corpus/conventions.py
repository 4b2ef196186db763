"""The rules for <s>, </s> and <unk> in which textbooks differ from SRILM and from each other."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any

from lmkit._base.errors import MAX_ORDER, ParameterError, check_flag, check_range
from lmkit._corpus.markers import EOS, SOS, UNK


@dataclass(frozen=True)
class Conventions:
    """The defaults are SRILM's, and `count` says what each means. A vocabulary carries them to counts and models."""

    starts: int | None = None
    ends: int | None = None
    count_starts: bool = False
    in_V: tuple[str, ...] | int | None = None
    unk_context: bool = False

    def __post_init__(self) -> None:
        check_range("starts", self.starts, 0, MAX_ORDER - 1, whole=True, optional=True)
        check_range("ends", self.ends, 0, MAX_ORDER - 1, whole=True, optional=True)
        check_flag("count_starts", self.count_starts)
        check_flag("unk_context", self.unk_context)

    @property
    def n_starts(self) -> int:
        """`starts` of None leaves a text's markers as they are, which is usually one <s>."""
        return 1 if self.starts is None else self.starts

    @property
    def padding(self) -> tuple[int, int]:
        """How many <s> and </s> a sentence of an ordinary text has."""
        return self.n_starts, 1 if self.ends is None else self.ends

    def context_only(self) -> list[str]:
        """The sentence markers that are never predicted."""
        markers = [] if self.count_starts else [SOS]
        return [*markers, EOS] if self.ends == 0 else markers

    def changes(self) -> dict[str, Any]:
        """The conventions that differ from SRILM's, as keyword arguments."""
        return {f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name) != f.default}

    def __str__(self) -> str:
        return ", ".join(f"{name}={value!r}" for name, value in self.changes().items())


def chosen_markers(name: str, chosen: Iterable[str], allowed: Sequence[str]) -> tuple[str, ...]:
    """An argument that lists some of the special words, checked and in a fixed order."""
    if isinstance(chosen, str):
        chosen = chosen.split()
    given = list(chosen) if isinstance(chosen, Iterable) else [chosen]
    if not all(marker in allowed for marker in given):
        raise ParameterError(f"{name} must be a list of some of {', '.join(allowed)}, not {chosen!r}")
    return tuple(marker for marker in allowed if marker in given)


def checked_in_V(in_V: Any) -> tuple[str, ...] | int | None:
    """The argument is V itself, or the markers that count in it."""
    if isinstance(in_V, Integral):
        check_range("in_V", in_V, 1, whole=True)
        return int(in_V)
    return None if in_V is None else chosen_markers("in_V", in_V, (SOS, EOS, UNK))


def check_same_padding(conventions: Iterable[Conventions], action: str) -> None:
    if len(paddings := sorted({each.padding for each in conventions})) > 1:
        found = " and ".join(f"starts={starts}, ends={ends}" for starts, ends in paddings)
        raise ParameterError(f"{action}: their sentences are padded differently, with {found}")
