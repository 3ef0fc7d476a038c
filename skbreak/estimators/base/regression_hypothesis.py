"""What the tests on a regression share."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.utils import Bunch

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.base.hypothesis import BaseTest
from skbreak.estimators.frameworks.tags import RANDOM_TAGS
from skbreak.estimators.inputs.paired import extend_samples, read_regression
from skbreak.estimators.inputs.sample import Sample, samples_of
from skbreak.estimators.regressions.error_correction import fit_error_correction
from skbreak.estimators.regressions.short_run import Roles, misplaced
from skbreak.reporting import plots
from skbreak.storage.formats import State

_NOT_GIVEN: Any = object()


class BaseRegressionTest(BaseTest):
    """A test of a dependent series and any number of regressors."""

    _tags = {**RANDOM_TAGS, "capability:multivariate": True, "capability:pairwise": True}
    _regressors: list[Sample]

    def fit(self, X: Any, y: Any = None, fh: Any = _NOT_GIVEN) -> Self:
        """Run the test.

        Parameters
        ----------
        X : frame, Series, array or None
            The regressors. With no y, its first column is the dependent series.
        y : Series or array, optional
            The dependent series, matched to X by index.
        fh : optional
            Only for sktime's ``PluginParamsForecaster``, as in ``test * forecaster``. It passes
            this, and the dependent series first.

        Returns
        -------
        self
        """
        if fh is not _NOT_GIVEN and y is not None:
            X, y = y, X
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
    cointegrating_vectors_: pd.DataFrame
    short_run_coef_: pd.Series

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        state.pop("_long_run_fit", None)  # it now follows from the coefficients
        if version == 3 and "_sample" in state:
            state["short_run_coef_"] = pd.Series(dtype=float)

    def _roles(self) -> Roles:
        return Roles.of(self._regressors, self.short_run)

    def _check_roles(self) -> None:
        data = self._sample, self._errors(), self._roles(), self.break_indices_
        for message in misplaced(*data, self.trend == "ct", type(self).__name__):
            self._caution(message, UserWarning)

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        table = self.short_run_coef_.to_frame("coef")
        return [("Outside the long-run relation", table)] if len(table) else []

    def _terms_at(self, x: Floats, times: Ints) -> Floats:
        """Apply to each row of regressors the long-run coefficients of its time, counted from 1."""
        x, regimes = x[:, self._roles().is_long_run], np.searchsorted(self.break_indices_, times)
        vectors = self.cointegrating_vectors_.to_numpy()[regimes]
        n_deterministic = vectors.shape[1] - x.shape[1]
        deterministic = np.vander(times, n_deterministic, increasing=True)
        return np.vecdot(vectors, np.hstack([deterministic, x]))

    def _long_run(self) -> tuple[Floats, float]:
        """Return the relation in the sample, and the offset in it that centres the errors.

        The offset stands for the mean of any leads and lags, which drifting regressors have.
        """
        y = self._sample.values
        x = np.reshape([sample.values for sample in self._regressors], (-1, len(y))).T
        terms = self._terms_at(x, np.arange(1, len(y) + 1))
        offset = float((y - terms).mean())
        return terms + offset, offset

    def _errors(self) -> Floats:
        return self._sample.values - self._long_run()[0]

    @property
    def equilibrium_error_(self) -> pd.Series:
        """The dependent series less its long-run relation, labelled and ordered as the input."""
        self.check_is_fitted()
        sample = self._sample
        errors = pd.Series(self._errors(), sample.labels, name=sample.name)
        return errors.iloc[np.argsort(sample.rows)]

    def error_correction(
        self, lags: int | str = "bic", contemporaneous: bool = True
    ) -> pd.DataFrame:
        """Regress the change of the dependent series on the last equilibrium error.

        The standard errors are those of OLS. They hold under cointegration, so the p-value of
        ``adjustment`` is no test for that.

        Parameters
        ----------
        lags : int, "bic" or "aic", default="bic"
            The number of lagged changes of each series, or the criterion that chooses it.
        contemporaneous : bool, default=True
            Whether the regressors' changes at the same date are included.

        Returns
        -------
        DataFrame
            The columns ``coef``, ``std_error``, ``t`` and ``pvalue``. The row ``adjustment`` is
            minus the share of the error that this series corrects in a period. Then come ``const``,
            the changes ``d_<name>`` and ``d_<name>_lag<i>``, a ``pulse`` for each row that
            holds a break's jump, and any ``short_run`` regressors with their lags.
            Its ``attrs`` have ``lags``, ``n_obs``, ``r_squared``, each
            series' ``adjustments``, ``half_life`` and ``half_life_std_error``. The half-life, in
            periods, is that of the error's own autoregression, whichever series adjusts.
        """
        return self.error_correction_fit(lags, contemporaneous).table

    def error_correction_fit(self, lags: int | str = "bic", contemporaneous: bool = True) -> Bunch:
        """Fit `error_correction`, and return its residuals and every series' adjustment too.

        Parameters
        ----------
        lags, contemporaneous
            As in `error_correction`.

        Returns
        -------
        Bunch
            ``table`` is what `error_correction` returns. ``fitted`` and ``residuals`` add up to
            the change of the dependent series. ``adjustments`` has the table's columns and a row
            for each series: its own response to the last error, given the lagged changes alone.
        """
        self.check_is_fitted()
        data = self._sample, self._roles(), self._errors(), self.break_indices_
        return fit_error_correction(*data, lags, contemporaneous)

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
        series, fit, title = self._series(), self._long_run()[0], self._plot_title()
        return plots.plot_fit(ax, series, fit, self.break_indices_, False, title, "long-run fit")
