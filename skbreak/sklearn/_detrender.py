"""The scikit-learn transformer that removes a broken trend from each column."""

from dataclasses import dataclass
from typing import Any, Self

from sklearn.utils.validation import check_is_fitted

from skbreak.estimators import gls_detrender
from skbreak.estimators.frameworks.in_pipeline import refuse_reduction
from skbreak.reporting.docstrings import documented
from skbreak.sklearn._columns import BaseColumnTwin
from skbreak.sklearn._time import read_rows
from skbreak.sklearn._twins import TrendOptions, TwinResults, twin_of


@documented
@dataclass(repr=False, eq=False, kw_only=True)
class GLSDetrender(TrendOptions, TwinResults, BaseColumnTwin):
    """Remove a broken trend from each column of X.

    The time column passes through unchanged. With several columns, each fitted attribute is a
    dict by column. A known date outside the training data is ignored.

    Parameters
    ----------
    {job_parameters}
    {time_column}

    Attributes
    ----------
    {break_attributes}
    {trend_attributes}
    {part_attributes}

    Examples
    --------
    >>> from skbreak.datasets import load_nile
    >>> from skbreak.sklearn import GLSDetrender
    >>> GLSDetrender().fit(load_nile().to_frame()).break_dates_
    [Period('1898', 'Y-DEC')]
    """

    time_column: str | int | None = None

    def fit(self, X: Any, y: Any = None) -> Self:
        """Fit a broken trend to each column.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            The series.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        refuse_reduction(self)
        rows = read_rows(self, X, self.time_column, reset=True)
        self._names = list(rows.frame.columns[rows.data_columns])
        self._twin = twin_of(self, gls_detrender.GLSDetrender).fit(rows.data())
        return self

    def score(self, X: Any, y: Any = None) -> float:
        """Return the mean log density of each row of X, as `skbreak.GLSDetrender.score` does."""
        check_is_fitted(self)
        rows = read_rows(self, X, self.time_column, reset=False)
        return float(self._twin.score(rows.data(self._names)))
