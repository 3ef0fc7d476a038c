"""The seasons of a fit in words, and the picture of its parts."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.model.parts import Adjustment
from skbreak.model.patterns import Pattern, Source
from skbreak.reporting.plots import DATA_COLOUR, FIT_COLOUR, SEASONS_COLOUR, new_axes, positions

_MOST_CYCLES = 60  # in a panel. Of more, only the last few can be told apart
_LAST_CYCLES = 8


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def _name(pattern: Pattern) -> str:
    return f"period {pattern.period:g}" if pattern.source == Source.COUNT else str(pattern.source)


def _describe(pattern: Pattern) -> str:
    if pattern.source == Source.HOLIDAYS:
        return _count(int(np.count_nonzero(pattern.coefficients)), "holiday effect")
    if pattern.source == Source.COUNT:
        return f"a period of {pattern.period:g}"
    peaks = f", with {_count(len(pattern.peaks), 'recurring peak')}" if pattern.peaks else ""
    return f"the {pattern.source} ({pattern.period:g}){peaks}"


def _whole_periods(adjustment: Adjustment) -> list[float]:
    others = [pattern.period for pattern in adjustment.patterns]
    return [period for period in adjustment.every_period if period not in others]


def describe_seasons(adjustment: Adjustment | None) -> str:
    """Name each season and any holidays, or say "none"."""
    if adjustment is None:
        return "none"
    names = [f"a period of {period:g}" for period in _whole_periods(adjustment)]
    return "; ".join([*names, *map(_describe, adjustment.patterns)]) or "none"


def seasonal_parts(adjustment: Adjustment | None) -> dict[str, Floats]:
    """Return each season's part by name. Whole periods that nest are one part."""
    if adjustment is None:
        return {}
    parts = {}
    if whole := _whole_periods(adjustment):
        name = "period " + " and ".join(f"{period:g}" for period in whole)
        parts[name] = adjustment.seasonal - adjustment.from_patterns
    return parts | dict(zip(map(_name, adjustment.patterns), adjustment.effects, strict=True))


def _panels(axes: Any, names: list[str]) -> Any:
    if axes is None:
        axes = new_axes(len(names), (9, 1 + 1.5 * len(names)))
    axes = np.ravel(axes)
    if len(axes) != len(names):
        raise ValueError(
            f"This fit has {len(names)} parts ({', '.join(names)}), and axes has {len(axes)}. "
            "Pass one Axes for each part, or none."
        )
    return axes


def draw_parts(axes: Any, parts: pd.DataFrame, period: int) -> Any:
    """Draw each column in a panel of its own. That after the trend has a whole `period`, if any."""
    axes = _panels(axes, list(parts.columns))
    x = positions(parts.index)
    adjusted = parts["trend"] + parts["noise"]
    axes[0].plot(x, adjusted.to_numpy(), color=SEASONS_COLOUR, linewidth=0.8)
    for k, (ax, (name, part)) in enumerate(zip(axes, parts.items(), strict=True)):
        shown = slice(None)
        title = str(name)
        if k == 1 and 1 < period < len(x) / _MOST_CYCLES:
            shown = slice(-_LAST_CYCLES * period, None)
            title += f", last {_LAST_CYCLES} cycles"
        style = (
            {"color": DATA_COLOUR, "linewidth": 0.9}
            if k
            else {"color": FIT_COLOUR, "linewidth": 1.8}
        )
        ax.plot(x[shown], part.to_numpy()[shown], **style)
        ax.set_title(title, loc="left")
        ax.spines[["top", "right"]].set_visible(False)
    return axes
