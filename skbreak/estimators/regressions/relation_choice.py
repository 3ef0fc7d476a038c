"""The test that `EquilibriumError` fits: the caller's own, or one for the best supported breaks."""

from typing import Any

import numpy as np

from skbreak.core.regression.least_squares import fit_at
from skbreak.core.regression.partition import best_edges
from skbreak.estimators.arai_kurozumi import AraiKurozumiTest
from skbreak.estimators.base.regression_hypothesis import BaseCointegrationTest
from skbreak.estimators.fitting.refusals import check_testable
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import trim_count
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions.standardised import Regression, is_quick, perfect_fit
from skbreak.inference.nulls.stationary_series import sieve_bic
from skbreak.tuning import regressions as tuning


def _has_room(n_coefficients: int, samples: list[Sample]) -> bool:
    """Tell whether the rows are twice the coefficients, with one more for each series' change."""
    return 2 * (n_coefficients + len(samples)) < len(samples[0].values)


def _criteria(samples: list[Sample], model: str, shortest: int) -> dict[tuple[str, int], float]:
    """Return BIC, allowing for autocorrelation, for each number of breaks that has room."""
    data = Regression.of(samples, range(len(samples)) if model == "regime" else [0])
    regressors, n_obs = data.regressors, len(data.y)
    most = min(tuning.RELATION_BREAKS, n_obs // shortest - 1)
    while most > 0 and not (
        _has_room(regressors.n_coefficients(most), samples) and is_quick(regressors, most, shortest)
    ):
        most -= 1
    criteria = {}
    for count, edges in enumerate(best_edges(data.y[None], regressors, max(most, 0), shortest)):
        if data.fits_exactly(edges[0, 1:-1]):
            raise perfect_fit()
        size = regressors.n_coefficients(count) + tuning.DATE_PENALTY * count
        criteria[model, count] = sieve_bic(
            fit_at(data.y[None], regressors, edges).residuals[0], size
        )
    return criteria


def automatic_test(samples: list[Sample]) -> AraiKurozumiTest:
    """Return a test for no break, level shifts or regime shifts, whichever BIC prefers."""
    check_testable(samples[0])
    n_obs = len(samples[0].values)
    shortest = max(trim_count(tuning.RELATION_TRIM, n_obs), 2 * len(samples) + 1)
    criteria = _criteria(samples, "level", shortest)
    if len(samples) > 1:
        criteria |= {k: v for k, v in _criteria(samples, "regime", shortest).items() if k[1]}
    model, n_breaks = min(criteria, key=criteria.__getitem__)
    return AraiKurozumiTest(
        model,
        n_breaks=n_breaks,
        trim=shortest,
        leads_lags="f-test" if _has_room(len(samples), samples) else None,
        inference="bootstrap" if n_obs <= tuning.LONGEST_RESAMPLED else "asymptotic",
    )


def own_test(test: Any, samples: list[Sample]) -> BaseCointegrationTest:
    """Return a copy of the caller's test, less the known dates that this sample cannot fit."""
    if not isinstance(test, BaseCointegrationTest):
        raise ValueError(
            f"test={test!r} is not valid. Valid values: None, or an instance of AraiKurozumiTest "
            "or GregoryHansenTest."
        )
    test = test.clone()
    if test.break_dates is None:
        return test
    shortest = 2 + len(samples) if test.model == "regime" else 3
    known = known_breaks(test.break_dates, samples[0], shortest, ignore_outside=True)
    if not known and not isinstance(test, AraiKurozumiTest):  # the other test must have a break
        test = AraiKurozumiTest(
            trend=test.trend, leads_lags=None, inference="bootstrap", n_boot=test.n_boot
        )
    return test.set_params(break_dates=samples[0].dates(np.array(known, dtype=np.int64)))
