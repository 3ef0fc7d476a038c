"""Calendars of the holidays package, and holidays as text."""

import pickle
from inspect import signature

import holidays
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sktime.transformations.boxcox import LogTransformer

import skbreak
import skbreak.sklearn
from skbreak import BrokenTrendForecaster, SeasonalityWarning, Stationarizer, UnitRootTest, screen
from skbreak.estimators.inputs.holiday_dates import holiday_days
from skbreak.tests.helpers import noise

DAYS = pd.date_range("2024-01-01", "2026-06-20")
CLASSES = [
    getattr(module, name) for module in (skbreak, skbreak.sklearn) for name in module.__all__
]
WITH_HOLIDAYS = [kind for kind in CLASSES if "holidays" in signature(kind.__init__).parameters]


def sales(calendar):
    closed = np.array([day in calendar for day in DAYS.date])
    return pd.Series(100 + 0.3 * noise(len(DAYS), 0, 0) - 30 * closed, DAYS, name="y")


def forecaster(calendar):
    return BrokenTrendForecaster(holidays=calendar, n_breaks=0, sp=None)


@pytest.mark.parametrize("kind", WITH_HOLIDAYS)
def test_every_copy_keeps_a_calendar(kind):
    estimator = kind(holidays=holidays.US())
    copies = [clone(clone(estimator)), pickle.loads(pickle.dumps(clone(estimator)))]
    if hasattr(estimator, "clone"):
        copies += [estimator.clone().clone(), Stationarizer(test=estimator).clone().test]
    for copy in copies:
        assert copy.holidays["2031-07-04"] == "Independence Day"
    assert not estimator.holidays.years


def test_a_calendar_has_its_effect_in_a_pipeline_and_on_a_frame():
    y = sales(holidays.US())
    in_logs = (LogTransformer() * forecaster(holidays.US(years=2024))).clone().fit(y)
    on_frame = forecaster(holidays.US()).fit(pd.DataFrame({"a": y, "b": y}))
    for fit in (in_logs, on_frame):
        np.testing.assert_allclose(fit.predict(["2026-11-26"]), 70, atol=1)


def test_a_calendar_has_its_effect_in_screen():
    y = sales(holidays.US()) + noise(len(DAYS), 1)
    test = UnitRootTest(holidays=holidays.US(), sp=None, outliers=None, n_breaks=0, n_boot=19)
    assert screen(y.to_frame(), test)["statistic"].iloc[0] == test.fit(y).test_statistic_


@pytest.mark.parametrize(
    ("calendar", "date"),
    [
        (holidays.US(), "2026-07-03"),
        (dict(holidays.US(years=range(2024, 2027))), "2026-07-03"),
        (holidays.AE(language="en_US"), "2027-03-09"),
        (holidays.AE(language="ar"), "2027-03-09"),
        (holidays.US() + holidays.AE(language="ar"), "2027-03-09"),
    ],
    ids=["observed", "plain dict", "estimated", "in Arabic", "sum"],
)
@pytest.mark.filterwarnings("error::skbreak.SeasonalityWarning")
def test_a_moved_or_estimated_date_has_the_effect_of_its_name(calendar, date):
    forecast = forecaster(calendar).fit(sales(calendar)).predict([date])
    np.testing.assert_allclose(forecast, 70, atol=1)


def test_a_holiday_that_was_never_seen_gets_a_warning():
    calendar = {"2024-03-05": "fair", "2025-03-04": "fair", "2026-07-01": "fair"}
    fit = forecaster({**calendar, "2026-07-09": "jubilee"})
    fit.fit(sales({pd.Timestamp(day).date() for day in calendar}))
    with pytest.warns(SeasonalityWarning, match="holidays on 2026-07-09 never fell"):
        forecast = fit.predict(np.arange(1, 31))
    np.testing.assert_allclose(forecast[["2026-07-01", "2026-07-09"]], [70, 100], atol=1)


def test_a_calendar_that_a_grid_has_emptied_gets_a_warning():
    with pytest.warns(SeasonalityWarning, match="empty dict.*its years"):
        forecaster({}).fit(sales(holidays.US()))


@pytest.mark.parametrize(
    "text",
    [["2024-02-03", "2024-12-25"], ["03/02/2024", "25/12/2024"], ["3 Feb 2024", "20241225"]],
)
def test_holidays_as_text(text):
    (days,) = holiday_days(text, DAYS)
    assert days.astype("datetime64[D]").astype(str).tolist() == ["2024-02-03", "2024-12-25"]
