"""The test that `EquilibriumError` fits: the caller's own, or one for the best supported breaks."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from skbreak.core.autoregression import schwert
from skbreak.core.cointegration.arai_kurozumi import CollinearError, Relation
from skbreak.core.cointegration.error_dynamics import criteria
from skbreak.core.compiler import Floats
from skbreak.core.regression.least_squares import fit_at
from skbreak.core.regression.partition import best_edges
from skbreak.estimators.arai_kurozumi import AraiKurozumiTest
from skbreak.estimators.base.regression_hypothesis import BaseCointegrationTest
from skbreak.estimators.fitting.refusals import check_testable
from skbreak.estimators.gregory_hansen import GregoryHansenTest
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import trim_count
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions.cointegration_setup import is_short
from skbreak.estimators.regressions.short_run import Roles
from skbreak.estimators.regressions.standardised import Regression, is_quick, perfect_fit
from skbreak.exceptions import NoNoiseError
from skbreak.tuning import regressions as tuning
from skbreak.warn import keeping_warnings

_MOST_CELLS = 10_000_000  # in the leads and lags of one regression, which then needs about 1 GB


class _Candidate(NamedTuple):
    model: str
    n_breaks: int
    size: int  # its parameters, with the dates
    errors: Floats


def _has_room(n_coefficients: int, samples: list[Sample]) -> bool:
    """Tell whether the rows are twice the coefficients, with one more for each series' change."""
    return 2 * (n_coefficients + len(samples)) < len(samples[0].values)


def _regressors(samples: list[Sample]) -> Floats:
    return np.reshape([each.scaled for each in samples[1:]], (-1, len(samples[0].values))).T


def _takes_leads(samples: list[Sample], max_lags: int) -> bool:
    """Tell whether leads and lags have room and add something, as those of a line do not."""
    if not _has_room(len(samples), samples):
        return False
    x, no_breaks = _regressors(samples), np.empty(0, dtype=np.int64)
    relation = Relation(x - x.mean(axis=0), False, False, max_lags, f_test=True, bandwidth=0)
    try:
        relation.factor(no_breaks, relation.orders(no_breaks)[0])
    except CollinearError:
        return False
    return True


def _candidates(samples: list[Sample], model: str, shortest: int) -> Iterator[_Candidate]:
    """Fit the static relation with each number of breaks that has room."""
    data = Regression.of(samples, range(len(samples)) if model == "regime" else [0])
    regressors, y = data.regressors, data.y[None]
    most = min(AraiKurozumiTest().max_breaks, len(data.y) // shortest - 1)
    while most > 0 and not (
        _has_room(regressors.n_coefficients(most), samples) and is_quick(regressors, most, shortest)
    ):
        most -= 1
    for count, edges in enumerate(best_edges(y, regressors, max(most, 0), shortest)):
        if data.fits_exactly(edges[0, 1:-1]):
            raise perfect_fit()
        size = regressors.n_coefficients(count) + tuning.DATE_PENALTY * count
        yield _Candidate(model, count, size, fit_at(y, regressors, edges).residuals[0])


def _best_supported(samples: list[Sample], shortest: int, max_lags: int) -> _Candidate:
    """Compare no break, level shifts and regime shifts, by how well their errors are predicted."""
    candidates = list(_candidates(samples, "level", shortest))
    if len(samples) > 1:
        candidates += [each for each in _candidates(samples, "regime", shortest) if each.n_breaks]
    if len(candidates) == 1:
        return candidates[0]
    largest = max(each.size - tuning.DATE_PENALTY * each.n_breaks for each in candidates)
    while max_lags > 1 and not _has_room(largest + max_lags * len(samples), samples):
        max_lags -= 1
    sizes, errors = [each.size for each in candidates], [each.errors for each in candidates]
    return candidates[int(criteria(errors, sizes, _regressors(samples), max_lags).argmin())]


def automatic_test(samples: list[Sample]) -> AraiKurozumiTest:
    """Return a test for the breaks that the data supports."""
    check_testable(samples[0])
    n_obs = len(samples[0].values)
    longest = min(limits.ONE_BREAK, _MOST_CELLS // (2 * len(samples)))  # with one lead and lag
    job, instead = f"choosing the shifts among {len(samples)} series", "pass a test of your own"
    limits.check_size(n_obs, longest, job, instead)
    shortest = max(trim_count(tuning.RELATION_TRIM, n_obs), 2 * len(samples) + 1)
    max_lags = min(schwert(n_obs, 4), _MOST_CELLS // (2 * n_obs * len(samples)))
    best = _best_supported(samples, shortest, max_lags)
    # "auto" has the standard errors for a short sample. Its limit comes too soon for slow errors.
    resampled = not is_short(n_obs, len(samples) - 1) and n_obs <= tuning.LONGEST_RESAMPLED
    return AraiKurozumiTest(
        best.model,
        n_breaks=best.n_breaks,
        trim=shortest,
        leads_lags="f-test" if _takes_leads(samples, max_lags) else None,
        max_lags=max_lags,
        inference="bootstrap" if resampled else "auto",
    )


def engle_granger_pvalue(samples: list[Sample]) -> float:
    """Test the opposite null, with no break. An error with no noise in it gives no evidence."""
    test = GregoryHansenTest(n_breaks=0, lags="bic", verbose=False)
    with keeping_warnings(), suppress(NoNoiseError):  # the first test has given the warnings
        return test._fit_with(lambda: test._fit_samples(samples)).pvalue_
    return 1.0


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
    n_slopes = len(Roles.of(samples[1:], test.short_run).long_run) if test.model == "regime" else 0
    known = known_breaks(test.break_dates, samples[0], 3 + n_slopes, ignore_outside=True)
    return test.set_params(break_dates=samples[0].dates(np.array(known, dtype=np.int64)))
