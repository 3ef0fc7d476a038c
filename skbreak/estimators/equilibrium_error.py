"""The transformer that takes a long-run relation with breaks out of a target series."""

from typing import Any, Self

import numpy as np
from sktime.transformations.base import BaseTransformer

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.arai_kurozumi import AraiKurozumiTest
from skbreak.estimators.base.regression_hypothesis import BaseCointegrationTest
from skbreak.estimators.frameworks import in_pipeline
from skbreak.estimators.frameworks.sklearn_bridge import SklearnBridge
from skbreak.estimators.frameworks.sktime_private import (
    fitted_on_panel,
    forget_fit,
    mark_fitted,
)
from skbreak.estimators.frameworks.tags import PROJECT_TAGS
from skbreak.estimators.inputs.options import is_integer, unboxed
from skbreak.estimators.inputs.paired import extend_each, with_regressors
from skbreak.estimators.inputs.restarts import restarts, warn_of_restart
from skbreak.estimators.inputs.sample import Sample, samples_of
from skbreak.estimators.inputs.table import Table, is_panel, like, read_table
from skbreak.estimators.regressions.relation_choice import (
    automatic_test,
    engle_granger_pvalue,
    own_test,
)
from skbreak.reporting.docstrings import documented
from skbreak.reporting.summary import state_pvalue
from skbreak.storage.formats import Stored
from skbreak.warn import warn


