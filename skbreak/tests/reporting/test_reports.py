import matplotlib.pyplot as plt
import numpy as np
import pytest

import skbreak
from skbreak.tests.helpers import broken_line, gls, noise, quarterly

NAME = "<b>$x_$ & y</b>"
Y = quarterly(broken_line(80, (40, 9, -1)) + noise(80, 0, 0.3), NAME)
TESTS = [
    skbreak.GLSUnitRootTest(),
    skbreak.PerronUnitRootTest(),
    skbreak.ZivotAndrewsTest(),
    skbreak.PerronYabuTest(),
    skbreak.AraiKurozumiTest(trend="ct", inference="bootstrap"),
]


@pytest.fixture
def ax():
    figure, axes = plt.subplots()
    yield axes
    figure.canvas.draw()
    plt.close(figure)


@pytest.mark.parametrize("test", TESTS, ids=repr)
def test_summary_holds_the_result_and_escapes_names(test):
    test = test.clone().fit(Y)
    text, html = test.summary(), test.summary()._repr_html_()
    for part in (
        f"{test.test_statistic_:.4f}",
        f"{test.critical_values_[0.05]:.4g} (5%)",
        str(test.break_dates_[0]),
        "Null",
        "Alternative",
        "Lags",
        "At the 5% level",
    ):
        assert part in text
        assert part in html
    assert NAME in text
    assert "<b>" not in html
    assert "&lt;b&gt;" in html
    assert max(map(len, text.splitlines())) <= 79


def test_regressor_names_are_escaped_too():
    x = quarterly(noise(80, 1), "<i>x</i>")
    test = skbreak.AraiKurozumiTest(inference="bootstrap", n_boot=19)
    assert "<i>" not in test.fit(x, Y).summary()._repr_html_()


def test_summary_gives_each_regime_and_the_verdict():
    test = skbreak.GLSUnitRootTest(lags=0, inference="asymptotic").fit(Y)
    text = " ".join(test.summary().split())
    assert f"{test.coef_['trend'] + test.coef_['slope_1']:.5f}" in text
    assert "the unit root is rejected" in text
    assert "not rejected" in skbreak.GLSUnitRootTest().fit(noise(80)).summary()


@pytest.mark.parametrize("test", TESTS, ids=repr)
def test_plot_draws_the_series_and_the_break(test, ax):
    test = test.clone().fit(Y)
    series, *_, marker = test.plot(ax).lines
    np.testing.assert_array_equal(series.get_ydata(), Y)
    assert marker.get_xdata()[0] == test.break_dates_[0].to_timestamp()


@pytest.mark.parametrize("test", [*TESTS, skbreak.Stationarizer()], ids=repr)
def test_profile_is_lowest_at_the_chosen_date(test, ax):
    curve, marker = test.clone().fit(Y).plot_profile(ax).lines
    assert curve.get_xdata()[np.argmin(curve.get_ydata())] == marker.get_xdata()[0]


def test_plotted_trend_and_profile_are_the_fitted_ones(ax):
    detrender = skbreak.GLSDetrender(n_breaks=1, method="ols").fit(Y)
    _, early, late, _, curve, _ = detrender.plot_profile(detrender.plot(ax)).lines
    np.testing.assert_allclose(
        np.r_[early.get_ydata(), late.get_ydata()], Y - detrender.transform(Y)
    )
    np.testing.assert_allclose(curve.get_ydata(), [gls(Y.values, 0, [b])[2] for b in range(12, 69)])


def test_a_fit_with_no_break_shows_the_search_that_it_passed_over(ax):
    y = noise(80)
    (curve,) = skbreak.BreakDetector(n_breaks=0, method="ols").fit(y).plot_profile(ax).lines
    np.testing.assert_allclose(curve.get_ydata(), [gls(y, 0, [b])[2] for b in range(12, 69)])
