"""The settings that every notebook begins with."""

import textwrap
import warnings
from typing import Any

import pandas as pd
import pyarrow
from IPython.core.getipython import get_ipython

from lmkit._base.errors import LmkitWarning
from lmkit._base.html import without_maths
from lmkit.workbook._picture import use_style

_show_other_warning = warnings.showwarning


def setup() -> None:
    """Give figures the workbook's look, round tables to five digits, and print lmkit's warnings plainly."""
    use_style()
    pyarrow.set_memory_pool(pyarrow.system_memory_pool())  # its own pool keeps 80 MB that numpy could reuse
    if formatter := getattr(get_ipython(), "display_formatter", None):  # use_mathjax=False would need pandas 3
        formatter.formatters["text/html"].for_type(pd.DataFrame, _table)
    pd.set_option("display.float_format", lambda x: f"{x:.0f}" if 1e5 <= abs(x) < 1e9 else f"{x:.5g}")
    pd.set_option("display.max_colwidth", 80)
    warnings.simplefilter("always", LmkitWarning)
    warnings.showwarning = _show_warning


def _table(table: pd.DataFrame) -> str | None:
    page = table._repr_html_()
    return page and without_maths(page)


def _show_warning(message: Warning | str, category: type[Warning], *rest: Any, **options: Any) -> None:
    if issubclass(category, LmkitWarning):
        print(textwrap.fill(f"Warning: {message}", 100, subsequent_indent="  ", break_on_hyphens=False))
    else:
        _show_other_warning(message, category, *rest, **options)
