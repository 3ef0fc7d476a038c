"""Distributions held as quantiles on one fixed grid of probabilities."""

import csv
from functools import cache
from importlib.resources import files

import numpy as np
from scipy.special import ndtr, ndtri

from skbreak.core.compiler import Floats

LEVELS = (0.01, 0.025, 0.05, 0.1)
RESULT_COLUMNS = ("statistic", "pvalue", *LEVELS)
_LOWER = [0.001, 0.002, 0.005, 0.01, 0.015, 0.025, 0.035, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4]
PROBABILITIES = np.round([*_LOWER, 0.5, *(1.0 - p for p in reversed(_LOWER))], 3)
_PROBITS = ndtri(PROBABILITIES)
# The two grid points whose line gives a probability, by the count of quantiles below the statistic.
_LAST = len(PROBABILITIES) - 1
_POINT_BELOW = np.array([0, *range(_LAST), _LAST - 3])
_POINT_ABOVE = np.array([3, *range(1, _LAST + 1), _LAST])
_LEVEL_POSITIONS = np.searchsorted(PROBABILITIES, LEVELS)


def read_rows(name: str) -> list[list[str]]:
    """Return the rows of a shipped CSV file, without its header."""
    text = files("skbreak.inference").joinpath("data", name).read_text(encoding="utf-8")
    return list(csv.reader(text.splitlines()))[1:]


@cache
def quantile_table(name: str) -> dict[tuple[str, ...], tuple[Floats, Floats]]:
    """Read a table whose rows hold keys, a number to interpolate over, and then quantiles."""
    groups: dict[tuple[str, ...], list[list[str]]] = {}
    split = -len(PROBABILITIES) - 1
    for row in read_rows(name):
        groups.setdefault(tuple(row[:split]), []).append(row[split:])
    arrays = {key: np.array(rows, dtype=np.float64) for key, rows in groups.items()}
    return {key: (array[:, 0], array[:, 1:]) for key, array in arrays.items()}


def interpolate(grid: Floats, quantiles: Floats, x: float) -> Floats:
    """Return the quantiles at x, linear between grid points and constant beyond the ends."""
    position = float(np.interp(x, grid, np.arange(len(grid))))
    low = min(int(position), len(grid) - 2)
    return quantiles[low] + (position - low) * (quantiles[low + 1] - quantiles[low])


def quantiles_of(draws: Floats) -> Floats:
    """Return the quantiles on the grid, along the last axis."""
    positions = np.round(PROBABILITIES * (draws.shape[-1] + 1)).astype(int) - 1
    return np.sort(draws, axis=-1)[..., positions]


def lower_tail(statistic: Floats | float, quantiles: Floats) -> Floats:
    """Return P(X <= statistic), for one set of quantiles or a row of them for each statistic.

    It is linear in probits between grid points, and continues the outermost four past the grid.
    """
    x = np.atleast_1d(statistic)
    grid = np.atleast_2d(quantiles)
    rows = np.arange(len(grid))
    above = (grid < x[:, None]).sum(axis=1)
    low, high = _POINT_BELOW[above], _POINT_ABOVE[above]
    start = grid[rows, low]
    share = (x - start) / (grid[rows, high] - start)
    return ndtr(_PROBITS[low] + share * (_PROBITS[high] - _PROBITS[low]))


def upper_tail(statistic: Floats | float, quantiles: Floats) -> Floats:
    """Return P(X >= statistic)."""
    return lower_tail(-statistic, -quantiles[..., ::-1])


def from_quantiles(statistic: Floats | float, quantiles: Floats, upper: bool = False) -> Floats:
    """Return a row for each statistic: its p-value, then the critical values at `LEVELS`."""
    grid = np.atleast_2d(quantiles)
    pvalues = (upper_tail if upper else lower_tail)(statistic, grid)
    return np.column_stack([pvalues, (grid[:, ::-1] if upper else grid)[:, _LEVEL_POSITIONS]])


def from_draws(statistic: float, draws: Floats, upper: bool = False) -> Floats:
    """Return the Monte Carlo p-value (1 + count) / (1 + B), then the critical values at `LEVELS`.

    A statistic is beyond a critical value exactly when its p-value is at most that level, if B is
    large enough for the level to be reached. Draws with no statistic, which very coarse data can
    give, are left out.
    """
    sign = -1.0 if upper else 1.0
    ordered = np.sort(sign * draws[np.isfinite(draws)])
    if 2 * len(ordered) < len(draws):
        raise ValueError(
            "Most bootstrap samples of this series are degenerate, because it takes too few "
            'distinct steps. Use a longer series, or inference="asymptotic".'
        )
    pvalue = (1 + np.searchsorted(ordered, sign * statistic, side="right")) / (1 + len(ordered))
    ranks = np.floor(np.array(LEVELS) * (len(ordered) + 1) + 1e-9).astype(int)
    return np.append(pvalue, sign * ordered[np.maximum(ranks - 1, 0)])


def results_from_draws(statistics: Floats, draws: Floats, upper: bool = False) -> Floats:
    """Return a row of `RESULT_COLUMNS` for each statistic, from its own column of draws."""
    pairs = zip(statistics, draws.T, strict=True)
    return np.column_stack([statistics, [from_draws(*pair, upper) for pair in pairs]])
