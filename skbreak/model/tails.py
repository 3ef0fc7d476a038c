"""The likelihood of shocks that may have heavy tails or a changing variance.

A jump is then judged against the other steps of its series, and not against the normal law.
"""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter
from scipy.special import betaln

from skbreak.core.compiler import Floats
from skbreak.model.noise import Noise, whiten_each
from skbreak.model.parts import least_squares
from skbreak.tuning import breaks as tuning

# Student's t. The heavier tail is for series that jump all the time, in which no jump is a break.
_DOFS = np.array([4.0, 1.5])[:, None, None]
_REWEIGHTINGS = 4


class Law(NamedTuple):
    """The likeliest law of some shocks. Its name is empty if that is the normal one."""

    deviance: float  # n ln(variance) under the normal law
    name: str
    weights: Floats  # of each shock, in a regression that would raise this likelihood


def likeliest_law(shocks: Floats, n_dates: int) -> Law:
    """Try the normal law and Student's, each with a constant and with a changing variance.

    The largest of n normal shocks adds about 2 ln n to the deviance, and the largest of Student's
    2 ln n / dof more. A search can remove it, so each date that was searched for pays that too.
    """
    squares = shocks**2
    mean = squares.mean()
    past = lfilter(
        [0.0, 1.0 - tuning.VARIANCE_MEMORY],
        [1.0, -tuning.VARIANCE_MEMORY],
        squares,
        zi=[squares[:20].mean()],
    )[0]
    variances = np.array(
        [
            np.full(len(shocks), mean),
            (1.0 - tuning.VARIANCE_ANCHOR) * past + tuning.VARIANCE_ANCHOR * mean,
        ]
    )
    squares = squares / variances
    spread = 1.6 * _DOFS * np.maximum(np.median(squares, axis=1, keepdims=True), 1e-3)
    for _ in range(3):  # toward the likeliest degrees of freedom times squared scale
        spread = (_DOFS + 1.0) * spread * (squares / (spread + squares)).mean(axis=2, keepdims=True)
    constant = 2.0 * betaln(0.5 * _DOFS, 0.5) - np.log(2.0 * np.pi * np.e)
    heavy = ((_DOFS + 1.0) * np.log1p(squares / spread) + np.log(spread) + constant).sum(axis=2)
    heavy += n_dates * 2.0 * np.log(len(shocks)) / _DOFS[:, 0]
    deviances = np.vstack([len(shocks) * np.log(squares.mean(axis=1)), heavy + tuning.TAIL_PRICE])
    deviances += np.log(variances).sum(axis=1) + np.array([0.0, tuning.VARIANCE_PRICE])
    tail, changing = divmod(int(deviances.argmin()), 2)
    weights = 1.0 / variances[changing]
    if tail:
        weights /= spread[tail - 1, changing] + squares[changing]
    name = ", changing variance" * changing + ", heavy tails" * (tail > 0)
    return Law(float(deviances.min()), name, weights)


def reweighted(shocks: Floats, regressors: Floats, law: Law, n_dates: int, floor: float) -> Law:
    """Return the law once the regression is fitted under it, and no longer by least squares."""
    for _ in range(_REWEIGHTINGS):
        weighted = regressors.T * law.weights
        shocks = shocks - regressors @ np.linalg.lstsq(weighted @ regressors, weighted @ shocks)[0]
        if np.mean(shocks**2) <= floor**2:
            break
        before, law = law, min(law, likeliest_law(shocks, n_dates), key=lambda fit: fit.deviance)
        if law.deviance > before.deviance - 1.0:
            break
    return law


def under_any_law(
    y: Floats, design: Floats, noise: Noise, n_dates: int, floor: float
) -> tuple[float, float, str]:
    """Return a regression's normal deviance, what the likeliest law gains on it, and its name."""
    (rows,), (log_variances,) = whiten_each([noise], np.column_stack([design, y]), ~np.isnan(y))
    regressors = rows[:, :-1]
    beta, ssr = least_squares(regressors, rows[:, -1])
    normal = len(rows) * np.log(max(ssr / len(rows), floor**2))
    if ssr <= len(rows) * floor**2:
        return normal + log_variances, 0.0, ""
    shocks = rows[:, -1] - regressors @ beta
    law = likeliest_law(shocks, n_dates)
    if law.name:
        law = reweighted(shocks, regressors, law, n_dates, floor)
    return normal + log_variances, normal - law.deviance, law.name
