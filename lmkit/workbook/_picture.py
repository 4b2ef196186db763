"""The one look of all figures, and how they become PNG."""

import functools
import io
import warnings
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from lmkit.workbook._fonts import families_for

# Okabe and Ito's palette, which colour-blind readers can tell apart
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
STYLE: Any = {
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 11,
    "axes.titley": 1.0,  # a fixed place saves measuring the axes at each redraw
    "axes.formatter.useoffset": False,
    "grid.color": "#EAEAEA",
    "legend.edgecolor": "#DDDDDD",
    "legend.framealpha": 1,
    "legend.fontsize": 9,
}


class Picture(Figure):
    """A matplotlib figure that a notebook shows without pyplot. Its labels are text, never mathematics.

    `caption` holds, rounded, the numbers that it rests on, and is printed above it.
    """

    caption = ""

    def png(self) -> bytes:
        labels, stream = self.findobj(Text), io.BytesIO()
        families = families_for("".join(label.get_text() for label in labels))
        for label in labels:
            label.set_parse_math(False)
            label.set_fontfamily(families)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # families_for has said so, once
            self.savefig(stream, format="png", pil_kwargs={"compress_level": 1})
        return stream.getvalue()

    def _ipython_display_(self) -> None:
        from IPython.display import display

        if self.caption:
            display({"text/plain": self.caption}, raw=True)
        display({"image/png": self.png(), "text/plain": "<Picture>"}, raw=True)


@functools.cache
def use_style() -> None:
    matplotlib.rcParams.update(STYLE)


def panels(
    n: int = 1, *, width: float | None = None, height: float = 3.4, left: float = 0.85, bottom: float = 0.55
) -> tuple[Picture, list[Axes]]:
    """A picture with `n` axes side by side. Sizes are in inches; `left` is the room for each one's labels.

    The margins are fixed, since automatic layout doubles the time that a slider waits.
    """
    use_style()
    width = width or (6.4 if n == 1 else 9.2)
    picture, each = Picture((width, height), dpi=96), width / n
    boxes = [
        ((i * each + left) / width, bottom / height, (each - left - 0.2) / width, 1 - (bottom + 0.35) / height)
        for i in range(n)
    ]
    return picture, [picture.add_axes(box) for box in boxes]


def log_axis(axes: Axes, which: str) -> None:
    """Make "x", "y" or "xy" logarithmic, with plain numbers. A short axis gets ticks at 2 and 5 too."""
    for name in which:
        getattr(axes, f"set_{name}scale")("log")
        axis = getattr(axes, f"{name}axis")
        axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value)))
        axis.set_major_locator(_Decades())
        axis.set_minor_locator(NullLocator())


class _Decades(LogLocator):
    def tick_values(self, vmin: float, vmax: float) -> Any:
        self.set_params(subs=(1,) if vmax > 300 * vmin else (1, 2, 5) if vmax > 8 * vmin else (1, 1.5, 2, 3, 5, 7))
        return super().tick_values(vmin, vmax)


def _tick(value: float) -> str:
    if value >= 1e6:
        return f"{value / 1e6:,g}M"
    return f"{value:,g}".replace("e-0", "e-")
