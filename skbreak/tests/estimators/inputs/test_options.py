import datetime

import numpy as np
import pandas as pd
import pytest

import skbreak.sklearn
from skbreak import BreakDetector, GLSUnitRootTest
from skbreak.tests.helpers import noise

YEARS = pd.period_range("1900", periods=60, freq="Y")
QUARTERS = pd.period_range("1966Q1", periods=60, freq="Q")
MONTHS = pd.period_range("1971-01", periods=60, freq="M")
DAYS = pd.bdate_range("2020-01-01", periods=60, tz="America/New_York")


def forms(periods):
    ends = periods.to_timestamp(how="end").normalize()
    return [
        periods,
        periods.to_timestamp(),
        ends,
        ends.tz_localize("Asia/Tokyo"),
        periods.astype(str),
    ]


def breaks(index, dates):
    test = GLSUnitRootTest(break_dates=dates, n_boot=1)
    return test.fit(pd.Series(noise(60), index)).break_indices_.tolist()


@pytest.mark.parametrize("index", [*forms(YEARS), pd.Index(YEARS.year)])
@pytest.mark.parametrize(
    "date",
    [
        1929,
        np.int64(1929),
        "1929",
        pd.Period("1929"),
        pd.Timestamp("1929-12-31"),
        datetime.date(1929, 1, 1),
        np.datetime64("1929-06-30"),
    ],
)
def test_a_year_however_written(index, date):
    assert breaks(index, date) == [30]
    assert breaks(index, [1940, date, "1910"]) == [11, 30, 41]


@pytest.mark.parametrize("index", forms(QUARTERS))
@pytest.mark.parametrize(
    "date", ["1973Q1", "1973-03", pd.Timestamp("1973-01-01"), pd.Period("1973Q1")]
)
def test_a_quarter_however_written(index, date):
    assert breaks(index, date) == [29]


@pytest.mark.parametrize("index", forms(MONTHS))
@pytest.mark.parametrize("date", ["1973-03", "1973-03-31", pd.Period("1973-03")])
def test_a_month_however_written(index, date):
    assert breaks(index, date) == [27]


@pytest.mark.parametrize(
    ("index", "date", "message"),
    [
        (YEARS, 1980, "1980 is outside the sample, which runs from 1900 to 1959"),
        (YEARS, 1959, "too near an end"),
        (YEARS, [1929, "1929"], "repeated"),
        (YEARS, 30, "not as a position"),
        (YEARS, 0.5, "not as a position"),
        (YEARS, "the crash", "Cannot read 'the crash'"),
        (QUARTERS, 1973, "covers 4 observations, from 1973Q1 to 1973Q4"),
        (DAYS, "2020-02-01", "last one before it is 2020-01-31"),
        (DAYS, "03/02/2020", "ambiguous"),
        (pd.RangeIndex(60), "1973Q1", "runs from 0 to 59"),
    ],
)
def test_bad_dates(index, date, message):
    with pytest.raises(ValueError, match=message):
        breaks(index, date)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "levels"}, "model='levels'.*'level', 'slope', 'both'"),
        ({"statistic": "MZa"}, "'mza', 'mzt'"),
        ({"lags": "tsig"}, "'t-sig'.*an integer from 0"),
        ({"lags": None}, "lags=None"),
        ({"n_breaks": 1.5}, "'auto', 'bic', an integer"),
        ({"n_breaks": True}, "n_breaks=True"),
        ({"trim": 15.0}, "a fraction from 0 to 0.5"),
        ({"cbar": 13.5}, "a negative number"),
        ({"p_threshold": 5}, "between 0 and 1"),
        ({"pretest": "no"}, "True or False"),
        ({"trend": "c"}, 'Use model="level"'),
        ({"n_breaks": 5, "trim": 0.2}, "6 regimes of at least 12"),
    ],
)
def test_bad_options_list_the_valid_ones(options, message):
    with pytest.raises(ValueError, match=message):
        GLSUnitRootTest(**options).fit(noise(60))


def test_a_fraction_is_floored_without_rounding_error():
    y = np.r_[np.zeros(10), np.ones(90)] + 0.01 * noise(100, 0, 0)
    detector = BreakDetector("level", trend="c", method="ols", n_breaks=1, trim=0.29)
    assert detector.fit(y).break_indices_.tolist() == [29]  # 0.29 * 100 is just under 29


FIVE = np.int64(5)
NUMBERED = pd.DataFrame(np.random.default_rng(0).normal(size=(40, 2)), columns=[5, 7])
NUMBERED_PANEL = pd.concat({(5, 1): NUMBERED, (7, 1): NUMBERED})


@pytest.mark.parametrize(
    "fail",
    [
        lambda: BreakDetector(model=FIVE).fit(NUMBERED[5]),
        lambda: BreakDetector(sp=[np.float64(1.5), FIVE]).fit(NUMBERED[5]),
        lambda: BreakDetector(break_dates=np.array([55, 55])).fit(pd.Series(np.arange(99.0))[9:]),
        lambda: BreakDetector(outliers=(FIVE, FIVE)).fit(NUMBERED[5]),
        lambda: BreakDetector(outliers=[(FIVE, FIVE - 1)]).fit(NUMBERED[5]),
        lambda: BreakDetector(holidays=[FIVE]).fit(NUMBERED[5].set_axis(DAYS[:40])),
        lambda: (
            BreakDetector().fit(NUMBERED[5].set_axis(DAYS[:40])).predict(NUMBERED[7][5::7][[5]])
        ),
        lambda: skbreak.KPSSTest(break_dates=[FIVE * 11]).fit(NUMBERED[5]),
        lambda: skbreak.GLSDetrender().fit(NUMBERED * [np.inf, 1]),
        lambda: skbreak.GLSDetrender().fit(NUMBERED[[7]].assign(a=1)).transform(NUMBERED),
        lambda: skbreak.GLSDetrender().fit(NUMBERED_PANEL[40:]).transform(NUMBERED_PANEL),
        lambda: skbreak.CommonBreakDetector().fit(NUMBERED[[5, 5]]),
        lambda: skbreak.CommonBreakDetector().fit(NUMBERED).moved_series(FIVE),
        lambda: skbreak.BaiPerronTest().fit(NUMBERED[[5]] * 0, NUMBERED[7]),
        lambda: skbreak.BaiPerronTest(fixed=[FIVE]).fit(NUMBERED[[7]], NUMBERED[5]),
        lambda: skbreak.EquilibriumError(target=FIVE * 11).fit(NUMBERED),
        lambda: skbreak.sklearn.GLSDetrender(time_column=FIVE * 11).fit(NUMBERED),
        lambda: skbreak.screen(NUMBERED, skbreak.KPSSTest(), target=FIVE * 11),
    ],
)
def test_messages_show_numpys_numbers_as_plain_ones(fail):
    with pytest.raises(ValueError, match="5") as caught:
        fail()
    assert "np." not in str(caught.value)
