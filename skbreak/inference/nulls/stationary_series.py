"""The stationary noise that a bootstrap adds to fitted values."""

from collections.abc import Callable

import numpy as np

from skbreak.core.autoregression import burg, schwert
from skbreak.core.compiler import Floats
from skbreak.inference.resampling import Run, Sieve, replicate


def fit_sieve(errors: Floats, n_obs: int) -> Sieve:
    """Fit the autoregression that BIC picks to the residuals of a sample of `n_obs`."""
    most = min(schwert(n_obs, 12), len(errors) // 4)
    return Sieve.of(burg(errors, most, np.log(len(errors))), errors)


def _sieve_bic(errors: Floats, size: int) -> float:
    """Return BIC for a model of `size` parameters, once its residuals have an autoregression."""
    n_obs = len(errors)
    polynomial, shocks = fit_sieve(errors, n_obs)
    return n_obs * np.log(shocks.var()) + (size + len(polynomial)) * np.log(n_obs)


def best_supported(residuals: list[Floats], sizes: list[int]) -> Floats:
    """Return the residuals of the model that BIC prefers once each has its own autoregression.

    `sizes` counts each model's parameters. A break that is left in the residuals looks like
    persistence, and a spurious one that is taken out hides some.
    """
    return residuals[int(np.argmin(list(map(_sieve_bic, residuals, sizes))))]


def bootstrap_draws(
    fitted: Floats, sieve: Sieve, statistic: Callable[[Floats], Floats], run: Run
) -> Floats:
    """Return the statistic on series made of the fitted values and the sieve's noise."""
    return replicate(
        lambda rng, n: statistic(fitted + sieve.draw(rng, n, run.wild)), len(fitted), run
    )
