"""Split a panel into the factors that its series share, and what each has apart from them.

A shock to a factor is one event, however many series show it. So each factor is judged as one
series, and the others count only with what the factors leave of them. The weights come from the
shocks, since the principal components of walks look like breaks even if they share nothing.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betaln

from skbreak.core.compiler import Floats
from skbreak.model.member import MemberFit, Track
from skbreak.model.terms import Form
from skbreak.tuning import common_breaks as tuning

_SERIES_FOR_A_FACTOR = 3  # fewer cannot tell a factor from their own noise
_LEAST_LEFT = 1e-6  # of a series' shocks. With less, the factors are taken to fit it exactly
_DEGREES = np.array([3.0, 4.0, 6.0, 9.0, 15.0, 30.0, 1e3])  # of the t distributions that are tried
_SCALES = np.geomspace(0.3, 1.0, 15)  # and their scales, as shares of the shocks' root mean square


class Split(NamedTuple):
    """The factors, each with those before it as regressors, and the series with all of them."""

    factors: list[Track]
    rests: list[MemberFit]
    alone: list[MemberFit]  # the series with no factor


def _leading_weights(fits: Sequence[MemberFit]) -> tuple[Floats, Floats, float]:
    """Return the shocks' first eigenvector and their scales, and its eigenvalue over chance's."""
    shocks = np.column_stack([fit.shocks() for fit in fits])
    counts = np.array([fit.n_seen for fit in fits])
    scales = np.sqrt((shocks**2).sum(axis=0) / counts)
    noisy = scales > [2.0 * fit.track.floor for fit in fits]
    scales[~noisy] = np.inf
    _, values, vectors = np.linalg.svd(shocks / (scales * np.sqrt(counts)), full_matrices=False)
    n_noisy = np.count_nonzero(noisy)
    n_left = max(n_noisy - fits[0].track.given.shape[1], 1)
    by_chance = (1.0 + np.sqrt(n_left / np.mean([fit.n_free for fit in fits]))) ** 2
    excess = values[0] ** 2 * n_left / (max(n_noisy, 1) * by_chance)
    return vectors[0], scales, float(excess)


def _filled(fits: Sequence[MemberFit]) -> Floats:
    return np.column_stack([fit.fitted + fit.residuals() for fit in fits])


def _regress_on(weights: Floats, fits: list[MemberFit], line: Form) -> list[MemberFit]:
    """Fit each series on the weighted sums of all, whose gaps are filled from those in turn."""
    has_gaps = [fit.n_seen < len(fit.fitted) for fit in fits]
    for _ in range(tuning.FILLING_ROUNDS if any(has_gaps) else 0):
        factors = _filled(fits) @ weights
        fits = [
            fit.track._replace(given=factors).fit(line) if gaps else fit
            for fit, gaps in zip(fits, has_gaps, strict=True)
        ]
    factors = _filled(fits) @ weights
    return [fit.track._replace(given=factors).fit(line) for fit in fits]


def _with_higher_floor(fit: MemberFit) -> MemberFit:
    floor = max(_LEAST_LEFT * float(fit.shocks().std()), fit.track.floor)
    return fit._replace(track=fit.track._replace(floor=floor))


def split_panel(tracks: Sequence[Track], line: Form) -> Split:
    """Take out factors while the shocks that are left move together.

    If they never do, the one factor is the mean, which shows a shift too slight for any one series.
    """
    alone = [track.fit(line) for track in tracks]
    fits = [_with_higher_floor(fit) for fit in alone]
    seen = ~np.isnan(np.column_stack([track.y for track in tracks]))
    n_rows = int(np.median(seen.sum(axis=0)))
    most = min(
        tuning.MOST_FACTORS, len(tracks) // _SERIES_FOR_A_FACTOR, n_rows // tuning.ROWS_FOR_A_FACTOR
    )
    weights = np.empty((len(tracks), 0))
    covered = []
    for k in range(max(most, 1)):
        vector, scales, excess = _leading_weights(fits)
        if excess < tuning.FACTOR_MARGIN:
            if k:
                break
            vector = np.full(len(tracks), len(tracks) ** -0.5)
        weights = np.column_stack([weights, vector / scales])
        covered.append(seen @ vector**2 >= tuning.LEAST_COVERAGE)
        fits = _regress_on(weights, fits, line)

    values = fits[0].track.given
    floors = np.array([track.floor for track in tracks]) @ np.abs(weights)
    n_spent = int(np.median([track.n_spent for track in tracks]))
    factors = [
        Track(np.where(rows, values[:, k], np.nan), floors[k], n_spent, values[:, :k].copy())
        for k, rows in enumerate(covered)
        if floors[k] > 0.0 and rows.sum() >= min(n_rows, tuning.ROWS_FOR_A_FACTOR)
    ]
    return Split(factors, fits, alone)


def _t_likelihoods(squares: Floats, degrees: float, scales: Floats) -> Floats:
    """Return the log likelihood of Student's t at each scale, far sooner than scipy.stats does."""
    widths = degrees * scales**2
    constants = 0.5 * np.log(widths) + betaln(0.5, 0.5 * degrees)
    sums = np.log1p(squares / widths[:, None]).sum(axis=1)
    return -0.5 * (degrees + 1.0) * sums - len(squares) * constants


def tail_excess(fit: MemberFit) -> Floats:
    """Return how much less each shock adds to the deviance under a t distribution than if normal.

    In a walk, a jump is one large shock, and so no news among others like it. The distribution is
    the likeliest for all shocks but the largest.
    """
    squares = fit.shocks() ** 2
    others = np.sort(squares[~np.isnan(fit.track.y)])[:-1]
    if others.mean() <= fit.track.floor**2:
        return np.zeros(len(squares))
    scales = _SCALES * np.sqrt(others.mean())
    likelihoods = [_t_likelihoods(others, degrees, scales) for degrees in _DEGREES]
    row, column = divmod(int(np.argmax(likelihoods)), len(scales))
    heavy = (_DEGREES[row] + 1.0) * np.log1p(squares / (_DEGREES[row] * scales[column] ** 2))
    normal = fit.n_free * np.log1p(squares / np.maximum(squares.sum() - squares, others.sum()))
    return np.maximum(normal - heavy, 0.0)
