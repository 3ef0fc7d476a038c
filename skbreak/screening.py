"""One test over many series."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed, effective_n_jobs
from scipy.stats import false_discovery_control

from skbreak.core.progress import progress_bar
from skbreak.estimators.base.hypothesis import BaseTest
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.inputs.panel import Panel
from skbreak.estimators.inputs.table import is_panel, to_pandas

_LARGEST_BATCH = 100


def _members(data: Any) -> tuple[pd.Index, Iterator[Any]]:
    """Return the name of each series, and the series."""
    if not is_panel(data):
        frame = pd.DataFrame(to_pandas(data)[0])
        names = frame.columns if frame.columns.nlevels > 1 else frame.columns.rename("series")
        return names, (column for _, column in frame.items())
    frame = Panel.of(data).frame
    levels = list(range(frame.index.nlevels - 1))
    groups = frame.groupby(level=levels if len(levels) > 1 else 0, sort=False, dropna=False)
    names = groups.size().index
    if frame.shape[1] > 1:
        keys = [(*key, column) for key in names.to_frame().to_numpy() for column in frame.columns]
        names = pd.MultiIndex.from_tuples(keys, names=[*names.names, "variable"])
    return names, (column for _, group in groups for _, column in group.droplevel(levels).items())


def _test_batch(test: BaseTest, batch: list[pd.Series]) -> list[dict[str, Any]]:
    test = test.clone()
    rows: list[dict[str, Any]] = []
    for series in batch:
        try:
            test.fit(series)
        except Exception as error:  # one bad series must not stop the rest
            rows.append({"error": f"{type(error).__name__}: {error}"})
            continue
        rows.append(
            {
                "n_obs": len(test._sample.values),
                "statistic": test.test_statistic_,
                "pvalue": test.pvalue_,
                "decision": getattr(test, test._decision),
                "n_breaks": test.n_breaks_,
                "break_dates": test.break_dates_,
                "used_lag": test.used_lag_,
            }
        )
    return rows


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


def screen(
    data: Any, test: Any, n_jobs: int | None = None, *, verbose: bool | str = "auto"
) -> pd.DataFrame:
    """Run a test on every series of a wide frame or an sktime panel.

    The work runs on joblib, so ``joblib.parallel_config(backend="dask")`` sends it to a cluster.

    Parameters
    ----------
    data : frame, 2-D array or sktime panel
        A series in each column, or in each instance and variable of a panel.
    test : estimator
        Any of the tests of this package. It is not changed.
    n_jobs : int, optional
        The number of worker processes, as in joblib. It does not change the result.
    verbose : bool or "auto", default="auto"
        Whether to show progress. "auto" shows it for slow work on a terminal or in a notebook.

    Returns
    -------
    DataFrame
        A row for each series, with ``n_obs``, ``statistic``, ``pvalue``, ``pvalue_adjusted``
        (Benjamini-Hochberg, over the series that could be tested), the test's own verdict at its
        unadjusted p-value (``stationary``, ``has_break`` or ``cointegrated``), ``n_breaks``,
        ``break_dates``, ``used_lag`` and ``error``. A series that fails has only its ``error``.

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import PerronYabuTest, screen
    >>> from skbreak.datasets import load_nelson_plosser
    >>> table = screen(np.log(load_nelson_plosser()), PerronYabuTest(), verbose=False)
    >>> bool(table.loc["cpi", "has_break"])
    True
    """
    if not isinstance(test, BaseTest):
        raise TypeError(
            f"test must be an instance of a skbreak test, such as GLSUnitRootTest(), not {test!r}."
        )
    check_options(test.get_params(deep=False), test._special_options)
    check_options({"n_jobs": n_jobs, "verbose": verbose})
    names, members = _members(data)
    size = int(np.clip(len(names) // (4 * effective_n_jobs(n_jobs)), 1, _LARGEST_BATCH))
    batches = iter(lambda: list(islice(members, size)), [])
    blank = test.clone()
    if blank.get_params().get("verbose") == "auto":  # the one bar below is enough
        blank.set_params(verbose=False)
    jobs = (delayed(_test_batch)(blank, batch) for batch in batches)
    rows: list[dict[str, Any]] = []
    with progress_bar(len(names), "series", verbose) as advance:
        for done in _in_order(jobs, n_jobs):
            rows += done
            advance(len(done))

    dtypes = {
        "n_obs": "Int64",
        "statistic": "float64",
        "pvalue": "float64",
        "pvalue_adjusted": "float64",
        "decision": "boolean",
        "n_breaks": "Int64",
        "break_dates": "object",
        "used_lag": "Int64",
        "error": "object",
    }
    table = pd.DataFrame(rows, index=names, columns=list(dtypes)).astype(dtypes)
    tested = table["error"].isna().to_numpy()
    if tested.any():
        table.loc[tested, "pvalue_adjusted"] = false_discovery_control(table["pvalue"][tested])
    return table.rename(columns={"decision": test._decision.rstrip("_")})
