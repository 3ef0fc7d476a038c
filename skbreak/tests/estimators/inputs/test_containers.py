"""Every way to hold a series gives the answer of the clean one, in every estimator."""

import copy
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.dummy import DummyRegressor

import skbreak
import skbreak.sklearn
from skbreak.tests.helpers import broken_line, noise

N = 60
VALUES = np.round(10 * (broken_line(N, (35, 9, -1)) + noise(N, 0, 0.5)))
MONTHS = pd.period_range("1970-01", periods=N, freq="M")
STARTS = MONTHS.to_timestamp()
TRADING = pd.bdate_range("2020-12-01", periods=N + 3).drop(
    ["2020-12-25", "2021-01-01", "2021-01-18"]
)
CLEAN = pd.Series(VALUES, MONTHS)

LABELS = {
    "month start": pd.date_range("1970-01", periods=N, freq="MS"),
    "no freq": pd.DatetimeIndex(STARTS.tolist()),
    "month end": pd.DatetimeIndex(pd.date_range("1970-01", periods=N, freq="ME").tolist()),
    "mid month": STARTS + pd.Timedelta(days=14),
    "business month end": pd.DatetimeIndex(pd.date_range("1970", periods=N, freq="BME").tolist()),
    "quarter end": pd.date_range("1970", periods=N, freq="QE"),
    "weeks": pd.date_range("1970", periods=N, freq="W"),
    "half months": pd.date_range("1970", periods=N, freq="SMS"),
    "days over a clock change": pd.date_range("2021-03-01", periods=N, tz="Europe/Berlin")[
        list(range(N))
    ],
    "hours over a clock change": pd.date_range(
        "2021-10-30", periods=N, freq="h", tz="Europe/Berlin"
    ),
    "years": pd.Index(list(range(1900, 1900 + N))),
    "float years": pd.Index(np.arange(1900.0, 1900 + N)),
    "nullable years": pd.Index(range(1900, 1900 + N), dtype="Int64"),
    "iso dates": STARTS.strftime("%Y-%m-%d"),
    "iso months": MONTHS.astype(str),
    "iso with offsets": pd.date_range("2021-03-01", periods=N, tz="Europe/Berlin").map(
        pd.Timestamp.isoformat
    ),
    "quarters as text": pd.period_range("1970Q1", periods=N, freq="Q").astype(str),
    "day first": pd.date_range("1970", periods=N).strftime("%d/%m/%Y"),
    "date objects": pd.Index(STARTS.date),
    "trading days": TRADING,
    "trading periods": TRADING.to_period("D"),
}
FORMS = {
    "list": VALUES.tolist(),
    "array": VALUES,
    "column": VALUES[:, None],
    "frame": CLEAN.to_frame("y"),
    "polars": pl.DataFrame({"y": VALUES}),
    "polars series": pl.Series("y", VALUES),
    "polars with dates": pl.DataFrame({"date": list(STARTS.date), "y": VALUES}),
    **{
        d: CLEAN.astype(d)
        for d in ["int64", "float32", "Int64", "Float64", "float64[pyarrow]", "object"]
    },
    "decimals": CLEAN.map(Decimal),
    "newest first": CLEAN[::-1],
    "padded": CLEAN.reindex(pd.period_range("1969-10", periods=N + 5, freq="M")),
    "padded nullable": CLEAN.astype("Int64").reindex(
        pd.period_range("1969-10", periods=N + 5, freq="M")
    ),
    "padded array": np.r_[np.nan, VALUES, np.nan],
    **{name: pd.Series(VALUES, labels) for name, labels in LABELS.items()},
}
ESTIMATORS = [
    skbreak.BreakDetector(),
    skbreak.GLSDetrender(),
    skbreak.BreakFeatures(),
    skbreak.Stationarizer(),
    skbreak.BrokenTrendForecaster(),
    skbreak.GLSUnitRootTest(n_boot=19),
    skbreak.PerronUnitRootTest(n_boot=19),
    skbreak.ZivotAndrewsTest(n_boot=19),
    skbreak.PerronYabuTest(),
    skbreak.AraiKurozumiTest(inference="bootstrap", n_boot=19),
]


