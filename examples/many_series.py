"""
Screening many series
=====================

Test every column of a frame for a unit root. Pass ``--dask`` to run on a local Dask cluster.
"""

import sys

import joblib

from skbreak import UnitRootTest, screen
from skbreak.datasets import load_us_macro

if __name__ == "__main__":
    data = load_us_macro().assign(broken_feed=1.0)  # a constant fails in its own row
    test = UnitRootTest(inference="asymptotic")
    if "--dask" in sys.argv:
        from distributed import Client

        client = Client(n_workers=2, host="127.0.0.1", dashboard_address="127.0.0.1:0")
        with client, joblib.parallel_config(backend="dask"):
            table = screen(data, test)
    else:
        table = screen(data, test)  # n_jobs=-1 uses every core
    print(table[["statistic", "pvalue", "pvalue_adjusted", "stationary", "n_breaks"]].round(3))
    print(table["error"].dropna().to_dict())
    pvalues = table[["pvalue", "pvalue_adjusted"]].dropna().sort_values("pvalue")
    ax = pvalues.plot.barh(title="Unit-root p-values of US macroeconomic series", ylabel="")
    ax.axvline(0.05, color="grey", linestyle="--")
