"""The regressor that learns from a detrended target."""

from typing import Any, Self

import numpy as np
from sklearn import get_config
from sklearn.base import BaseEstimator, MetaEstimatorMixin, RegressorMixin, clone
from sklearn.utils import get_tags
from sklearn.utils.metadata_routing import MetadataRouter, MethodMapping, process_routing
from sklearn.utils.validation import (
    check_array,
    check_consistent_length,
    check_is_fitted,
    column_or_1d,
)

from skbreak.core.compiler import Floats
from skbreak.estimators import gls_detrender
from skbreak.estimators.frameworks.in_pipeline import refuse_reduction
from skbreak.estimators.inputs.restarts import known_rows, times_of_rows
from skbreak.estimators.inputs.table import fingerprint
from skbreak.reporting.docstrings import documented
from skbreak.sklearn._confounding import warn_if_confounded
from skbreak.sklearn._detrender import GLSDetrender
from skbreak.sklearn._fit_params import meanings, of_rows, weights_in, with_validation
from skbreak.sklearn._time import Rows, read_rows
from skbreak.sklearn._twins import twin_of
from skbreak.sklearn._weighted_trend import fit_weighted
from skbreak.storage.formats import State, Stored


@documented
class DetrendedRegressor(Stored, MetaEstimatorMixin, RegressorMixin, BaseEstimator):
    """Fit a regressor to the target less its broken trend, and add the trend to its predictions.

    scikit-learn's ``TransformedTargetRegressor`` cannot do this, because it never shows its
    transformer the dates. The regressor does not see the time column. The trend does not see X, so
    a warning says if X drifts in a way that the trend has taken for its own.

    Parameters
    ----------
    regressor : estimator
        Any scikit-learn regressor.
    detrender : GLSDetrender, optional
        Either twin. By default ``GLSDetrender()``, whose parameters can still be set as
        ``detrender__n_breaks`` and so on. Its ``time_column`` serves if this one has none.
    {time_column}

    Attributes
    ----------
    regressor_ : estimator
        The fitted regressor.
    detrender_ : skbreak.GLSDetrender
        The detrender fitted to y.

    Examples
    --------
    >>> import pandas as pd
    >>> from sklearn.dummy import DummyRegressor
    >>> from skbreak.sklearn import DetrendedRegressor
    >>> X = pd.DataFrame({"x": 0.0}, index=range(30))
    >>> model = DetrendedRegressor(DummyRegressor()).fit(X[:20], 2.0 * X.index[:20])
    >>> model.predict(X.loc[[22, 29]]).round(6)
    array([44., 58.])
    """

    __metadata_request__fit = {"sample_weight": True}

    def __init__(
        self, regressor: Any, detrender: Any = None, *, time_column: str | int | None = None
    ) -> None:
        self.regressor = regressor
        self.detrender = detrender
        self.time_column = time_column

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the parameters, with those of the default detrender if ``deep``."""
        params = super().get_params(deep)
        if deep and self.detrender is None:
            params |= {f"detrender__{k}": v for k, v in GLSDetrender().get_params().items()}
        return params

    def set_params(self, **params: Any) -> Self:
        """Set parameters. One of the default detrender's brings that detrender into being."""
        nested = any(name.startswith("detrender__") for name in params)
        if nested and params.get("detrender", self.detrender) is None:
            params["detrender"] = GLSDetrender()
        return super().set_params(**params)

    def _read(self, X: Any, reset: bool) -> tuple[Rows, Any]:
        """Return the rows, and what the regressor sees of them."""
        column = self.time_column
        if column is None:
            column = getattr(self.detrender, "time_column", None)
        rows = read_rows(self, X, column, reset)
        features = rows.frame.iloc[:, rows.data_columns]
        return rows, features if hasattr(X, "columns") else features.to_numpy()

    def fit(self, X: Any, y: Any, **fit_params: Any) -> Self:
        """Fit the trend to y, and the regressor to what is left.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            The regressors, which also give the time.
        y : array of shape (n_samples,)
            The target.
        **fit_params
            Passed to the regressor's ``fit``. ``sample_weight`` also weights the trend's
            coefficients, and a row of no weight plays no part in its dates either. The trend is
            taken out of validation sets (``X_val`` and ``y_val``, ``eval_X`` and ``eval_y``, or
            ``eval_set``), whose rows are laid out as those of X.

        Returns
        -------
        self
        """
        refuse_reduction(self)
        if not isinstance(self.detrender, GLSDetrender | gls_detrender.GLSDetrender | None):
            raise ValueError(
                f"detrender={self.detrender!r} is not valid. Valid values: None, or a GLSDetrender."
            )
        if y is None:
            raise ValueError(
                "DetrendedRegressor requires y to be passed, but the target y is None."
            )
        rows, features = self._read(X, reset=True)
        y = column_or_1d(y, warn=True)
        if rows.labels is None:
            y = check_array(y, ensure_2d=False, ensure_all_finite="allow-nan")
        target = rows.target(y)
        routing = self.get_metadata_routing() if get_config()["enable_metadata_routing"] else None
        weights = weights_in(fit_params, meanings(fit_params, routing))
        if routing is not None:
            fit_params = process_routing(self, "fit", **fit_params).regressor.fit
        template = GLSDetrender() if self.detrender is None else self.detrender
        self.detrender_ = twin_of(template, gls_detrender.GLSDetrender)
        if weights is None:
            self.detrender_.fit(target)
        else:
            fit_weighted(self.detrender_, target, weights)
        seen = ~np.isnan(np.asarray(target))
        y, trend = np.asarray(target)[seen], self.detrender_.fitted_trend_
        times = self.detrender_._sample.times_of(rows.labels, len(seen), True)[seen]
        noise, order = y - trend.at(times), np.argsort(times)
        columns = rows.frame.iloc[np.flatnonzero(seen)[order], rows.data_columns]
        warn_if_confounded(trend.design(times[order]), columns, y[order].astype(np.float64))
        self._fingerprint = fingerprint(rows.frame)
        self._known_rows = known_rows(rows.frame, rows.labels)
        meaning = meanings(fit_params, routing)
        fit_params = with_validation(of_rows(fit_params, meaning, seen), meaning, self._detrended)
        self.regressor_ = clone(self.regressor).fit(features[seen], noise, **fit_params)
        return self

    def _features_and_trend(self, X: Any) -> tuple[Any, Floats]:
        """Return what the regressor sees of some rows, and the trend at their dates."""
        rows, features = self._read(X, reset=False)
        sample = self.detrender_._sample
        times = times_of_rows(sample, rows.frame, rows.labels, self._fingerprint, self._known_rows)
        return features, self.detrender_.fitted_trend_.at(times)

    def _detrended(self, X: Any, y: Any) -> tuple[Any, Floats]:
        """Return a validation set in the form in which the regressor learns."""
        features, trend = self._features_and_trend(X)
        check_consistent_length(trend, y)
        return features, column_or_1d(y, dtype=np.float64) - trend

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        if hasattr(self.regressor, "__sklearn_tags__"):
            tags.input_tags.allow_nan = get_tags(self.regressor).input_tags.allow_nan
        return tags

    def get_metadata_routing(self) -> MetadataRouter:
        """Route the parameters of ``fit`` to the regressor. The trend always takes the weights."""
        mapping = MethodMapping().add(caller="fit", callee="fit")
        router = MetadataRouter(owner=type(self).__name__).add_self_request(self)
        return router.add(regressor=self.regressor, method_mapping=mapping)

    def predict(self, X: Any) -> Any:
        """Predict the detrended target, and add the trend at the dates of the rows.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            Rows at any dates.

        Returns
        -------
        ndarray of shape (n_samples,)
        """
        check_is_fitted(self, "regressor_")
        features, trend = self._features_and_trend(X)
        return self.regressor_.predict(features) + trend

    def break_intervals(self, coverage: float = 0.95, **options: Any) -> Any:
        """Give an interval for each break date, as `skbreak.BreakDetector.break_intervals` does."""
        check_is_fitted(self)
        return self.detrender_.break_intervals(coverage, **options)

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        if version == 1 and state["detrender"] is None:  # the default detrender of that release
            old = {"trim": 0.15, "method": "gls", "sp": None, "outliers": None}
            state["detrender"] = GLSDetrender("both", **old)  # type: ignore[arg-type]
