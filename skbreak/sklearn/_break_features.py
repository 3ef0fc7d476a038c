"""The scikit-learn transformer that turns breaks into regressors."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from skbreak.estimators import break_features
from skbreak.estimators.frameworks.in_pipeline import refuse_reduction
from skbreak.estimators.inputs.options import check_options
from skbreak.reporting.docstrings import documented
from skbreak.sklearn._time import Rows, read_rows
from skbreak.sklearn._twins import TrendOptions, TwinResults, twin_of


@documented
@dataclass(repr=False, eq=False, kw_only=True)
class BreakFeatures(TrendOptions, TwinResults, TransformerMixin, BaseEstimator):
    """Make a trend and level and slope dummies at the dates of the rows of X.

    The breaks are found in y, or in X's one column if there is no y. The columns are those of
    `skbreak.BreakFeatures`. A known date outside the training data is ignored.

    Parameters
    ----------
    {job_parameters}
    keep_original_columns : bool, default=False
        Whether the columns of X, but for the time column, come first in the output.
    {time_column}

    Attributes
    ----------
    {break_attributes}
    {trend_attributes}
    {part_attributes}

    Examples
    --------
    >>> import pandas as pd
    >>> from skbreak.datasets import load_nile
    >>> from skbreak.sklearn import BreakFeatures
    >>> X = pd.DataFrame({"year": range(1871, 1971)})
    >>> features = BreakFeatures(break_dates=1898, time_column="year").fit(X, load_nile())
    >>> features.transform(pd.DataFrame({"year": [1980]}))
    array([[110.,   1.,  82.]])
    """

    keep_original_columns: bool = False
    time_column: str | int | None = None

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the breaks.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            The rows, which give the time.
        y : array of shape (n_samples,), optional
            The series.

        Returns
        -------
        self
        """
        refuse_reduction(self)
        check_options(self.get_params(deep=False))
        rows = read_rows(self, X, self.time_column, reset=True)
        target = None if y is None else rows.target(y)
        self._twin = twin_of(self, break_features.BreakFeatures).fit(rows.data(), target)
        self._kept = rows.data_columns if self.keep_original_columns else []
        return self

    def transform(self, X: Any) -> Any:
        """Make the regressors.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            Rows at any dates.

        Returns
        -------
        array of shape (n_samples, n_features_out)
            A frame if a kept column is not numeric.
        """
        check_is_fitted(self)
        rows = read_rows(self, X, self.time_column, reset=False)
        return self._output(rows, self._twin.transform(rows.data()))

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        """Find the breaks, and make the regressors at the training dates."""
        rows = read_rows(self.fit(X, y), X, self.time_column, reset=False)
        return self._output(rows, self._twin._features(rows.data(), None, is_new=False))

    def _output(self, rows: Rows, result: Any) -> Any:
        frame = pd.DataFrame(np.asarray(result), rows.frame.index)
        if self._kept:
            frame = pd.concat([rows.frame.iloc[:, self._kept], frame], axis=1)
        return rows.output(frame.set_axis(self.get_feature_names_out(), axis=1))

    def get_feature_names_out(self, input_features: Any = None) -> Any:
        """Name the columns that ``transform`` returns.

        Parameters
        ----------
        input_features : list of str, optional
            The names of the input's columns, if it had none.

        Returns
        -------
        ndarray of str
        """
        names = OneToOneFeatureMixin.get_feature_names_out(self, input_features)
        return np.append(names[self._kept], self._twin.get_feature_names_out())
