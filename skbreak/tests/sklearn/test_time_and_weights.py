import numpy as np
import pandas as pd
import pytest
from sklearn import config_context
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import TimeSeriesSplit, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import skbreak
from skbreak import UnknownTimeWarning
from skbreak.sklearn import BreakFeatures, DetrendedRegressor, GLSDetrender
from skbreak.tests.helpers import broken_line, noise, ols, quarterly, regressors

Y = broken_line(96, (20, 9, -1)) + noise(96, 0, 0)
DUMMIES = pd.DataFrame(np.eye(12)[np.arange(96) % 12]).add_prefix("month_")
TEXT = pd.DataFrame({"x": noise(96, 1), "kind": ["a", "b"] * 48})
X = quarterly(noise(96, 2, 0), "x").to_frame()
pytestmark = pytest.mark.filterwarnings("error::skbreak.UnknownTimeWarning")


def users_of_time():
    return [DetrendedRegressor(DummyRegressor()), BreakFeatures(), skbreak.BreakFeatures()]


def apply(model, data):
    return model.predict(data) if hasattr(model, "predict") else model.transform(data)


@pytest.mark.parametrize(
    "kind", [skbreak.GLSDetrender, skbreak.Stationarizer, skbreak.BreakFeatures, GLSDetrender]
)
def test_a_scaler_that_numbers_each_array_from_zero(kind):
    steps = make_pipeline(StandardScaler(), kind()).set_output(transform="pandas")
    steps.fit_transform(Y[:70, None], Y[:70])
    with pytest.warns(UnknownTimeWarning, match="starts at 0 again"):
        steps.transform(Y[70:, None])


@pytest.mark.parametrize("model", users_of_time())
@pytest.mark.parametrize("data", [DUMMIES, TEXT])
def test_a_test_frame_whose_index_restarts(data, model):
    apply(model.fit(data[:72], Y[:72]), data[72:])
    with pytest.warns(UnknownTimeWarning, match="index that continues"):
        apply(model, data[72:].reset_index(drop=True))


@pytest.mark.parametrize("model", users_of_time())
def test_an_array_of_dummies_that_equals_the_training_array(model):
    with pytest.warns(UnknownTimeWarning, match="could as well be later ones"):
        apply(model.fit(DUMMIES.to_numpy()[:48], Y[:48]), DUMMIES.to_numpy()[48:])


def test_fitting_on_dummies_gives_no_warning():
    fitted = make_pipeline(BreakFeatures(), LinearRegression()).fit(DUMMIES, Y)
    np.testing.assert_allclose(fitted[-1].coef_, ols(regressors(96, [20]), Y)[0][1:])


def plain(**options):
    return DetrendedRegressor(LinearRegression(), GLSDetrender(outliers=None, **options))


@pytest.mark.parametrize("method", ["auto", "gls"])
def test_rows_of_no_weight_bend_nothing(method):
    weights, wild = np.ones(96), Y.copy()
    weights[[0, 50, 95]], wild[[0, 50, 95]] = 0.0, 1e3
    fits = [plain(method=method).fit(X, y, sample_weight=weights) for y in (Y, wild)]
    np.testing.assert_allclose(fits[1].predict(X), fits[0].predict(X))
    assert fits[1].detrender_.break_dates_ == [X.index[19]]


def test_other_weights_give_weighted_least_squares():
    weights, y = np.linspace(1, 5, 96), Y.copy()
    y[[0, 1, 95]] = np.nan
    seen, root = ~np.isnan(y), np.sqrt(weights)
    expected = ols(root[seen, None] * regressors(93, [18]), (root * y)[seen])[0]
    fit = plain(method="ols").fit(X, y, sample_weight=weights)
    np.testing.assert_allclose(fit.detrender_.coef_, expected)
    with pytest.raises(ValueError, match="finite weight from 0"):
        plain().fit(X, y, sample_weight=-weights)


def test_weights_can_be_routed():
    weights, cv = np.linspace(1, 5, 96), TimeSeriesSplit(2, test_size=10)
    expected = cross_val_score(plain(), X, Y, cv=cv, params={"sample_weight": weights})
    with config_context(enable_metadata_routing=True):
        model = plain().set_score_request(sample_weight=False)
        model.regressor.set_fit_request(sample_weight=True)
        routed = cross_val_score(model, X, Y, cv=cv, params={"sample_weight": weights})
    np.testing.assert_allclose(routed, expected)
    assert not np.allclose(routed, cross_val_score(plain(), X, Y, cv=cv))
