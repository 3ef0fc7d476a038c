"""One job on each of many series, with its error and its warnings kept by name."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from joblib import Parallel, delayed, effective_n_jobs

from skbreak.core.progress import progress_bar
from skbreak.inference.resampling import keeping_start_method
from skbreak.reporting.summary import list_dates
from skbreak.warn import Warned, keeping_warnings, warn

_LARGEST_BATCH = 100
_MOST_NAMED = 5  # series in one warning


class JobOutcome(NamedTuple):
    """What a job returned for one series, or else its error, and what it warned of."""

    result: Any
    error: str | None
    warnings: list[Warned]


def _run_batch(job: Callable[[Any], Any], batch: list[Any]) -> list[JobOutcome]:
    outcomes = []
    for series in batch:
        with keeping_warnings() as kept:
            try:
                outcomes.append(JobOutcome(job(series), None, kept))
            except Exception as error:  # one bad series must not stop the rest
                outcomes.append(JobOutcome(None, f"{type(error).__name__}: {error}", kept))
    return outcomes


def _in_order(jobs: Iterator[Any], n_jobs: int | None) -> Iterator[Any]:
    """Yield the result of each job as it comes."""
    try:
        workers = Parallel(n_jobs=n_jobs, return_as="generator", batch_size=1)
    except ValueError:  # this backend returns only whole lists, so it gets a few jobs at a time
        with Parallel(n_jobs=n_jobs, batch_size=1) as workers:
            while some := list(islice(jobs, 2 * effective_n_jobs(n_jobs))):
                yield from workers(some)
    else:
        yield from workers(jobs)


def _warn_by_name(names: pd.Index, outcomes: list[JobOutcome]) -> None:
    """Give each distinct warning once, with the series that it is about."""
    about: dict[Warned, list[Any]] = {}
    for name, outcome in zip(names, outcomes, strict=True):
        for warning in dict.fromkeys(outcome.warnings):
            about.setdefault(warning, []).append(name)
    for (message, category), series in about.items():
        listed = ", ".join(map(repr, series[:_MOST_NAMED]))
        others = f" and {len(series) - _MOST_NAMED} more" if len(series) > _MOST_NAMED else ""
        warn(f"In series {listed}{others}: {message}", category)


def report_failures(errors: pd.Series, consequence: str) -> None:
    """Name the series that have an error, which `consequence` follows, or raise if all have one."""
    failed = errors.dropna()
    if len(failed) == len(errors):
        raise ValueError(f"No series could be used. The first gave {failed.iloc[0]}")
    if len(failed):
        warn(
            f"These series are left out, and {consequence}: {list_dates(failed.index.tolist())}. "
            f"The first gave {failed.iloc[0]}",
            UserWarning,
        )


def map_series(
    job: Callable[[Any], Any],
    names: pd.Index,
    series: Iterator[Any],
    n_jobs: int | None,
    verbose: bool | str,
) -> list[JobOutcome]:
    """Run a job on each series, on joblib's workers, and warn here of what it warned of there.

    The job must keep no state from one series to the next, or the result depends on `n_jobs`.
    """
    outcomes: list[JobOutcome] = []
    with keeping_start_method(), progress_bar(len(names), "series", verbose) as advance:
        size = int(np.clip(len(names) // (4 * effective_n_jobs(n_jobs)), 1, _LARGEST_BATCH))
        batches = iter(lambda: list(islice(series, size)), [])
        for done in _in_order((delayed(_run_batch)(job, batch) for batch in batches), n_jobs):
            outcomes += done
            advance(len(done))
    _warn_by_name(names, outcomes)
    return outcomes
