"""The pipeline that `transformer * forecaster` builds. Stored fits name these classes."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.forecasting import compose
from sktime.forecasting.base import ForecastingHorizon

from skbreak.estimators.frameworks import residual_forecasts
from skbreak.estimators.frameworks.dated_methods import DatedMethods
from skbreak.estimators.frameworks.distribution import ForecastDistribution
from skbreak.estimators.frameworks.hosts import holds, is_kind
from skbreak.estimators.frameworks.in_pipeline import warn_of_no_frequency
from skbreak.estimators.frameworks.row_numbers import (
    RowNumbers,
    miscounts,
    refuse_false_holidays,
    with_frequency,
)
from skbreak.estimators.frameworks.sktime_private import keeping_container, state_frequency
from skbreak.estimators.inputs.forecast_data import continuable, time_labels, with_times
from skbreak.estimators.inputs.horizon import read_horizon, readable
from skbreak.estimators.inputs.labels import Reader, context_of, parse_labels, read_labels
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.table import is_panel, is_polars, polars_index_columns, to_pandas
from skbreak.estimators.inputs.timeline import frequency
from skbreak.exceptions import UnknownTimeWarning
from skbreak.warn import warn


def _in_time_order(data: Any, read: Reader) -> Any:
    """Return data in a container that sktime takes, under the times that `read` finds."""
    if isinstance(data, list) and not is_panel(data):
        return np.asarray(data)
    if is_polars(data) and not polars_index_columns(data):
        data = to_pandas(data)[0]
    return with_times(data, lambda labels: continuable(read(labels)))


def as_ours(pipeline: Any) -> Any:
    """Return the result of one of sktime's operators, as a `DatedPipeline` if it is a pipeline."""
    if type(pipeline) is not compose.TransformedTargetForecaster:
        return pipeline
    return TransformedTargetForecaster(pipeline.steps)


