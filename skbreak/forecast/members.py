"""Each trend of an average on its own, for a user to read."""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.forecast.damping import last_slopes, slope_change
from skbreak.forecast.rival_fits import shared_design
from skbreak.forecast.weights import Posterior, plainest_noises
from skbreak.model.gls_fits import fit_basis
from skbreak.model.noise import Noise
from skbreak.model.noise_scale import Stretches, on_scale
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
    posterior: Posterior,
    y: Floats,
    regressors: Floats,
    scale: float,
    month: float,
    stretches: Stretches,
) -> list[WeightedTrend]:
    """Return the trends from the heaviest down, multiplied by `scale`.

    Each is fitted as the detector would fit it, with no drift in the size of the noise. The
    residuals have mean zero, and the constant takes in the mean effect of the regressors.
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
        used = [terms.index(term) for term in form.spans] + list(range(len(terms), design.shape[1]))
        basis = np.column_stack([np.ones(len(y)), design[:, used]])
        beta, ssr = fit_basis(y, basis, on_scale(noise, stretches, y))
        rest = scale * (y - basis[:, 1:] @ beta[1:])
        own = [rest[seen].sum() / n_seen, *(scale * beta[1 : 1 + len(form.spans)])]
        root = min(max(sum(noise.ar), 0.0), 1.0) if noise.stationary else 1.0
        trend = Trend.of(form, np.array(own), len(y), root, float(onward[i, j]))
        ssr *= scale**2
        variance = ssr / max(n_seen - len(beta), 1)
        members.append(WeightedTrend(weights[i], trend, noise, variance, ssr, rest - own[0]))
    return sorted(members, key=lambda member: -member.weight)
