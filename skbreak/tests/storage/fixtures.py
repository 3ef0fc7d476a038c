"""The fits that each release stored."""

import pandas as pd
import pytest

from skbreak.tests.helpers import DATA


def read_stored(name):
    pytest.importorskip("pandas", "3", "pandas 2.2 cannot open what pandas 3 pickled")
    return pd.read_pickle(DATA / name)
