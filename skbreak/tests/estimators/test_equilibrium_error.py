import pickle
import warnings
from unittest import mock

import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator
from sktime.forecasting.model_selection import ForecastingGridSearchCV
from sktime.forecasting.naive import NaiveForecaster
from sktime.split import ExpandingWindowSplitter

import skbreak.sklearn
from skbreak import (
    AraiKurozumiTest,
    EquilibriumError,
    GregoryHansenTest,
    UnitRootTest,
    UnknownTimeWarning,
)
from skbreak.core.cointegration.error_dynamics import criteria
from skbreak.estimators.inputs.sample import samples_of
from skbreak.estimators.inputs.table import read_table
from skbreak.estimators.regressions import relation_choice
from skbreak.tests.helpers import noise, quarterly
from skbreak.tests.sklearn.test_conformance import ORDER_CHECKS

N = 120
AFTER = np.arange(N) >= 50
COST, ERROR = quarterly(20 + noise(N, 1), "cost"), 0.3 * noise(N, 2, 0.3)
DATA = pd.DataFrame({"cost": COST, "price": np.where(AFTER, 3 * COST - 15, COST) + ERROR})
QUICK = {"inference": "bootstrap", "n_boot": 3}


def step(kind=EquilibriumError, **options):
    return kind(AraiKurozumiTest("regime", **QUICK), **{"target": "price", **options})


