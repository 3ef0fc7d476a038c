import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest

from skbreak import KPSSTest, PanelUnitRootTest, UnitRootTest, ZivotAndrewsTest, screen
from skbreak.tests.helpers import broken_line, noise

MEMBER = UnitRootTest(inference="asymptotic")
YEARS = pd.period_range("1950", periods=60, freq="Y")
WALKS = pd.DataFrame({f"w{seed}": noise(60, seed) for seed in range(5)}, index=YEARS)
MIXED = WALKS.assign(**{"<calm>": noise(60, 8, 0.0), "$b$": noise(60, 9, 0.0)})


def fit(data, **options):
    return PanelUnitRootTest(MEMBER, **options).fit(data)


def test_the_results_are_those_of_screen_and_the_summary_names_the_stationary_series():
    test = fit(MIXED)
    pd.testing.assert_frame_equal(test.results_, screen(MIXED, MEMBER))
    pvalues = test.results_["pvalue"]
    assert test.test_statistic_ == pytest.approx(np.log(pvalues).sum())
    assert (test.stationary_, test.stationary_series_) == (True, ["<calm>", "$b$"])
    assert "stationary on their own: <calm>, $b$." in " ".join(test.summary().split())
    assert "<calm>" not in test.summary()._repr_html_()
    ax = test.plot()
    ax.figure.canvas.draw()
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), np.sort(pvalues)[:2])
    plt.close(ax.figure)
    assert fit(WALKS).summary().splitlines()[2].startswith("All the series may have a unit root.")


def test_copies_of_one_series_are_no_more_evidence_than_it_is():
    y = noise(60, 3, 0.85)
    alone = MEMBER.clone().fit(y).pvalue_
    assert 0.005 < alone < 0.5
    assert fit(y).pvalue_ == pytest.approx(alone, abs=0.002)
    copies = fit(np.column_stack([y * k + k for k in range(1, 9)]))
    assert copies.pvalue_ == pytest.approx(alone, abs=0.002)
    assert copies.step_correlation_ == pytest.approx(1.0)


def test_breaks_and_seasons_do_not_hide_the_shared_shocks():
    walk, season = noise(80, 1), np.tile([9.0, -3, -7, 1], 20)
    data = {"a": walk + broken_line(80, (30, 40, 0)), "b": walk + season}
    quarters = pd.period_range("1980Q1", periods=80, freq="Q")
    frame = pd.DataFrame(data, index=quarters)
    member = UnitRootTest(break_dates=quarters[29], n_boot=19)
    assert abs(frame.diff().corr().loc["a", "b"]) < 0.1
    assert PanelUnitRootTest(member).fit(frame).step_correlation_ > 0.9


def test_members_are_matched_by_date_in_any_layout():
    ragged = MIXED.copy()
    ragged.iloc[:15, 0] = np.nan
    ragged.iloc[50:, 5] = np.nan
    long = pd.concat({name: y.dropna() for name, y in ragged.items()}, names=["id", "year"])
    expected = fit(ragged)
    for data in (long.to_frame(), ragged.to_numpy(), ragged.iloc[::-1, ::-1] * -1e9):
        other = fit(data)
        assert other.critical_values_ == pytest.approx(expected.critical_values_)
        assert other.pvalue_ == expected.pvalue_
    y = WALKS["w0"]
    overlapping = pd.DataFrame({"early": y[:45], "late": y[15:]})
    standard = overlapping.diff().apply(lambda steps: (steps - steps.mean()) / steps.std(ddof=0))
    test = PanelUnitRootTest(UnitRootTest(n_breaks=0, outliers=None, n_boot=19)).fit(overlapping)
    assert test.step_correlation_ == pytest.approx((standard["early"] * standard["late"]).mean())
    assert fit(pd.DataFrame({"early": y[:30], "late": y[30:]})).step_correlation_ is None


@pytest.mark.parametrize(
    "layout",
    [lambda d: d, pd.DataFrame.to_numpy, lambda d: d.unstack(), lambda d: d.T.to_numpy()[:, None]],
)
def test_an_update_is_a_fit_on_all_the_data(layout):
    data = MIXED.iloc[:, 3:6]
    updated = pickle.loads(pickle.dumps(fit(layout(data[:50])))).update(layout(data[50:]))
    whole = fit(layout(data))
    pd.testing.assert_frame_equal(updated.results_.sort_index(), whole.results_.sort_index())
    assert updated.pvalue_ == whole.pvalue_


@pytest.mark.parametrize("layout", [lambda d: d, lambda d: d.unstack()])
@pytest.mark.parametrize("text_first", [False, True])
def test_an_update_may_write_its_dates_in_another_way(layout, text_first):
    dated = WALKS.iloc[:, :2].set_axis(pd.date_range("2020-01-01", periods=60))
    text = dated.set_axis(dated.index.strftime("%Y-%m-%d"))
    old, new = (text, dated) if text_first else (dated, text)
    updated = fit(layout(old[:50])).update(layout(new[45:]))
    pd.testing.assert_frame_equal(updated.results_, fit(layout(dated)).results_)


def test_polars_columns_are_updated_by_name():
    data = pl.DataFrame({"a": noise(60, 1), "b": 50 + noise(60, 2)})
    updated = fit(data[:50]).update(data[50:].select("b", "a"))
    pd.testing.assert_frame_equal(updated.results_, fit(data).results_)


def test_many_series_that_fade_slowly_are_found_together():
    """Each alone is rejected in about one case in eight, and the panel in about 90%."""
    verdicts = []
    for seed in range(6):
        data = np.column_stack([noise(90, 20 * seed + k, 0.9)[50:] for k in range(20)])
        member = UnitRootTest(trend="c", n_boot=99, random_state=seed)
        verdicts.append(PanelUnitRootTest(member).fit(data).stationary_)
    assert sum(verdicts) >= 4


def test_a_summary_that_keeps_the_null_explains_a_stationary_series():
    smooth = {f"s{seed}": noise(60, seed) + 0.02 * np.arange(60) ** 2 for seed in range(8)}
    member = UnitRootTest(n_breaks=0, inference="asymptotic")
    test = PanelUnitRootTest(member).fit(pd.DataFrame(smooth).assign(calm=noise(60, 8, 0.0)))
    assert (test.stationary_, test.stationary_series_) == (False, ["calm"])
    assert "calm. Both can hold" in " ".join(test.summary().split())


def test_a_papers_test_can_be_pooled():
    member = ZivotAndrewsTest(lags=0, inference="asymptotic")
    assert [PanelUnitRootTest(member).fit(d).stationary_ for d in (WALKS, MIXED)] == [False, True]


def test_a_series_that_cannot_be_tested_is_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="left out.*: dead.*constant"):
        test = fit(MIXED.assign(dead=1.0))
    assert test.pvalue_ == fit(MIXED).pvalue_
    assert "could not be tested: dead" in test.summary()


def test_bad_input_is_refused():
    with pytest.raises(TypeError, match="whose null is a unit root"):
        PanelUnitRootTest(KPSSTest()).fit(WALKS)
    with pytest.raises(ValueError, match=r"No series could be used.*at least 10"):
        fit(WALKS[:6])
    with pytest.raises(ValueError, match="has no series"):
        fit(WALKS[[]])
    with pytest.raises(ValueError, match="n_boot=0"):
        fit(WALKS, n_boot=0)
    with pytest.raises(ValueError, match=r"limit is 1,666,666\. Lower n_boot"):
        fit(WALKS, n_boot=10**7)
    with pytest.raises(ValueError, match="dates in its index"):
        fit(WALKS).update(WALKS.to_numpy())
