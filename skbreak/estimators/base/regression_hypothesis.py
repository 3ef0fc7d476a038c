"""What the tests on a regression share."""

from typing import Any, Self

from skbreak.core.compiler import Floats
from skbreak.estimators.base.hypothesis import RANDOM_TAGS, BaseTest
from skbreak.estimators.inputs.paired import extend_samples, read_regression
from skbreak.estimators.inputs.sample import Sample, samples_of
from skbreak.reporting import plots


class BaseRegressionTest(BaseTest):
    """A test of a dependent series and any number of regressors."""

    _tags = {**RANDOM_TAGS, "capability:multivariate": True, "capability:pairwise": True}
    _regressors: list[Sample]

    def fit(self, X: Any, y: Any = None) -> Self:
        """Run the test.

        Parameters
        ----------
        X : frame, Series, array or None
            The regressors. With no y, its first column is the dependent series.
        y : Series or array, optional
            The dependent series, matched to X by index.

        Returns
        -------
        self
        """
        return self._fit_with(lambda: self._fit_samples(samples_of(read_regression(X, y))))

    def update(self, X: Any, y: Any = None) -> Self:
        """Add observations and run the test again.

        Parameters
        ----------
        X, y
            The new observations, as in ``fit``. Columns that have names are matched by name.

        Returns
        -------
        self
        """
        self.check_is_fitted()
        samples = extend_samples([self._sample, *self._regressors], X, y)
        return self._fit_with(lambda: self._fit_samples(samples))

    def _fit_samples(self, samples: list[Sample]) -> None:
        """Do the work, for the dependent series and then each regressor."""
        raise NotImplementedError


class BaseCointegrationTest(BaseRegressionTest):
    """A test of a long-run relation with breaks."""

    _decision = "cointegrated_"
    _long_run_fit: Floats

    def plot(self, ax: Any = None) -> Any:
        """Plot the dependent series, its long-run relation and the breaks.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib Axes
        """
        series, fit, title = self._series(), self._long_run_fit, self._plot_title()
        return plots.plot_fit(ax, series, fit, self.break_indices_, False, title, "long-run fit")
