"""One LightGBM model for many series, in sktime, skforecast and mlforecast.

The last two are no dependencies. Their tests run where they are installed.
"""

import numpy as np
import pandas as pd
import pytest
from lightgbm import LGBMRegressor
from sklearn.linear_model import Ridge
from sktime.forecasting.compose import make_reduction

from skbreak import BrokenTrendForecaster, GLSDetrender, Residualizer, UnknownTimeWarning
from skbreak.tests.helpers import ROOT, broken_line, noise

MONTHS = pd.date_range("2010", periods=132, freq="MS", name="date")
STEEP = pd.Series(broken_line(132, (60, 30, 2), slope=5) + noise(132, 0, 0), MONTHS, name="value")
WIDE = pd.DataFrame({"a": STEEP, "b": 1e3 * (900 + noise(132, 1) - STEEP)})
PANEL = WIDE[:120].rename_axis(columns="id").unstack().to_frame("value")


def recipe(library):
    """Run the manual's recipe for a library, after the code that all the recipes share."""
    page = (ROOT / "docs" / "recipes.md").read_text("utf-8")
    shared, *blocks = [block.split("```")[0] for block in page.split("```py")[1:]]
    names = {}
    exec(shared.removeprefix("thon"), names)
    (own,) = [block for block in blocks if f"from {library}" in block]
    exec(own.removeprefix("thon"), names)
    return names


@pytest.mark.parametrize("library", ["sktime", "skforecast", "mlforecast"])
def test_a_recipe_forecasts_each_series_at_its_own_level(library):
    pytest.importorskip(library)
    names = recipe(library)
    history = names["panel"]
    alone = BrokenTrendForecaster().fit(history).predict([1, 2, 3, 4])
    shocks = Residualizer().fit_transform(history).groupby("id")["value"].std()
    gaps = (names["forecast"]["value"] - alone["value"]).div(shocks, level="id")
    assert len(gaps) == len(alone)
    assert 0 < gaps.abs().max(skipna=False) < 2


def test_a_pooled_model_follows_steep_trends_of_any_size():
    trees = LGBMRegressor(n_estimators=20, verbose=-1, n_jobs=1)
    pipeline = Residualizer(scale=True) * make_reduction(trees, window_length=3, pooling="global")
    panel = PANEL.rename(lambda date: date.to_period("M"), level="date")
    forecast = pipeline.fit(panel).predict(range(1, 13))["value"].unstack("id").to_timestamp()
    assert ((forecast - WIDE[120:]).abs().mean() < [2, 5e3]).all()


@pytest.mark.parametrize("kind", [GLSDetrender, Residualizer])
def test_skforecast_is_right_or_is_shown_the_recipe(kind):
    recursive = pytest.importorskip("skforecast.recursive")
    model = recursive.ForecasterRecursive(Ridge(), lags=3, transformer_y=kind())
    model.fit(STEEP[:120], store_in_sample_residuals=True)
    with pytest.warns(UnknownTimeWarning, match="One model for many series"):
        assert np.abs(model.predict(12) - STEEP[120:]).mean() < 2
    for wrong in (
        lambda: model.predict(3, last_window=STEEP[100:110]),
        lambda: model.predict_interval(3, method="bootstrapping"),
        lambda: model.predict_interval(3, method="conformal"),
    ):
        with pytest.raises(ValueError, match="One model for many series"):
            wrong()


def test_mlforecast_may_not_stack_series():
    mlforecast = pytest.importorskip("mlforecast")
    step = mlforecast.target_transforms.GlobalSklearnTransformer(GLSDetrender())
    model = mlforecast.MLForecast(Ridge(), freq="MS", lags=[1], target_transforms=[step])
    with pytest.raises(ValueError, match=r"stacks its series.*One model for many series"):
        model.fit(PANEL.reset_index(), "id", "date", "value")
