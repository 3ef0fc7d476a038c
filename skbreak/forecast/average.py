"""The weighted average of the fits, and its forecasts."""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.forecast.damping import slope_change
from skbreak.forecast.handover import RESERVE, weights_before
from skbreak.forecast.rival_fits import shared_design
from skbreak.forecast.weights import Posterior
from skbreak.model.gls_fits import beside
from skbreak.model.noise import RANDOM_WALK, Noise, batches, forecast_each
from skbreak.model.terms import FOREVER
from skbreak.tuning import forecast as tuning

NEGLIGIBLE = 1e-3  # the weight below which a trend or a noise is dropped


class Moments(NamedTuple):
    """A forecast, and the parts of its variance."""

    mean: Floats
    from_shocks: Floats
    from_fit: Floats  # error in the coefficients, and doubt between the models


class Average(NamedTuple):
    """For each noise, the mean and the covariance of the coefficients over all the trends.

    A forecast is linear in the coefficients, so this is all that its mean and variance need. The
    first ramp is a kink just after the sample, which turns the slope to its cautious value.
    Stored fits hold these fields by position.
    """

    noises: list[Noise]
    terms: Ints
    weights: Floats
    coefficients: Floats
    covariances: Floats
    variances: Floats
    n_rows: int = FOREVER  # of the sample. Those after it go on to move the weights

    def predict(self, y: Floats, regressors: Floats, rows: Ints) -> Moments:
        """Predict some rows of y, each from the rows before it that are not NaN."""
        columns = beside(shared_design(self.terms, regressors), y)
        means, from_shocks = np.empty((2, len(self.noises), len(y)))
        from_fit = np.empty((len(self.noises), len(rows)))
        for own in batches(self.noises, columns):
            predicted, variances = forecast_each(self.noises[own], columns, ~np.isnan(y))
            exposure = columns[:, :-1] - predicted[..., :-1]
            means[own] = predicted[..., -1] + (exposure @ self.coefficients[own, :, None])[..., 0]
            from_shocks[own] = self.variances[own, None] * variances
            exposure = exposure.take(rows, axis=1)
            from_fit[own] = np.einsum("nti,nti->nt", exposure @ self.covariances[own], exposure)
        weights = self.weights[:, None]
        if not np.isnan(y[self.n_rows :]).all():
            weights = weights_before(self.weights, y - means, from_shocks, self.n_rows)[:, rows]
        mean = (weights * means[:, rows]).sum(axis=0)
        from_fit = np.maximum(from_fit, 0.0) + (means[:, rows] - mean) ** 2
        parts = (weights * from_shocks[:, rows]).sum(axis=0), (weights * from_fit).sum(axis=0)
        return Moments(mean, *parts)


def prune(posterior: Posterior) -> Posterior:
    """Drop the trends and noises of negligible weight, but for a walk that later rows may need."""
    forms = np.flatnonzero(posterior.weights.sum(axis=1) >= NEGLIGIBLE)
    is_walk = np.array([noise == RANDOM_WALK for noise in posterior.noises])
    noises = np.flatnonzero((posterior.weights.sum(axis=0) >= NEGLIGIBLE) | is_walk)
    kept = forms[:, None], noises
    reserve = RESERVE * np.outer(posterior.weights.sum(axis=1), is_walk)
    weights = (posterior.weights + reserve)[kept]
    return Posterior(
        [posterior.forms[i] for i in forms],
        [posterior.noises[i] for i in noises],
        posterior.terms,
        weights / weights.sum(),
        posterior.coefficients[kept],
        posterior.covariances[kept],
        posterior.variances[kept],
        posterior.deviances[kept],
    )


def average(posterior: Posterior, n_obs: int, month: float = 1.0) -> Average:
    """Give each fit its cautious slope after time `n_obs`, and merge the fits of each noise."""
    change, change_variance = slope_change(posterior, n_obs, month)
    coefficients = np.concatenate([change[..., None], posterior.coefficients], axis=2)
    covariances = np.zeros((*coefficients.shape, coefficients.shape[2]))
    covariances[..., 1:, 1:] = posterior.covariances
    covariances[..., 0, 0] = change_variance
    weights = posterior.weights.sum(axis=0)
    shares = posterior.weights / np.maximum(weights, 1e-300)
    means = np.einsum("fn,fni->ni", shares, coefficients)
    spread = coefficients - means
    covariances += spread[..., :, None] * spread[..., None, :]
    covariances = np.einsum("fn,fnij->nij", shares, covariances)

    terms = np.concatenate(([[n_obs + tuning.DELAY, FOREVER]], posterior.terms))
    used = np.ones(means.shape[1], dtype=bool)
    used[: len(terms)] = coefficients[..., : len(terms)].any(axis=(0, 1))
    return Average(
        posterior.noises,
        terms[used[: len(terms)]],
        weights,
        means[:, used],
        covariances[:, used][:, :, used],
        (shares * posterior.variances).sum(axis=0),
    )
