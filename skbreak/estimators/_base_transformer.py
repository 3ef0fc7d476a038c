"""An invertible transformer that works by time label, on series in any container."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.transformations.base import BaseTransformer
from sktime.utils.parallel import parallelize

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators._fitted_trend import FittedTrendMixin, forget_fit
from skbreak.estimators._sklearn_bridge import SklearnBridge
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.sample import Sample, samples_of
from skbreak.estimators.inputs.table import Table, is_panel, like, read_table


def _fit_column(table: Table, meta: dict[str, Any]) -> "BaseSeriesTransformer":
    return meta["prototype"].clone()._fit_sample(samples_of(table)[0])


class BaseSeriesTransformer(SklearnBridge, FittedTrendMixin, BaseTransformer):
    """Fits one series, or a copy of itself to each column. Panels go through sktime."""

    _tags = {
        "authors": "skbreak developers",
        "maintainers": "skbreak developers",
        "fit_is_empty": False,
        "capability:multivariate": False,
        "capability:inverse_transform": True,
        "transform-returns-same-time-index": True,
        "X_inner_mtype": "pd.DataFrame",
    }

    def _fit(self, sample: Sample) -> None:
        raise NotImplementedError

    def _extend(self, sample: Sample, refit: bool) -> None:
        raise NotImplementedError

    def _transform(self, values: Floats, times: Ints) -> Floats:
        raise NotImplementedError

    def _inverse_transform(self, values: Floats, times: Ints) -> Floats:
        raise NotImplementedError

    def _fit_sample(self, sample: Sample) -> Self:
        self._fit(sample)
        self._names_out, self._is_vectorized, self._is_fitted = [sample.name], False, True
        return self

    def fit(self, X: Any, y: Any = None) -> Self:
        """Fit to a series, or to each series of a frame or a panel.

        Parameters
        ----------
        X : Series, frame, array, list or sktime panel
            The data. Missing values at the ends of a series are left out.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        check_options(self.get_params(deep=False))
        if is_panel(X):
            return super().fit(X)
        forget_fit(self)
        table = read_table(X)
        if len(table.names) == 1:
            return self._fit_sample(samples_of(table)[0])
        config, meta = self.get_config(), {"prototype": self.clone()}
        backend = config["backend:parallel"], config["backend:parallel:params"]
        fits = parallelize(_fit_column, table.columns(), meta, *backend)
        self.transformers_ = pd.DataFrame([list(fits)], ["transformers"], table.names)
        self._names_out, self._is_vectorized, self._is_fitted = table.names, False, True
        return self

    def _column_fits(self, table: Table) -> list[Self]:
        """Return the fit that belongs to each column of new data."""
        if self._is_vectorized:
            raise ValueError("The transformer was fitted on a panel. Pass it a panel again.")
        fits = list(self.transformers_.iloc[0]) if hasattr(self, "transformers_") else [self]
        named = len(fits) > 1 and None not in [*table.names, *self._names_out]
        if len(table.names) == len(fits) and (not named or table.names == self._names_out):
            return fits
        if named and set(table.names) <= set(self._names_out):
            return [fits[self._names_out.index(name)] for name in table.names]
        raise ValueError(
            f"The transformer was fitted on {len(fits)} column(s), {self._names_out[:8]}, and got "
            f"{len(table.names)}, {table.names[:8]}. Pass the columns that it was fitted on."
        )

    def _map_column(self, table: Table, inverse: bool) -> Floats:
        sample, values = self._sample, table.values[:, 0]
        is_training = False
        if table.labels is None:
            own, times = sample.values, np.arange(1, len(sample.values) + 1)
            is_training = sample.is_same(values, self._transform(own, times) if inverse else own)
        times = sample.times_of(table.labels, len(values), is_training)
        seen, result = ~np.isnan(values), np.full(len(values), np.nan)
        result[seen] = (self._inverse_transform if inverse else self._transform)(
            values[seen], times[seen]
        )
        return result

    def _map(self, X: Any, inverse: bool) -> Any:
        self.check_is_fitted()
        if is_panel(X):
            if not self._is_vectorized:
                raise ValueError("The transformer was not fitted on a panel. Fit it on one first.")
            return super().inverse_transform(X) if inverse else super().transform(X)
        table = read_table(X)
        pairs = zip(self._column_fits(table), table.columns(), strict=True)
        return like(X, np.column_stack([fit._map_column(column, inverse) for fit, column in pairs]))

    def transform(self, X: Any, y: Any = None) -> Any:
        """Transform data at its own dates.

        Parameters
        ----------
        X : Series, frame, array, list or sktime panel
            The data. An array with no labels is the training period if it equals the training
            data. Otherwise it is taken to follow that directly, with a warning.
        y : None
            Ignored.

        Returns
        -------
        Series, frame or array
            Labelled and ordered as X.
        """
        return self._as_configured(self._map(X, inverse=False))

    def inverse_transform(self, X: Any, y: Any = None) -> Any:
        """Undo ``transform``, at the dates of the data.

        Parameters
        ----------
        X : Series, frame, array, list or sktime panel
            Transformed data, such as a forecast of it.
        y : None
            Ignored.

        Returns
        -------
        Series, frame or array
            Labelled and ordered as X.
        """
        return self._map(X, inverse=True)

    def update(self, X: Any, y: Any = None, update_params: bool = True) -> Self:
        """Add observations.

        Parameters
        ----------
        X : Series, frame, array, list or sktime panel
            The new observations.
        y : None
            Ignored.
        update_params : bool, default=True
            Whether to fit again on all the data.

        Returns
        -------
        self
        """
        self.check_is_fitted()
        if is_panel(X):
            self._panel_update_params = update_params
            return super().update(X)
        table = read_table(X)
        for fit, column in zip(self._column_fits(table), table.columns(), strict=True):
            fit._extend(fit._sample.extended(column), update_params)
        return self

    def _vectorize(self, methodname: str, **kwargs: Any) -> Any:
        if methodname == "update":  # sktime does not pass this on to the series of a panel
            kwargs["update_params"] = self._panel_update_params
        return super()._vectorize(methodname, **kwargs)
