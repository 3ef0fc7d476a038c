"""A test that is made ready for many series, and the table of its results."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control

from skbreak.estimators.base.hypothesis import BaseTest
from skbreak.estimators.inputs.options import check_options, seed_from
from skbreak.parallel import JobOutcome

_COLUMNS = {
    "n_obs": "Int64",
    "statistic": "float64",
    "pvalue": "float64",
    "pvalue_adjusted": "float64",
    "decision": "boolean",
    "n_breaks": "Int64",
    "break_dates": "object",
    "used_lag": "Int64",
    "error": "object",
    "warning": "object",
}


def for_many_series(test: Any) -> BaseTest:
    """Return a checked copy of a test that is quiet, and has the same seed for every series."""
    if not isinstance(test, BaseTest):
        raise TypeError(
            f"test must be an instance of a skbreak test, such as GLSUnitRootTest(), not {test!r}."
        )
    check_options(test.get_params(deep=False), test._special_options)
    blank = test.clone()
    params = blank.get_params(deep=False)
    if params.get("verbose") == "auto":  # one bar for all the series is enough
        blank.set_params(verbose=False)
    if params.get("random_state") is not None:  # a generator would move on within each batch
        blank.set_params(random_state=seed_from(params["random_state"]))
    return blank


def describe_test(test: BaseTest) -> str:
    """Write a test with its settings on one line, with 5 for np.int64(5)."""
    with np.printoptions(legacy="1.25"):
        return " ".join(repr(test).split())


def result_row(fit: BaseTest) -> dict[str, Any]:
    """Return what `screen_table` shows of a fitted test."""
    return {
        "n_obs": len(fit._sample.values),
        "statistic": fit.test_statistic_,
        "pvalue": fit.pvalue_,
        "decision": getattr(fit, fit._decision),
        "n_breaks": fit.n_breaks_,
        "break_dates": fit.break_dates_,
        "used_lag": fit.used_lag_,
    }


def _row(outcome: JobOutcome) -> dict[str, Any]:
    row = {"error": outcome.error} if outcome.error else dict(outcome.result)
    if outcome.warnings:
        row["warning"] = " ".join(dict.fromkeys(each.message for each in outcome.warnings))
    return row


def screen_table(test: BaseTest, names: pd.Index, outcomes: list[JobOutcome]) -> pd.DataFrame:
    """Return the table of outcomes whose results hold a `result_row`. Other keys are left out."""
    table = pd.DataFrame(map(_row, outcomes), index=names, columns=list(_COLUMNS)).astype(_COLUMNS)
    tested = table["error"].isna().to_numpy()
    if tested.any():
        table.loc[tested, "pvalue_adjusted"] = false_discovery_control(table["pvalue"][tested])
    return table.rename(columns={"decision": test._decision.rstrip("_")})
