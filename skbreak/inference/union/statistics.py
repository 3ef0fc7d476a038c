"""The statistics of the union, and those that are reported beside them. All reject when small."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from skbreak.core.autoregression import colour
from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.core.design import Shape, slope_breaks, term_names, with_ends
from skbreak.core.detrending import detrend
from skbreak.core.search.dates import scan
from skbreak.core.unit_root.gls import STATISTICS, autoregressions, gls_statistics
from skbreak.core.unit_root.lags import lag_plan
from skbreak.inference.union.arima import Arima, least_permanence, likelihood_ratio
from skbreak.tuning import unit_root as tuning


@dataclass(frozen=True, kw_only=True)
class Union:
    """What is computed on a series of `n_obs` points, whose trend has the `breaks`."""

    n_obs: int
    shape: Shape
    breaks: tuple[int, ...]
    cbar: float
    lags: int | str
    max_lags: int | None
    shortest: int  # the least distance of a free break from the others and from the ends
    flat: bool = False  # whether to test around a flatter trend as well
    further: Shape | None = None  # the trend with one more break, if that is tried as well
    n_shifts: int = 0  # how many more level shifts around no slope are tried as well

    @property
    def names(self) -> tuple[str, ...]:
        """Name the columns of `union_statistics`."""
        further = () if self.further is None else ("break_dfgls", "break_ratio")
        shifts = ("shift_ratio",) if self.n_shifts else ()
        flat = ("flat_likelihood",) if self.flat else ()
        return (*STATISTICS, "dfgls", "ratio", "likelihood", *flat, *further, *shifts)

    @property
    def least_permanence(self) -> float:
        """Return the smallest permanent share of a shock that the null allows."""
        return least_permanence(self.n_obs, self.shape, len(self.breaks))

    def windows(self) -> list[tuple[int, int, int]]:
        """List where one more break may lie: its place among the others, first and last date."""
        regimes = enumerate(pairwise((0, *self.breaks, self.n_obs)))
        spans = [(k, start + self.shortest, end - self.shortest) for k, (start, end) in regimes]
        return [span for span in spans if span[1] <= span[2]]


def has_little_slope(series: Floats, breaks: Ints, shape: Shape, fit: Arima) -> Flags:
    """Tell of each row whether it has no slope, or one that a walk with no drift could have."""
    if shape != Shape.LEVEL:
        return np.full(len(series), shape == Shape.MEAN)
    slopes = detrend(series, 0.0, np.tile(breaks, (len(series), 1)), shape, passes=1).slopes[:, 0]
    standard_error = fit.permanence * np.sqrt(fit.variance / series.shape[1])
    return np.abs(slopes) < tuning.NO_DRIFT * standard_error


def variance_ratio(residuals: Floats) -> Floats:
    """Return sum(f_t^2) / (T^2 sum(u_t^2)), where f_t = (1 - 30 / T) f_{t-1} + u_t.

    This is Breitung's (2002) ratio with partial sums that leak, which aims it at a small random
    walk under much noise. It needs no lag, and falls as 1 / T in any stationary series.
    """
    n_obs = residuals.shape[1]
    sums = colour(np.array([1.0, -max(1.0 - tuning.FILTER / n_obs, 0.5)]), residuals)
    with np.errstate(divide="ignore", invalid="ignore"):
        return (sums**2).sum(axis=1) / (residuals**2).sum(axis=1) / n_obs**2


def _t_ratio(ols: Floats, breaks: Ints, shape: Shape, union: Union) -> Floats:
    """Return the Dickey-Fuller t-ratio of the GLS version of OLS residuals, with BIC lags."""
    n_breaks, lags = breaks.shape[1], "bic" if isinstance(union.lags, str) else union.lags
    plan = lag_plan(lags, union.max_lags, union.n_obs, len(term_names(shape, n_breaks)))
    # Close to the published c-bar, which this t-ratio's power hardly depends on.
    cbar = -7.0 if shape == Shape.MEAN else -13.5 - 3.5 * n_breaks * slope_breaks(shape)
    root = max(1.0 + cbar / union.n_obs, 0.0)
    return autoregressions(detrend(ols, root, breaks, shape, passes=1).residuals, ols, *plan)[1]


def with_further_break(series: Floats, breaks: Ints, shape: Shape, union: Union) -> Ints:
    """Return each row's dates with the one added that lowers the OLS sum of squares most."""
    least = np.full(len(series), np.inf)
    best = np.zeros((len(series), breaks.shape[1] + 1), dtype=np.int64)
    for place, first, last in union.windows():
        dates = np.insert(breaks, place, first, axis=1)
        ssr = scan(series, 0.0, shape, dates, place, first, last)
        dates[:, place] += ssr.argmin(axis=1)
        better = ~(ssr.min(axis=1) >= least)
        least[better], best[better] = ssr.min(axis=1)[better], dates[better]
    return best


def without_shifts(series: Floats, breaks: Ints, n_shifts: int, shortest: int) -> Floats:
    """Remove each regime's mean, after adding the level shifts that fit best, one at a time.

    With S the partial sums of the residuals, a shift at b in the regime (s, e] lowers the sum of
    squares by S_b^2 (e - s) / ((b - s)(e - b)).
    """
    n_obs, dates = series.shape[1], np.arange(1, series.shape[1])
    for _ in range(n_shifts):
        series = detrend(series, 0.0, breaks, Shape.MEAN, passes=1).residuals
        edges, regime = with_ends(breaks, n_obs), (breaks[:, :, None] < dates).sum(axis=1)
        since = dates - np.take_along_axis(edges, regime, axis=1)
        until = np.take_along_axis(edges, regime + 1, axis=1) - dates
        gain = series.cumsum(axis=1)[:, :-1] ** 2 * (since + until) / (since * until).clip(1)
        # If no date keeps its distance, any that is not a break yet will do.
        gain = np.where(np.minimum(since, until) >= shortest, gain, -1.0 - (until == 0))
        breaks = np.sort(np.column_stack([breaks, 1 + gain.argmax(axis=1)]))
    return detrend(series, 0.0, breaks, Shape.MEAN, passes=1).residuals


def union_statistics(series: Floats, breaks: Ints, union: Union) -> tuple[Floats, Ints, Ints]:
    """Return each row's statistics, the lag of the seven, and the dates with one more break."""
    shape, cbar = union.shape, np.full(len(series), union.cbar)
    ols = detrend(series, 0.0, breaks, shape).residuals
    seven, lags = gls_statistics(ols, breaks, shape, cbar, union.lags, union.max_lags)
    columns = [seven, _t_ratio(ols, breaks, shape, union), variance_ratio(ols)]
    columns.append(likelihood_ratio(ols, union.least_permanence))
    if union.flat:
        around_levels = detrend(series, 0.0, breaks, Shape.MEAN, passes=1).residuals
        flatter = around_levels + tuning.SLOPE_REMOVED * (ols - around_levels)
        columns.append(likelihood_ratio(flatter, union.least_permanence))
    further = breaks
    if union.further is not None:
        further = with_further_break(ols, breaks, union.further, union)
        ols = detrend(ols, 0.0, further, union.further, passes=1).residuals
        columns += [_t_ratio(ols, further, union.further, union), variance_ratio(ols)]
    if union.n_shifts:
        shortest = max(union.shortest // 3, 2)
        columns.append(variance_ratio(without_shifts(series, breaks, union.n_shifts, shortest)))
    return np.column_stack(columns), lags, further
