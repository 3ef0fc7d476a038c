"""How far a slope is trusted past the sample.

An estimate d with variance v is kept in the proportion d^2 / (d^2 + k v). The sample's mean slope,
in which a time weighs as much as it is late, is shrunk toward zero in this way with k = 1. The last
regime's slope is then shrunk toward the result, with a k that grows as that regime shortens: a
young slope is the likeliest to turn back. But a series that has slowed down is never sped up.
"""

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.forecast.weights import Posterior
from skbreak.model.terms import FOREVER
from skbreak.tuning import forecast as tuning


def _trust(estimate: Floats, doubt: Floats) -> Floats:
    return estimate**2 / np.maximum(estimate**2 + doubt, 1e-300)


def last_slopes(posterior: Posterior) -> Floats:
    """Return each fit's slope in its last regime."""
    return posterior.coefficients[..., : len(posterior.terms)] @ (posterior.terms[:, 1] == FOREVER)


def slope_change(posterior: Posterior, n_obs: int, month: float = 1.0) -> tuple[Floats, Floats]:
    """Return for each fit the change of slope at the sample's end, and the variance of that.

    With `month` rows in a month, the last regime's age and evidence are counted in months.
    """
    dates, is_kink = posterior.terms[:, 0], posterior.terms[:, 1] == FOREVER
    mean = is_kink * (1.0 - (dates / n_obs) ** 2)
    coefficients = posterior.coefficients[..., : len(dates)]
    covariances = posterior.covariances[..., : len(dates), : len(dates)]
    ages = np.array([[n_obs - form.last_date] for form in posterior.forms])

    last, usual = last_slopes(posterior), coefficients @ mean
    usual *= _trust(usual, covariances @ mean @ mean)
    has_slowed = (usual * last > 0.0) & (np.abs(usual) > np.abs(last))
    gap = np.where(has_slowed, 0.0, usual - last)

    news = is_kink - mean
    youth = month * (month * tuning.PROVEN_AGE / ages) ** 2
    doubt = youth * (covariances @ news @ news)
    trust = _trust(coefficients @ news, doubt)
    return (1.0 - trust) * gap, trust * (1.0 - trust) * gap**2
