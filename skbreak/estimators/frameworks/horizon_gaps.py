"""The rows that a pipeline's forecaster needs, beyond those that the pipeline asks features for."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.estimators.frameworks.sktime_private import fitted_on_panel
from skbreak.estimators.inputs.many_series import match_members
from skbreak.estimators.inputs.panel import by_member
from skbreak.estimators.inputs.table import is_panel


def every_step(features: Any, data: Any, pipeline: Any, keeps_columns: bool) -> Any:
    """Return a horizon's rows with its gaps filled, for a recursive forecaster."""
    several = fitted_on_panel(features)
    if not isinstance(data, pd.DataFrame | pd.Series) or is_panel(data) != several:
        return data
    members = by_member(data) if several else {None: data}
    fits = match_members(getattr(features, "transformers_", features), several, list(members))
    filled = {}
    for (key, member), (fit, *_) in zip(members.items(), fits, strict=True):
        timeline = fit._sample.timeline
        times, origin = timeline.times(member.index), timeline.times(pipeline.cutoff)[0]
        skipped = np.setdiff1d(np.arange(origin + 1, times.max()), times)
        labels = member.index.union(timeline.labels_at(skipped)) if len(skipped) else member.index
        filled[key] = pd.DataFrame(index=labels)
    if sum(map(len, filled.values())) == len(data):
        return data
    if not keeps_columns:
        return pd.concat(filled, names=data.index.names) if several else filled[None]
    if "Recursive" in type(pipeline.forecaster_).__name__:
        raise ValueError(
            "A recursive forecaster needs X at every step up to the last one of the horizon, "
            "and X has gaps. Pass all those rows."
        )
    return data
