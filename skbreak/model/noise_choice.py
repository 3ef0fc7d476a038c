"""Choose among the kinds of noise that real series have, by their likelihood and BIC."""

from itertools import product
from math import asin, log, sin
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Flags, Floats
from skbreak.core.likelihood import Bounds, Likeliest, Trials, search_kinds
from skbreak.model.gls_fits import beside, fit_trend, fitted_values
from skbreak.model.noise import RANDOM_WALK, WHITE_NOISE, Noise
from skbreak.model.terms import Form
from skbreak.model.trend import Trend
from skbreak.tuning import breaks as tuning


class _NoiseKind(NamedTuple):
    """A root, and the values from which each parameter starts. One that has none stays at 0."""

    root: float
    first_lag: tuple[float, ...] = ()
    second_lag: tuple[float, ...] = ()
    theta: tuple[float, ...] = ()


# The starts fill two rounds of the search, and the moves one.
_WHITE, _WALK, _AR1 = range(3)
_KINDS = (
    _NoiseKind(0.0),
    _NoiseKind(1.0),
    _NoiseKind(0.0, first_lag=(-0.4, 0.15, 0.45, 0.7, 0.87, 0.97)),
    _NoiseKind(1.0, first_lag=(-0.45, -0.1, 0.25, 0.55)),
    _NoiseKind(1.0, theta=(-0.5, 0.1, 0.6, 0.9)),
    _NoiseKind(0.0, first_lag=(0.1, 0.55, 0.82, 0.96), second_lag=(-0.45, 0.15)),
    _NoiseKind(0.0, first_lag=(0.15, 0.55, 0.82, 0.96), theta=(-0.5, 0.45)),
)
_ROOTS = np.array([kind.root for kind in _KINDS])
_FREE = np.array([[bool(values) for values in kind[1:]] for kind in _KINDS])
_N_FREE = _FREE.sum(axis=1, dtype=np.float64)
_UNTRIED = np.full(len(_KINDS), np.inf)


def _trials(by_kind: list[list[Floats]]) -> Trials:
    kinds = np.repeat(np.arange(len(by_kind)), [len(angles) for angles in by_kind])
    return Trials(kinds, np.array([row for angles in by_kind for row in angles]))


def _starts(kind: _NoiseKind) -> list[Floats]:
    return list(np.arcsin(list(product(*(values or (0.0,) for values in kind[1:])))))


def _moves(free: Flags) -> list[Floats]:
    """List both ways along each free angle, and along a lag and theta at once, which can cancel."""
    directions = list(np.eye(3)[free])
    if free[0] and free[2]:
        directions.append(free.astype(np.float64))
    return [sign * direction for direction in directions for sign in (1.0, -1.0)]


_STARTS = _trials([_starts(kind) for kind in _KINDS])
_MOVES = _trials([_moves(free) for free in _FREE])


class NoiseFit(NamedTuple):
    """The noise that BIC picks."""

    noise: Noise
    deviance: float  # with BIC's price for the noise's own parameters
    root: float  # of the nearest AR(1), from 0 to 1, which is what the exact search takes
    beta: Floats


def choose_noise(
    y: Floats,
    basis: Floats,
    floor: float,
    stationary: bool | None = None,
    scales: Floats | None = None,
) -> NoiseFit:
    """Fit a regression under each kind of noise, and keep the best. NaN in y is missing.

    Residuals below `floor` count as none. For the sake of its digits, y should be residuals.
    `stationary` keeps the choice to the kinds that agree with a verdict. `scales` are those of
    the rows' shocks, and multiply to 1.
    """
    seen = ~np.isnan(y)
    columns = beside(basis, y)
    prices = _N_FREE * log(np.count_nonzero(seen))
    if stationary is not None:
        prices[float(stationary) == _ROOTS] = np.inf
    restricted, plain = _UNTRIED.copy(), _UNTRIED.copy()
    beta = np.zeros((len(_KINDS), basis.shape[1]))
    best = Likeliest(np.zeros(_FREE.shape), restricted, plain, beta)
    bounds = Bounds(asin(tuning.MOST_PERSISTENT_STEPS), 0.5 * np.pi - tuning.SLOWEST_FREQUENCY)
    weights = seen / (1.0 if scales is None else scales)
    search_kinds(columns, weights, floor, bounds, _ROOTS, prices, _STARTS, _MOVES, best)

    scores = (restricted + prices).tolist()
    angles = best.angles.tolist()
    kind = min(range(len(_KINDS)), key=scores.__getitem__)
    first, second, theta = map(sin, angles[kind])
    n_lags = bool(_KINDS[kind].first_lag) + bool(_KINDS[kind].second_lag)
    ar = (first * (1.0 - second), second)[:n_lags]
    noise = Noise(ar, theta, _KINDS[kind].root)
    simplest = min((_WHITE, _WALK, _AR1), key=scores.__getitem__)
    root = 1.0 if simplest == _WALK else sin(angles[simplest][0])
    if noise.stationary:  # a cycle can look like a walk from one step to the next
        root = min(root, 1.0 - (1.0 - sum(ar)) / (1.0 - theta))
    return NoiseFit(noise, float(plain[kind] + prices[kind]), round(max(root, 0.0), 4), beta[kind])


def fit_after_verdict(
    y: Floats, form: Form, stationary: bool, floor: float
) -> tuple[Trend, float, Noise]:
    """Return a trend, its sum of squares and its noise, which is stationary or not as told."""
    pilot = fitted_values(y, form, WHITE_NOISE if stationary else RANDOM_WALK)
    basis = form.basis(len(y))
    noise, _, root, _ = choose_noise(y - pilot, basis, floor, stationary)
    return *fit_trend(y, form, noise, root if stationary else 1.0), noise
