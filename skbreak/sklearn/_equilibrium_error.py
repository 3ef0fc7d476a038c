"""The scikit-learn transformer that takes a long-run relation out of one column."""

from typing import Any, Self

from skbreak.estimators import equilibrium_error
from skbreak.estimators.inputs.options import is_integer, unboxed
from skbreak.reporting.docstrings import documented
from skbreak.sklearn._columns import BaseColumnTwin
from skbreak.sklearn._time import Rows, read_rows
from skbreak.storage.formats import Stored


@documented
class EquilibriumError(Stored, BaseColumnTwin):
    """Replace the target column by its distance from its long-run relation to the other columns.

    The other columns and the time column pass through. Each row gets the regime of its date, and
    later dates the last one.

    Parameters
    ----------
    {relation_parameters}
    {time_column}

    Attributes
    ----------
    {relation_attributes}
    {break_attributes}

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak.sklearn import EquilibriumError
    >>> rng = np.random.default_rng(0)
    >>> cost = rng.standard_normal(200).cumsum()
    >>> price = 2 * cost + 5 * (np.arange(200) >= 120) + rng.standard_normal(200)
    >>> EquilibriumError().fit(np.column_stack([price, cost])).break_indices_
    array([120])
    """

    def __init__(
        self, test: Any = None, target: Any = None, *, time_column: str | int | None = None
    ) -> None:
        self.test = test
        self.target = target
        self.time_column = time_column

    def fit(self, X: Any, y: Any = None) -> Self:
        """Estimate the relation and its breaks.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            The target and the other series.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        rows = read_rows(self, X, self.time_column, reset=True)
        self._names = [unboxed(name) for name in rows.frame.columns[rows.data_columns]]
        twin = equilibrium_error.EquilibriumError(self.test, self._twin_target(rows))
        self._twin = twin.fit(rows.data())
        self.test_ = twin.test_
        self.cointegrating_vectors_ = twin.cointegrating_vectors_
        self.break_dates_ = twin.break_dates_
        self.break_indices_ = twin.break_indices_
        self.n_breaks_ = twin.n_breaks_
        return self

    def _twin_target(self, rows: Rows) -> Any:
        """Return the target as the twin knows it, which may see neither names nor the time."""
        if self.target is None:
            return None
        name = self.target
        if name not in self._names and is_integer(name) and name in rows.data_columns:
            name = rows.frame.columns[name]
        if name not in self._names:
            raise ValueError(
                f"target={unboxed(self.target)!r} is not a series of X. Valid values: "
                f"{self._names[:20]}, or a column's position."
            )
        return self._names.index(name) if rows.labels is None else name
