"""How far a slope is trusted past the sample.

An estimate d with variance v is kept in the proportion d^2 / (d^2 + k v). The whole sample's mean
slope is shrunk toward zero in this way, and then the last regime's slope toward the result. The
second k grows as the last regime shortens, and with the square of the number of breaks: a young
slope, in a series whose slopes have not lasted, is the likeliest to turn back.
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
    mean = is_kink * np.minimum((n_obs - dates) / (n_obs - 1), 1.0)
    coefficients = posterior.coefficients[..., : len(dates)]
    covariances = posterior.covariances[..., : len(dates), : len(dates)]
    ages = np.array([[n_obs - form.last_date] for form in posterior.forms])
    counts = np.array([[len(form.breaks)] for form in posterior.forms])

    mean_slope = coefficients @ mean
    mean_doubt = tuning.MEAN_SLOPE_DOUBT * (covariances @ mean @ mean)
    gap = mean_slope * _trust(mean_slope, mean_doubt) - last_slopes(posterior)

    news = is_kink - mean
    youth = month * (month * tuning.YOUNG / ages) ** tuning.AGEING
    doubt = tuning.NEW_SLOPE_DOUBT * counts**2 * youth * (covariances @ news @ news)
    trust = _trust(coefficients @ news, doubt)
    return (1.0 - trust) * gap, trust * (1.0 - trust) * gap**2
