"""What goes wrong inside skforecast and mlforecast, which hand a transformer bare arrays.

Neither is a dependency, so the call stack tells whether one is calling. See `hosts`.
"""

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.frameworks.hosts import calls_in
from skbreak.estimators.inputs.sample import Sample
from skbreak.exceptions import UnknownTimeWarning
from skbreak.warn import warn

_RECIPE = (
    'Transform outside it, as in the recipe "One model for many series" of the manual: '
    'step.fit_transform(frame.set_index(["id", "date"])) before the fit, and '
    "step.inverse_transform on the forecasts, indexed in the same way."
)


def refuse_stacked_series() -> None:
    """Stop mlforecast from passing several series, one below the other, for one."""
    for call in calls_in("mlforecast"):
        ids = getattr(call.f_locals.get("self"), "id_col", None)
        data = call.f_locals.get("df")
        if ids is not None and data is not None and len(set(data[ids])) > 1:
            raise ValueError(
                "mlforecast stacks its series into one column with no ids or dates, which would "
                f"be taken for one series. {_RECIPE}"
            )


def times_in_skforecast(sample: Sample, values: Floats, inverse: bool) -> Ints | None:
    """Return the times of an array that skforecast passes, or None if it is not calling.

    It transforms the last window of a series, and inverts the forecasts that follow that.
    """
    callers = [call.f_code.co_name for call in calls_in("skforecast")]
    if not callers:
        return None
    if not inverse:
        last = sample.values[-len(values) :]
        if np.array_equal(values, last, equal_nan=True):
            return np.arange(len(sample.values))[-len(values) :] + 1
        raise ValueError(
            "skforecast passes a window with no dates, and it is not the end of the training "
            f"data, so its place in time is unknown. {_RECIPE}"
        )
    if "predict_bootstrapping" in callers or any("conformal" in name for name in callers):
        raise ValueError(
            "skforecast passes all the paths or bounds of an interval as one column with no "
            f"dates, which would be taken for one path. {_RECIPE}"
        )
    warn(
        "skforecast passes forecasts with no dates. They are taken for the steps 1, 2, ... after "
        f"the training data, which is wrong for any others. {_RECIPE}",
        UnknownTimeWarning,
    )
    return sample.following(len(values))
