"""The order of integration of each of many series."""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from skbreak.estimators.base.hypothesis import BaseTest
from skbreak.estimators.fitting.screen_rows import describe_test, for_many_series
from skbreak.estimators.inputs.each_series import check_any_series, each_series
from skbreak.estimators.inputs.options import check_options
from skbreak.estimators.unit_root import UnitRootTest
from skbreak.exceptions import LowPowerWarning
from skbreak.parallel import map_series
from skbreak.reporting.order_table import FORMS, IntegrationTable, name_terms
from skbreak.warn import keeping_warnings, warn

_QUANTITIES = {
    "statistic": "float64",
    "pvalue": "float64",
    "lags": "Int64",
    "break_dates": "object",
    "stationary": "boolean",
}


def _named(tests: Any) -> dict[str, BaseTest]:
    """Return each test under the name that its columns start with."""
    if tests is None:
        tests = [UnitRootTest()]
    if isinstance(tests, Mapping):
        named = {str(name): test for name, test in tests.items()}
    else:
        named, seen = {}, Counter[str]()
        for test in tests if isinstance(tests, list | tuple) else [tests]:
            name = type(test).__name__.removesuffix("Test")
            seen[name] += 1
            named[name if seen[name] == 1 else f"{name}{seen[name]}"] = test
    if not named:
        raise ValueError("tests is empty. Pass at least one test, or None for UnitRootTest().")
    for test in named.values():
        if not isinstance(test, BaseTest) or test._decision != "stationary_":
            raise TypeError(
                "Each test must be an instance of a skbreak test of a unit root or of "
                f"stationarity, such as UnitRootTest() or KPSSTest(), not {test!r}."
            )
    return named


def _cells(name: str, form: str, fit: Any) -> dict[str, Any]:
    values = (fit.test_statistic_, fit.pvalue_, fit.used_lag_, fit.break_dates_, fit.stationary_)
    cells = {
        f"{name}_{form}_{what}": value for what, value in zip(_QUANTITIES, values, strict=True)
    }
    return cells | {f"{name}_terms_{form}": name_terms(fit)}


def _test_forms(name: str, test: BaseTest, series: pd.Series, row: dict[str, Any]) -> str | None:
    """Write one test's cells and its order into the row, and return any note on that order."""
    levels = test.clone().fit(series)
    sample = levels._fitted_sample()
    row |= {"start": sample.labels[0], "end": sample.labels[-1], "n_obs": sample.n_observed}
    row |= _cells(name, "level", levels)
    if levels.stationary_:
        row[f"{name}_order"] = 0
    with keeping_warnings() as warned:
        differences = test.clone().fit(levels._series().diff())
    for message, category in warned:
        warn(f"On the differences: {message}", category)
    row |= _cells(name, "difference", differences)

    lacks_power = any(category is LowPowerWarning for _, category in warned)
    if differences.stationary_ or lacks_power:
        row.setdefault(f"{name}_order", 1)
        if differences.stationary_ or levels.stationary_:
            return None
        return (
            f"{name} keeps the unit root of the differences, but warns that it lacks power there."
        )
    row.setdefault(f"{name}_order", 2)
    if levels.stationary_:
        return f"{name} finds the levels stationary, but not the differences, so I(0) is in doubt."
    return None


def _test_series(tests: dict[str, BaseTest], series: pd.Series) -> dict[str, Any]:
    """Return a row of the table. A test that refuses the series leaves its cells empty."""
    row: dict[str, Any] = {}
    notes, errors = [], []
    for name, test in tests.items():
        try:
            if note := _test_forms(name, test, series, row):
                notes.append(note)
        except ValueError as error:
            errors.append(f"{name}: {error}")
    orders = {name: row[f"{name}_order"] for name in tests if f"{name}_order" in row}
    if orders:
        row["order"] = Counter(orders.values()).most_common(1)[0][0]  # a tie goes to the first
        row["agree"] = len(set(orders.values())) == 1
        if not row["agree"]:
            each = ", ".join(f"{name} says I({order})" for name, order in orders.items())
            notes.insert(0, f"The tests disagree: {each}.")
    return row | {"note": " ".join(notes) or None, "error": " ".join(errors) or None}


def _columns(tests: dict[str, BaseTest]) -> dict[str, str]:
    """Return the type of each column, in the table's order."""
    columns: dict[str, str] = {}
    for name in tests:
        for form in FORMS:
            columns |= {f"{name}_{form}_{what}": kind for what, kind in _QUANTITIES.items()}
        columns[f"{name}_order"] = "Int64"
    columns |= {"order": "Int64", "agree": "boolean", "note": "object", "error": "object"}
    columns |= {"start": "object", "end": "object", "n_obs": "Int64"}
    return columns | {f"{name}_terms_{form}": "object" for name in tests for form in FORMS}


def integration_table(
    data: Any, tests: Any = None, n_jobs: int | None = None, *, verbose: bool | str = "auto"
) -> IntegrationTable:
    """Test each series in levels and in differences, and give its order of integration.

    A test's order is 0 if it finds the levels stationary, around whatever trend it allows. It is 1
    if it finds only the differences stationary, or warns that it lacks power on them, and else 2.
    `KPSSTest` finds a series stationary when it does not reject.

    Parameters
    ----------
    data : series, frame, 2-D array or sktime panel
        A series in each column, or in each instance and variable of a panel. Take any logs first.
    tests : test, list of tests or dict from name to test, optional
        Tests of a unit root, or `KPSSTest`. They are not changed. By default ``UnitRootTest()``.
    n_jobs : int, optional
        The number of worker processes, as in `screen`. It does not change the result.
    verbose : bool or "auto", default="auto"
        Whether to show progress. "auto" shows it for slow work on a terminal or in a notebook.

    Returns
    -------
    DataFrame
        A row for each series. It prints with stars, and so do its ``to_latex`` and ``to_html``.
        For a test named ``UnitRoot`` the columns are ``UnitRoot_level_statistic``, and likewise
        ``pvalue``, ``lags``, ``break_dates`` and ``stationary``; the same for ``difference``; and
        ``UnitRoot_order``. Then come ``order``, which is that of most tests or in a tie of the
        first, whether they ``agree``, a ``note``, and the ``error`` of any test that could not run.
        Last are the sample's ``start``, ``end`` and ``n_obs``, and the deterministic terms, as in
        ``UnitRoot_terms_level``.

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import integration_table
    >>> from skbreak.datasets import load_nelson_plosser
    >>> table = integration_table(np.log(load_nelson_plosser()[["gnp.r", "ur"]]))
    >>> table["order"].tolist()
    [1, 0]
    """
    named = _named(tests)
    described = {name: describe_test(test) for name, test in named.items()}
    named = {name: for_many_series(test) for name, test in named.items()}
    check_options({"n_jobs": n_jobs, "verbose": verbose})
    names, series = each_series(data)
    check_any_series(names)
    outcomes = map_series(partial(_test_series, named), names, series, n_jobs, verbose)
    rows = [{"error": each.error} if each.error else each.result for each in outcomes]
    columns = _columns(named)
    table = IntegrationTable(rows, names, list(columns), dtype=object).astype(columns)
    table.attrs["tests"] = described
    errors = table["error"].dropna()
    if table["order"].isna().all():
        raise ValueError(f"No series could be tested. The first gave {errors.iloc[0]}")
    if len(errors):
        warn(
            f"A test could not run on {len(errors)} of the series, and the column 'error' has each "
            f"cause. For {errors.index.tolist()[0]!r} it is {errors.iloc[0]}",
            UserWarning,
        )
    return table
