"""The likelihood of a trend under the kinds of noise that real series have.

    (1 - r (1 - f) L - f L^2) u_t = (1 - m L) e_t,        u = e = 0 before the sample

r is the persistence: the noise has a unit root if it is 1. The second lag f and the moving-average
term m are never both used. A Kalman filter steps over missing values. The deviance is

    n ln(SSR / n) + sum_t ln(variance of the t-th prediction error / variance of e).

Removing a trend makes noise look less persistent than it is, and the more so the more breaks there
are. So the noise is estimated from the restricted deviance, which has n - k in front and adds the
log determinant of the k filtered regressors' moments.
"""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints, helper, kernel
from skbreak.core.linalg import cholesky, coefficients
from skbreak.model.tails import likeliest_law, reweighted

_PERSISTENCE, _SECOND_LAG, _AVERAGE = range(3)
_WHITE, _WALK, _AR1 = range(3)
# Each kind's name, whether it has a unit root, and which of r, f and m it estimates.
_KINDS = (
    ("white", False, (0, 0, 0)),
    ("random walk", True, (0, 0, 0)),
    ("AR(1)", False, (1, 0, 0)),
    ("walk with AR(1) steps", True, (0, 1, 0)),
    ("walk with MA(1) steps", True, (0, 0, 1)),
    ("AR(2)", False, (1, 1, 0)),
    ("ARMA(1,1)", False, (1, 0, 1)),
)
_FREE = np.array([free for *_, free in _KINDS], dtype=np.int64)
# Steps that are more persistent than this are a change of slope, not noise. Unbounded, they make
# noise of any smooth turn; at 0.5, walks with AR(0.5) steps get false kinks.
_MOST_PERSISTENT_STEPS = 0.6


class NoiseFit(NamedTuple):
    """The kind of noise that BIC picks."""

    name: str
    integrated: bool
    deviance: float  # with BIC's price for the noise's own parameters
    root: float  # of the nearest AR(1), from 0 to 1
    shocks: Floats  # the standardised prediction errors of the observed rows


@helper
def _deviance(
    z: Floats, angles: Floats, floor: float, gram: Floats, work: Floats, errors: Floats
) -> tuple[float, float]:
    """Return both deviances of z's last column on the others, and write the filtered rows.

    The parameters are the sines of `angles`, in which their standard errors are about constant.
    """
    k = z.shape[1] - 1
    second, average = np.sin(angles[_SECOND_LAG]), np.sin(angles[_AVERAGE])
    first = np.sin(angles[_PERSISTENCE]) * (1.0 - second)
    level, carry = work[0], work[1]  # the predicted u_t, and what u_t-1 and e_t add to the next
    for i in range(k + 1):
        level[i] = carry[i] = 0.0
        for j in range(i + 1):
            gram[i, j] = 0.0
    p00, p01, p11 = 1.0, -average, average * average
    n, log_variances, product = 0, 0.0, 1.0
    for t in range(len(z)):
        if np.isnan(z[t, k]):
            for i in range(k + 1):
                level[i], carry[i] = first * level[i] + carry[i], second * level[i]
            p00, p01, p11 = (
                first * (first * p00 + 2.0 * p01) + p11 + 1.0,
                second * (first * p00 + p01) - average,
                second * second * p00 + average * average,
            )
            continue
        gain, weight, row = -average, 1.0, errors[n]
        if p00 > 1.0 + 1e-12 or abs(p11 - average * average) > 1e-12:  # a gap has left doubt
            gain, weight, product = p01 / p00, 1.0 / np.sqrt(p00), product * p00
            p00, p01, p11 = 1.0 + p11 - gain * p01, -average, average * average
            if product > 1e100:
                log_variances, product = log_variances + np.log(product), 1.0
        for i in range(k + 1):
            error = z[t, i] - level[i]
            level[i], carry[i] = first * z[t, i] + carry[i] + gain * error, second * z[t, i]
            row[i] = weight * error
            for j in range(i + 1):
                gram[i, j] += row[i] * row[j]
        n += 1
    cholesky(gram, k)
    ssr, log_moments = gram[k, k], 0.0
    for j in range(k):
        ssr -= gram[k, j] * gram[k, j]
        log_moments -= 2.0 * np.log(gram[j, j]) if gram[j, j] > 0.0 else 0.0
    if ssr <= n * floor:
        return n * np.log(floor) - 1e6, n * np.log(floor)  # no noise is best, whatever its kind
    deviance = n * np.log(ssr / n) + log_variances + np.log(product)
    return deviance - k * np.log(ssr / n) + log_moments, deviance


