"""What a transformer of the target must do differently inside sktime's pipeline."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.estimators.frameworks.hosts import host
from skbreak.estimators.inputs.labels import parse_labels
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.timeline import Timeline, frequency
from skbreak.exceptions import UnknownTimeWarning
from skbreak.warn import warn

PIPELINE = "TransformedTargetForecaster"


def needs_row_numbers(sample: Sample, alone: bool) -> bool:
    """Tell whether the next step must get row numbers, since sktime cannot continue these dates.

    That is so of trading days and of dates in mid-month. It is done by the last transformer, if the
    series is `alone`, with no other and no regressors. Otherwise there is a warning.
    """
    labels = sample.timeline.labels
    if not isinstance(labels, pd.DatetimeIndex) or len(labels) < 3 or frequency(labels):
        return False
    if (pipeline := host(PIPELINE)) is None:
        return False
    steps = pipeline.transformers_pre_
    if alone and steps and getattr(steps[-1][1], "_sample", None) is sample:
        return True
    if alone and steps and hasattr(steps[-1][1], "_numbers_rows"):
        return False  # a later step of ours will do it
    warn(
        "pandas finds no frequency in these dates, so most of sktime's forecasters cannot predict "
        "from them. Use to_period() for monthly or quarterly dates, and reset_index(drop=True) for "
        "trading days, or use BrokenTrendForecaster.",
        UnknownTimeWarning,
    )
    return False


def renumbered_timeline(step: Any) -> Timeline | None:
    """Return the calendar of a fitted step that hands on row numbers, and else None."""
    return step._sample.timeline if getattr(step, "_numbers_rows", False) else None


def numbered(data: Any, sample: Sample) -> Any:
    """Return dated data under its row numbers on the sample's calendar, from 0."""
    return data.set_axis(pd.Index(sample.times_of(data.index, len(data), False) - 1))


def dated(data: Any, sample: Sample) -> Any:
    """Undo `numbered`."""
    if not hasattr(data, "index") or parse_labels(data.index).dtype.kind != "i":
        return data
    return data.set_axis(sample.timeline.labels_at(np.asarray(data.index) + 1))


def refuse_restart() -> None:
    """Stop a pipeline's update with rows that are numbered from 0 again."""
    if host(PIPELINE, "update") is not None:
        raise ValueError(
            "The pipeline has numbered the new observations from 0 again, as sktime does with an "
            "array, and they would overwrite the start of the history. Pass a Series whose index "
            "continues that of the training data, or call fit on all the data."
        )


def warn_of_stale_forecaster() -> None:
    """Say that a pipeline's forecaster still holds what an earlier trend left."""
    if host(PIPELINE, "update") is not None:
        warn(
            "The trend was fitted again, but the pipeline's forecaster keeps the residuals of the "
            "old one, which biases its forecasts. Call fit on all the data, wrap the pipeline in "
            "sktime's UpdateRefitsEvery, or pass update_params=False.",
            UserWarning,
        )
