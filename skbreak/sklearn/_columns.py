"""A scikit-learn transformer whose sktime twin maps the columns of X, but for the time column."""

from typing import Any

from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from skbreak.sklearn._time import read_rows


class BaseColumnTwin(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Hands rows to the twin under their time labels, and puts its output in their place."""

    time_column: str | int | None
    _twin: Any
    _names: list[Any]

    def _map(self, X: Any, inverse: bool) -> Any:
        check_is_fitted(self)
        rows = read_rows(self, X, self.time_column, reset=False, inverse=inverse)
        method = self._twin.inverse_transform if inverse else self._twin.transform
        return rows.mapped(method, self._names)

    def transform(self, X: Any) -> Any:
        """Subtract what was fitted, at the dates of the rows.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            The series, at any dates.

        Returns
        -------
        array of shape (n_samples, n_features)
            A frame if the time column holds dates.
        """
        return self._map(X, inverse=False)

    def inverse_transform(self, X: Any) -> Any:
        """Add back what was fitted, at the dates of the rows.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            Transformed series, at any dates.

        Returns
        -------
        array of shape (n_samples, n_features)
            A frame if the time column holds dates.
        """
        return self._map(X, inverse=True)
