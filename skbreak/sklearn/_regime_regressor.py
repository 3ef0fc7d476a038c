"""The linear regression whose coefficients change at breaks that it finds."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_array, check_is_fitted, column_or_1d

from skbreak.core.progress import watched
from skbreak.estimators.base.regimes import RegimesMixin
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.paired import read_regression
from skbreak.estimators.inputs.restarts import known_rows, times_of_rows
from skbreak.estimators.inputs.sample import Sample, samples_of
from skbreak.estimators.inputs.table import fingerprint, read_table
from skbreak.estimators.regressions.regime_options import OPTIONS, breaking_terms, resolve
from skbreak.estimators.regressions.standardised import Regression
from skbreak.inference.breaks.sup_f_sequence import BreakTests
from skbreak.reporting.docstrings import documented
from skbreak.sklearn._time import read_rows


@documented
@dataclass(repr=False, eq=False)
class RegimeRegressor(RegimesMixin, RegressorMixin, BaseEstimator):
    """Fit a linear regression with breaks, and predict each row with the coefficients of its date.

    It is the fit of `skbreak.BaiPerronTest`, and runs only the tests that ``n_breaks`` needs. Dates
    after the training data belong to the last regime, and dates before it to the first.

    Parameters
    ----------
    {regime_parameters}
    {bootstrap_parameters}
    {time_column}

    Attributes
    ----------
    {break_attributes}
    {regime_attributes}

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> from skbreak.sklearn import RegimeRegressor
    >>> X = pd.DataFrame({"x": np.cos(np.arange(60))})
    >>> y = np.where(X.index < 25, 1.0, 3.0) * X["x"]
    >>> model = RegimeRegressor().fit(X, y)
    >>> model.predict(pd.DataFrame({"x": [1.0, 1.0]}, index=[10, 70])).round(6)
    array([1., 3.])
    """

    n_breaks: int | str = "auto"
    _: KW_ONLY
    max_breaks: int = 5
    break_dates: Any = None
    trim: float = 0.15
    fixed: Any = None
    cov_type: str = "auto"
    prewhiten: bool = True
    regime_variances: bool = False
    statistic: str = "udmax"
    inference: str = "auto"
    n_boot: int = 999
    random_state: Any = 0
    p_threshold: float = 0.05
    n_jobs: int | None = None
    verbose: bool | str = "auto"
    time_column: str | int | None = None

    def check_is_fitted(self) -> None:
        """Raise scikit-learn's error if ``fit`` has not been called."""
        check_is_fitted(self)

    def fit(self, X: Any, y: Any) -> Self:
        """Find the breaks, and fit each regime.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            The regressors, which also give the time.
        y : array of shape (n_samples,)
            The target.

        Returns
        -------
        self
        """
        check_options(self.get_params(), OPTIONS)
        if y is None:
            raise ValueError("RegimeRegressor requires y to be passed, but the target y is None.")
        rows, y = read_rows(self, X, self.time_column, reset=True), column_or_1d(y, warn=True)
        target = rows.target(y if rows.labels is not None else check_array(y, ensure_2d=False))
        table = read_regression(rows.data() if rows.data_columns else None, target)
        if hasattr(X, "columns"):
            table = table._replace(names=[table.names[0], *rows.frame.columns[rows.data_columns]])
        with watched(self.verbose):
            self._fit_samples(samples_of(table))
        self._fingerprint, self._columns = fingerprint(rows.frame), list(getattr(X, "columns", []))
        self._known_rows = known_rows(rows.frame, rows.labels)
        return self

    def _fit_samples(self, samples: list[Sample]) -> None:
        data = Regression.of(samples, breaking_terms(self.fixed, samples[1:]), strict=False)
        spec = resolve(self, data, is_test=False)
        tests = BreakTests(data.y, spec)
        breaks = spec.known
        if breaks is None and isinstance(spec.n_breaks, str):
            # A fit with no noise leaves nothing to test or to compare.
            breaks = next(filter(data.fits_exactly, tests.dates), None)
        if breaks is None:
            breaks = tests.dates[tests.count()]
        self._set_regimes(data, breaks, tests)

    def predict(self, X: Any) -> Any:
        """Apply to each row the coefficients of the regime that its date lies in.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            Rows at any dates. Columns that have names are matched by name.

        Returns
        -------
        ndarray of shape (n_samples,)
        """
        check_is_fitted(self)
        rows = read_rows(self, self._in_training_order(X), self.time_column, reset=False)
        features = np.ones((len(rows.frame), 1))
        if rows.data_columns:
            values = check_array(read_table(rows.data()).values, estimator=self)
            features = np.hstack([features, values])
        times = times_of_rows(
            self._sample, rows.frame, rows.labels, self._fingerprint, self._known_rows
        )
        regimes = np.searchsorted(self.break_indices_, times)
        return np.vecdot(features, self.coef_.to_numpy()[regimes])

    def _in_training_order(self, X: Any) -> Any:
        """Return X with its columns as in ``fit``, if it has the same ones."""
        given = list(getattr(X, "columns", []))
        same = len(given) == len(self._columns) and set(given) == set(self._columns)
        return X[self._columns] if same and given != self._columns else X
