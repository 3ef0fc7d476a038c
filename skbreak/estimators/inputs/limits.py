"""The sizes past which a fit would take too long, and is refused at once."""

import numpy as np

from skbreak.core.compiler import Floats

ONE_BREAK = 2_000_000
SEVERAL_BREAKS = 100_000
SMOOTH_SERIES = 50_000  # for the paper's search, which is slowest where many dates fit alike
RESAMPLED_POINTS = 100_000_000  # observations times replicates
STATISTIC_AT_EACH_DATE = 10_000
STEPS_AHEAD = 1_000_000  # or as many as the sample has
PERIODS = 30  # in `sp`, that do not nest. Each has dozens of waves, and all are fitted together
WAVE_POINTS = 5_000_000  # observations times the square of their number, from four periods on


def check_size(n_obs: int, limit: int, job: str, instead: str = "") -> None:
    """Refuse a series longer than `limit`, and say what to do."""
    if n_obs > limit:
        other_way = f", or {instead}" if instead else ""
        raise ValueError(
            f"The series has {n_obs:,} observations, and the limit for {job} is {limit:,}. "
            f"Resample it to a lower frequency or take a shorter stretch{other_way}."
        )


def check_reach(steps: int, n_obs: int) -> None:
    """Refuse a date so far past a sample that the steps up to it would fill the memory."""
    if steps > (limit := max(STEPS_AHEAD, n_obs)):
        raise ValueError(
            f"A date is {steps:,} steps from the sample, and the limit is {limit:,}. Check the "
            "dates, or resample the series to a lower frequency. Integers in a horizon are steps: "
            "for labels, pass ForecastingHorizon(labels, is_relative=False)."
        )


def check_periods(n_periods: int, n_obs: int) -> None:
    """Refuse more seasonal periods than can be fitted together."""
    instead = "name fewer: the waves of a period include its half, its third and so on"
    if n_periods > PERIODS:
        raise ValueError(f"sp has {n_periods} periods, and the limit is {PERIODS}, so {instead}.")
    if n_periods > 3:
        check_size(n_obs, WAVE_POINTS // n_periods**2, f"{n_periods} periods in sp", instead)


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
