"""The expected dates come from plain least squares at every date and root."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from sklearn.dummy import DummyRegressor

import skbreak
from skbreak import BreakDateWarning, BreakDetector
from skbreak.datasets import load_nile, load_us_macro
from skbreak.sklearn import DetrendedRegressor, GLSDetrender
from skbreak.tests.helpers import broken_line, edges_of, noise

NILE = [pd.Period(year) for year in ("1896", "1898", "1899")]


@pytest.mark.filterwarnings("error")
def test_the_nile_in_every_estimator():
    y = load_nile()
    fits = [kind().fit(y) for kind in (BreakDetector, skbreak.GLSDetrender, skbreak.BreakFeatures)]
    fits += [
        GLSDetrender().fit(y.to_frame()),
        DetrendedRegressor(DummyRegressor()).fit(0 * y.to_frame(), y),
    ]
    fits += [BreakDetector("level", trend="c", n_breaks=1, method="ols").fit(y)]
    for fit in fits:
        assert fit.break_intervals().to_dict("split")["data"] == [NILE]


def test_a_gls_date_outside_its_interval_gives_a_warning():
    test = skbreak.GLSUnitRootTest("level", trend="c", n_breaks=1, inference="asymptotic")
    with pytest.warns(BreakDateWarning, match="is outside the interval around 1898"):
        assert test.fit(load_nile()).break_intervals().iloc[0].tolist() == NILE


@pytest.mark.parametrize(("name", "model", "date"), [("realgdp", "slope", 38), ("cpi", "both", 93)])
def test_a_series_that_pins_no_date_down(name, model, date):
    y = np.log(load_us_macro()[name])
    fit = BreakDetector(model, n_breaks=1, method="gls").fit(y)
    with pytest.warns(BreakDateWarning, match="do not pin this date down"):
        assert fit.break_intervals().iloc[0].tolist() == list(y.index[[29, date - 1, 172]])


@pytest.mark.filterwarnings("ignore::skbreak.BreakDateWarning")
def test_intervals_cover_and_grow_with_the_coverage():
    hits, growth = [], []
    for seed in range(60):
        y = broken_line(80, (30, 0, 0.3)) + noise(80, seed, 0.5)
        fit = BreakDetector("slope", n_breaks=1).fit(y)
        (low, _, high), (wide_low, _, wide_high) = (
            fit.break_intervals(coverage, n_boot=39).iloc[0] for coverage in (0.8, 0.95)
        )
        hits.append(low <= 29 <= high)
        growth.append([low - wide_low, wide_high - high])
    assert np.mean(hits) == pytest.approx(0.8, abs=3 * np.sqrt(0.8 * 0.2 / 60))
    assert np.min(growth) >= 0 < np.mean(growth)


def test_no_break_no_noise_and_known_dates():
    assert BreakDetector().fit(noise(60, 0, 0)).break_intervals().shape == (0, 3)
    exact = BreakDetector().fit(broken_line(60, (20, 3, 1), (45, 0, -2)))
    assert exact.break_intervals().to_numpy().tolist() == [[19] * 3, [44] * 3]
    with pytest.raises(ValueError, match="were given"):
        BreakDetector(break_dates=1898).fit(load_nile()).break_intervals()
    with pytest.raises(ValueError, match="coverage=95"):
        exact.break_intervals(95)
    with pytest.raises(ValueError, match="do not come from the sum of squares"):
        skbreak.ZivotAndrewsTest(inference="asymptotic").fit(load_nile()).break_intervals()


def test_the_plot_shades_intervals_and_marks_outliers():
    y = load_nile().set_axis(range(1871, 1971))
    ax = BreakDetector(outliers=[1913]).fit(y).plot(intervals=True)
    (band,), (marks,) = ax.patches, ax.collections
    assert edges_of(band) == (1896, 1900)
    assert marks.get_offsets().tolist() == [[1913, y[1913]]]
    plt.close("all")