def answer(estimator, data, padding=0):
    fit = estimator.clone().fit(data)
    steps = [1 - padding, 4 - padding]
    extra = np.ravel(fit.predict(steps)) if hasattr(fit, "predict_interval") else []
    return [*fit.break_indices_, *fit.coef_, getattr(fit, "pvalue_", 0), *extra]


@pytest.mark.parametrize("form", FORMS)
def test_same_answer_and_untouched_data(form):
    data = FORMS[form]
    before = copy.deepcopy(data)
    padding = {"padded": 2, "padded nullable": 2, "padded array": 1}.get(form, 0)
    for estimator in ESTIMATORS:
        found = answer(estimator, data, padding)  # a horizon counts from the last row
        np.testing.assert_allclose(found, answer(estimator, CLEAN), rtol=1e-12)
    if hasattr(data, "equals"):
        assert data.equals(before)
    else:
        np.testing.assert_array_equal(data, before)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [skbreak.GLSDetrender, skbreak.Stationarizer])
@pytest.mark.parametrize("form", FORMS)
def test_output_keeps_the_container_labels_and_order(form, kind):
    data, transformer = FORMS[form], kind()
    result = transformer.fit_transform(data)
    assert isinstance(result, np.ndarray if form == "list" else type(data))
    if isinstance(data, pd.Series | pd.DataFrame):
        assert result.index.equals(data.index)

    def numbers(x):
        values = np.ravel(x["y"] if form == "polars with dates" else x).astype(float)
        return values[~np.isnan(values)][:: -1 if form == "newest first" else 1]

    np.testing.assert_allclose(numbers(result), kind().fit_transform(CLEAN), atol=1e-9)
    np.testing.assert_allclose(numbers(transformer.inverse_transform(result)), VALUES, atol=1e-9)


@pytest.mark.parametrize("form", LABELS)
def test_labels_come_back_and_continue_into_the_future(form):
    y = FORMS[form]
    detrender, clean = (
        skbreak.GLSDetrender().fit(y.iloc[:50]),
        skbreak.GLSDetrender().fit(CLEAN[:50]),
    )
    assert detrender.break_dates_ == [y.index[34]]
    known = skbreak.GLSDetrender(break_dates=detrender.break_dates_).fit(y)
    assert known.break_indices_.tolist() == [35]
    np.testing.assert_allclose(
        detrender.transform(y.iloc[[3, 50, 57]]), clean.transform(CLEAN.iloc[[3, 50, 57]])
    )
    forecaster = skbreak.BrokenTrendForecaster().fit(y.iloc[:50])
    np.testing.assert_allclose(
        detrender.transform(forecaster.predict([2, 7])),
        clean.transform(skbreak.BrokenTrendForecaster().fit(CLEAN[:50]).predict([2, 7])),
    )
    np.testing.assert_allclose(
        forecaster.update(y.iloc[50:]).predict([1]), answer(forecaster, CLEAN)[-2]
    )
    np.testing.assert_allclose(detrender.update(y.iloc[50:]).coef_, known.coef_)


@pytest.mark.parametrize(
    "form", [f for f in FORMS if np.ndim(FORMS[f]) == 2 or hasattr(FORMS[f], "to_frame")]
)
def test_scikit_learn_twins_read_the_same_forms(form):
    data, column = FORMS[form], "date" if form == "polars with dates" else None
    expected = skbreak.GLSDetrender().fit(CLEAN).coef_
    for kind in (skbreak.sklearn.GLSDetrender, skbreak.sklearn.BreakFeatures):
        np.testing.assert_allclose(kind(time_column=column).fit(data).coef_, expected)
    model = skbreak.sklearn.DetrendedRegressor(DummyRegressor(), time_column=column)
    np.testing.assert_allclose(
        model.fit(data, data["y"] if column else data).detrender_.coef_, expected
    )


def test_polars_dates_may_be_iso_strings():
    frame = pl.DataFrame({"date": list(LABELS["iso dates"]), "y": VALUES}).reverse()
    assert skbreak.BreakDetector().fit(frame).break_dates_ == ["1972-11-01"]


