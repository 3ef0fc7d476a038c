"""Each series of a frame or a panel is found again by its name."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sktime.datatypes import convert_to
from sktime.forecasting.naive import NaiveForecaster

from skbreak import (
    BreakFeatures,
    BrokenTrendForecaster,
    CommonBreakDetector,
    GLSDetrender,
    Stationarizer,
)
from skbreak.tests.helpers import broken_line, noise

HIGH = pd.Series(1000 + broken_line(60, (30, 9, 0)) + noise(60, 1, 0), name="y")
LOW = pd.Series(noise(60, 2, 0), name="y")
PANEL = pd.concat({"b": HIGH, "a": LOW}, names=["id", "time"]).to_frame()
KINDS = [GLSDetrender, Stationarizer, BreakFeatures]


def alone(kind):
    members = {"b": HIGH.to_frame(), "a": LOW.to_frame()}
    results = {key: kind().fit_transform(member) for key, member in members.items()}
    return pd.concat(results, names=["id", "time"]).fillna(0.0)


@pytest.mark.parametrize("kind", KINDS)
def test_members_in_any_order_or_subset_get_their_own_fit(kind):
    fitted, expected = kind().fit(PANEL), alone(kind)
    for data in (PANEL.sort_index(), PANEL.loc[["a"]], PANEL.sample(frac=1, random_state=0)):
        pd.testing.assert_frame_equal(fitted.transform(data), expected.loc[data.index])
    with pytest.raises(ValueError, match="member 'c' is unknown"):
        fitted.transform(PANEL.rename(index={"a": "c"}))


@pytest.mark.parametrize("kind", KINDS)
def test_a_panel_and_a_series_are_not_mistaken_for_each_other(kind):
    with pytest.raises(ValueError, match="fitted on a panel, and got data with no ids"):
        kind().fit(PANEL).transform(LOW)
    with pytest.raises(ValueError, match="not fitted on a panel"):
        kind().fit(LOW).transform(PANEL)


@pytest.mark.parametrize("kind", KINDS)
def test_set_output_on_a_panel(kind):
    expected = alone(kind)
    result = kind().set_output(transform="pandas").fit_transform(PANEL)
    pd.testing.assert_frame_equal(result, expected, check_column_type=False)
    result = kind().set_output(transform="polars").fit_transform(PANEL)
    assert result["__index__id"].to_list() == list(PANEL.index.get_level_values("id"))
    np.testing.assert_allclose(result.select(list(expected)), expected)


def test_a_polars_panel_keeps_its_ids_and_times():
    columns = {"__index__id": [7] * 60 + [3] * 60, "__index__time": [*range(60)] * 2}
    data = pl.DataFrame(columns | {"y": PANEL["y"].to_numpy()})
    result = GLSDetrender().fit_transform(data)
    assert result.drop("y").equals(data.drop("y"))
    np.testing.assert_allclose(result["y"], alone(GLSDetrender)["y"])


@pytest.mark.parametrize("mtype", ["numpy3D", "df-list", "nested_univ"])
def test_other_panel_formats_come_back_as_they_were(mtype):
    data = convert_to(PANEL.rename(index={"b": 0, "a": 1}, level=0), mtype)
    result = GLSDetrender().fit_transform(data)
    assert type(result) is type(data)
    np.testing.assert_allclose(convert_to(result, "pd-multiindex"), alone(GLSDetrender))


def test_features_pair_x_and_y_by_id():
    X = 0 * PANEL.sort_index().rename(columns={"y": "x"})
    result = BreakFeatures().fit(X, PANEL).transform(X)
    pd.testing.assert_frame_equal(result, alone(BreakFeatures).loc[X.index])
    with pytest.raises(ValueError, match="'b' is in only one of X and y"):
        BreakFeatures().fit(X.loc[["a"]], PANEL)


def test_update_finds_each_member_by_id():
    early, late = PANEL.query("time < 45"), PANEL.query("time >= 45").sort_index()
    updated = GLSDetrender().fit(early).update(late)
    pd.testing.assert_frame_equal(updated.transform(PANEL), alone(GLSDetrender))


def test_an_error_names_its_series():
    with pytest.raises(ValueError, match="'empty' has no observation"):
        GLSDetrender().fit(pd.DataFrame({"y": LOW, "empty": np.nan}))
    with pytest.raises(ValueError, match=r"panel member 'a'.*infinite"):
        GLSDetrender().fit(PANEL.mask(PANEL < -2, np.inf))


def test_fits_in_batches_keep_their_own_series(monkeypatch):
    monkeypatch.setattr("skbreak.estimators.inputs.many_series._MOST_TASKS", 3)
    slopes = np.arange(1.0, 8.0)
    frame = pd.DataFrame(np.outer(np.arange(20), slopes))
    fits = GLSDetrender(n_breaks=0, method="ols").fit(frame).transformers_.iloc[0]
    np.testing.assert_allclose([fit.coef_["trend"] for fit in fits], slopes)


def test_a_float32_column_does_not_set_the_rounding_of_the_others():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(80, 3)), columns=list("abc"))
    frame.iloc[40:, :2] += 5
    frame[["a", "b"]] += 1e7
    mixed = frame.astype({"c": "float32"})
    alone = GLSDetrender().fit_transform(frame["a"])
    pd.testing.assert_series_equal(GLSDetrender().fit_transform(mixed)["a"], alone)
    fit = CommonBreakDetector().fit(mixed[:70])
    assert fit.moved_series() == fit.update(mixed[70:]).moved_series() == ["a", "b"]


def test_polars_columns_with_no_dates_are_matched_by_name():
    values = np.random.default_rng(0).normal(size=(60, 3)) + np.array([0, 50, 100])
    values[30:] += 5
    frame = pl.DataFrame(values, ["a", "b", "c"], orient="row")
    updated = CommonBreakDetector().fit(frame[:50]).update(frame[50:].select("c", "a", "b"))
    pd.testing.assert_frame_equal(updated.effects_, CommonBreakDetector().fit(frame).effects_)
    pipeline = (GLSDetrender() * NaiveForecaster()).fit(frame[:50])
    pipeline.update(frame[50:].select("c", "a", "b"), update_params=False)
    np.testing.assert_allclose(pipeline.predict([1]), values[-1:], atol=0.5)


def test_sparse_values_are_read_as_dense_ones():
    y = pd.Series(np.random.default_rng(0).normal(size=40)).mask(lambda y: y.index == 7)
    for kind in ("Sparse[float]", pd.SparseDtype(float, 0.0)):
        found = GLSDetrender().fit_transform(y.astype(kind))
        pd.testing.assert_series_equal(found, GLSDetrender().fit_transform(y))


@pytest.mark.parametrize("model", [BrokenTrendForecaster(), GLSDetrender() * NaiveForecaster()])
def test_residuals_and_rolling_forecasts_of_a_panel_leave_the_fit_alone(model):
    months = pd.date_range("2015", periods=60, freq="MS").strftime("%d.%m.%Y")
    panel = pd.concat({"b": HIGH.set_axis(months), "a": LOW.set_axis(months)}).to_frame()
    old, new = panel.groupby(level=0).head(57), panel.groupby(level=0).tail(3)
    fit = model.clone().fit(old)
    before = fit.predict([1, 2, 3])
    fit.update_predict(new, update_params=False)
    pd.testing.assert_frame_equal(fit.predict([1, 2, 3]), before)
    expected = new - before.loc[["b", "a"]].to_numpy()
    pd.testing.assert_frame_equal(fit.predict_residuals(new), expected)
