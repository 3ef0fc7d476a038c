"""The long-run covariance of a vector of scores (Andrews, 1991; Andrews and Monahan, 1992)."""

import numpy as np
from scipy import fft

from skbreak.core.compiler import Floats, Ints
from skbreak.core.regression.least_squares import regime_masks, solve


def _pairs(scores: Floats, start: Ints, stop: Ints) -> tuple[Floats, Floats]:
    """Return v_t and v_{t-1} for the times t at which both lie between `start` and `stop`."""
    inside = regime_masks(np.column_stack([start, stop - 1]), scores.shape[2] - 1)
    return scores[..., 1:] * inside, scores[..., :-1] * inside


def _bandwidth(scores: Floats, start: Ints, stop: Ints) -> Floats:
    """Return 1.3221 (alpha N)^(1/5), from an AR(1) with no constant for each score."""
    now, before = _pairs(scores, start, stop)
    product, squares = np.vecdot(now, before), np.vecdot(before, before)
    with np.errstate(divide="ignore", invalid="ignore"):
        root = np.nan_to_num(product / squares)
        weight = (np.vecdot(now, now) - root * product) ** 2 / (1.0 - root) ** 4
        alpha = (4.0 * root**2 * weight / (1.0 - root) ** 4).sum(axis=1) / weight.sum(axis=1)
    return 1.3221 * (np.nan_to_num(alpha) * (stop - start)) ** 0.2


def _weighted_products(scores: Floats, bandwidth: Floats) -> Floats:
    """Return the sum over s and t of k(s - t) v_s v_t', for the quadratic-spectral kernel k."""
    n_obs = scores.shape[2]
    angle = 1.2 * np.pi * np.arange(1, n_obs) / np.maximum(bandwidth, 1e-12)[:, None]
    weights = np.where(angle > 1e-4, 3.0 * (np.sin(angle) / angle - np.cos(angle)) / angle**2, 1.0)
    size = fft.next_fast_len(2 * n_obs, real=True)
    window = 1.0 + 2.0 * fft.rfft(np.pad(weights, ((0, 0), (1, 0))), size).real
    window[:, 1 : (size + 1) // 2] *= 2.0  # these frequencies also stand for their negatives
    spectrum = fft.rfft(scores, size).view(np.float64)  # real and imaginary parts in turn
    return (spectrum * window.repeat(2, axis=1)[:, None]) @ spectrum.mT / size


def _shrunk(transition: Floats, products: Floats, moments: Floats, n_obs: Ints) -> Floats:
    """Return A times 1 - d^2 / W, or 0, where W tests A = 0 and has the mean d^2 in white noise."""
    wald = n_obs * np.trace(solve(moments, transition @ products), axis1=1, axis2=2)
    dof = transition.shape[1] ** 2
    return transition * (1.0 - dof / np.maximum(wald, dof))[:, None, None]


def hac(
    scores: Floats, start: Ints, stop: Ints, units: Floats, prewhiten: bool, shrink: bool = False
) -> Floats:
    """Return each row's long-run covariance of the scores between its `start` and `stop`.

    `scores` runs by row, score and time. Prewhitening fits v_t = A v_{t-1} + w_t, and returns
    (I - A)^-1 J (I - A')^-1 with J the estimate for w. The bandwidth depends on the scores' units,
    and is that of units' @ scores. `shrink` keeps A only as far as its evidence goes.
    """
    size, offset = scores.shape[1], start.min()
    scores, start, stop = scores[..., offset : stop.max()], start - offset, stop - offset
    if prewhiten:
        now, before = _pairs(scores, start, stop)
        moments, products = before @ before.mT, before @ now.mT
        transition = solve(moments, products).mT
        if shrink:
            transition = _shrunk(transition, products, moments, stop - start)
        scores, stop = now - transition @ before, stop - 1
    else:
        scores = scores * regime_masks(np.column_stack([start, stop]), scores.shape[2])
    bandwidth = _bandwidth((units / np.abs(units).max()).mT @ scores, start, stop)
    covariance = _weighted_products(scores, bandwidth) / (stop - start - size)[:, None, None]
    if not prewhiten:
        return covariance
    # The nudge is below rounding for any usable A, and keeps an exact unit root from raising.
    recolour = np.linalg.inv((1.0 + 1e-14) * np.eye(size) - transition)
    return recolour @ covariance @ recolour.mT