@kernel
def _minimise(
    z: Floats, free: Ints, floor: float, angles: Floats, errors: Floats, beta: Floats
) -> tuple[float, float]:
    """Move the free angles to the least restricted deviance, by steps that halve. Return both."""
    gram, work = np.empty((z.shape[1], z.shape[1])), np.empty((3, z.shape[1] + 3))
    trial, edge, lowest = work[2], 0.5 * np.pi, -np.arcsin(_MOST_PERSISTENT_STEPS)
    least, step, side = np.inf, 0.0, 1.0
    while True:
        # The moves are along each free angle, and along two of them at once: r and m can cancel.
        moved = False
        for move in range(8 if step else 1):
            axis, side = move >> 1, -side if move & 1 else side
            if step and not (free[axis] if axis < 3 else free[_PERSISTENCE] * free[_AVERAGE]):
                continue
            for j in range(3):
                angle = angles[j] + (side * step * free[j] if axis == j or axis == 3 else 0.0)
                trial[j] = edge if angle > edge else -edge if angle < -edge else angle
            if trial[_SECOND_LAG] < lowest and np.sin(trial[_PERSISTENCE]) > 0.98:
                trial[_SECOND_LAG] = lowest
            deviance = _deviance(z, trial, floor, gram, work, errors)[0]
            if deviance < least - 0.02:
                least, moved = deviance, True
                angles[0], angles[1], angles[2] = trial[0], trial[1], trial[2]
                break
        step = 0.2 if step == 0.0 else step if moved else 0.5 * step
        if len(z) * step * step < 0.1 or free[0] + free[1] + free[2] == 0:
            break
    deviances = _deviance(z, angles, floor, gram, work, errors)
    coefficients(gram, z.shape[1] - 1, beta)
    return deviances


def _under_any_law(
    normal: float, shocks: Floats, regressors: Floats, n_dates: int, floor: float
) -> tuple[float, str]:
    """Return the deviance under the shocks' likeliest law, given the normal one, and its name."""
    variance = np.mean(shocks**2)
    if variance <= floor**2:
        return normal, ""
    law = likeliest_law(shocks, n_dates)
    if law.name:
        law = reweighted(shocks, regressors, law, n_dates, floor)
    return normal - len(shocks) * np.log(variance) + law.deviance, law.name


def fit_noise(y: Floats, design: Floats, guess: float, floor: float, n_dates: int = 0) -> NoiseFit:
    """Fit a regression under each kind of noise, from a guess at the root, and keep the best.

    Residuals below `floor` count as none. For the sake of its digits, y should be residuals.
    `n_dates` counts the dates in the design that were searched for.
    """
    z, n = np.column_stack([design, y]), np.count_nonzero(~np.isnan(y))
    angles, scores = np.zeros((len(_KINDS), 3)), np.full(len(_KINDS), np.inf)
    fits: dict[int, tuple[float, Floats, Floats]] = {}
    for kind, (_, integrated, free) in enumerate(_KINDS):
        if integrated:
            angles[kind, _PERSISTENCE] = 0.5 * np.pi
        elif kind == _AR1:
            angles[kind, _PERSISTENCE] = np.arcsin(min(guess, 0.99))
        elif kind > _AR1:  # from the better of the two kinds that it contains
            walk = kind - 2
            angles[kind] = angles[walk if scores[walk] < scores[_AR1] else _AR1]
            angles[kind, _PERSISTENCE] = min(angles[kind, _PERSISTENCE], 1.4)
        errors, beta = np.empty((n, z.shape[1])), np.empty(design.shape[1])
        deviances = _minimise(z, _FREE[kind], floor**2, angles[kind], errors, beta)
        scores[kind], plain = np.add(deviances, sum(free) * np.log(n))
        if kind in (_WALK, scores.argmin()):
            fits[kind] = plain, errors[:, -1] - errors[:, :-1] @ beta, errors[:, :-1]
    kind = int(scores.argmin())
    deviance, law = _under_any_law(*fits[kind], n_dates, floor)
    if "heavy" in law and kind != _WALK:  # least squares may have bent the root to suit the tails
        as_walk = _under_any_law(*fits[_WALK], n_dates, floor)
        if as_walk[0] < deviance:
            kind, (deviance, law) = _WALK, as_walk
    name, integrated, _ = _KINDS[kind]
    root = np.sin(angles[kind if kind <= _AR1 else scores[: _AR1 + 1].argmin(), _PERSISTENCE])
    if not integrated:  # a cycle can look like a walk from one step to the next
        r, f, m = np.sin(angles[kind])
        root = min(root, 1.0 - (1.0 - r) * (1.0 - f) / (1.0 - m + 1e-9))
    return NoiseFit(
        name + law, integrated, deviance, round(max(float(root), 0.0), 4), fits[kind][1]
    )
