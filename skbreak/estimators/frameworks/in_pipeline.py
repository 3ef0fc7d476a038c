"""Where sktime's composites would go wrong with an estimator of ours, and the way out of each."""

from typing import Any

from skbreak.estimators.frameworks.hosts import holds, host, host_call, is_kind
from skbreak.estimators.frameworks.row_numbers import lacks_frequency
from skbreak.estimators.inputs.sample import Sample
from skbreak.exceptions import UnknownTimeWarning
from skbreak.warn import warn

PIPELINE = "TransformedTargetForecaster"
_USE_OURS = "Build the pipeline as skbreak.compose.DatedPipeline(steps)."


def warn_of_no_frequency() -> None:
    """Say that a pipeline hands its forecaster dates that it cannot continue."""
    warn(
        "pandas finds no frequency in these dates, so most of sktime's forecasters cannot predict "
        "from them. Use to_period() for monthly or quarterly dates, and reset_index(drop=True) for "
        "trading days, or use BrokenTrendForecaster. One series can also stay as it is in "
        "skbreak.compose.DatedPipeline([GLSDetrender(), forecaster]).",
        UnknownTimeWarning,
    )


def needs_row_numbers(step: Any, alone: bool) -> bool:
    """Tell whether a step that was fitted on dates with no frequency must hand on row numbers.

    `DatedPipeline` tells its steps so itself. In sktime's own pipeline the last transformer does
    it, if the series is `alone`, with no other and no regressors. There is a warning either way.
    """
    pipeline = host(PIPELINE)
    if pipeline is None:
        return False
    steps = [own for _, own in pipeline.transformers_pre_]
    if is_kind(pipeline, "DatedPipeline") and any(own is step for own in steps):
        return False
    if not (alone and steps and is_kind(steps[-1], "BaseSeriesTransformer")):
        warn_of_no_frequency()
        return False
    if steps[-1] is step:
        warn(
            "pandas finds no frequency in these dates, so the forecaster gets row numbers, and "
            f"sktime's own pipeline can take its horizon in steps, but not as dates. {_USE_OURS}",
            UnknownTimeWarning,
        )
    return steps[-1] is step


def warn_of_absent_dates(sample: Sample) -> None:
    """Say that dates are left out of the series that a pipeline hands to one of sktime's."""
    if (sample.rows >= 0).all() or not lacks_frequency(sample.labels[sample.rows >= 0]):
        return
    pipeline = host(PIPELINE)
    if pipeline is not None and not holds(pipeline.forecaster_, "BasePredictor"):
        warn(
            "Some dates are missing from the index, and most of sktime's forecasters need them "
            "all. Put them in with asfreq and fill them, or use BrokenTrendForecaster.",
            UnknownTimeWarning,
        )


def warn_of_first_holiday() -> None:
    """Say that an update has cost the dates of sktime's own pipeline their frequency."""
    pipeline = host(PIPELINE, "update")
    if pipeline is not None and not is_kind(pipeline, "DatedPipeline"):
        warn(
            "With the new dates, pandas finds no frequency any more, and most of sktime's "
            f"forecasters need one. {_USE_OURS}",
            UnknownTimeWarning,
        )


def check_frequency_of_features(labels: Any) -> None:
    """Say that a pipeline of features will not find the dates of a horizon that follows these."""
    if lacks_frequency(labels) and host("ForecastingPipeline") is not None:
        warn_of_no_frequency()


def refuse_restart() -> None:
    """Stop a pipeline's update with rows that are numbered from 0 again."""
    if host(PIPELINE, "update") is not None:
        raise ValueError(
            "The pipeline has numbered the new observations from 0 again, as sktime does with an "
            "array, and they would overwrite the start of the history. Pass a Series whose index "
            "continues that of the training data, or call fit on all the data."
        )


def warn_of_stale_forecaster(fitted: str) -> None:
    """Say that a forecaster still holds what an earlier trend or relation left of its data."""
    if host("BaseForecaster", "update") is not None:
        warn(
            f"The {fitted} was fitted again, but the pipeline's forecaster keeps what it learnt "
            "from the residuals of the old one, which biases its forecasts. Call fit on all the "
            "data, wrap the pipeline in sktime's UpdateRefitsEvery, or pass update_params=False.",
            UserWarning,
        )


def warn_of_added_bounds() -> None:
    """Say that a pipeline is putting each series' bounds through the inverse of a relation."""
    if any(host(PIPELINE, method) for method in ("predict_interval", "predict_quantiles")):
        warn(
            "The pipeline adds the bounds of the other series to those of the error, which does "
            "not give the target's bounds. Pass the other series as exogenous data X, for an "
            "interval given their values.",
            UserWarning,
        )


def warn_of_one_step_bounds() -> None:
    """Say that a pipeline is adding a forecast to the bounds of one-step residuals."""
    if any(host(PIPELINE, f"_predict_{kind}") for kind in ("interval", "quantiles", "proba")):
        warn(
            "The intervals of this pipeline have the error of one step at every horizon, so they "
            f"are too narrow. {_USE_OURS} The Residualizer must be a step of its own there.",
            UserWarning,
        )


def warn_of_normal_variance() -> None:
    """Say that a composite is taking a variance from two quartiles, as if they were normal."""
    if (composite := host("BaseForecaster", "_predict_var")) is not None:
        warn(
            f"sktime's {type(composite).__name__} takes the variance from the quartiles, as if the "
            "forecast were normal. It is not, so predict_var and predict_proba are off, as a rule "
            f"with 0.82 of the variance. The quantiles and intervals are right. {_USE_OURS}",
            UserWarning,
        )


def warn_of_skipped_features() -> None:
    """Say that a pipeline which is being fitted will leave out its `BreakFeatures`."""
    call = host_call("ForecastingPipeline", "fit")
    if not call or call["X"] is not None:
        return
    *steps, forecaster = call["self"].named_steps.values()
    if not any(holds(step, "BreakFeatures") for step in steps):
        return
    needs_x = not is_kind(steps[0], "BaseTransformer") or steps[0].get_tag("requires_X")
    if needs_x and forecaster.get_tag("capability:exogenous"):
        warn(
            "There is no X and the pipeline's first step needs one, so sktime skips all the steps, "
            "and the forecaster gets no features. Put BreakFeatures first and by itself, as in "
            "[BreakFeatures(), FourierFeatures(..., keep_original_columns=True), forecaster].",
            UserWarning,
        )


def refuse_reduction(estimator: Any) -> None:
    """Stop a forecaster that makes rows out of lags from fitting a trend on them.

    Such rows have no dates, or those of the lags and not of the target.
    """
    forecaster = host("BaseEstimator")
    if not is_kind(forecaster, "BaseForecaster"):
        return
    if is_kind(forecaster, "RecursiveReductionForecaster"):
        return  # it labels each row with the date of its target
    params = forecaster.get_params(deep=False)
    if any(holds(step, type(estimator).__name__) for step in params.get("transformers") or []):
        return  # those get the series itself
    if "window_length" in params or "lags" in params:
        raise ValueError(
            f"{type(forecaster).__name__} does not tell its regressor the dates that it forecasts, "
            "so skbreak's trend would be taken at the wrong ones. Remove the trend outside the "
            "reduction, as in skbreak.GLSDetrender() * make_reduction(regressor)."
        )
