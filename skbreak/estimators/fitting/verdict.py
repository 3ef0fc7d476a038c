"""A unit-root verdict for estimators that must go on even when the test cannot run."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Ints
from skbreak.core.design import Shape, shape_of, shortest_regime
from skbreak.estimators.base.unit_root_hypothesis import BaseUnitRootTest
from skbreak.estimators.fitting.analysis import Adjustment, analyse
from skbreak.estimators.fitting.break_options import paper_settings
from skbreak.estimators.fitting.refusals import FEWEST_OBSERVATIONS, is_exact
from skbreak.estimators.gls_unit_root import GLSUnitRootTest
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.unit_root import UnitRootTest
from skbreak.exceptions import NoNoiseError
from skbreak.inference.nulls.surfaces import MAX_BREAKS, paper_cbar


class Decision(NamedTuple):
    """The trend's form, the verdict, the fitted test if it could run, and what it allowed for."""

    shape: Shape
    breaks: Ints
    stationary: bool
    test: BaseUnitRootTest | None
    adjustment: Adjustment | None = None

    def gls_root(self, n_obs: int) -> float:
        """Return the root for GLS detrending: the test's own, if it has one that is below 1."""
        cbar = getattr(self.test, "cbar_", None)
        if not cbar:
            cbar = paper_cbar(self.breaks[None, :MAX_BREAKS] / n_obs, self.shape)[0]
        return float(1.0 + cbar / n_obs)


def _untested(test: BaseUnitRootTest, sample: Sample) -> Decision:
    """Find the trend that the test would have had. It counts as stationary if it fits exactly."""
    params = vars(test)
    if not isinstance(test, GLSUnitRootTest | UnitRootTest):
        params = vars(GLSUnitRootTest(test.model, n_breaks=1, break_dates=test.break_dates))
    analysis = analyse(sample, params)
    shape, breaks, adjustment = analysis.trend.shape, analysis.trend.breaks, analysis.adjustment
    return Decision(shape, breaks, is_exact(sample, adjustment, breaks, shape), None, adjustment)


def decide(test: BaseUnitRootTest, sample: Sample) -> Decision:
    """Fit a test, which is changed, after dropping its known dates outside the sample.

    A series that is too short or has no noise is not tested. One that is stationary only around
    a break that the trend lacks does not count as stationary.
    """
    check_options(test.get_params(deep=False), test._special_options)
    if test.break_dates is not None:
        shortest, any_number = 3, isinstance(test, GLSUnitRootTest | UnitRootTest)
        if any_number:
            shortest = shortest_regime(shape_of(paper_settings(vars(test))["model"], test.trend))
        known = known_breaks(test.break_dates, sample, shortest, ignore_outside=True)
        dates = sample.dates(np.array(known, dtype=np.int64))
        test.break_dates = dates if dates or any_number else None
    if sample.n_observed >= FEWEST_OBSERVATIONS:
        with suppress(NoNoiseError):
            test._fit_with(lambda: test._fit_sample(sample))
            shape, breaks = test.fitted_trend_.shape, test.break_indices_
            elsewhere = isinstance(test, UnitRootTest) and test._needs_unseen_break()
            return Decision(
                shape, breaks, test.stationary_ and not elsewhere, test, test._adjustment
            )
    return _untested(test, sample)
