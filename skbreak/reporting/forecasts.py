"""A forecast in a picture, and the trends behind it in a table."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from skbreak.model.trend import Trend
from skbreak.reporting.plots import positions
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


def draw_forecast(ax: Any, mean: pd.Series, bands: dict[float, Any]) -> Any:
    """Add a forecast, and for each coverage its lower and upper bounds, to a picture."""
    x, alone = positions(mean.index), len(mean) == 1
    ax.plot(
        x, mean.to_numpy(), color=_FORECAST, linewidth=1.6, marker="o" * alone, label="forecast"
    )
    for i, (coverage, bounds) in enumerate(sorted(bands.items())):
        style = {"color": _FORECAST, "alpha": 0.3 / (i + 1), "linewidth": 6 * alone}
        label = f"{100 * coverage:g}% forecast interval"
        (ax.vlines if alone else ax.fill_between)(x, *bounds, label=label, **style)
    ax.legend(framealpha=0.9, edgecolor="none")
    return ax