def test_a_fit_does_not_follow_later_changes_to_the_data():
    y = CLEAN.copy()
    test = skbreak.PerronYabuTest().fit(y)
    y.iloc[:] = 0
    assert (
        test.update(CLEAN[-1:]).test_statistic_
        == skbreak.PerronYabuTest().fit(CLEAN).test_statistic_
    )


def with_value(value):
    return CLEAN.astype(object).mask(MONTHS == "1971-03", value)


@pytest.mark.parametrize("estimator", ESTIMATORS[5:], ids=lambda e: type(e).__name__)
@pytest.mark.parametrize(
    ("data", "message"),
    [
        (CLEAN.drop(MONTHS[14]), "gap.*between 1971-02 and 1971-04.*reset_index"),
        (FORMS["no freq"].drop(STARTS[1]), "gap.*between 1970-01-01"),
        (FORMS["years"].drop(1914), "gap.*between 1913 and 1915"),
        (FORMS["day first"].drop("13/01/1970"), "gap.*between 1970-01-12"),
        (FORMS["trading days"].drop(TRADING[10:21]), "gap.*between 2020-12-14"),
        (FORMS["weeks"].drop(LABELS["weeks"][5]), "gap"),
        (with_value(None), "NaN.*1971-03.*interpolate"),
    ],
)
def test_the_papers_tests_refuse_a_gap(estimator, data, message):
    with pytest.raises(ValueError, match=message):
        estimator.clone().fit(data)


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=lambda e: type(e).__name__)
@pytest.mark.parametrize(
    ("data", "message"),
    [
        (FORMS["no freq"].set_axis(STARTS + pd.to_timedelta(np.arange(N) ** 2, "D")), "uneven"),
        (with_value("n/a"), "'n/a' at 1971-03.*to_numeric"),
        (with_value("1,234"), "'1,234' at 1971-03"),
        (CLEAN.iloc[[*range(N), 14]], "1971-03 is repeated.*Drop"),
        (CLEAN.set_axis(STARTS.strftime("%d/%m/%y")), "'01/01/70' has a two-digit year.*format="),
        (CLEAN.set_axis([f"row {i}" for i in range(N)]), "Cannot read the label 'row 0'"),
        (pd.Series(VALUES).sort_values(), "row numbers.*reset_index"),
        (CLEAN * np.nan, "no observation"),
        (CLEAN * 1j, "not a number"),
        ([], "empty"),
    ],
)
def test_errors_name_the_cause_the_place_and_the_way_out(estimator, data, message):
    with pytest.raises(ValueError, match=message):
        estimator.clone().fit(data)


@pytest.mark.parametrize("estimator", [ESTIMATORS[i] for i in (0, 2, 5, 6, 7, 8)])
def test_several_columns_where_one_is_needed(estimator):
    with pytest.raises(ValueError, match=r"2 columns: \['a', 'b'\].*screen"):
        estimator.clone().fit(pd.DataFrame({"a": CLEAN, "b": CLEAN}))


@pytest.mark.parametrize(
    ("fitted", "new"), [("years", "no freq"), ("month start", "weeks"), ("trading days", "weeks")]
)
def test_new_data_on_another_calendar_is_refused(fitted, new):
    with pytest.raises(ValueError, match=r"cannot place|not on the calendar"):
        skbreak.GLSDetrender().fit(FORMS[fitted]).transform(FORMS[new])


@pytest.mark.parametrize("kind", [skbreak.GLSDetrender, skbreak.Stationarizer])
def test_trading_days_after_the_sample_are_consecutive_too(kind):
    y = FORMS["trading days"]  # the last holiday comes after row 25
    expected = kind().fit(CLEAN[:25]).transform(CLEAN[25:])
    np.testing.assert_allclose(kind().fit(y[:25]).transform(y[25:]), expected)


def test_future_holidays_are_skipped_if_the_index_knows_them():
    freq = pd.offsets.CustomBusinessDay(holidays=["2021-02-15"])
    y = pd.Series(np.arange(60.0), pd.date_range("2020-12-01", periods=60, freq=freq))
    np.testing.assert_allclose(skbreak.GLSDetrender().fit(y[:40]).transform(y[40:]), 0, atol=1e-12)
