"""The quick ways around sktime's checks must leave what those would."""

import numpy as np
import pandas as pd
import pytest

from skbreak import BrokenTrendForecaster

INDEXES = [
    pd.period_range("2000", periods=30, freq="2M", name="when"),
    pd.DatetimeIndex(pd.date_range("2000", periods=30, freq="MS").to_numpy()),
    pd.RangeIndex(5, 35),
]


def fitted(index, name):
    y = pd.Series(np.random.default_rng(0).standard_normal(30).cumsum(), index, name=name)
    return BrokenTrendForecaster(n_breaks=0, method="ols").fit(y), y


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("index", INDEXES)
def test_a_series_is_recorded_as_sktime_would(index):
    ours, y = fitted(index, "sales")
    theirs = ours.clone()
    theirs._check_X_y(y=y)
    theirs._update_y_X(y)
    assert theirs._y_metadata.items() <= ours._y_metadata.items()
    pd.testing.assert_index_equal(ours.cutoff, theirs.cutoff)
    assert getattr(ours.cutoff, "freq", None) == getattr(theirs.cutoff, "freq", None)


@pytest.mark.parametrize("name", [None, 1, 1.0, "sales", ("a", "b")])
def test_interval_columns_are_those_of_sktime_and_not_shared(name):
    forecaster, _ = fitted(INDEXES[0], name)
    forecaster.predict_interval(1, coverage=[0.9, 0.5]).columns.names = ["x", "y", "z"]
    pd.testing.assert_index_equal(
        forecaster.predict_interval(1, coverage=[0.9, 0.5]).columns,
        forecaster._get_columns("predict_interval", coverage=[0.9, 0.5]),
    )