class DatedPipeline(DatedMethods, compose.TransformedTargetForecaster):
    """sktime's ``TransformedTargetForecaster``, for every kind of label that skbreak reads.

    Dates that sktime cannot continue, such as trading days, become row numbers after the last of
    skbreak's transformers, and forecasts get their dates back. The variance and the distribution
    of a `BrokenTrendForecaster` agree with its quantiles. ``*`` builds this pipeline whenever the
    forecaster, or the step next to it, is skbreak's.

    Parameters
    ----------
    steps : list of estimators, or of (name, estimator)
        Transformers of the target, and one forecaster.

    Examples
    --------
    >>> import pandas as pd
    >>> from sktime.forecasting.naive import NaiveForecaster
    >>> from skbreak import GLSDetrender
    >>> days = pd.bdate_range("2024-06-03", "2024-07-31").drop(["2024-06-19", "2024-07-04"])
    >>> y = pd.Series(range(41), days, dtype=float)
    >>> pipeline = DatedPipeline([GLSDetrender(), NaiveForecaster()]).fit(y)
    >>> pipeline.predict(["2024-08-05"]).round(6).tolist()
    [43.0]
    """

    _spelling = ""  # what was taken for granted to read the labels of y

    def __mul__(self, other: Any) -> Any:
        """Put a transformer after the forecaster."""
        return as_ours(super().__mul__(other))

    def __rmul__(self, other: Any) -> Any:
        """Put a transformer before the others."""
        return as_ours(super().__rmul__(other))

    def _own_steps(self) -> list[Any]:
        return [s for _, s in self.transformers_pre_ if is_kind(s, "BaseSeriesTransformer")]

    def _last_own_step(self) -> Any:
        return next(reversed(self._own_steps()), None)

    def _row_numbers(self) -> RowNumbers | None:
        """Return the forecaster's labels, unless they are the caller's."""
        step = self._last_own_step()
        return None if step is None else step._row_numbers()

    def _needs_numbers(self, step: Any) -> bool:
        """Tell whether a step must start to number its rows. It cannot for several series."""
        if step._numbers_rows or not step._lacks_frequency():
            return False
        if step._fits() is not step:
            warn_of_no_frequency()
        return step._fits() is step

    def fit(self, y: Any, X: Any = None, fh: Any = None) -> Self:
        """Fit each step in turn."""
        times, spelling = read_labels(time_labels(y))
        read = partial(parse_labels, context=context_of(times, spelling))
        super().fit(_in_time_order(y, read), _in_time_order(X, read), readable(fh, times, read))
        self._spelling = spelling
        if is_panel(y) and isinstance(times, pd.DatetimeIndex):  # sktime infers none for a panel
            state_frequency(self, frequency(times.sort_values()))
        return self

    def _fit(self, y: Any, X: Any, fh: Any) -> Self:
        keeps_dates = X is not None and is_kind(self.forecaster_, "BasePredictor")
        transformed = y
        for _, step in self.transformers_pre_:
            transformed = step.fit_transform(X=transformed, y=X)
            may_number = step is self._last_own_step() and not keeps_dates
            is_miscounted = may_number and step._fits() is step and miscounts(step._sample.timeline)
            if is_miscounted or (may_number and self._needs_numbers(step)):
                step._numbers_rows = True
                transformed = step._row_numbers().numbered(transformed)
        rows = self._row_numbers()
        if rows is None:
            self.forecaster_.fit(y=transformed, X=X, fh=fh)
        else:
            steps = None if fh is None else self._steps_ahead(fh, rows)[0]
            self.forecaster_.fit(y=transformed, X=rows.numbered(X), fh=steps)
        for _, step in self.transformers_post_:
            y = step.fit_transform(X=y, y=X)
        return self

    def update(self, y: Any, X: Any = None, update_params: bool = True) -> Self:
        """Pass new observations to each step in turn. An array follows those before it."""
        self.check_is_fitted()
        with keeping_container(self):
            return super().update(self._dated(y), self._dated(X, is_target=False), update_params)

    def transform(self, Z: Any, X: Any = None) -> Any:
        """Put data through the transformers that come before the forecaster."""
        self.check_is_fitted()
        return super().transform(*(_in_time_order(data, self._read_labels) for data in (Z, X)))

    def inverse_transform(self, Z: Any, X: Any = None) -> Any:
        """Undo ``transform``."""
        self.check_is_fitted()
        Z, X = (_in_time_order(data, self._read_labels) for data in (Z, X))
        return super().inverse_transform(Z, X)

    def _own_sample(self) -> Sample | None:
        if steps := self._own_steps():
            return steps[0]._first_sample()
        return self.forecaster_._own_sample() if is_kind(self.forecaster_, "DatedMethods") else None

    def _read_labels(self, labels: pd.Index) -> pd.Index:
        labels = parse_labels(labels, context_of(self.cutoff, self._spelling))
        if isinstance(labels, pd.DatetimeIndex) and isinstance(self.cutoff, pd.DatetimeIndex):
            with suppress(ValueError):  # a few dates show no frequency, or the wrong one
                return pd.DatetimeIndex(labels, freq=labels.freq or self.cutoff.freq)
        return labels

    def _next_labels(self, count: int) -> pd.Index:
        steps, sample = np.arange(1, count + 1), self._own_sample()
        if sample is None:
            return ForecastingHorizon(steps, freq=self.cutoff).to_absolute_index(self.cutoff)
        last = sample.times_of(self.cutoff, 1, False)
        return self._read_labels(sample.timeline.as_stored(sample.timeline.labels_at(last + steps)))

    def _update(self, y: Any, X: Any = None, update_params: bool = True) -> Self:
        last = None if is_kind(self.forecaster_, "BasePredictor") else self._last_own_step()
        calendar = None if last is None else last._first_sample().timeline
        for _, step in self.transformers_pre_:
            step.update(X=y, y=X, update_params=update_params)
            if step is last and self._needs_numbers(step):
                self._stay_on(calendar, step)
            y = step.transform(X=y, y=X)
        rows = self._row_numbers()
        self.forecaster_.update(y, X if rows is None else rows.numbered(X), update_params)
        for _, step in self.transformers_post_:
            step.update(X=y, y=X, update_params=update_params)
            y = step.transform(X=y, y=X)
        return self

    def _stay_on(self, calendar: Any, step: Any) -> None:
        """Keep the forecaster on the calendar that it was fitted on, which the data has left."""
        step._numbers_rows = True
        step._regular = with_frequency(calendar)
        forecaster = self.forecaster_
        has_steps = holds(forecaster, "BaseTransformer") or holds(forecaster, "BasePredictor")
        if has_steps or forecaster.get_tag("enforce_index_type") is not None:
            warn(
                "The forecaster was fitted on dates with no holiday, and goes on counting them so. "
                "Anything that it reads from a date, such as the weekday, is off from the first "
                "holiday on. Call fit on all the data.",
                UnknownTimeWarning,
            )

    def _check_fh(self, fh: Any, pred_int: bool = False) -> Any:
        """Keep a horizon, and leave its checks to the forecaster if sktime's need a frequency."""
        fh = readable(fh, self.cutoff, self._read_labels)
        dated = isinstance(self.cutoff, pd.DatetimeIndex)
        if not dated or (self.cutoff.freq is not None and self._row_numbers() is None):
            return super()._check_fh(fh, pred_int)
        if fh is not None:
            self._fh = fh if isinstance(fh, ForecastingHorizon) else ForecastingHorizon(fh)
        return self._fh

    def _steps_ahead(self, fh: Any, rows: RowNumbers) -> tuple[ForecastingHorizon, pd.Index]:
        times, labels, origin = read_horizon(fh, rows.sample.timeline, self.cutoff)
        return ForecastingHorizon(times - origin, is_relative=True), labels

    def _asked(self, predict: Callable[..., Any], fh: Any, X: Any, *options: Any) -> Any:
        """Ask in steps for dates that only our transformer can place, and date the answer."""
        for step in self._own_steps():
            if fh is not None and not step._numbers_rows:
                refuse_false_holidays(fh, step._first_sample().timeline, self.cutoff)
        rows = self._row_numbers()
        if rows is None or fh is None:
            return predict(fh, X, *options)
        steps, labels = self._steps_ahead(fh, rows)
        if isinstance(X, pd.Series | pd.DataFrame) and X.index.equals(labels):
            X = X.set_axis(rows.labels(rows.sample.timeline.times(self.cutoff) + steps.to_numpy()))
        else:
            X = rows.numbered(X)
        with residual_forecasts.asking_for(labels):
            answer = predict(steps, X, *options)
        if isinstance(answer, pd.Series | pd.DataFrame):
            return answer.set_axis(labels)
        return None if answer is None else answer.set_params(index=labels)

    def _check_X(self, X: Any = None) -> Any:
        return super()._check_X(_in_time_order(X, self._read_labels))

    def _predict(self, fh: Any = None, X: Any = None) -> Any:
        return self._asked(super()._predict, fh, X)

    def _predict_quantiles(self, fh: Any, X: Any, alpha: Any) -> Any:
        return self._asked(super()._predict_quantiles, fh, X, alpha)

    def _predict_interval(self, fh: Any, X: Any, coverage: Any) -> Any:
        return self._asked(super()._predict_interval, fh, X, coverage)

    def _get_inverse_transform(
        self, transformers: Any, y: Any, X: Any = None, mode: str | None = None
    ) -> Any:
        for name, step in reversed(transformers):
            if mode == "proba" and is_kind(step, "Residualizer"):
                y = residual_forecasts.inverse_of_bounds(step, y)
            else:
                y = super()._get_inverse_transform([(name, step)], y, X, mode)
        return y

    def _distribution(self, fh: Any, X: Any) -> ForecastDistribution | None:
        """Return the distribution that the quantiles come from, if it is ours to give."""
        if any(is_kind(step, "Residualizer") for step in self._own_steps()):
            quantiles = partial(super()._predict_quantiles, fh, X)
            return residual_forecasts.distribution_of(quantiles)
        if not holds(self.forecaster_, "BasePredictor"):
            return None
        try:
            own = self.forecaster_.predict_proba(fh, X)
        except NotImplementedError:  # sktime's wrappers have none for several series
            return None
        if not isinstance(own, ForecastDistribution):
            return None
        steps = self.transformers_pre_
        return own.transformed(lambda q: self._get_inverse_transform(steps, q, mode="proba"))

    def _predict_proba(self, fh: Any, X: Any, marginal: bool = True) -> Any:
        distribution = self._asked(self._distribution, fh, X)
        return super()._predict_proba(fh, X, marginal) if distribution is None else distribution

    def _predict_var(self, fh: Any = None, X: Any = None, cov: bool = False) -> Any:
        distribution = self._asked(self._distribution, fh, X)
        return super()._predict_var(fh, X, cov) if distribution is None else distribution.var()


class TransformedTargetForecaster(DatedPipeline):
    """A `DatedPipeline` under sktime's name, which a grid's keys and a multiplexer refer to."""
