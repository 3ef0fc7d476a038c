"""The regressor that learns from a detrended target."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from sklearn import get_config
from sklearn.base import BaseEstimator, MetaEstimatorMixin, RegressorMixin, clone
from sklearn.utils import _safe_indexing, get_tags
from sklearn.utils.metadata_routing import MetadataRouter, MethodMapping, process_routing
from sklearn.utils.validation import (
    check_array,
    check_consistent_length,
    check_is_fitted,
    column_or_1d,
)

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.estimators import gls_detrender
from skbreak.estimators.base.default_part import DefaultPart
from skbreak.estimators.fitting.analysis import adjusted
from skbreak.estimators.fitting.averaged_fit import AveragedFit
from skbreak.estimators.frameworks.in_pipeline import refuse_reduction
from skbreak.estimators.inputs.restarts import known_rows, times_of_rows
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.table import fingerprint
from skbreak.model.spec import TrendSpec
from skbreak.reporting.docstrings import documented
from skbreak.sklearn import _backfitting as backfitting
from skbreak.sklearn._confounding import warn_if_confounded
from skbreak.sklearn._detrender import GLSDetrender
from skbreak.sklearn._fit_params import meanings, of_rows, weights_in, with_validation
from skbreak.sklearn._time import Rows, read_rows
from skbreak.sklearn._twins import twin_of
from skbreak.sklearn._weighted_trend import fit_weighted
from skbreak.storage.formats import State, Stored

LevelAt = Callable[[Ints, pd.Index | None], Floats]  # given the times of rows, and their labels


class _Training(NamedTuple):
    """The training rows in the caller's order, and the parameters of the regressor's fit."""

    rows: Rows
    features: Any
    y: Floats
    times: Ints
    params: dict[str, Any]
    meaning: dict[str, str]

    def in_time_order(self, kept: Flags) -> Ints:
        """Return the positions of some rows, from the earliest."""
        return np.flatnonzero(kept)[np.argsort(self.times[kept])]

    def columns(self, positions: Ints) -> pd.DataFrame:
        """Return the features of some rows as a frame."""
        return self.rows.frame.iloc[positions, self.rows.data_columns]


@documented
class DetrendedRegressor(DefaultPart, Stored, MetaEstimatorMixin, RegressorMixin, BaseEstimator):
    """Fit a regressor beside a broken trend, and carry the present level forward.

    The regressor learns from the target less its level, unless its features explain that level
    better, as lags do. What it leaves out of fold is forecast as `skbreak.BrokenTrendForecaster`
    would, with its breaks, seasons and holidays, and added to its predictions. This costs up to
    eight fits of the regressor. With under 32 rows, or if the regressor refuses a part of them, it
    is fitted once, to the target less its level.

    With a detrender of the papers (``method="gls"`` or ``"ols"``, ``cbar`` or ``pretest``) there
    is one fit, to the target less the trend alone. That trend does not see X, so a warning says if
    X drifts in a way that the trend has taken for its own.

    scikit-learn's ``TransformedTargetRegressor`` can do neither, because it never shows its
    transformer the dates. The regressor does not see the time column.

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
        The detrender fitted to y, whose settings also bind the forecast of what is left.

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
    _part = "detrender"
    _rest: tuple[Sample, AveragedFit] | None  # what the regressor leaves, unless that is the trend

    def __init__(
        self, regressor: Any, detrender: Any = None, *, time_column: str | int | None = None
    ) -> None:
        self.regressor = regressor
        self.detrender = detrender
        self.time_column = time_column

    def _default_part(self, **settings: Any) -> GLSDetrender:
        return GLSDetrender()

    def _read(self, X: Any, reset: bool) -> tuple[Rows, Any]:
        """Return the rows, and what the regressor sees of them."""
        column = self.time_column
        if column is None:
            column = getattr(self.detrender, "time_column", None)
        rows = read_rows(self, X, column, reset)
        features = rows.frame.iloc[:, rows.data_columns]
        return rows, features if hasattr(X, "columns") else features.to_numpy()

    def fit(self, X: Any, y: Any, **fit_params: Any) -> Self:
        """Fit the trend and the regressor.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            The regressors, which also give the time.
        y : array of shape (n_samples,)
            The target.
        **fit_params
            Passed to the regressor's ``fit``. ``sample_weight`` also weights the trend's
            coefficients, and a row of no weight plays no part in its dates either. The level is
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
        self._fingerprint = fingerprint(rows.frame)
        self._known_rows = known_rows(rows.frame, rows.labels)
        y = np.asarray(target, dtype=np.float64)
        seen = ~np.isnan(y)
        times = self.detrender_._sample.times_of(rows.labels, len(y), True)
        training = _Training(rows, features, y, times, fit_params, meanings(fit_params, routing))
        self._rest = None
        if TrendSpec.of(self.detrender_).automatic:
            self._fit_together(training)
            return self
        trend = self.detrender_.fitted_trend_
        order = training.in_time_order(seen)
        warn_if_confounded(trend.design(times[order]), training.columns(order), y[order])
        self.regressor_ = self._fitted(training, trend.at(times), seen, self._baseline)
        return self

    def _fitted(self, training: _Training, level: Floats, kept: Flags, at: LevelAt) -> Any:
        """Return the regressor fitted to some rows less their level. `at` gives that of others."""

        def less_level(X: Any, y: Any) -> tuple[Any, Floats]:
            features, times, labels = self._placed(X)
            check_consistent_length(times, y)
            return features, column_or_1d(y, dtype=np.float64) - at(times, labels)

        params = of_rows(training.params, training.meaning, kept)
        params = with_validation(params, training.meaning, less_level)
        target = training.y[kept] - level[kept]
        return clone(self.regressor).fit(training.features[kept], target, **params)

    def _fit_together(self, training: _Training) -> None:
        """Fit the regressor and the forecast of what it leaves, each in view of the other."""
        sample, trend = self.detrender_._sample, self.detrender_.fitted_trend_
        counts = np.isin(training.times, np.flatnonzero(~np.isnan(sample.values)) + 1)
        order = training.in_time_order(counts & ~np.isnan(training.y))
        times = training.times[order]
        plain = adjusted(sample, self.detrender_._adjustment).values[times - 1]
        target = backfitting.Target(times, training.y[order], plain, training.columns(order))

        def fitted(level: Floats, rows: Ints, at: LevelAt | None = None) -> Any:
            def carried(others: Ints, _: Any) -> Floats:
                slope = trend.at(others) - trend.at(others.clip(times[0], times[-1]))
                return np.interp(others, times, level) + slope * level.any()

            kept = np.isin(np.arange(len(training.y)), rows)
            return self._fitted(training, carried(training.times, None), kept, at or carried)

        def trial(level: Floats, known: Flags, asked: Flags) -> Floats:
            rows = _safe_indexing(training.features, order[asked])
            return np.ravel(fitted(level, order[known]).predict(rows))

        explained = None
        if backfitting.has_room_for_folds(target):
            with suppress(ValueError):  # such as a category that one fold lacks
                level = backfitting.best_level(target, trend, trial)
                explained = backfitting.out_of_fold(level, trial)
        spec = TrendSpec.of(self.detrender_)
        observed = np.flatnonzero(~np.isnan(training.y))
        if explained is None:
            self.regressor_ = fitted(backfitting.own_level(target, trend), observed)
            explained = np.ravel(self.regressor_.predict(_safe_indexing(training.features, order)))
            self._rest = backfitting.forecast_of_rest(sample, target, explained, spec)
        else:
            self._rest = backfitting.forecast_of_rest(sample, target, explained, spec)
            self.regressor_ = fitted(level, observed, self._baseline)

    def _placed(self, X: Any) -> tuple[Any, Ints, pd.Index | None]:
        """Return what the regressor sees of some rows, their times, and their labels if any."""
        rows, features = self._read(X, reset=False)
        sample = self.detrender_._sample
        times = times_of_rows(sample, rows.frame, rows.labels, self._fingerprint, self._known_rows)
        return features, times, rows.labels

    def _baseline(self, times: Ints, labels: pd.Index | None) -> Floats:
        """Return what is added to the regressor's predictions."""
        if self._rest is None:
            return self.detrender_.fitted_trend_.at(times)
        return backfitting.expected_rest(*self._rest, times, labels)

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
        """Predict by the regressor, and add what it is expected to leave at the rows' dates.

        Parameters
        ----------
        X : frame or array of shape (n_samples, n_features)
            Rows at any dates.

        Returns
        -------
        ndarray of shape (n_samples,)
        """
        check_is_fitted(self, "regressor_")
        features, times, labels = self._placed(X)
        return self.regressor_.predict(features) + self._baseline(times, labels)

    def break_intervals(self, coverage: float = 0.95, **options: Any) -> Any:
        """Give an interval for each break date, as `skbreak.BreakDetector.break_intervals` does."""
        check_is_fitted(self)
        return self.detrender_.break_intervals(coverage, **options)

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        if version == 1 and state["detrender"] is None:  # the default detrender of that release
            old = {"trim": 0.15, "method": "gls", "sp": None, "outliers": None}
            state["detrender"] = GLSDetrender("both", **old)  # type: ignore[arg-type]
        if version == 3 and "regressor_" in state:
            state["_rest"] = None
