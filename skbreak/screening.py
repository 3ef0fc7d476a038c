"""One test over many series."""

from functools import partial
from typing import Any

import pandas as pd

from skbreak.estimators.base.hypothesis import BaseTest
from skbreak.estimators.base.regression_hypothesis import BaseCointegrationTest, BaseRegressionTest
from skbreak.estimators.fitting.screen_rows import for_many_series, result_row, screen_table
from skbreak.estimators.inputs.each_series import each_series
from skbreak.estimators.inputs.options import check_options
from skbreak.parallel import map_series


def _results(test: BaseTest, series: Any) -> dict[str, Any]:
    if isinstance(test, BaseCointegrationTest) and series.ndim == 1:
        raise ValueError("No column is left to be a regressor. Add one to the data.")
    return result_row(test.clone().fit(series))


def _regressors_for(test: BaseTest, target: Any, regressors: Any) -> Any:
    """Return the regressors to read for a test, or say that it needs some, or takes none."""
    name = type(test).__name__
    if isinstance(test, BaseCointegrationTest) and target is None and regressors is None:
        raise ValueError(
            f"{name} tests a relation between series. Name the dependent column, as in "
            'screen(data, test, target="y", regressors=["x"]). For one series, use KPSSTest or '
            "UnitRootTest."
        )
    if isinstance(test, BaseRegressionTest):
        return regressors
    if regressors is not None:
        raise ValueError(
            f"{name} takes no regressors. Leave them out, or use a cointegration test or "
            "BaiPerronTest."
        )
    return []


def screen(
    data: Any,
    test: Any,
    n_jobs: int | None = None,
    *,
    target: Any = None,
    regressors: Any = None,
    verbose: bool | str = "auto",
) -> pd.DataFrame:
    """Run a test on every series of a wide frame or an sktime panel.

    The work runs on joblib, so ``joblib.parallel_config(backend="dask")`` sends it to a cluster.

    Parameters
    ----------
    data : frame, 2-D array or sktime panel
        A series in each column, or in each instance and variable of a panel. A long frame becomes
        a panel with ``set_index([id, time])``.
    test : estimator
        Any of the tests of this package. It is not changed.
    n_jobs : int, optional
        The number of worker processes, as in joblib. It does not change the result.
    target : column name or list, optional
        The columns to test, in each instance of a panel. By default, all but the regressors.
    regressors : column name or list, optional
        For a cointegration test or `BaiPerronTest`. By default all columns but the target, if that
        is named. A cointegration test needs one of the two.
    verbose : bool or "auto", default="auto"
        Whether to show progress. "auto" shows it for slow work on a terminal or in a notebook.

    Returns
    -------
    DataFrame
        A row for each series, with ``n_obs``, ``statistic``, ``pvalue``, ``pvalue_adjusted``
        (Benjamini-Hochberg, over the series that could be tested), the test's own verdict at its
        unadjusted p-value (``stationary``, ``has_break`` or ``cointegrated``), ``n_breaks``,
        ``break_dates``, ``used_lag``, ``error`` and ``warning``. A series that fails has no
        results.

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import PerronYabuTest, screen
    >>> from skbreak.datasets import load_nelson_plosser
    >>> table = screen(np.log(load_nelson_plosser()), PerronYabuTest(), verbose=False)
    >>> bool(table.loc["cpi", "has_break"])
    True
    """
    blank = for_many_series(test)
    check_options({"n_jobs": n_jobs, "verbose": verbose})
    names, series = each_series(data, target, _regressors_for(test, target, regressors))
    outcomes = map_series(partial(_results, blank), names, series, n_jobs, verbose)
    return screen_table(test, names, outcomes)
