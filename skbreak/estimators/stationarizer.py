"""The transformer that tests, then detrends or differences."""

from typing import Any, Self

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.base.docstrings import documented
from skbreak.estimators.base.hypothesis_test import BaseUnitRootTest
from skbreak.estimators.base.transformer import BaseSeriesTransformer
from skbreak.estimators.base.unit_root_decision import decide
from skbreak.estimators.gls_unit_root import GLSUnitRootTest
from skbreak.estimators.inputs.sample import Sample


def _default_test() -> GLSUnitRootTest:
    return GLSUnitRootTest(inference="asymptotic")


@documented
class Stationarizer(BaseSeriesTransformer):
    """Test for a unit root, then remove the broken trend or take differences.

    If the unit root is rejected, the output is the series less its GLS trend. If not, it is the
    first difference less the drift and the effects of the breaks, and its first value is zero.
    Differences need the date before them, so a gap after the last known date is refused.
    ``update`` keeps the verdict and the dates.

    Parameters
    ----------
    test : GLSUnitRootTest, PerronUnitRootTest or ZivotAndrewsTest, optional
        The test, whose model and breaks are also the trend's. By default
        ``GLSUnitRootTest(inference="asymptotic")``, whose parameters can still be set as
        ``test__n_breaks`` and so on.

    Attributes
    ----------
    stationary_ : bool
        True if the series is detrended, False if it is differenced.
    test_ : estimator or None
        The fitted test. None if the series has under 10 observations or no noise, in which case
        it is differenced unless its trend fits exactly.
    {break_attributes}
    coef_ : Series
        The coefficients of the trend.
    ssr_ : float
        The sum of squares of their fit.
    regimes_ : DataFrame
        Each regime's dates, starting level and slope.

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import Stationarizer
    >>> from skbreak.datasets import load_us_macro
    >>> y = np.log(load_us_macro()["realgdp"])
    >>> stationarizer = Stationarizer().fit(y)
    >>> stationarizer.stationary_
    False
    >>> np.allclose(stationarizer.inverse_transform(stationarizer.transform(y)), y)
    True
    """

    def __init__(self, test: Any = None) -> None:
        self.test = test
        super().__init__()

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the parameters, with those of the default test if ``deep``."""
        params = super().get_params(deep)
        if deep and self.test is None:
            params |= {f"test__{k}": v for k, v in _default_test().get_params().items()}
        return params

    def set_params(self, **params: Any) -> Self:
        """Set parameters. Changing one of the default test's brings that test into being."""
        if params.get("test", self.test) is None:
            defaults = Stationarizer().get_params()
            same = [k for k in params if "__" in k and repr(params[k]) == repr(defaults.get(k, k))]
            params = {name: value for name, value in params.items() if name not in same}
            if any("__" in name for name in params):
                params["test"] = _default_test()
        return super().set_params(**params)

    def _fit_sample(self, sample: Sample) -> None:
        if not isinstance(self.test, BaseUnitRootTest | None):
            raise ValueError(
                f"test={self.test!r} is not valid. Valid values: None, or an instance of "
                "GLSUnitRootTest, PerronUnitRootTest or ZivotAndrewsTest."
            )
        decision = decide(_default_test() if self.test is None else self.test.clone(), sample)
        self.stationary_, self.test_ = decision.stationary, decision.test
        root = decision.gls_root(len(sample.values)) if self.stationary_ else 1.0
        self._fit_trend(sample, decision.shape, decision.breaks, root)

    def _extend(self, sample: Sample, refit: bool) -> None:
        self._keep_fit(sample)
        if refit:
            trend = self.fitted_trend_
            self._fit_trend(sample, trend.shape, trend.breaks, trend.root)

    def _runs(self, times: Ints) -> list[tuple[Ints, float]]:
        """Split rows into runs of consecutive dates, each with the noise just before it."""
        order, known = np.argsort(times), self._sample.values
        runs = []
        for rows in np.split(order, np.flatnonzero(np.diff(times[order]) != 1) + 1):
            before = times[rows[:1]] - 1
            if (before > len(known)).any():
                missing = self._sample.timeline.labels_at(before)[0]
                raise ValueError(
                    f"The series is differenced, which cannot be done or undone across a gap: "
                    f"{missing} is neither in this data nor in the training data. Use every date "
                    f"after {self._sample.labels[-1]} (such as fh=[1, 2, 3], then select), or use "
                    "BrokenTrendForecaster."
                )
            before = before[before > 0]
            runs.append((rows, float((known[before - 1] - self.fitted_trend_.at(before)).sum())))
        return runs

    def _forward(self, values: Floats, times: Ints) -> Floats:
        noise = values - self.fitted_trend_.at(times)
        for rows, before in [] if self.stationary_ else self._runs(times):
            noise[rows] = np.diff(noise[rows], prepend=before)
        return noise

    def _backward(self, values: Floats, times: Ints) -> Floats:
        noise = values.copy()
        for rows, before in [] if self.stationary_ else self._runs(times):
            noise[rows] = before + noise[rows].cumsum()
        return noise + self.fitted_trend_.at(times)

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        return ([], "") if self.test_ is None else self.test_._profile_curves()

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"test": GLSUnitRootTest("slope", n_breaks=1, inference="asymptotic")}]
