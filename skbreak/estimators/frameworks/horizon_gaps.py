"""The rows that a pipeline's forecaster needs, beyond those that the pipeline asks features for."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.estimators.frameworks.hosts import holds, host
from skbreak.estimators.inputs.limits import check_reach
from skbreak.estimators.inputs.panel import by_member
from skbreak.estimators.inputs.table import is_panel
from skbreak.estimators.inputs.timeline import Timeline
from skbreak.warn import warn

_RECURSIVE = ("_RecursiveReducer", "RecursiveReductionForecaster", "SkforecastRecursive")


def is_horizon(y: Any) -> bool:
    """Tell whether y is what a pipeline passes when it predicts: dates with no column."""
    return isinstance(y, pd.DataFrame) and not y.shape[1]


def every_step(data: Any, timelines: dict[Any, Timeline], cutoff: pd.Index) -> Any:
    """Return data, or if it skips dates after the cutoff, a frame with those too and no column.

    `timelines` has the calendar of each member of a panel, or of the id None.
    """
    if not isinstance(data, pd.DataFrame | pd.Series):
        return data
    members = by_member(data) if is_panel(data) else {None: data}
    filled = {}
    for key, member in members.items():
        timeline = timelines[key]
        times = timeline.times(member.index)
        check_reach(times.max() - len(timeline.labels), len(timeline.labels))
        skipped = np.setdiff1d(np.arange(timeline.times(cutoff)[0] + 1, times.max()), times)
        labels = member.index.union(timeline.labels_at(skipped)) if len(skipped) else member.index
        filled[key] = pd.DataFrame(index=labels)
    if sum(map(len, filled.values())) == len(data):
        return data
    return pd.concat(filled, names=data.index.names) if is_panel(data) else filled[None]


def refuse_gaps(data: Any, timelines: dict[Any, Timeline]) -> None:
    """Stop rows that skip dates from reaching a recursive forecaster, however it is wrapped."""
    pipeline = host("ForecastingPipeline", "predict")
    if pipeline is None or not any(holds(pipeline.forecaster_, kind) for kind in _RECURSIVE):
        return
    if every_step(data, timelines, pipeline.cutoff) is not data:
        raise ValueError(
            "A recursive forecaster needs X at every step up to the last one of the horizon, "
            "and X has gaps. Pass all those rows, or ask for every step and then select."
        )


def check_union(X: Any, timelines: dict[Any, Timeline]) -> None:
    """Say that the other features of a union lack the rows that were added to X."""
    if host("FeatureUnion") is not None:
        refuse_gaps(X, timelines)
        warn(
            "X has gaps, which BreakFeatures fills and the rest of the union does not, so sktime "
            "may fail to join them. Pass X at every step up to the last one of the horizon.",
            UserWarning,
        )
