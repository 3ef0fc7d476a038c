"""Every row of data/bai_perron.csv: what R's strucchange and mbreaks give."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from skbreak import BaiPerronTest
from skbreak.datasets import load_german_m1, load_nile, load_real_interest_rate, load_us_macro
from skbreak.inference.breaks.regression_intervals import date_interval
from skbreak.tests.helpers import DATA

pytestmark = pytest.mark.filterwarnings("ignore:.*only for stationary data")
MACRO = load_us_macro().assign(lag=lambda frame: frame["infl"].shift())
CASES = {
    "nile": (load_nile().to_frame(), []),
    "realint": (load_real_interest_rate().to_frame(), []),
    "m1": (load_german_m1()[["m", "y", "R"]], []),
    "phillips": (MACRO[["infl", "lag", "unemp"]][2:], []),
    "phillips_partial": (MACRO[["infl", "lag", "unemp"]][2:], ["unemp"]),
    "taylor_partial": (MACRO[["tbilrate", "infl", "unemp"]][1:], ["infl", "unemp"]),
}
ONE_MORE_AT_5_PERCENT = {
    1: [10.13, 11.14, 11.83, 12.25],
    2: [12.95, 14.03, 14.85, 15.29],
    3: [15.72, 16.83, 17.61, 18.14],
}
TABLE = pd.read_csv(DATA / "bai_perron.csv", dtype=str).fillna("")


@cache
def fitted(case, robust, prewhiten, by_regime, n_breaks="auto"):
    frame, fixed = CASES[case]
    options = {"cov_type": "hac" if robust else "nonrobust", "prewhiten": prewhiten, "fixed": fixed}
    test = BaiPerronTest(n_breaks, regime_variances=by_regime, inference="asymptotic", **options)
    return test.fit(frame)


def in_order(table, fixed):
    """The fixed coefficients, and then each regime's own."""
    return [*table[fixed].iloc[0], *table.drop(columns=fixed).to_numpy().ravel()]


def trimmed(ends, n_obs):
    """The other programs let an interval pass the dates that the trimming allows."""
    ends = ends.reshape(-1, 2)
    room = int(0.15 * n_obs) * np.arange(1, len(ends) + 1)[:, None]
    return ends.clip(room, n_obs - room[::-1]).ravel()


def intervals(test, case, quantity, pooled_moments):
    coverage, frame = int(quantity[8:10]) / 100, CASES[case][0]
    if not pooled_moments and not quantity.endswith("unrounded"):
        ends = test.break_intervals(coverage)[["lower", "upper"]].to_numpy().ravel()
        return frame.index.get_indexer(ends) + 1
    terms = test._interval_terms
    if pooled_moments:  # which the estimator does not offer, though the formula covers it
        changes = test.coef_.drop(columns=CASES[case][1]).diff()[1:]
        signal = ((frame.assign(const=1.0)[changes.columns] @ changes.T) ** 2).mean().to_numpy()
        terms = np.stack([np.ones_like(terms[:, 0]), terms[:, 1] / terms[:, 0]], axis=1)
        terms = terms * signal[:, None, None] / frame.iloc[:, 0].var(ddof=0)
    pairs = zip(test.break_indices_, terms, strict=True)
    ends = np.array([date_interval(date, *term, coverage) for date, term in pairs])
    if quantity.endswith("unrounded"):
        return ends.ravel()
    return trimmed(np.column_stack([np.floor(ends[:, 0]), np.ceil(ends[:, 1])]), len(frame))


def ours(row):
    (frame, fixed), m = CASES[row.case], int(row.breaks or 0)
    options = dict(word.split("=") for word in row.options.split())
    errors = [options.get(name) == "1" for name in ("robust", "prewhit")]
    errors.append("1" in (options.get("hetvar"), options.get("het.err")))
    test, n_obs = fitted(row.case, *errors), len(frame)
    match row.quantity:
        case "dates":
            return frame.index.get_indexer(test.criteria_.loc[m, "break_dates"]) + 1
        case "ssr":
            return test.criteria_.loc[m, "ssr"]
        case "bic":
            return n_obs * (test.criteria_.loc[m, "bic"] + 1 + np.log(2 * np.pi)) + np.log(n_obs)
        case "supF" | "supF_next":
            name = f"supF({m})" if row.quantity == "supF" else f"supF({m + 1}|{m})"
            return test.statistics_.loc[name, "statistic"]
        case "choice_BIC" | "choice_LWZ":
            return fitted(row.case, *errors, row.quantity[-3:].lower()).n_breaks_
        case "sequential_dates":
            return test.n_breaks_
    test = test if test.n_breaks_ == m else fitted(row.case, *errors, m)
    if row.quantity in ("coef", "se"):
        return in_order(test.coef_ if row.quantity == "coef" else test.standard_errors_, fixed)
    return intervals(
        test, row.case, row.quantity, "0" in (options.get("hetq"), options.get("het.reg"))
    )


def count_at_global_dates(row):
    """mbreaks' own sequence keeps its earlier dates. Ours follows from its supF(l + 1 | l)."""
    frame, fixed = CASES[row.case]
    same = (TABLE["case"] == row.case) & (TABLE["options"] == row.options)
    steps = TABLE[same & (TABLE["quantity"] == "supF_next")]
    values = steps["by_page"].where(steps["by_page"] != "", steps["value"]).astype(float)
    return 1 + np.cumprod(values > ONE_MORE_AT_5_PERCENT[frame.shape[1] - len(fixed)]).sum()


def comparable(case):
    """Leave out strucchange's other HAC, and what mbreaks found at dates that are not the best."""
    rows = TABLE[(TABLE["case"] == case) & ~TABLE["options"].str.contains("kernHAC")]
    inferior = rows["breaks"].isin(rows.loc[rows["software"] == "enumeration", "breaks"])
    inferior &= rows["quantity"] != "sequential_dates"
    if case == "phillips_partial":  # BIC prefers the three dates that mbreaks missed
        inferior |= rows["quantity"] == "choice_BIC"
    return rows[~(inferior & (rows["software"] == "mbreaks"))]


@pytest.mark.parametrize("case", CASES)
def test_every_row(case):
    rows, wrong = comparable(case), []
    assert len(rows) > 60
    for row in rows.itertuples():
        expected = np.array((row.by_page or row.value).split(), dtype=float)
        if row.quantity == "sequential_dates":
            expected = count_at_global_dates(row)
        elif row.quantity in ("interval90", "interval95"):
            expected = trimmed(expected, len(CASES[case][0]))
        tolerance = 5.1e-5 if row.quantity.endswith("unrounded") else 1e-9
        if not np.allclose(ours(row), expected, rtol=1e-6, atol=tolerance):
            wrong.append((row[2:6], ours(row), expected))
    assert not wrong


def test_the_real_interest_rate():
    robust, plain = fitted("realint", True, True, True), fitted("realint", False, False, False)
    assert robust.break_indices_.tolist() == [24, 47, 79]
    assert robust.test_statistic_ == pytest.approx(57.90582556)
    assert plain.criteria_.loc[2, ["bic", "lwz"]].tolist() == pytest.approx(
        [1.712641, 1.900875], abs=1e-6
    )
    assert plain.statistics_.loc["WDmax", "statistic"] == pytest.approx(98.907, rel=1e-5)
