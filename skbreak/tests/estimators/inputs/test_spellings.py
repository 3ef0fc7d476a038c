"""Dates as spreadsheets and statistical offices write them."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sktime.forecasting.naive import NaiveForecaster

from skbreak import BreakDetector, BrokenTrendForecaster, CommonBreakDetector, GLSDetrender
from skbreak.estimators.inputs.labels import parse_labels
from skbreak.estimators.inputs.sample import read_sample
from skbreak.tests.helpers import broken_line, noise

N = 40
VALUES = broken_line(N, (20, 9, 0)) + 0.1 * noise(N, 0, 0)
QUARTERS = pd.period_range("2009Q2", periods=N, freq="Q")
MONTHS = pd.period_range("2015-03", periods=N, freq="M")
STARTS = MONTHS.to_timestamp()
WEEKS = pd.period_range("2020-09-14", periods=N, freq="W")
DAYS = pd.date_range("2020-01-27", periods=N)
HOURS = pd.date_range("2020-02-06", periods=N, freq="h")
FORMATS = [
    (QUARTERS, ["Q%q %Y", "Q%q-%Y", "%qQ%Y", "%Y Q%q", "%Y-Q0%q", "%Y:%q", "%Y.%q", "%Y%q"]),
    (MONTHS, ["%b %Y", "%B %Y", "%Y %b", "%b-%Y", "%Y%b", "%m/%Y", "%m.%Y", "%Y%m", "%Y:%m"]),
    (MONTHS, ["%YM%m", "%Y M%m", "%Y-M%m", "%Y.%m"]),
    (STARTS, ["%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y"]),
    (DAYS, ["%d-%b-%Y", "%b %d, %Y", "%d%b%Y", "%d %B %Y", "%A, %B %d, %Y", "%Y %b %d"]),
    (DAYS, ["%Y%m%d", "%Y.%m.%d", "%d.%m.%Y", "%m/%d/%Y"]),
    (HOURS, ["%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M:%S %p", "%d%b%Y:%H:%M:%S"]),
]
SPELLED = [(dates, dates.strftime(form)) for dates, forms in FORMATS for form in forms] + [
    (WEEKS, WEEKS.to_timestamp().strftime("%G-W%V")),
    (MONTHS, MONTHS.strftime("%b %Y").str.upper().str.replace("SEP", "SEPT.")),
    (MONTHS, pd.Index([f"{month.year}:{month.month}" for month in MONTHS])),
    (MONTHS, MONTHS.strftime("%Y%m").astype(int)),
    (MONTHS, MONTHS.strftime("%Y.%m").astype(float)),
    (QUARTERS, QUARTERS.strftime("%Y.%q").astype(float)),
    (DAYS, DAYS.strftime("%Y%m%d").astype(int)),
]


@pytest.mark.parametrize(("dates", "written"), SPELLED, ids=[str(w[0]) for _, w in SPELLED])
def test_dates_are_read_and_given_back_as_written(dates, written):
    assert parse_labels(written).equals(dates)
    y = pd.Series(VALUES, written)
    detector = BreakDetector(sp=None, break_dates=[written[19]]).fit(y.iloc[:-2])
    detector.update(y.iloc[-2:-1]).update(y.iloc[-1:])  # one row alone may have two readings
    assert detector.break_dates_ == [written[19]]
    assert detector._sample.timeline.labels.equals(dates)
    assert detector.transform(y.iloc[18:21])["labels"].to_dict() == dict(
        zip(written[18:21], [0, 0, 1], strict=True)
    )


@given(st.integers(-3000, 3000), st.integers(13, 60), st.sampled_from(FORMATS[:4]), st.data())
def test_any_stretch_of_over_a_year_is_read_back(start, length, formats, data):
    dates, forms = formats
    freq = "Q" if dates is QUARTERS else "M"
    periods = pd.PeriodIndex.from_ordinals(start // 4 + np.arange(length), freq=freq)
    expected = periods.to_timestamp() if dates is STARTS else periods
    assert parse_labels(expected.strftime(data.draw(st.sampled_from(forms)))).equals(expected)


@pytest.mark.parametrize(
    "numbers",
    [
        np.arange(201501, 201513),
        np.arange(20200201, 20200229),
        201506 + 100 * np.arange(20),
        2009 + np.arange(20) / 4,
        np.delete(2009 + np.arange(20) / 10, 7),
        np.delete(np.arange(200001, 200100), 7),
    ],
)
def test_numbers_on_an_even_grid_stay_numbers(numbers):
    np.testing.assert_array_equal(parse_labels(pd.Index(numbers)), numbers)


def test_numbers_become_dates_when_an_update_shows_that_they_are():
    y = pd.Series(VALUES, pd.date_range("2020-01-01", periods=N).strftime("%Y%m%d").astype(int))
    updated, whole = BreakDetector().fit(y.iloc[:31]).update(y.iloc[31:]), BreakDetector().fit(y)
    assert updated.break_dates_ == whole.break_dates_ == [20200120]
    np.testing.assert_allclose(updated.coef_, whole.coef_)


def test_halves_are_evenly_spaced():
    halves = [f"{year}-S{half}" for year in range(2000, 2020) for half in (1, 2)]
    np.testing.assert_array_equal(read_sample(pd.Series(VALUES, halves)).values, VALUES)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        (MONTHS.strftime("%b-%y"), "'Mar-15' has a two-digit year"),
        (DAYS.strftime("%d-%b-%y"), "'27-Jan-20' has a two-digit year"),
        ([f"01/07/{year}" for year in range(1990, 2010)], "'01/07/1990' is ambiguous: day and m"),
        ([f"01/{month}/2015" for month in range(1, 13)], "'01/2/2015' is ambiguous: day and m"),
        ([f"{year}:{half}" for year in range(2000, 2010) for half in (1, 2)], "quarters or halves"),
        (["Jan 2015", "Feb 2015", "Total"], "Cannot read the label 'Total'"),
        (["30 Jan 2015", "31 Jan 2015", "32 Jan 2015"], "Cannot read the label '32 Jan 2015'"),
        (["13/01/2015", "01/14/2015"], "Cannot read the label '01/14/2015'"),
        (["2011/12", "2012/13"], "Cannot read the label '2012/13'"),
        (["2021-W52", "2021-W54"], "Cannot read the label '2021-W54'"),
    ],
)
def test_what_is_unclear_names_its_cause(written, message):
    with pytest.raises(ValueError, match=message):
        parse_labels(pd.Index(written))


@pytest.mark.parametrize(
    "written", [MONTHS.strftime("%Y%m").astype(int), STARTS.strftime("%d.%m.%Y")]
)
@pytest.mark.parametrize(
    "model", [BrokenTrendForecaster(sp=None), GLSDetrender(sp=None) * NaiveForecaster()]
)
def test_a_horizon_and_regressors_are_read_as_the_training_data_was(written, model):
    y, X = pd.Series(VALUES), pd.DataFrame({"x": noise(N, 1, 0)})
    expected = model.clone().fit(y[:38], X[:38]).predict([2], X[39:])
    y, X = y.set_axis(written), X.set_axis(written)
    forecast = model.clone().fit(y.iloc[:38], X.iloc[:38]).predict([written[39]], X.iloc[39:])
    np.testing.assert_allclose(forecast, expected)
    assert str(forecast.index[0]).startswith("2018-06")


def test_many_series_keep_their_spelling_through_an_update():
    written = STARTS.strftime("%d.%m.%Y")
    wide = pd.DataFrame({name: VALUES + noise(N, ord(name), 0) for name in "abc"}, written)
    fit = CommonBreakDetector(n_breaks=1).fit(wide[:-2]).update(wide[-2:-1]).update(wide[-1:])
    assert fit.break_dates_ == ["01.10.2016"]
    pd.testing.assert_frame_equal(fit.effects_, CommonBreakDetector(n_breaks=1).fit(wide).effects_)


def test_a_polars_column_of_month_names_is_the_index():
    frame = pl.DataFrame({"month": list(MONTHS.strftime("%b %Y")), "y": VALUES})
    assert BreakDetector().fit(frame).break_dates_ == ["Oct 2016"]
