import multiprocessing
import sys

import joblib
import numpy as np
import pandas as pd
import polars as pl
import pytest
from distributed import Client, LocalCluster, get_task_stream
from statsmodels.stats.multitest import multipletests

from skbreak import (
    AraiKurozumiTest,
    BaiPerronTest,
    GLSDetrender,
    GLSUnitRootTest,
    KPSSTest,
    LeeStrazicichTest,
    PerronYabuTest,
    SeasonalityWarning,
    screen,
)
from skbreak.estimators.inputs.each_series import each_series
from skbreak.tests.helpers import noise, quarterly

WIDE = pd.DataFrame({f"s{i}": quarterly(noise(80, i, 1 - i / 8)) for i in range(8)})
PANEL = WIDE.rename_axis(index="time", columns="id").unstack().to_frame("y")
TEST = GLSUnitRootTest(inference="asymptotic")


def test_rows_equal_single_fits_and_a_failure_stays_in_its_row():
    table = screen(WIDE.assign(flat=1.0, text="x"), TEST)
    fits = [TEST.clone().fit(WIDE[name]) for name in WIDE]
    good = table.loc[WIDE.columns]
    assert good["pvalue"].tolist() == [fit.pvalue_ for fit in fits]
    assert good["stationary"].tolist() == [fit.stationary_ for fit in fits]
    assert good["break_dates"].tolist() == [fit.break_dates_ for fit in fits]
    np.testing.assert_allclose(
        good["pvalue_adjusted"], multipletests(good["pvalue"], method="fdr_bh")[1]
    )
    assert good["error"].isna().all()
    assert "constant" in table.loc["flat", "error"]
    assert table.loc["text"].drop("error").isna().all()
    assert not TEST.is_fitted


@pytest.mark.parametrize(
    "data",
    [
        PANEL,
        PANEL["y"],
        pd.concat({"all": PANEL}),
        pl.DataFrame(
            {
                "__index__id": np.repeat(range(8), 80),
                "__index__t": [*range(80)] * 8,
                "y": PANEL["y"].to_numpy(),
            }
        ),
        WIDE.to_numpy(),
        WIDE.to_numpy().T[:, None],
        [WIDE[[c]].set_axis(["y"], axis=1) for c in WIDE],
    ],
)
def test_panels_equal_the_wide_frame(data):
    assert screen(data, TEST)["pvalue"].tolist() == screen(WIDE, TEST)["pvalue"].tolist()


def test_a_panel_with_several_variables():
    table = screen(PANEL.assign(z=PANEL["y"] ** 2), PerronYabuTest())
    assert (
        table.loc[("s3", "z"), "statistic"] == PerronYabuTest().fit(WIDE["s3"] ** 2).test_statistic_
    )
    assert "has_break" in table


def test_progress_bar(capsys):
    screen(WIDE, TEST, verbose=True)
    assert "8/8" in capsys.readouterr().err
    screen(WIDE, TEST)
    assert capsys.readouterr().err == ""


def test_processes_do_not_change_the_result():
    pd.testing.assert_frame_equal(screen(WIDE, TEST, n_jobs=2), screen(WIDE, TEST))


@pytest.mark.parametrize("config", [{"prefer": "processes"}, {"backend": "multiprocessing"}])
def test_a_bootstrap_under_any_joblib_setting(config):
    test = KPSSTest(n_boot=19)
    expected = screen(WIDE, test)
    assert expected["error"].isna().all()
    with joblib.parallel_config(**config):
        pd.testing.assert_frame_equal(screen(WIDE, test, n_jobs=2), expected)


@pytest.mark.filterwarnings("ignore:.*only for stationary data")
@pytest.mark.parametrize("kind", [BaiPerronTest, KPSSTest, LeeStrazicichTest])
def test_the_companion_tests(kind):
    table, fit = screen(WIDE[["s1", "s7"]], kind(n_boot=19)), kind(n_boot=19).fit(WIDE["s7"])
    assert table.loc["s7", ["statistic", "pvalue"]].tolist() == [fit.test_statistic_, fit.pvalue_]
    assert table.loc["s7", "break_dates"] == fit.break_dates_


