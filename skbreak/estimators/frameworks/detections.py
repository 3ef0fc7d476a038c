"""The regimes of some rows, in the forms that sktime's detectors return."""

import numpy as np
import pandas as pd

from skbreak.core.compiler import Ints


def change_points(times: Ints, breaks: Ints) -> pd.DataFrame:
    """Return the position of each row that is the first in time of a new regime."""
    order = np.argsort(times)
    regimes = np.searchsorted(breaks, times[order])
    return pd.DataFrame({"ilocs": np.sort(order[1:][np.diff(regimes) > 0])}, dtype="int64")


def segments(times: Ints, breaks: Ints) -> pd.DataFrame:
    """Return the left-closed interval of positions of each run of rows in one regime."""
    edges = np.flatnonzero(np.diff(np.searchsorted(breaks, times), prepend=-1, append=-1))
    return pd.DataFrame({"ilocs": pd.IntervalIndex.from_breaks(edges, closed="left")})
