"""`lmkit change-lm-vocab`. It ends in `ngram -renorm`, so it takes that tool's flags too."""

import lmkit
from lmkit._backoff.editing import restricted
from lmkit._backoff.srilm_flags import no_flags
from lmkit._base.errors import MAX_ORDER, ParameterError
from lmkit._corpus.vocabulary import with_words
from lmkit._corpus.word_lists import read_words
from lmkit.cli import _flags
from lmkit.cli._srilm import ngram


def parser() -> _flags.Parser:
    p = ngram.parser("change-lm-vocab", order=MAX_ORDER)
    p.flag("-subset", "only drop words, and add none")
    p.set_defaults(lm="-", write_lm="-", renorm=True)
    p.epilog = "-lm and -write-lm are standard input and output unless they are given."
    return p


def main(arguments: list[str]) -> None:
    flags = parser().parse(arguments)
    if not flags.vocab or flags.count_lm:
        raise ParameterError("give the new vocabulary with -vocab FILE, and a backoff model with -lm FILE")
    ngram.check(flags)
    words = read_words(flags.vocab, flags.tolower, flags.encoding)
    vocab = _flags.vocabulary(flags, words)
    options = _flags.file_options(flags, with_words(vocab, None))
    model = lmkit.read_arpa(flags.lm, flags.order, **options)
    if flags.subset:
        vocab = with_words(vocab, [word for word in vocab if word in model.vocab])
    tables = restricted(model.tables, vocab, keep_unk=vocab.unk_word in words)
    ngram.act(lmkit.Model(tables, model.notes, no_flags("given another vocabulary")), flags, options)
