"""Relations between series: a published example.

    python run.py bench relations xtbreak FOLDER

FOLDER holds us_covid_weekly.csv, the example of Ditzen, Karavias and Westerlund's xtbreak: weekly
US cases and deaths, in thousands, in the columns date, cases and deaths.
"""

import sys
import warnings
from pathlib import Path

import pandas as pd

from skbreak import BaiPerronTest


def xtbreak(folder):
    """Stop with an error unless the dates and the sum of squares are the published ones."""
    changes = pd.read_csv(Path(folder, "us_covid_weekly.csv"), index_col=0).diff()
    lags = pd.concat({f"lag{k}": changes["cases"].shift(k) for k in (1, 2, 3)}, axis=1)
    test = BaiPerronTest(2, fixed="const", inference="asymptotic")
    test.fit(lags[4:], changes["deaths"][4:])
    found, published = (test.break_indices_.tolist(), round(test.ssr_, 2)), ([15, 45], 49.07)
    print(f"dates and sum of squares: {found}, published: {published}")
    if found != published:
        sys.exit("They differ.")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if len(sys.argv) != 3 or sys.argv[1] != "xtbreak":
        sys.exit(__doc__)
    xtbreak(sys.argv[2])
