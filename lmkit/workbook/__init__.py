"""What the notebooks use: pictures, sliders and exercise checks. `from lmkit import workbook as wb`.

The pictures of each chapter are in `lmkit.workbook.figures`.
"""

from lmkit.workbook._display import setup, source, surprise
from lmkit.workbook._explorer import Choice, Explorer, Slider
from lmkit.workbook._marking import check, solution
from lmkit.workbook._picture import COLOURS, Picture, log_axis, panels
from lmkit.workbook._playground import Playground
from lmkit.workbook._plots import caption, count_of_counts, lines, next_words, sweep, tune
from lmkit.workbook._table_form import TableForm, plot_check

__all__ = [
    "COLOURS",
    "Choice",
    "Explorer",
    "Picture",
    "Playground",
    "Slider",
    "TableForm",
    "caption",
    "check",
    "count_of_counts",
    "lines",
    "log_axis",
    "next_words",
    "panels",
    "plot_check",
    "setup",
    "solution",
    "source",
    "surprise",
    "sweep",
    "tune",
]
