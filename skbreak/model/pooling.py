"""Pool the evidence of many series for a break at one date.

A series whose deviance falls by g at a date, for d coefficients whose t-ratios have the prior
variance v, has the Bayes factor B = exp(g v / (2 + 2 v)) / (1 + v)^(d/2). Its mean M over all dates
and kinds is the factor for a break of the series' own. If the share q of the series have one, and
the share p move at the date, the panel's likelihood ratio is the product of

    1 - p + p B / (1 - q + q M),

at the likeliest q, and then the likeliest p. So only breaks that coincide count, however large.
"""

import numpy as np
from scipy.special import logsumexp

from skbreak.core.compiler import Floats
from skbreak.model.member import KINDS
from skbreak.model.terms import Kind
from skbreak.tuning import common_breaks as tuning

_N_COEFFICIENTS = np.array([[1], [1], [2]])  # of each of `KINDS`
_LARGEST_LOG = 600.0  # whose exponential is finite


def log_factors(gains: Floats, v: float) -> Floats:
    """Return ln B, which is 0 where a series has nothing to say."""
    logs = 0.5 * (gains * v / (1.0 + v) - _N_COEFFICIENTS * np.log1p(v))
    return np.where(np.isnan(logs), 0.0, logs)


def _shares(n_series: int) -> Floats:
    """Return the shares that are tried, from half a series to nearly all."""
    return np.geomspace(0.5 / n_series, 0.95, 4 + int(np.log2(n_series)))


def _pooled(logs: Floats) -> Floats:
    """Return the log likelihood ratio at the likeliest share. The series are the first axis."""
    excess = np.expm1(np.minimum(logs, _LARGEST_LOG))
    return np.max([np.log1p(p * excess).sum(axis=0) for p in _shares(len(logs))], axis=0)


def coinciding(logs: Floats, rows: list[int]) -> Floats:
    """Return `_pooled`, against the breaks that the series may have at dates of their own."""
    means = logsumexp(logs[:, rows], axis=(1, 2)) - np.log(logs[0, rows].size)
    shares = _shares(len(logs))[:, None]
    alone = np.logaddexp(np.log1p(-shares), np.log(shares) + means)
    return _pooled(logs - alone[alone.sum(axis=1).argmax(), :, None, None])


def support(gains: Floats, kind: Kind) -> float:
    """Return the evidence in the series as they are, if the strongest counts as the second does.

    The factors pass one series' break on to all the others. They also bring out changes in a
    near identity among the series, which none of them shows.
    """
    if len(gains) == 1:
        return np.inf
    capped = np.minimum(gains, np.sort(gains)[-2])
    sizes = tuning.EXPECTED_SIZE, tuning.SLIGHT_SIZE
    return 2.0 * max(float(_pooled(log_factors(capped, v)[KINDS.index(kind)])) for v in sizes)
