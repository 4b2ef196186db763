"""N-gram language model smoothing, equation by equation, with SRILM's numbers.

Public are the names below, `lmkit.smoothing` and `lmkit.workbook`. What starts with an underscore is not.
"""

from typing import TYPE_CHECKING, Any

from lmkit._comparison import compare
from lmkit._count_model import JelinekMercerModel, jelinek_mercer, read_jelinek_mercer
from lmkit._counts import Counts, count, merge_counts, read_counts
from lmkit._errors import EncodingError, InputError, LimitError, LmkitError, LmkitWarning, ParameterError
from lmkit._estimation import estimate
from lmkit._io.parameters import read_fprobs, read_good_turing, write_fprobs, write_good_turing
from lmkit._io.spreadsheet import write_table
from lmkit._language_model import LanguageModel
from lmkit._loading import read_arpa
from lmkit._mixing import Mixture, mix
from lmkit._model import Model
from lmkit._neural import NeuralHeldOut, NeuralKatz
from lmkit._scores import Scores, Totals, perplexity
from lmkit._seen import Seen
from lmkit._sotu import Corpus, sotu
from lmkit._streams import WeightFit, fit_weights
from lmkit._text import Text, read_text
from lmkit._version import __version__
from lmkit._vocabulary import Vocabulary, read_aliases, read_vocabulary, vocabulary
from lmkit.smoothing.absolute import Absolute
from lmkit.smoothing.additive import Additive
from lmkit.smoothing.katz import Katz
from lmkit.smoothing.kneser_ney import KneserNey
from lmkit.smoothing.linear import Linear
from lmkit.smoothing.maximum_likelihood import MaximumLikelihood
from lmkit.smoothing.method import Method
from lmkit.smoothing.modified_kneser_ney import ModifiedKneserNey
from lmkit.smoothing.natural import Natural
from lmkit.smoothing.per_context_katz import PerContextKatz
from lmkit.smoothing.simple_good_turing import SimpleGoodTuring
from lmkit.smoothing.witten_bell import WittenBell

if TYPE_CHECKING:
    from lmkit._check.checker import check_table
    from lmkit._check.report import TableCheck
else:

    def __getattr__(name: str) -> Any:
        """The table checker is loaded when it is first used, so that other commands do not wait for it."""
        if name not in ("TableCheck", "check_table"):
            raise AttributeError(f"module 'lmkit' has no attribute {name!r}")
        from lmkit._check import checker

        return getattr(checker, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Absolute",
    "Additive",
    "Corpus",
    "Counts",
    "EncodingError",
    "InputError",
    "JelinekMercerModel",
    "Katz",
    "KneserNey",
    "LanguageModel",
    "LimitError",
    "Linear",
    "LmkitError",
    "LmkitWarning",
    "MaximumLikelihood",
    "Method",
    "Mixture",
    "Model",
    "ModifiedKneserNey",
    "Natural",
    "NeuralHeldOut",
    "NeuralKatz",
    "ParameterError",
    "PerContextKatz",
    "Scores",
    "Seen",
    "SimpleGoodTuring",
    "TableCheck",
    "Text",
    "Totals",
    "Vocabulary",
    "WeightFit",
    "WittenBell",
    "__version__",
    "check_table",
    "compare",
    "count",
    "estimate",
    "fit_weights",
    "jelinek_mercer",
    "merge_counts",
    "mix",
    "perplexity",
    "read_aliases",
    "read_arpa",
    "read_counts",
    "read_fprobs",
    "read_good_turing",
    "read_jelinek_mercer",
    "read_text",
    "read_vocabulary",
    "sotu",
    "vocabulary",
    "write_fprobs",
    "write_good_turing",
    "write_table",
]
