"""Index labels as numbers, periods or timestamps, whatever form they came in."""

import numpy as np
import pandas as pd

from skbreak.core.periods import stamps_of

_PERIOD_FORMS = {"Y": r"\d{4}", "Q": r"\d{4}[-: ]?[Qq][1-4]", "M": r"\d{4}[-/Mm]\d\d?"}
_YEAR_FIRST = r"\d{4}[-/]\d\d?[-/]\d\d?([T ].+)?"
_YEAR_LAST = r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)"
_OFFSET = r"(?:Z|[+-]\d\d:?\d\d)$"
_CONVERT = "Convert the dates with pandas.to_datetime(..., format=...)"


def wall_clock(labels: pd.Index) -> pd.DatetimeIndex:
    """Return dated labels as local times with no time zone."""
    if isinstance(labels, pd.PeriodIndex):
        return stamps_of(labels)
    return labels if labels.tz is None else labels.tz_localize(None)


def _year_last(text: pd.Index) -> pd.DatetimeIndex:
    """Read dates such as 31/01/2020, if only one order of day and month fits them all."""
    first, second, year = text.str.extract(_YEAR_LAST).astype(int).to_numpy().T
    if (year < 100).any():
        raise ValueError(
            f"The date {text[(year < 100).argmax()]!r} has a two-digit year, so its day, month and "
            f"century cannot be told apart. {_CONVERT}."
        )
    readings = [
        pd.to_datetime({"year": year, "month": month, "day": day}, errors="coerce")
        for day, month in ((first, second), (second, first))
    ]
    valid = [reading for reading in readings if reading.notna().all()]
    if len(valid) == 2 and (first != second).any():
        raise ValueError(
            f"The date {text[(first != second).argmax()]!r} is ambiguous: day and month cannot be "
            f"told apart. {_CONVERT}, or write them as YYYY-MM-DD."
        )
    if not valid:
        bad = text[max(reading.isna().argmax() for reading in readings)]
        raise ValueError(f"No one order of day and month fits {bad!r} and the rest. {_CONVERT}.")
    return pd.DatetimeIndex(valid[0])


def _from_text(text: pd.Index) -> pd.Index:
    text = text.str.strip()
    for freq, form in _PERIOD_FORMS.items():
        if text.str.fullmatch(form).all():
            plain = text.str.upper().str.replace(r"[-: ]Q", "Q", regex=True)
            return pd.PeriodIndex(plain.str.replace(r"[/M]", "-", regex=True), freq=freq)
    if text.str.fullmatch(_YEAR_LAST).all():
        return _year_last(text)
    if text.str.fullmatch(r"-?\d+").all():
        return text.astype(np.int64)
    readable = np.asarray(text.str.fullmatch(_YEAR_FIRST))
    if readable.all():
        if text.str.contains(":\\d\\d.*" + _OFFSET).all():
            return _from_timestamps(pd.Index([pd.Timestamp(item) for item in text], dtype=object))
        dates = pd.to_datetime(text, format="ISO8601", errors="coerce")
        readable = dates.notna()
        if readable.all():
            return dates
    raise ValueError(
        f"Cannot read the label {text[readable.argmin()]!r} as a date. {_CONVERT}, or use "
        "reset_index(drop=True) to take the rows as consecutive."
    )


def _from_timestamps(index: pd.Index) -> pd.DatetimeIndex:
    """Read date objects whose UTC offset may change, as it does across a clock change."""
    if len({getattr(item, "tzinfo", None) for item in index}) == 1:
        return pd.DatetimeIndex(index)
    local = pd.DatetimeIndex([item.replace(tzinfo=None) for item in index])
    return local if (local == local.normalize()).all() else pd.to_datetime(index, utc=True)


def parse_labels(index: pd.Index) -> pd.Index:
    """Return the labels as a numeric, period, datetime or timedelta index, in the same order."""
    if index.hasnans:
        raise ValueError(
            f"The time label in row {index.isna().argmax()} is missing. Fill it in or drop the row."
        )
    if isinstance(index, pd.RangeIndex | pd.PeriodIndex | pd.DatetimeIndex | pd.TimedeltaIndex):
        return index
    if not (isinstance(index.dtype, np.dtype) and index.dtype.kind in "iuf"):
        index = pd.Index(index.tolist(), name=index.name)
    kind = index.inferred_type
    if kind == "string":
        return _from_text(index).rename(index.name)
    if kind in ("date", "datetime"):
        return _from_timestamps(index)
    if kind == "integer" or (kind == "floating" and (index % 1 == 0).all()):
        return index.astype(np.int64)
    if kind in ("floating", "period", "datetime64", "timedelta64") and index.dtype != object:
        return index
    raise ValueError(
        f"The index mixes kinds of label, or does not hold times (it starts with {index[0]!r}). "
        "Give it dates, periods or integers, or use reset_index(drop=True)."
    )
