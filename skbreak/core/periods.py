"""Periods as timestamps, in any century."""

from typing import Literal

import pandas as pd


def stamps_of(periods: pd.PeriodIndex, how: Literal["start", "end"] = "start") -> pd.DatetimeIndex:
    """Return the first or the last moment of each period."""
    try:
        return periods.to_timestamp(how=how)
    except pd.errors.OutOfBoundsDatetime:  # pandas 2 counts nanoseconds, from 1677 to 2262
        microseconds = periods.asfreq("us", how).asi8
        return pd.DatetimeIndex(microseconds.astype("datetime64[us]"), name=periods.name)
