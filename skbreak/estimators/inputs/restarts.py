"""Tell the training rows from new ones, where nothing but their position gives their time."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.table import fingerprint, to_pandas
from skbreak.exceptions import UnknownTimeWarning
from skbreak.warn import warn

Digests = NDArray[np.uint64]
_GIVE_TIME = "Give the data an index that continues the training data's, or use time_column."


def row_digests(data: Any) -> Digests:
    """Return a number for each row, by which to know it again. Any kind of column counts."""
    frame = pd.DataFrame(to_pandas(data)[0])
    columns = {
        j: column.astype(np.float64) if column.dtype.kind in "fiub" else column.astype(str)
        for j, (_, column) in enumerate(frame.reset_index(drop=True).items())
    }
    if not columns:
        return np.empty(0, dtype=np.uint64)
    return pd.util.hash_pandas_object(pd.DataFrame(columns), index=False).to_numpy().copy()


def counts_from_zero(labels: pd.Index | None) -> bool:
    """Tell whether labels are the row numbers that pandas makes up for data that has none."""
    return isinstance(labels, pd.RangeIndex) and labels.start == 0 and labels.step == 1


def restarts(sample: Sample, labels: pd.Index | None, values: Floats) -> bool:
    """Tell whether new values carry the row numbers of the first training values."""
    if not counts_from_zero(labels) or sample.labels.dtype.kind != "i":
        return False
    rows = sample.labels.to_numpy()
    shared = (rows >= 0) & (rows < len(values))
    changes = np.abs(values[rows[shared]] - sample.values[shared])
    return bool(2 * np.sum(changes > 4.0 * sample.resolution * sample.scale) > len(changes))


def warn_of_restart() -> None:
    """Say that new rows have the labels of the first training rows."""
    warn(
        "The index starts at 0 again, so these new rows are read as the start of the training "
        f"period. {_GIVE_TIME}",
        UnknownTimeWarning,
    )


def _check_rows(data: Any, labels: pd.Index | None, known: Digests | None, equal: bool) -> None:
    """Warn if rows are placed in the training period by position, and may not belong there.

    `known` holds the training rows' digests if they were placed by position too. `equal` says that
    unlabelled data equals the training data, and so is taken for it.
    """
    if known is None or not (counts_from_zero(labels) or equal):
        return
    given = row_digests(data)
    shared = min(len(given), len(known))
    if not np.array_equal(given[:shared], known[:shared]):
        warn_of_restart()
    elif shared and len(given) <= len(known) and 2 * len(np.unique(known)) <= len(known):
        warn(
            "These rows equal the first training rows, and are read as those. But the rows repeat, "
            f"as dummies do, so they could as well be later ones. {_GIVE_TIME}",
            UnknownTimeWarning,
        )


def times_of_rows(
    sample: Sample, frame: Any, labels: pd.Index | None, digest: str | None, known: Digests | None
) -> Ints:
    """Return t for each row, given the training data's `fingerprint` and its `known_rows`."""
    is_training = labels is None and fingerprint(frame) == digest
    _check_rows(frame, labels, known, is_training)
    return sample.times_of(labels, len(frame), is_training)


def known_rows(data: Any, labels: pd.Index | None) -> Digests | None:
    """Return what `times_of_rows` needs of training data, which is None if it has real labels."""
    return row_digests(data) if labels is None or counts_from_zero(labels) else None
