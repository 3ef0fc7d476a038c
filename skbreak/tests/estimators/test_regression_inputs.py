"""What all the tests on a regression promise about the layout of their data."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skbreak import AraiKurozumiTest, BaiPerronTest, GregoryHansenTest
from skbreak.tests.helpers import noise, quarterly

N = 60
X = pd.DataFrame({name: quarterly(j + noise(N, j, 0.6)) for j, name in enumerate("abc")})
Y = (X @ [1, -2, 3] + 4 * (np.arange(N) >= 35) + noise(N, 5, 0)).rename("y")
each_test = pytest.mark.parametrize(
    "test",
    [
        AraiKurozumiTest(n_breaks=2, inference="bootstrap", n_boot=5),
        BaiPerronTest(fixed="b", max_breaks=2, n_boot=5),
        GregoryHansenTest("regime", n_boot=5),
    ],
    ids=lambda test: type(test).__name__,
)


def result(test):
    return [test.test_statistic_, test.pvalue_, test.critical_values_[0.1], *test.break_indices_]


@each_test
@settings(max_examples=4)
@given(rows=st.permutations(range(N)), columns=st.permutations("abc"))
def test_the_order_of_rows_and_columns_changes_nothing(test, rows, columns):
    expected, shuffled = result(test.clone().fit(X, Y)), X.iloc[rows][columns]
    assert result(test.clone().fit(shuffled, Y[::-1])) == pytest.approx(expected)
    updated = test.clone().fit(X[:50], Y[:50]).update(shuffled.drop(X.index[:50]), Y[50:])
    assert result(updated) == pytest.approx(expected)


@each_test
def test_one_frame_polars_and_storage(test):
    fitted, both = test.clone().fit(X, Y), pd.concat([Y, X], axis=1)
    updated = test.clone().fit(both[:50]).update(both.iloc[50:, ::-1])
    assert result(updated) == pytest.approx(result(fitted))
    assert result(test.clone().fit(pl.DataFrame(both.to_dict("list")))) == result(fitted)
    opened = pickle.loads(pickle.dumps(fitted))
    assert opened.summary() == fitted.summary()
    np.testing.assert_array_equal(opened.plot().lines[0].get_ydata(), Y)
    lowest = [line.get_xdata()[np.argmin(line.get_ydata())] for line in opened.plot_profile().lines]
    assert list(pd.DatetimeIndex(lowest[: fitted.n_breaks_]).to_period("Q")) == fitted.break_dates_
    plt.close("all")


@each_test
@pytest.mark.parametrize("new", [X.rename(columns={"c": "d"}), X[["a", "b"]], X[["b", "a", "a"]]])
def test_update_refuses_other_columns(test, new):
    with pytest.raises(ValueError, match="was fitted on"):
        test.clone().fit(X[:50], Y[:50]).update(new[50:], Y[50:])


def test_each_column_has_its_own_rounding():
    rng = np.random.default_rng(0)
    X = pd.DataFrame({"far": 1e7 + rng.normal(size=80), "near": rng.normal(size=80)})
    y = X.sum(axis=1) + rng.normal(size=80)
    mixed = X.astype({"near": "float32"})
    found, expected = (BaiPerronTest().fit(data, y).test_statistic_ for data in (mixed, X))
    assert found == pytest.approx(expected, rel=1e-4)
    with pytest.raises(ValueError, match="perfect fit"):
        BaiPerronTest().fit(mixed[["near"]], 3.0 * X["near"])


@each_test
@pytest.mark.parametrize("names", [np.arange(5, 9), np.array(list("yabc"))])
def test_no_message_shows_numpys_types(test, names):
    data = pd.concat([Y, X], axis=1).set_axis(pd.Index(list(names), dtype=object), axis=1)
    option = "fixed" if isinstance(test, BaiPerronTest) else "short_run"
    for options, frame, message in [
        ({}, data.iloc[:, :3].join(pd.Series(1.0, X.index, name=names[3])), "regressor (8|'c') is"),
        ({option: np.int64(9)}, data, r"names 9, .* \[(6, 7, 8|'a', 'b', 'c')\]"),
        ({"trim": np.float64(0.7)}, data, "trim=0.7 is"),
        ({"break_dates": np.array([99])}, data.reset_index(drop=True), "date 99 is"),
    ]:
        with pytest.raises(ValueError, match=message):
            test.clone().set_params(**{option: None} | options).fit(frame)
