"""A unit-root verdict for estimators that must go on even when the test cannot run."""

from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Ints
from skbreak.core.design import Shape, shape_of, shortest_regime
from skbreak.core.trend import fits_exactly
from skbreak.estimators.base.break_options import break_rule, find_breaks
from skbreak.estimators.base.hypothesis_test import FEWEST_OBSERVATIONS, BaseUnitRootTest
from skbreak.estimators.gls_unit_root import GLSUnitRootTest
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.sample import Sample
from skbreak.exceptions import NoNoiseError
from skbreak.inference.nulls.surfaces import MAX_BREAKS, paper_cbar


class Decision(NamedTuple):
    """The trend's form, the verdict, and the fitted test if it could run."""

    shape: Shape
    breaks: Ints
    stationary: bool
    test: BaseUnitRootTest | None

    def gls_root(self, n_obs: int) -> float:
        """Return the root for GLS detrending, from the test's own c-bar if it has one."""
        cbar = getattr(self.test, "cbar_", None)
        if cbar is None:
            cbar = paper_cbar(self.breaks[None, :MAX_BREAKS] / n_obs, self.shape)[0]
        return float(1.0 + cbar / n_obs)


def decide(test: BaseUnitRootTest, sample: Sample) -> Decision:
    """Fit a test, which is changed, after dropping its known dates outside the sample.

    A series that is too short or has no noise is not tested. It counts as stationary only if its
    trend fits exactly.
    """
    params = test.get_params(deep=False)
    check_options(params, test._special_options)
    is_gls, shape = (
        isinstance(test, GLSUnitRootTest),
        shape_of(test.model, params.get("trend", "ct")),
    )
    if test.break_dates is not None:
        shortest = shortest_regime(shape) if is_gls else 3
        known = known_breaks(test.break_dates, sample, shortest, ignore_outside=True)
        dates = sample.dates(np.array(known, dtype=np.int64))
        test.break_dates = params["break_dates"] = dates if dates or is_gls else None
    if len(sample.values) >= FEWEST_OBSERVATIONS:
        try:
            test._fit_with(lambda: test._fit_sample(sample))
            return Decision(shape, test.break_indices_, test.stationary_, test)
        except NoNoiseError:
            pass
    if not is_gls:
        params = vars(GLSUnitRootTest(test.model, n_breaks=1, break_dates=test.break_dates))
    breaks = find_breaks(sample, break_rule(sample, params, is_test=False)).breaks
    exact = fits_exactly(sample.scaled, breaks, shape, sample.noise_floor)
    return Decision(shape, breaks, exact, None)
