"""The sizes past which a fit would take too long, and is refused at once."""

import numpy as np

from skbreak.core.compiler import Floats

ONE_BREAK = 2_000_000
SEVERAL_BREAKS = 100_000
SMOOTH_SERIES = 50_000  # for the paper's search, which is slowest where many dates fit alike
RESAMPLED_POINTS = 100_000_000  # observations times replicates
STATISTIC_AT_EACH_DATE = 10_000


def check_size(n_obs: int, limit: int, job: str, instead: str = "") -> None:
    """Refuse a series longer than `limit`, and say what to do."""
    if n_obs > limit:
        other_way = f", or {instead}" if instead else ""
        raise ValueError(
            f"The series has {n_obs:,} observations, and the limit for {job} is {limit:,}. "
            f"Resample it to a lower frequency or take a shorter stretch{other_way}."
        )


def check_search(n_obs: int, n_breaks: int, one_break: str = "n_breaks=1") -> None:
    """Refuse a series too long to search. `one_break` names the settings that ask for just one."""
    if n_breaks > 1:
        instead = f"use {one_break} or known break_dates"
        check_size(n_obs, SEVERAL_BREAKS, "a search for several breaks", instead)
    elif n_breaks:
        check_size(n_obs, ONE_BREAK, "a search for one break", "give break_dates")


def check_smooth(y: Floats, instead: str) -> None:
    """Refuse a long series whose slope hardly changes from one of 200 blocks to the next."""
    if len(y) > SMOOTH_SERIES:
        slopes = np.diff([np.nanmean(block) for block in np.array_split(y, 200)])
        if np.var(np.diff(slopes)) < 0.1 * np.var(slopes):
            check_size(len(y), SMOOTH_SERIES, "several breaks in so smooth a series", instead)
