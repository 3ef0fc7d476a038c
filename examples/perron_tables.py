"""
Perron's tables
===============

Tables 6 to 8 of Perron (1994) from the search itself, and the search behind one row.
"""

import numpy as np
import pandas as pd

from skbreak import PerronUnitRootTest
from skbreak.datasets import load_nelson_plosser

levels = load_nelson_plosser()
data = np.log(levels).assign(bnd=levels["bnd"])
crash = ["gnp.r", "gnp.n", "gnp.pc", "ip", "emp", "gnp.p", "cpi", "wg.n", "M", "vel", "bnd"]
tables = {
    "6": (crash, "level", "min_t", 10),
    "7": (crash, "level", "decrease", 10),
    "8.A": (["sp", "wg.r"], "both", "min_t", 5),
    "8.B, two-sided": (["sp", "wg.r"], "both", "abs", 5),
    "8.B, one-sided": (["sp", "wg.r"], "both", "increase", 5),
}

for title, (names, model, selection, max_lags) in tables.items():
    rows = {}
    for name in names:
        for lags in ("f-sig", "t-sig"):
            test = PerronUnitRootTest(
                model,
                break_selection=selection,
                trim=0,
                lags=lags,
                max_lags=15 if name == "gnp.n" else max_lags,
                inference="asymptotic",
            ).fit(data[name])
            rows[name, lags] = {
                "break": test.break_dates_[0],
                "k": test.used_lag_,
                "t(break)": round(test.profile_.loc[test.break_dates_[0], "break_t"], 2),
                "alpha": round(test.coef_["alpha"], 3),
                "t(alpha)": round(test.test_statistic_, 2),
                "asymptotic p": round(test.pvalue_, 2),
            }
    print(f"\nTable {title}: model={model!r}, break_selection={selection!r}")
    print(pd.DataFrame.from_dict(rows, orient="index").to_string())

PerronUnitRootTest("level", max_lags=10, inference="asymptotic").fit(data["gnp.r"]).plot_profile()
