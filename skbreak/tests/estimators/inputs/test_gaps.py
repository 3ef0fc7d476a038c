"""Time advances over missing values and missing dates, and not over holidays."""

import numpy as np
import pandas as pd
import pytest

from skbreak import BreakDetector, BreakFeatures, GLSDetrender, PerronYabuTest
from skbreak.estimators.inputs.sample import read_sample
from skbreak.tests.estimators.inputs.test_containers import FORMS, LABELS, TRADING, VALUES
from skbreak.tests.helpers import broken_line, noise, ols, quarterly, quasi_difference, regressors

GAPS = [7, 8, 9, 22, 50]
HOLES = np.where(np.isin(np.arange(len(VALUES)), GAPS), np.nan, VALUES)
EVEN = [name for name in LABELS if not name.startswith(("trading", "half"))]


@pytest.mark.parametrize("method", ["auto", "gls", "ols"])
@pytest.mark.parametrize("root", [0.0, 0.7, 1.0])
def test_the_fit_is_gls_with_a_dummy_for_each_missing_value(root, method):
    y = broken_line(60, (35, 12, -1)) + noise(60, 1, root)
    holes = np.where(np.isnan(HOLES), np.nan, y)
    fit = GLSDetrender("both", n_breaks=1, method=method).fit(holes)
    x = np.hstack([regressors(60, [35]), np.eye(60)[:, GAPS]])
    beta, errors, _ = ols(quasi_difference(x, fit.root_), quasi_difference(y, fit.root_))
    np.testing.assert_allclose(fit.coef_, beta[:4], atol=1e-8)
    assert fit.ssr_ == pytest.approx(errors @ errors)
    np.testing.assert_allclose(fit.transform(holes), holes - x[:, :4] @ beta[:4], atol=1e-8)


@pytest.mark.parametrize("form", EVEN)
def test_missing_dates_are_missing_values(form):
    y, expected = FORMS[form].drop(LABELS[form][GAPS]), GLSDetrender().fit(HOLES)
    fit = GLSDetrender().fit(y)
    assert fit.break_dates_ == [LABELS[form][34]]
    np.testing.assert_allclose(fit.coef_, expected.coef_)
    np.testing.assert_allclose(fit.transform(y), np.delete(expected.transform(HOLES), GAPS))
    assert BreakDetector().fit(y).predict(y)["ilocs"].tolist() == [31]


def test_a_long_closure_is_a_gap_and_a_short_one_is_a_holiday():
    y = pd.Series(0.5 * np.arange(60), TRADING).drop(TRADING[40:52])
    np.testing.assert_allclose(GLSDetrender().fit(y).coef_, [-0.5, 0.5], atol=1e-10)


@pytest.mark.parametrize("freq", ["B", "D"])
def test_rows_of_nan_on_holidays_are_holidays(freq):
    y = FORMS["trading days"]
    padded = y.asfreq(freq)
    assert PerronYabuTest().fit(padded).test_statistic_ == PerronYabuTest().fit(y).test_statistic_
    expected = GLSDetrender().fit_transform(y).asfreq(freq)
    pd.testing.assert_series_equal(GLSDetrender().fit_transform(padded), expected)
    features = BreakFeatures().fit_transform(y).asfreq(freq).ffill()
    pd.testing.assert_frame_equal(BreakFeatures().fit_transform(padded), features)


def test_a_break_inside_a_gap_is_dated_at_the_last_observation():
    y = quarterly(8.0 * (np.arange(100) >= 45) + noise(100, 0, 0))
    y.iloc[40:52] = np.nan
    fit = BreakDetector().fit(y)
    assert fit.break_dates_ == [y.index[39]]
    assert fit.break_intervals().iloc[0].tolist() == list(y.index[[39, 39, 51]])


def test_a_third_of_a_series_may_be_missing():
    y = broken_line(300, (120, 0, 0.3)) + noise(300, 2, 0)
    y[1:-1][np.random.default_rng(0).random(298) < 1 / 3] = np.nan
    fit = BreakDetector().fit(y)
    assert (fit.model_, fit.root_) == ("slope", 0.0)
    np.testing.assert_allclose(fit.break_indices_, [120], atol=3)


def test_update_may_leave_a_gap():
    y = quarterly(HOLES)
    updated = GLSDetrender().fit(y[:50]).update(y[51:])
    pd.testing.assert_series_equal(updated.coef_, GLSDetrender().fit(y).coef_)


def test_the_limits_between_holidays_and_closed_time():
    def calendar(index):
        return read_sample(pd.Series(1.0, index), gaps=True).timeline

    days = pd.bdate_range("2024", "2025-01-03").drop(["2024-07-04", "2024-12-25", "2025-01-01"])
    assert calendar(days[-8:]).weekdays[2]  # though both its Wednesdays are holidays
    assert calendar(days[:-8]).times(days[-8:])[-1] == len(days)
    hours = pd.date_range("2023", "2024-10-30", freq="h")
    is_late = (hours.hour == 17) & (hours.month >= 10) & (hours.year == 2023)
    assert len(calendar(hours[(hours.hour >= 9) & (hours.hour < 17) | is_late]).opening) == 7 * 9
