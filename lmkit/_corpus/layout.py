"""How a text is laid out in its file, and how it is to be split into sentences and words."""

from dataclasses import dataclass

from lmkit._base.errors import ParameterError, check_range


@dataclass(frozen=True)
class Layout:
    """The options of `read_text`."""

    lower: bool = False
    characters: bool = False
    prose: bool = False
    punctuation: bool = False
    sos: bool = True
    eos: bool = True
    weighted: bool = False
    column: str | int | None = None
    tagged: bool | str = False
    conll: bool = False
    max_words: int | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        check_range("max_words", self.max_words, 1, whole=True, optional=True)
        if self.conll or not isinstance(self.column, str):
            check_range("a column's number", self.column, 1, whole=True, optional=True)
        if self.weighted and self.rewrites:
            raise ParameterError("weighted text must be split into words already: leave out prose and the like")

    @property
    def rewrites(self) -> bool:
        """Whether the file is anything but a sentence a line."""
        return any((self.characters, self.prose, self.punctuation, self.tagged, self.conll, self.column is not None))
