"""A unit-root verdict for estimators that must go on even when the test cannot run."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from skbreak.core.design import shortest_regime
from skbreak.estimators.base.unit_root_hypothesis import BaseUnitRootTest
from skbreak.estimators.fitting.analysis import analyse
from skbreak.estimators.fitting.refusals import FEWEST_OBSERVATIONS, is_exact
from skbreak.estimators.gls_unit_root import GLSUnitRootTest
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.unit_root import UnitRootTest
from skbreak.exceptions import NoNoiseError
from skbreak.inference.nulls.surfaces import MAX_BREAKS, paper_cbar
from skbreak.model.parts import Adjustment
from skbreak.model.trend import Trend


class Verdict(NamedTuple):
    """The trend that was tested, what it allowed for, and the fitted test if it could run."""

    stationary: bool
    trend: Trend
    adjustment: Adjustment | None
    test: BaseUnitRootTest | None

    def gls_root(self, n_obs: int) -> float:
        """Return the root for GLS detrending: the test's own, if it has one that is below 1."""
        cbar = getattr(self.test, "cbar_", None)
        if not cbar:
            cbar = paper_cbar(self.trend.breaks[None, :MAX_BREAKS] / n_obs, self.trend.shape)[0]
        return float(1.0 + cbar / n_obs)


def _untested(test: BaseUnitRootTest, sample: Sample) -> Verdict:
    """Find the trend that the test would have had. It counts as stationary if it fits exactly."""
    found = analyse(sample, test._spec())
    exact = is_exact(sample, found.adjustment, found.trend.breaks, found.trend.shape)
    return Verdict(exact, found.trend, found.adjustment, None)


def decide(test: BaseUnitRootTest, sample: Sample) -> Verdict:
    """Fit a test, which is changed, after dropping its known dates outside the sample.

    A series that is too short or has no noise is not tested. One that is stationary only around
    a break that the trend lacks does not count as stationary.
    """
    check_options(test.get_params(deep=False), test._special_options)
    if test.break_dates is not None:
        any_number = isinstance(test, GLSUnitRootTest | UnitRootTest)
        shortest = shortest_regime(test._spec().shape) if any_number else 3
        known = known_breaks(test.break_dates, sample, shortest, ignore_outside=True)
        dates = sample.dates(np.array(known, dtype=np.int64))
        test.break_dates = dates if dates or any_number else None
    if sample.n_observed >= FEWEST_OBSERVATIONS:
        with suppress(NoNoiseError):
            test._fit_with(lambda: test._fit_sample(sample))
            stationary = test.stationary_ and not test._needs_unseen_break()
            return Verdict(stationary, test.fitted_trend_, test._adjustment, test)
    return _untested(test, sample)
