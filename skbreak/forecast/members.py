"""Each trend of an average on its own, for a user to read."""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.forecast.damping import last_slopes, slope_change
from skbreak.forecast.rival_fits import shared_design
from skbreak.forecast.weights import Posterior, plainest_noises
from skbreak.model.noise import Noise
from skbreak.model.trend import Trend


class WeightedTrend(NamedTuple):
    """A trend with its weight, fitted under the one noise that describes it best."""

    weight: float
    trend: Trend
    noise: Noise
    variance: float  # of the shocks
    ssr: float
    residuals: Floats


def members_of(
    posterior: Posterior, y: Floats, regressors: Floats, scale: float, month: float = 1.0
) -> list[WeightedTrend]:
    """Return the trends from the heaviest down, multiplied by `scale`.

    The residuals have mean zero, and the constant takes in the mean effect of the regressors.
    """
    seen = ~np.isnan(y)
    n_seen = int(np.count_nonzero(seen))
    terms = list(map(tuple, posterior.terms.tolist()))
    design = shared_design(posterior.terms, regressors - regressors[seen].sum(axis=0) / n_seen)
    onward = scale * (last_slopes(posterior) + slope_change(posterior, len(y), month)[0])
    weights = posterior.weights.sum(axis=1).tolist()
    members = []
    for i, j in enumerate(plainest_noises(posterior, n_seen).tolist()):
        form, noise = posterior.forms[i], posterior.noises[j]
        coefficients = scale * posterior.coefficients[i, j]
        rest = scale * y - design @ coefficients
        own = [rest[seen].sum() / n_seen, *(coefficients[terms.index(term)] for term in form.spans)]
        root = min(max(sum(noise.ar), 0.0), 1.0) if noise.stationary else 1.0
        trend = Trend.of(form, np.array(own), len(y), root, float(onward[i, j]))
        variance = float(posterior.variances[i, j] * scale**2)
        ssr = variance * max(n_seen - len(own) - regressors.shape[1], 1)
        members.append(WeightedTrend(weights[i], trend, noise, variance, ssr, rest - own[0]))
    return sorted(members, key=lambda member: -member.weight)
