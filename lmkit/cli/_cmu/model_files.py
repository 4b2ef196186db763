"""Reading the two kinds of model file."""

import lmkit
from lmkit._base.errors import InputError
from lmkit._counting.binary import is_binary
from lmkit._io.source import opened
from lmkit._models.cmu import TOOLKIT_UNK


def read_binary(file: str) -> lmkit.Model:
    with opened(file) as source:
        if not is_binary(source):
            cause = "this is not a model from lmkit idngram2lm -binary. Of the toolkit's own files, lmkit reads ARPA"
            raise InputError(f"{cause}, with evallm -arpa", source.name)
        data = source.whole()
    try:
        return lmkit.read_arpa(data)
    except InputError as error:
        raise InputError(error.cause, source.name) from None


def read_arpa(file: str, encoding: str | None) -> lmkit.Model:
    return lmkit.read_arpa(file, vocab=lmkit.Vocabulary(unk_word=TOOLKIT_UNK), encoding=encoding)
