"""The scikit-learn transformer that removes a broken trend from each column."""

from typing import Any, Self

from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from skbreak.estimators import gls_detrender
from skbreak.estimators.frameworks.in_pipeline import refuse_reduction
from skbreak.reporting.docstrings import documented
from skbreak.sklearn._time import read_rows
from skbreak.sklearn._twins import TwinResults, twin_of


@documented
class GLSDetrender(TwinResults, OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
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

    def __init__(
        self,
        model: str = "auto",
        *,
        trend: str = "ct",
        n_breaks: int | str = "auto",
        max_breaks: int | str = "auto",
        break_dates: Any = None,
        search_more: bool = False,
        trim: float | str = "auto",
        end_trim: float | None = None,
        method: str = "auto",
        sp: Any = "auto",
        holidays: Any = None,
        outliers: Any = "auto",
        cbar: float | None = None,
        pretest: bool = False,
        break_threshold: float = 0.05,
        surface: int = 2007,
        verbose: bool | str = "auto",
        time_column: str | int | None = None,
    ) -> None:
        self.model = model
        self.trend = trend
        self.n_breaks = n_breaks
        self.max_breaks = max_breaks
        self.break_dates = break_dates
        self.search_more = search_more
        self.trim = trim
        self.end_trim = end_trim
        self.method = method
        self.sp = sp
        self.holidays = holidays
        self.outliers = outliers
        self.cbar = cbar
        self.pretest = pretest
        self.break_threshold = break_threshold
        self.surface = surface
        self.verbose = verbose
        self.time_column = time_column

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

    def transform(self, X: Any) -> Any:
        """Subtract each column's trend at the dates of the rows.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            The series, at any dates.

        Returns
        -------
        array of shape (n_samples, n_features)
            A frame if the time column holds dates.
        """
        check_is_fitted(self)
        rows = read_rows(self, X, self.time_column, reset=False)
        return rows.mapped(self._twin.transform, self._names)

    def inverse_transform(self, X: Any) -> Any:
        """Add each column's trend at the dates of the rows.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            Detrended series, at any dates.

        Returns
        -------
        array of shape (n_samples, n_features)
            A frame if the time column holds dates.
        """
        check_is_fitted(self)
        rows = read_rows(self, X, self.time_column, reset=False, inverse=True)
        return rows.mapped(self._twin.inverse_transform, self._names)

    def score(self, X: Any, y: Any = None) -> float:
        """Return the mean log density of each row of X, as `skbreak.GLSDetrender.score` does."""
        check_is_fitted(self)
        rows = read_rows(self, X, self.time_column, reset=False)
        return float(self._twin.score(rows.data(self._names)))
