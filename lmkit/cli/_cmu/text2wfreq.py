"""`lmkit text2wfreq`."""

from lmkit.cli._cmu import ngrams
from lmkit.cli._cmu.flags import Parser


def parser() -> Parser:
    return Parser("text2wfreq", "< TEXT > WFREQ", ignored="-hash")


def main(arguments: list[str]) -> None:
    flags = parser().parse(arguments)
    ngrams.write_words(*ngrams.from_text(1, flags.encoding))
