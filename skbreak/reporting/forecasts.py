"""A forecast in a picture, and the trends behind it in a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.model.trend import Trend
from skbreak.reporting.plots import place_legend, positions
from skbreak.reporting.summary import list_dates
from skbreak.reporting.trends import describe_trend

_FORECAST = "#1b7f5c"


def model_table(labels: pd.Index, pairs: Sequence[tuple[Trend, float]]) -> pd.DataFrame:
    """Return a row for each pair of a trend and its weight."""
    trends, weights = zip(*pairs, strict=True)
    return pd.DataFrame(
        {
            "weight": weights,
            "trend": [describe_trend(trend) for trend in trends],
            "n_breaks": [len(trend.breaks) for trend in trends],
            "break_dates": [labels[trend.breaks - 1].tolist() for trend in trends],
            "last_slope": [trend.slopes[-1] for trend in trends],
            "onward_slope": [
                trend.slopes[-1] if trend.onward_slope is None else trend.onward_slope
                for trend in trends
            ],
        }
    )


def compare_with_detector(
    labels: pd.Index, pairs: Sequence[tuple[Trend, float]], detected: Trend
) -> list[str]:
    """Say why the heaviest trend is not the detector's, if it is not."""
    heaviest, weight = pairs[0]
    if np.array_equal(heaviest.breaks, detected.breaks) and (
        not len(detected.breaks) or heaviest.form == detected.form
    ):
        return []
    own = sum(weight for trend, weight in pairs if trend.form == detected.form)
    dates = f" ({list_dates(labels[detected.breaks - 1].tolist())})" if len(detected.breaks) else ""
    if len(heaviest.breaks) < len(detected.breaks):
        reason = "A change that wandering noise can follow forecasts as well with no break."
    elif len(heaviest.breaks) > len(detected.breaks):
        reason = "A change that is too weak to report can still improve a forecast."
    else:
        reason = "The data hardly tell these breaks apart, and the forecast uses both."
    return [
        f"The detector, on the series as it is modelled here, finds {describe_trend(detected)}"
        f"{dates}. That trend has a weight of {own:.0%}, against {weight:.0%} for the one above. "
        "The weights are set to forecast well, and average over the kinds of noise, while the "
        f"detector reports what is plain to see. {reason}"
    ]


def draw_expected(ax: Any, labels: pd.Index, expected: Floats) -> Any:
    """Add the one-step predictions of a series to its picture."""
    ax.plot(positions(labels), expected, color=_FORECAST, linewidth=0.9, label="expected")
    place_legend(ax)
    return ax


def draw_forecast(ax: Any, mean: pd.Series, bands: dict[float, Any]) -> Any:
    """Add a forecast, and for each coverage its lower and upper bounds, to a picture."""
    x = positions(mean.index)
    alone = len(mean) == 1
    marker = "o" if alone else ""
    ax.plot(x, mean.to_numpy(), color=_FORECAST, linewidth=1.6, marker=marker, label="forecast")
    for i, (coverage, bounds) in enumerate(sorted(bands.items())):
        style = {"color": _FORECAST, "alpha": 0.3 / (i + 1), "linewidth": 6 if alone else 0}
        label = f"{100 * coverage:g}% forecast interval"
        (ax.vlines if alone else ax.fill_between)(x, *bounds, label=label, **style)
    place_legend(ax)
    return ax
