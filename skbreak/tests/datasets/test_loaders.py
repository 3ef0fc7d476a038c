import pandas as pd
import pytest

from skbreak import datasets


@pytest.mark.parametrize(
    ("name", "start", "end", "first_value", "credit"),
    [
        ("load_nelson_plosser", "1860", "1970", 0.9, "Nelson"),
        ("load_us_macro", "1959Q1", "2009Q3", 2710.349, "FRED"),
        ("load_nile", "1871", "1970", 1120, "Cobb"),
        ("load_real_interest_rate", "1961Q1", "1986Q3", 1.99132, "Bai"),
        ("load_german_m1", "1961Q1", "1995Q4", 7.951791763, "Wolters"),
    ],
)
def test_span_first_value_and_credit(name, start, end, first_value, credit):
    data = getattr(datasets, name)()
    assert data.index.equals(pd.period_range(pd.Period(start), pd.Period(end)))
    assert pd.DataFrame(data).iloc[0].dropna().iloc[0] == first_value
    assert credit in data.attrs["credit"]
