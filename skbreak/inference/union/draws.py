"""The wild bootstrap of the union's statistics under an ARIMA null."""

from dataclasses import replace

import numpy as np

from skbreak.core.autoregression import colour
from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, shortest_regime, with_ends
from skbreak.core.detrending import detrend
from skbreak.core.search.dates import scan
from skbreak.inference.nulls.integrated_series import UnitRootNull, draw_length, moved_dates
from skbreak.inference.resampling import Run, Sieve, replicate
from skbreak.inference.union.arima import Arima, step_design
from skbreak.inference.union.clear_breaks import FoundBreaks
from skbreak.inference.union.statistics import Union, has_little_slope, union_statistics
from skbreak.tuning import unit_root as tuning

_NEIGHBOURS = 4  # a break is dated among so many on each side. Those beyond only cost time


def _shortened(union: Union) -> Union:
    """Return the same union for series of the draws' length."""
    longest = tuning.LONGEST_UNION_DRAW
    length = draw_length(union.n_obs, len(union.breaks), union.lags, union.max_lags, longest)
    if length == union.n_obs:
        return union
    breaks = moved_dates(np.array(union.breaks, dtype=np.int64), union.n_obs, length)
    shortest = max(union.shortest * length // union.n_obs, 3)
    union = replace(union, n_obs=length, breaks=tuple(breaks.tolist()), shortest=shortest)
    while union.further is not None and not union.windows():
        union = replace(union, shortest=union.shortest - 1)
    return union


def _redated(series: Floats, union: Union, found: FoundBreaks) -> Ints:
    """Estimate each row's breaks anew near their true dates, as they were in the data."""
    true = np.array(union.breaks, dtype=np.int64)
    dates, edges = np.tile(true, (len(series), 1)), with_ends(true, union.n_obs)
    if found.known or not len(true):
        return dates
    root: Floats | float | None = found.root
    if root is None:
        u = detrend(series, 0.0, dates, union.shape, passes=1).residuals
        root = ((u[:, 1:] * u[:, :-1]).sum(axis=1) / ((u**2).sum(axis=1) + 1e-300)).clip(0.0, 1.0)
        # Like the detector, prefer a root of 1 unless another lowers BIC.
        root[union.n_obs * np.log(2.0 / (1.0 + root)) < np.log(union.n_obs)] = 1.0
    for k, date in enumerate(union.breaks):
        room = (np.diff(edges[k : k + 3]).min() - shortest_regime(union.shape)) // 2
        if (reach := min(room, int(tuning.REACH * union.shortest))) > 0:
            low, high = max(k - _NEIGHBOURS, 0), min(k + _NEIGHBOURS + 1, len(true))
            start, stop = edges[low], edges[high + 1]
            part, near = np.ascontiguousarray(series[:, start:stop]), dates[:, low:high] - start
            first, last = date - start - reach, date - start + reach
            ssr = scan(part, root, union.shape, near, k - low, first, last)
            dates[:, k] += ssr.argmin(axis=1) - reach
    return dates


def _without_moving_average(steps: Floats, theta: float) -> Floats:
    """Return the smallest v_0, ..., v_n for which step t is v_t - theta v_{t-1}."""
    v = colour(np.array([1.0, -theta]), np.append(0.0, steps))
    echo = theta ** np.arange(len(v))
    return v - echo * (echo @ v) / (echo @ echo)


def _without_waves(series: Floats, cycles: tuple[float, ...]) -> Floats:
    """Remove waves that are fitted to each row's steps, as they are to a walk's.

    They take some of its slow movement with them, which makes what is left look less persistent.
    """
    angles = 2.0 * np.pi * np.outer(np.arange(series.shape[1]), cycles) / series.shape[1]
    waves = np.hstack([np.cos(angles), np.sin(angles)])
    steps = np.diff(waves, axis=0)
    beta = np.diff(series) @ np.linalg.pinv(steps - steps.mean(axis=0)).T
    return series - beta @ waves.T


def bootstrap_draws(y: Floats, union: Union, fit: Arima, found: FoundBreaks, run: Run) -> Floats:
    """Return the statistics of series with y's clear breaks, ARIMA model and shocks.

    Each shock keeps its size and date, and gets a random sign. Each draw loses the same slow waves,
    dates those breaks again, looks for the free ones, and chooses its lags.
    """
    breaks, short = np.array(union.breaks, dtype=np.int64), _shortened(union)
    steps = np.diff(y) - step_design(len(y), breaks, union.shape) @ fit.coefficients
    # In shorter draws a theta near its bound would be white noise, so it gets their own bound.
    theta = min(fit.theta, max(1.0 - short.least_permanence * fit.polynomial.sum(), 0.0))
    sieve = Sieve.of(fit.polynomial, _without_moving_average(steps, fit.theta) if theta else steps)
    coefficients = fit.coefficients.copy()
    if union.shape != Shape.MEAN:
        coefficients[0] = 0.0  # the part with no slope is judged with no drift; no other sees it
    null = UnitRootNull(len(y), union.shape, breaks, coefficients, sieve, theta)
    null = null.shortened(short.n_obs)

    def draw(rng: np.random.Generator, n_rows: int) -> Floats:
        series = null.draw(rng, (1 + union.flat) * n_rows, wild=True)
        if union.flat:  # the data was chosen for its little slope, and so are the draws
            is_flat = has_little_slope(series, null.breaks, null.shape, fit._replace(theta=theta))
            series = series[np.argsort(~is_flat, kind="stable")[:n_rows]]
        if found.waves:
            series = _without_waves(series, found.waves)
        return union_statistics(series, _redated(series, short, found), short)[0]

    return replicate(draw, short.n_obs, run)