@pytest.mark.parametrize("kind", [np.random.default_rng, np.random.RandomState])
def test_a_generator_gives_each_series_the_draws_of_a_single_fit(kind):
    test = KPSSTest(n_boot=39, random_state=kind(1))
    expected = [test.clone().fit(WIDE[name]).pvalue_ for name in WIDE]
    assert screen(WIDE, test)["pvalue"].tolist() == expected
    with joblib.parallel_config(backend="threading"):
        assert screen(WIDE, test, n_jobs=2)["pvalue"].tolist() == expected


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "test", [AraiKurozumiTest(inference="bootstrap", n_boot=19), BaiPerronTest(1, n_boot=19)]
)
def test_a_target_and_its_regressors(test):
    members = {"a": WIDE[["s0", "s6", "s7"]], "b": WIDE[["s1", "s4", "s5"]]}
    members = {key: frame.set_axis(["x", "y", "z"], axis=1) for key, frame in members.items()}
    panel, wide = pd.concat(members), members["a"]

    def statistic(frame, target, regressors):
        return test.clone().fit(frame[regressors], frame[target]).test_statistic_

    found = screen(panel, test, target="y")["statistic"].to_dict()
    assert found == {key: statistic(frame, "y", ["x", "z"]) for key, frame in members.items()}
    found = screen(panel, test, target="y", regressors="z")["statistic"]
    assert found["b"] == statistic(members["b"], "y", ["z"])
    found = screen(wide, test, regressors=["x"])["statistic"].to_dict()
    assert found == {name: statistic(wide, name, ["x"]) for name in "yz"}


@pytest.mark.parametrize(
    ("test", "roles", "message"),
    [
        (AraiKurozumiTest(), {}, "relation between series.*target="),
        (AraiKurozumiTest(), {"target": "gdp"}, "'gdp' does not name one column.*'s0'"),
        (AraiKurozumiTest(), {"target": "s0", "regressors": ["s0"]}, "both a target and"),
        (TEST, {"regressors": "s0"}, "takes no regressors"),
    ],
)
def test_roles_that_make_no_sense(test, roles, message):
    with pytest.raises(ValueError, match=message):
        screen(WIDE, test, **roles)


def test_no_verdict_of_cointegration_without_a_regressor():
    assert screen(PANEL, AraiKurozumiTest(), target="y")["error"].str.contains("regressor").all()


def test_a_long_frame_is_not_one_series():
    long = PANEL.reset_index().assign(time=np.tile(np.arange(1940, 2020), 8))
    for rows in (long, long.sample(frac=0.9, random_state=0)[["time", "y", "id"]]):
        with pytest.raises(ValueError, match=r"set_index\(\['id', 'time'\]\)"):
            screen(rows, TEST)
    with pytest.warns(UserWarning, match="long frame"):
        screen(long.assign(id=np.repeat(range(8), 80)), TEST, target="y")
    found = screen(long.set_index(["id", "time"]), TEST)
    assert found["pvalue"].tolist() == screen(WIDE, TEST)["pvalue"].tolist()


@pytest.mark.filterwarnings("error")
def test_counts_are_no_long_frame():
    counts = np.random.default_rng(0).poisson(8, (40, 20))
    assert each_series(counts).names.tolist() == list(range(20))


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_warnings_name_their_series(n_jobs):
    data = WIDE[["s6", "s7"]].assign(sales=WIDE["s7"] + np.tile([9, 0, -9, 0], 20))
    with pytest.warns(SeasonalityWarning, match="In series 'sales': .*period of 4"):
        table = screen(data, TEST, n_jobs)
    assert table["warning"].str.contains("seasonal", na=False).tolist() == [False, False, True]


def test_no_stderr_is_needed_and_the_start_method_stays_free(monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    monkeypatch.setattr(multiprocessing.context._default_context, "_actual_context", None)
    assert screen(WIDE, TEST, verbose=True)["error"].isna().all()
    assert multiprocessing.get_start_method(allow_none=True) is None


def test_a_bad_test_stops_at_once():
    with pytest.raises(ValueError, match="Valid values"):
        screen(WIDE, GLSUnitRootTest("levels"))
    with pytest.raises(TypeError, match="instance"):
        screen(WIDE, GLSUnitRootTest)


def test_on_a_dask_cluster():
    expected_table = screen(WIDE, TEST)
    expected_panel = GLSDetrender().fit_transform(PANEL)
    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster):
        with get_task_stream() as tasks, joblib.parallel_config(backend="dask"):
            pd.testing.assert_frame_equal(screen(WIDE, TEST), expected_table)
        assert any("_run_batch" in str(task["key"]) for task in tasks.data)
        with get_task_stream() as tasks:
            detrender = GLSDetrender().set_config(**{"backend:parallel": "dask"})
            pd.testing.assert_frame_equal(detrender.fit_transform(PANEL), expected_panel)
        assert len(tasks.data) >= len(WIDE.columns)