@documented
class EquilibriumError(SklearnBridge, Stored, BaseTransformer):
    """Replace the target column by its distance from its long-run relation to the other columns.

    The other columns pass through, so the inverse can add the relation back. Each row gets the
    regime of its date, and later dates the last one. NaN in a row gives NaN in its target. If X is
    one series, the others may come as ``y``, which is how sktime's pipelines pass exogenous data.

    Parameters
    ----------
    {relation_parameters}

    Attributes
    ----------
    {relation_attributes}
    {break_attributes}

    {references} Engle and Granger (1987), Arai and Kurozumi (2005), and Schwarz (1978).

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> from skbreak import EquilibriumError
    >>> rng = np.random.default_rng(0)
    >>> cost = rng.standard_normal(200).cumsum()
    >>> price = 2 * cost + 5 * (np.arange(200) >= 120) + rng.standard_normal(200)
    >>> data = pd.DataFrame({"cost": cost, "price": price})
    >>> step = EquilibriumError(target="price").fit(data)
    >>> step.break_dates_, round(step.transform(data)["price"].std())
    ([119], 1)
    """

    _tags = {
        **PROJECT_TAGS,
        "fit_is_empty": False,
        "capability:multivariate": True,
        "capability:inverse_transform": True,
        "transform-returns-same-time-index": True,
        "X_inner_mtype": "pd.DataFrame",
        "y_inner_mtype": "pd.DataFrame",
    }

    def __init__(self, test: Any = None, target: Any = None) -> None:
        self.test = test
        self.target = target
        super().__init__()

    def fit(self, X: Any, y: Any = None) -> Self:
        """Estimate the relation and its breaks.

        Parameters
        ----------
        X : frame, array or sktime panel
            The target and the other series. Each member of a panel gets a relation of its own.
        y : frame, optional
            The other series, if X is the target alone. Otherwise it is ignored.

        Returns
        -------
        self
        """
        if is_panel(X):
            return super().fit(X, y)
        forget_fit(self)
        table = read_table(X)
        self._names_in = self._names_out = table.names
        self._target = self._position(table.names)
        self._reads_y = False
        if len(table.names) == 1 and y is not None:
            others = read_table(y)
            # A supervised pipeline may hand over the target itself.
            self._reads_y = not np.array_equal(others.values, table.values, equal_nan=True)
            table = with_regressors(table, others) if self._reads_y else table
        self._names_read = table.names
        self._fit_samples(samples_of(self._target_first(table, self._order(table))))
        mark_fitted(self)
        return self

    def _position(self, names: list[Any]) -> int:
        if self.target is None:
            return 0
        if not isinstance(self.target, bool) and self.target in names:
            return names.index(self.target)
        if is_integer(self.target) and 0 <= self.target < len(names):
            return int(self.target)
        raise ValueError(
            f"target={unboxed(self.target)!r} is not a column of X. Valid values: {names[:20]}, "
            "or a column's position."
        )

    def _fit_samples(self, samples: list[Sample]) -> None:
        test = automatic_test(samples) if self.test is None else own_test(self.test, samples)
        test._fit_with(lambda: test._fit_samples(samples))
        self._samples = samples
        self._offset = test._long_run()[1]
        self.test_ = test
        self.cointegrating_vectors_ = test.cointegrating_vectors_
        self.break_dates_ = test.break_dates_
        self.break_indices_ = test.break_indices_
        self.n_breaks_ = test.n_breaks_
        if not test.cointegrated_:
            self._check_rejection(test, samples)

    def _check_rejection(self, test: BaseCointegrationTest, samples: list[Sample]) -> None:
        """Warn, unless the default test has only been misled by an error that returns slowly."""
        if self.test is None and (pvalue := engle_granger_pvalue(samples)) <= test.p_threshold:
            test._cautions += (
                f"The Engle-Granger test finds cointegration ({state_pvalue(pvalue)}). "
                "The two can disagree when the error returns to zero, but slowly.",
            )
            return
        warn(
            f"By {type(test).__name__} the series are not cointegrated "
            f"({state_pvalue(test.pvalue_)}), so the error may not return to zero. See "
            "test_.summary(), and try other series, or a test with another "
            "number or kind of breaks.",
            UserWarning,
        )

    def _order(self, table: Table) -> list[int]:
        """Return the columns as in ``fit``, but the target first. Names count if there are any."""
        known, given = self._names_read, table.names
        by_name = given != known and None not in known + given
        if len(given) != len(known) or (by_name and set(given) != set(known)):
            raise ValueError(f"The relation was fitted on {known} and got {given}. Pass the same.")
        order = [given.index(name) for name in known] if by_name else list(range(len(known)))
        return [order.pop(self._target), *order]

    @staticmethod
    def _target_first(table: Table, order: list[int]) -> Table:
        return table._replace(values=table.values[:, order], names=[table.names[j] for j in order])

    def _read(self, X: Any, y: Any) -> Table:
        table = read_table(X)
        if not self._reads_y:
            return table
        if y is None:
            raise ValueError(
                "The relation was fitted with the other series as y, so it needs them at these "
                "dates too. In a forecasting pipeline, pass them to predict as X."
            )
        # sktime renames a single series on its way through a pipeline.
        named = table._replace(names=self._names_out) if len(table.names) == 1 else table
        return with_regressors(named, read_table(y))

    def _times(self, table: Table, inverse: bool) -> Ints:
        """Return t for each row of a table whose target is first."""
        sample, n_rows = self._samples[0], len(table.values)
        if table.labels is not None:
            if not inverse and self._restarts(table):
                warn_of_restart()
            return sample.times_of(table.labels, n_rows, False)
        expected = [each.values for each in self._samples]
        if inverse:
            x = np.column_stack(expected)[:, 1:]
            expected[0] = expected[0] - self._relation(x, np.arange(1, len(x) + 1))
        columns = zip(self._samples, table.values.T, expected, strict=True)
        is_training = all(each.is_same(given, own) for each, given, own in columns)
        return sample.times_of(None, n_rows, is_training)

    def _restarts(self, table: Table) -> bool:
        return restarts(self._samples[-1], table.labels, table.values[:, -1])

    def _relation(self, x: Floats, times: Ints) -> Floats:
        return self.test_._terms_at(x, times) + self._offset

    def _map(self, X: Any, y: Any, inverse: bool) -> Any:
        table = self._read(X, y)
        order = self._order(table)
        seen = ~np.isnan(table.values).any(axis=1)  # a row of NaN may be a holiday, with no time
        ordered, relation = self._target_first(table, order), np.full(len(table.values), np.nan)
        if table.labels is None:
            relation = self._relation(ordered.values[:, 1:], self._times(ordered, inverse))
        elif seen.any():
            labels = table.labels if seen.all() else table.labels[seen]
            ordered = ordered._replace(values=ordered.values[seen], labels=labels)
            relation[seen] = self._relation(ordered.values[:, 1:], self._times(ordered, inverse))
        values = table.values[:, : len(self._names_out)].copy()
        values[:, order[0]] += relation if inverse else -relation
        return like(X, values)

    def _transform(self, X: Any, y: Any = None) -> Any:
        return self._map(X, y, inverse=False)

    def _inverse_transform(self, X: Any, y: Any = None) -> Any:
        return self._map(X, y, inverse=True)

    def _is_for_sktime(self, X: Any) -> bool:
        """Tell whether sktime must split the data into members. Each comes back here."""
        self.check_is_fitted()
        return fitted_on_panel(self) or is_panel(X)

    def transform(self, X: Any, y: Any = None) -> Any:
        """Subtract the relation from the target, at the dates of the rows.

        Parameters
        ----------
        X, y
            As in ``fit``, at any dates. An array with no labels is the training period if it equals
            the training data. Otherwise it is taken to follow that directly, with a warning.

        Returns
        -------
        Series, frame or array
            Labelled and ordered as X.
        """
        if self._is_for_sktime(X):
            return super().transform(X, y)
        return self._as_configured(self._transform(X, y))

    def inverse_transform(self, X: Any, y: Any = None) -> Any:
        """Add the relation back, at the dates of the rows.

        Parameters
        ----------
        X, y
            Transformed data, such as a forecast of it, and y as in ``fit``.

        Returns
        -------
        Series, frame or array
            Labelled and ordered as X.
        """
        if self._is_for_sktime(X):
            return super().inverse_transform(X, y)
        if len(self._names_out) > 1:
            in_pipeline.warn_of_added_bounds()
        return self._inverse_transform(X, y)

    def update(self, X: Any, y: Any = None, update_params: bool = True) -> Self:
        """Add observations.

        Parameters
        ----------
        X, y
            The new observations, as in ``fit``.
        update_params : bool, default=True
            Whether to fit again on all the data.

        Returns
        -------
        self
        """
        if self._is_for_sktime(X):
            return super().update(X, y, update_params)
        table = self._read(X, y)
        table = self._target_first(table, self._order(table))
        if self._restarts(table):
            warn_of_restart()
        samples = extend_each(self._samples, table.columns(), update_params)
        if samples[0].timeline.labels[0] != self._samples[0].timeline.labels[0]:
            raise ValueError(
                f"The new observations start at {samples[0].labels[0]}, before the training data. "
                "Call fit on all the data instead."
            )
        if not update_params:
            self._samples = samples
            return self
        self._fit_samples(samples)
        in_pipeline.warn_of_stale_forecaster("relation")
        return self

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        static = AraiKurozumiTest(n_breaks=0, leads_lags=None, inference="bootstrap", n_boot=3)
        return [{}, {"test": static, "target": 0}]
