"""One plot style: a journal's column width, and legible without colour."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._extras import require
from .experiments import Curve

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

plt = require("matplotlib.pyplot", "plot")

# Okabe and Ito's palette for colour-blind readers. Each colour has its own marker as well.
BLUE, RED, GREEN, PURPLE, ORANGE, SKY = (
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9",
)  # fmt: skip
GREY = "#666666"
MARKS: list[dict[str, Any]] = [
    {"color": BLUE, "marker": "o"},
    {"color": RED, "marker": "s", "markerfacecolor": "white"},
    {"color": GREEN, "marker": "^"},
    {"color": PURPLE, "marker": "D", "markerfacecolor": "white"},
    {"color": ORANGE, "marker": "v"},
    {"color": SKY, "marker": "x"},
    {"color": "black", "marker": "*"},
]
_LINES: dict[str, dict[str, Any]] = {
    "sum": {"color": GREY, "linewidth": 1.4},
    "est": {"color": "black", "linestyle": "--"},
}
_STYLE = {
    "figure.dpi": 150,
    "figure.constrained_layout.use": True,
    "font.family": "STIXGeneral",
    "font.size": 9,
    "mathtext.fontset": "stix",
    "axes.titlesize": 9,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.92",
    "grid.linewidth": 0.5,
    "lines.linewidth": 0.8,
    "lines.markersize": 2.6,
    "lines.markeredgewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.columnspacing": 1.2,
    "pdf.fonttype": 42,
}


def panels(columns: int = 1, width: float = 3.5, height: float = 2.9) -> tuple["Figure", Any]:
    """A figure in the house style, with `columns` axes each `width` inches wide."""
    plt.style.use(["default", _STYLE])
    return plt.subplots(1, columns, figsize=(columns * width, height))


def plot_errors(ax: "Axes", curves: dict[str, Curve], title: str = "") -> None:
    """Plot error against evaluations on a log axis.

    An error of exactly zero has no place on that axis. Such points go on a row of their own,
    labelled 0 and shaded, and no line leads to them.
    """
    errors = np.concatenate([curve.error for curve in curves.values()])
    shown = np.log10(errors[np.isfinite(errors) & (errors > 0)])
    low, high = (np.floor(shown.min()), np.ceil(shown.max())) if shown.size else (-17, 0)
    span = max(high - low, 1)
    zero_row = low - span / 16

    marks = iter(MARKS)
    for name, (x, error) in curves.items():
        style = _LINES.get(name) or next(marks)
        sparse = {"markevery": 3} if len(x) > 40 else {}
        ax.plot(x, np.log10(np.where(error > 0, error, np.nan)), label=name, **style | sparse)
        zeros = {"marker": "."} | style | {"linestyle": "none"}
        ax.plot(x[error == 0], np.full((error == 0).sum(), zero_row), **zeros)

    step = next(s for s in (1, 2, 4, 5, 10, 20, 50, 100, 200, 10**9) if span / s <= 7)
    ticks = {float(t): f"$10^{{{t}}}$" for t in range(int(low), int(high) + 1) if t % step == 0}
    bottom = low
    if (errors == 0).any():
        ticks[zero_row], bottom = "0", zero_row - span / 36
        ax.axhspan(bottom, zero_row + span / 36, color="0.9", linewidth=0, zorder=0)
    ax.set_yticks(list(ticks), list(ticks.values()))
    ax.set(ylim=(bottom, high), xlabel="function evaluations", ylabel="absolute error", title=title)
    ax.set_xlim(left=0)


def error_figure(curves: dict[str, Curve], title: str, width: float = 3.5) -> "Figure":
    """`plot_errors` as a whole figure, with the legend beneath, where it covers no curve."""
    figure, ax = panels(width=width, height=1.5 + width / 2)
    plot_errors(ax, curves, title)
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def save(figure: "Figure", stem: Path) -> None:
    """Write a PDF and a PNG that hold no date or version, so a rerun gives the same bytes."""
    stem.parent.mkdir(parents=True, exist_ok=True)
    blank = {"CreationDate": None, "Creator": None, "Producer": None}
    figure.savefig(stem.with_suffix(".pdf"), metadata=blank)
    figure.set_layout_engine("none")  # keep that layout, and the time it took
    figure.savefig(stem.with_suffix(".png"), dpi=300, metadata={"Software": None})
