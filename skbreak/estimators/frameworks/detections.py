"""The regimes of some rows, in the forms that sktime's detectors return."""

import numpy as np
import pandas as pd

from skbreak.core.compiler import Ints
from skbreak.exceptions import BreakDateWarning
from skbreak.warn import warn


def change_points(times: Ints, breaks: Ints) -> pd.DataFrame:
    """Return the position of each row that is the first in time of a new regime."""
    order = np.argsort(times)
    regimes = np.searchsorted(breaks, times[order])
    return pd.DataFrame({"ilocs": np.sort(order[1:][np.diff(regimes) > 0])}, dtype="int64")


def segments(times: Ints, breaks: Ints) -> pd.DataFrame:
    """Return the left-closed interval of positions of each run of rows in one regime."""
    edges = np.flatnonzero(np.diff(np.searchsorted(breaks, times), prepend=-1, append=-1))
    return pd.DataFrame({"ilocs": pd.IntervalIndex.from_breaks(edges, closed="left")})


def warn_of_unsearched_rows(times: Ints, n_searched: int) -> None:
    """Say that rows after the sample have no change point only because none was looked for."""
    if count := np.count_nonzero(times > n_searched):
        warn(
            f"{count} of these rows lie after the training data, where no break was looked for. "
            "This only places the fitted breaks. To search new rows, call update_predict.",
            BreakDateWarning,
        )
