"""`DetrendedRegressor` does what detrending by hand does, whatever else its regressor is given."""

import numpy as np
import pandas as pd
import pytest
from sklearn import config_context
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.impute import SimpleImputer
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.utils.validation import has_fit_parameter

from skbreak.sklearn import DetrendedRegressor, GLSDetrender
from skbreak.tests.helpers import noise

X = pd.DataFrame({"x": noise(200, 1, 0)}, pd.period_range("2000-01", periods=200, freq="M"))
Y = 100.0 + 0.5 * np.arange(200) + 3.0 * np.sin(2.0 * X["x"]) + 0.3 * noise(200, 2, 0)
TRAIN, LATER = slice(100), slice(100, 200)  # of one length, so that no shape tells them apart


def model(regressor, **options):
    return DetrendedRegressor(regressor, GLSDetrender(n_breaks=0, outliers=None), **options)


@pytest.mark.skipif(
    not has_fit_parameter(HistGradientBoostingRegressor(), "X_val"), reason="new in version 1.7"
)
@pytest.mark.parametrize("way", ["plain", "step", "alias"])
def test_early_stopping_sees_a_detrended_target(way):
    trees = HistGradientBoostingRegressor(early_stopping=True, min_samples_leaf=5, max_depth=3)
    y = Y[TRAIN].mask(np.arange(100) == 7)
    names = {"plain": ["X_val", "y_val"], "alias": ["rows", "target"]}.get(way)
    with config_context(enable_metadata_routing=way == "alias"):
        regressor = make_pipeline(trees) if way == "step" else trees
        if way == "alias":
            trees.set_fit_request(X_val="rows", y_val="target")
        names = names or [f"{regressor.steps[0][0]}__{name}" for name in ("X_val", "y_val")]
        validation = {names[0]: X[LATER], names[1]: Y[LATER]}
        together = model(regressor).fit(X[TRAIN], y, **validation)
        papers = model(regressor).set_params(detrender__method="ols")
        fit = papers.fit(X[TRAIN], y, **validation)
    inner = together.regressor_[-1] if way == "step" else together.regressor_
    loss = 0.5 * np.mean((together.predict(X[LATER]) - Y[LATER]) ** 2)
    assert -inner.validation_score_[-1] == pytest.approx(loss, rel=1e-5)
    rest = fit.detrender_.transform(Y)
    trees.fit(X[TRAIN][y.notna()], rest[TRAIN][y.notna()], X_val=X[LATER], y_val=rest[LATER])
    assert trees.n_iter_ > 25
    np.testing.assert_allclose(fit.predict(X), trees.predict(X) + Y - rest)


@pytest.mark.filterwarnings("ignore:The argument 'eval_set' is deprecated")
@pytest.mark.parametrize("way", ["list", "pair", "apart", "tuples"])
def test_lightgbm_validates_on_a_detrended_target(way):
    lightgbm = pytest.importorskip("lightgbm")
    rows = X.rename_axis("month").reset_index()
    later = rows[LATER], Y[LATER]
    params = {
        "list": {"eval_set": [later]},
        "pair": {"eval_set": later},
        "apart": {"eval_X": later[0], "eval_y": later[1]},
        "tuples": {"eval_X": later[:1], "eval_y": later[1:]},
    }[way]
    trees = lightgbm.LGBMRegressor(n_estimators=20, verbose=-1, n_jobs=1)
    fit = model(trees, time_column="month").fit(rows[TRAIN], Y[TRAIN], **params)
    error = np.mean((fit.predict(later[0]) - later[1]) ** 2)
    assert fit.regressor_.evals_result_["valid_0"]["l2"][-1] == pytest.approx(error, rel=1e-5)


@pytest.mark.parametrize("way", ["alias", "alias in a pipeline", "step"])
def test_weights_reach_the_trend_under_any_name(way):
    weights = np.linspace(0.0, 5.0, 200)
    expected = model(Ridge()).fit(X, Y, sample_weight=weights).predict(X)
    with config_context(enable_metadata_routing=way != "step"):
        ridge = Ridge() if way == "step" else Ridge().set_fit_request(sample_weight="recency")
        name = "ridge__sample_weight" if way == "step" else "recency"
        fit = model(ridge if way == "alias" else make_pipeline(ridge)).fit(X, Y, **{name: weights})
        np.testing.assert_allclose(fit.predict(X), expected)
    assert not np.allclose(model(Ridge()).fit(X, Y).predict(X), expected)


def test_the_regressor_decides_about_nan_in_an_array_too():
    holes = X.mask(X > 1.5)
    filling = model(make_pipeline(SimpleImputer(), Ridge()))
    expected = filling.fit(holes, Y).predict(holes)
    np.testing.assert_allclose(filling.fit(holes.to_numpy(), Y).predict(holes.to_numpy()), expected)
    with pytest.raises(ValueError, match="NaN"):
        model(Ridge()).fit(holes.to_numpy(), Y)
