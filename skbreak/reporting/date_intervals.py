"""The intervals of break dates, on a plot of a regression."""

from typing import Any

from skbreak.core.compiler import Ints


def shade_intervals(ax: Any, coverage: float, lower: Ints, upper: Ints) -> None:
    """Shade, on axes that `plot_fit` has drawn, the stretch in which each change may lie."""
    x = [line for line in ax.lines if line.get_label() == "series"][-1].get_xdata()
    for i, ends in enumerate(zip(x[lower - 1], x[upper], strict=True)):
        label = None if i else f"{100 * coverage:g}% interval"
        ax.axvspan(*ends, color=ax.lines[-1].get_color(), alpha=0.2, linewidth=0, label=label)
    ax.legend(framealpha=0.9, edgecolor="none")