@pytest.mark.parametrize(
    ("price", "model", "breaks"),
    [
        (2 * COST, "level", []),
        (2 * COST + 4 * AFTER, "level", [50]),
        (2 * COST + 4 * AFTER - 6 * (np.arange(N) >= 90), "level", [50, 90]),
        (2 * COST + 4 * (np.arange(N) // 24 % 2), "level", [24, 48, 72, 96]),
        (DATA["price"] - ERROR, "regime", [50]),
    ],
)
def test_the_default_finds_the_number_and_kind_of_breaks(price, model, breaks):
    data = DATA.assign(price=price + ERROR)
    fitted = EquilibriumError(target="price").fit(data)
    assert (fitted.test_.model, fitted.break_indices_.tolist()) == (model, breaks)
    np.testing.assert_allclose(fitted.transform(data)["price"], ERROR, atol=0.3)


def yields(seed, n_obs=300):
    """A long rate follows a short one in full, but makes only a third of each move at once."""
    steps = noise(n_obs, seed, 0) * np.where(np.arange(n_obs) // 40 == 4, 3, 1)
    spread = lfilter([1], [1, -0.93], 0.5 * noise(n_obs, 100 + seed, 0) - 2 / 3 * steps)
    return np.column_stack([steps.cumsum() + spread, steps.cumsum()])


def test_a_slow_error_is_not_taken_for_shifts_nor_for_no_cointegration():
    with warnings.catch_warnings(record=True, action="always") as caught:
        fits = [EquilibriumError().fit(yields(seed)) for seed in range(12)]
    assert sum(fit.n_breaks_ > 0 for fit in fits) <= 1
    assert len(caught) <= 2


def test_a_shift_is_still_found_in_a_slow_error():
    shift = np.outer(np.arange(300) >= 100, [12, 0])
    fits = [EquilibriumError().fit(yields(seed) + shift) for seed in range(4)]
    assert sum(fit.break_indices_.tolist() == [100] for fit in fits) >= 3


def test_engle_granger_overrules_only_the_default_tests_rejection():
    """The error is white noise around a slow swing, which is too small to be a shift."""
    x = noise(400, 1)
    data = np.column_stack([x + noise(400, 3, 0) + 0.3 * np.cos(np.arange(400) / 50), x])
    with warnings.catch_warnings(action="error", category=UserWarning):
        test = EquilibriumError().fit(data).test_
    assert not test.cointegrated_
    assert "The Engle-Granger test finds cointegration" in test.summary()
    with pytest.warns(UserWarning, match="not cointegrated"):
        EquilibriumError(test).fit(data)


def test_a_short_sample_gets_its_own_standard_errors_and_no_advice():
    test = EquilibriumError(target="price").fit(DATA[:40]).test_
    expected = AraiKurozumiTest(n_breaks=0, n_boot=1).fit(COST[:40], DATA["price"][:40])
    pd.testing.assert_frame_equal(test.standard_errors_, expected.standard_errors_)
    assert "inference=" not in test.summary()


def test_a_long_sample_gets_fewer_leads_or_is_refused_at_once():
    samples = samples_of(read_table(np.random.default_rng(0).normal(size=(600, 2))))
    with mock.patch.object(relation_choice, "_MOST_CELLS", 2400):
        assert relation_choice.automatic_test(samples).max_lags == 1
        with pytest.raises(ValueError, match="among 3 series is 400"):
            EquilibriumError().fit(np.random.default_rng(0).normal(size=(600, 3)))


def test_the_criterion_equals_weighted_least_squares():
    x, errors = COST.to_numpy()[:, None], noise(N, 5, 0.7)
    data = pd.DataFrame({"e": errors, "const": 1.0, "dx": COST.diff().to_numpy()})
    data = data.assign(e1=data["e"].shift(), e2=data["e"].shift(2), dx1=data["dx"].shift())[2:]

    def best(weights):
        fits = [sm.WLS(data["e"], data.iloc[:, 1:stop], weights).fit() for stop in (3, 4, 6)]
        bics = [118 * np.log(fit.ssr) + len(fit.params) * np.log(118) for fit in fits]
        return min(bics), fits[np.argmin(bics)].resid

    squares = np.pad(best(1.0)[1] ** 2, 12, "symmetric")
    expected = best(25 / np.convolve(squares, np.ones(25), "valid"))[0] + 4 * np.log(N)
    assert criteria([errors], [4], x, 2) == pytest.approx([expected])


def test_new_dates_continue_the_last_regime():
    fitted = step().fit(DATA[:100])
    errors = fitted.transform(DATA)
    pd.testing.assert_series_equal(errors["price"][:100], fitted.test_.equilibrium_error_)
    pd.testing.assert_series_equal(errors["cost"], COST)
    np.testing.assert_allclose(errors["price"][100:], ERROR[100:], atol=0.3)


@settings(max_examples=5)
@given(rows=st.lists(st.integers(0, N - 1), min_size=1, unique=True))
def test_any_rows_in_any_order_come_back(rows):
    fitted, some = step().fit(DATA[10:100]), DATA.iloc[rows, ::-1]
    errors = fitted.transform(some)
    pd.testing.assert_frame_equal(errors, fitted.transform(DATA).iloc[rows, ::-1])
    pd.testing.assert_frame_equal(fitted.inverse_transform(errors), some)


def test_arrays_polars_panels_gaps_and_storage():
    expected, array = step().fit(DATA[:100]).transform(DATA), DATA.to_numpy()
    fitted = pickle.loads(pickle.dumps(step(target=1).fit(array[:100])))
    np.testing.assert_allclose(fitted.transform(array[:100]), expected[:100])
    np.testing.assert_allclose(fitted.inverse_transform(fitted.transform(array[:100])), array[:100])
    with pytest.warns(UnknownTimeWarning):
        np.testing.assert_allclose(fitted.transform(array[100:]), expected[100:])
    dated = pl.DataFrame({"when": DATA.index.astype(str).tolist(), **DATA.to_dict("list")})
    assert np.allclose(step().fit(dated[:100]).transform(dated)["price"], expected["price"])
    panel = pd.concat({"a": DATA[:100], "b": 2 * DATA[:100]}, names=["id", "time"])
    np.testing.assert_allclose(step().fit_transform(panel).loc["b"], 2 * expected[:100])
    holed = step().fit(DATA[:100]).transform(DATA.assign(cost=COST.mask(AFTER)))
    pd.testing.assert_series_equal(holed["price"], expected["price"].mask(AFTER))


def test_an_index_that_starts_again_gets_a_warning():
    fitted = step().fit(DATA[:100].reset_index(drop=True))
    with pytest.warns(UnknownTimeWarning, match="starts at 0 again"):
        fitted.transform(DATA[100:].reset_index(drop=True))


def test_update():
    fitted = step().fit(DATA[:80])
    before = fitted.transform(DATA)
    fitted.update(DATA[80:100], update_params=False)
    pd.testing.assert_frame_equal(fitted.transform(DATA), before)
    fitted.update(DATA.iloc[100:, ::-1])
    pd.testing.assert_frame_equal(fitted.transform(DATA), step().fit_transform(DATA))


def test_a_pipeline_forecasts_from_exogenous_data_or_from_its_own_forecasts():
    exogenous = step() * NaiveForecaster("mean")
    exogenous.fit(DATA["price"][:100], DATA[["cost"]][:100])
    forecast = exogenous.predict([1, 5, 20], DATA[["cost"]][100:])
    np.testing.assert_allclose(forecast, 3 * COST.iloc[[100, 104, 119]] - 15, atol=0.3)
    with pytest.raises(ValueError, match="pass them to predict as X"):
        exogenous.predict([1])
    joint = (step() * NaiveForecaster()).fit(DATA[:100])
    np.testing.assert_allclose(joint.predict([3]), DATA[99:100])
    with pytest.warns(UserWarning, match="does not give the target's bounds"):
        joint.predict_interval([3])


def test_both_grid_searches_find_that_the_slope_shifts():
    search = ForecastingGridSearchCV(
        step() * NaiveForecaster("mean"),
        ExpandingWindowSplitter(list(range(1, 16)), initial_window=90, step_length=15),
        {"EquilibriumError__test__model": ["level", "regime"]},
    )
    assert [*search.fit(DATA["price"], DATA[["cost"]]).best_params_.values()] == ["regime"]
    pipeline = make_pipeline(step(skbreak.sklearn.EquilibriumError), LinearRegression())
    grid = {"equilibriumerror__test__model": ["level", "regime"]}
    search = GridSearchCV(pipeline, grid, cv=TimeSeriesSplit(2, test_size=15)).fit(DATA, ERROR)
    assert [*search.best_params_.values()] == ["regime"]


@pytest.mark.parametrize("kind", [AraiKurozumiTest, GregoryHansenTest])
def test_an_early_fold_ignores_a_later_date(kind):
    test = kind("regime", break_dates=DATA.index[49], inference="bootstrap", n_boot=19)
    counts = [EquilibriumError(test, "price").fit(DATA[:n]).n_breaks_ for n in (45, 90)]
    assert counts == [0, 1]
    assert not test.is_fitted


def test_series_that_are_not_cointegrated_get_a_warning():
    with pytest.warns(UserWarning, match="not cointegrated"):
        EquilibriumError(GregoryHansenTest(n_boot=19)).fit(DATA.assign(price=noise(N, 7)))


def test_a_straight_line_among_the_series_gets_the_static_regression():
    data = DATA.assign(price=2 * COST + 0.1 * np.arange(N) + ERROR, year=np.arange(N))
    found = EquilibriumError(target="price").fit(data).cointegrating_vectors_.loc[1]
    expected = sm.OLS(data["price"], sm.add_constant(data[["cost", "year"]])).fit().params
    np.testing.assert_allclose(found, expected)


def test_an_error_with_no_noise_gets_that_warning_too():
    with pytest.warns(UserWarning, match="not cointegrated"):
        EquilibriumError().fit(np.arange(120.0) ** 2)


def test_errors_name_their_cause():
    for bad, data, message in [
        (step(target="wage"), DATA, r"'wage' is not a column.*'cost', 'price'"),
        (EquilibriumError(UnitRootTest()), DATA, "AraiKurozumiTest or GregoryHansenTest"),
        (EquilibriumError(), DATA.assign(price=2 * COST), "perfect fit"),
        (EquilibriumError(), DATA[:6], "Too few observations"),
        (EquilibriumError(), DATA.assign(cost=COST.mask(np.arange(N) == 9)), "missing value"),
    ]:
        with pytest.raises(ValueError, match=message):
            bad.fit(data)
    with pytest.raises(ValueError, match="was fitted on"):
        step().fit(DATA).transform(DATA.rename(columns={"cost": "wage"}))


def test_the_twin_takes_its_time_from_a_column():
    dated = DATA.reset_index(drop=True).assign(year=np.arange(1900, 1900 + N)).iloc[:, ::-1]
    for target in ("price", 1):
        twin = step(skbreak.sklearn.EquilibriumError, target=target, time_column="year")
        errors = twin.fit(dated[:100]).transform(dated[::-1])
        assert twin.break_dates_ == [1949]
        np.testing.assert_allclose(errors[::-1, :0:-1], step().fit(DATA[:100]).transform(DATA))
        np.testing.assert_allclose(twin.inverse_transform(errors), dated[::-1])


@pytest.mark.filterwarnings("ignore")
def test_scikit_learn_conformance():
    twin = skbreak.sklearn.EquilibriumError()
    results = check_estimator(twin, expected_failed_checks=ORDER_CHECKS, on_fail=None)
    assert not {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"}
