"""How rows after the sample move the weights of rival noises, with no new fit.

A walk is kept in reserve. So a fit in stationary noise hands over to it once a new level lasts.
"""

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.model.series import nan_as_zero
from skbreak.tuning import forecast as tuning

RESERVE = 1e-6  # the walk's least weight, which moves no forecast until the rows call for it


def weights_before(weights: Floats, errors: Floats, variances: Floats, n_fitted: int) -> Floats:
    """Return each noise's weight at each row, by Bayes' rule on the new rows before that one.

    `errors` and `variances` have a row for each noise, and its one-step errors may be NaN.
    """
    new = slice(n_fitted, -1)
    spread = np.maximum(variances[:, new], 1e-200)
    squares = errors[:, new] ** 2 / spread
    degrees = tuning.DEGREES_OF_FREEDOM
    deviances = np.log(spread) + (degrees + 1.0) * np.log1p(squares / (degrees - 2.0))
    totals = np.zeros(errors.shape)
    totals[:, n_fitted + 1 :] = nan_as_zero(deviances).cumsum(axis=1)
    odds = weights[:, None] * np.exp(-0.5 * (totals - totals.min(axis=0)))
    return odds / odds.sum(axis=0)
