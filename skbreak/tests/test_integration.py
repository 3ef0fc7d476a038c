import csv
import io
import re

import numpy as np
import pandas as pd
import pytest

from skbreak import (
    GLSUnitRootTest,
    KPSSTest,
    LowPowerWarning,
    PerronYabuTest,
    UnitRootTest,
    ZivotAndrewsTest,
    integration_table,
)
from skbreak.datasets import load_us_macro
from skbreak.tests.helpers import noise

UNION = UnitRootTest(inference="asymptotic")
KPSS = KPSSTest(n_breaks=0, inference="asymptotic")
NAMES = ["R&D_<b>", "=1+1", "[50%]"]
SERIES = [noise(120, 1, 0.0), noise(120, 0), noise(120, 3).cumsum()]
THREE = pd.DataFrame(dict(zip(NAMES, SERIES, strict=True)))


@pytest.fixture(scope="module")
def table():
    return integration_table(THREE, [UNION, KPSS])


def test_each_cell_is_that_of_the_test_alone_and_kpss_has_the_opposite_null(table):
    for name in ("order", "UnitRoot_order", "KPSS_order"):
        assert table[name].tolist() == [0, 1, 2]
    assert table["agree"].all()
    y = THREE["=1+1"]
    for name, test in (("UnitRoot", UNION), ("KPSS", KPSS)):
        for form, series in (("level", y), ("difference", y.diff())):
            fit = test.clone().fit(series)
            cells = table.loc["=1+1"].filter(like=f"{name}_{form}_").tolist()
            assert cells[:2] == [fit.test_statistic_, fit.pvalue_]
            assert cells[2:] == [fit.used_lag_, fit.break_dates_, fit.stationary_]


def test_stars_mark_a_rejection_of_each_tests_own_null(table):
    lines = str(table.loc[["=1+1"]]).splitlines()[2:4]
    stars = [re.findall(r"\d\.[\de-]+(\**) +[<>]? ?0\.\d{3}", line) for line in lines]
    assert stars == [["", "***"], ["***", ""]]
    assert lines[0].endswith("I(1)")


def test_names_stay_text_in_every_export(table, tmp_path):
    latex = table.to_latex(caption="Orders")
    assert r"R\&D\_\textless{}b\textgreater{} & " in latex
    assert r"{[}50\%{]} & " in latex
    body = [line for line in latex.splitlines() if line.endswith(r"\\")][1:]
    assert {len(re.findall(r"(?<!\\)&", line)) for line in body} == {14}
    for html in (table.to_html(), table._repr_html_(), table[["order"]].to_html()):
        assert "R&amp;D_&lt;b&gt;" in html
        assert "<b>" not in html
    for part in (table, table[["order"]], table.reset_index().set_index(["series", "order"])):
        first_cells = [row[0] for row in csv.reader(io.StringIO(part.to_csv()))]
        assert first_cells == ["series", "R&D_<b>", "'=1+1", "[50%]"]
    table.to_csv(tmp_path / "orders.csv")
    read = pd.read_csv(tmp_path / "orders.csv")
    np.testing.assert_allclose(read["KPSS_level_statistic"], table["KPSS_level_statistic"])
    assert table.index.tolist() == NAMES


def test_a_disagreement_is_stated_and_a_tie_goes_to_the_first_test():
    y = pd.Series(noise(120, 1, 0.0) + 9 * (np.arange(120) > 59), name="shifted")
    table = integration_table(y, {"breaks": UNION, "none": KPSS})
    assert table.loc["shifted", ["order", "agree"]].tolist() == [0, False]
    assert "shifted: The tests disagree: breaks says I(0), none says I(1)." in str(table)
    assert integration_table(y, [KPSS, UNION])["order"].tolist() == [1]
    assert integration_table(y, [UNION, KPSS, KPSS])["order"].tolist() == [1]


def test_the_order_of_a_series_is_one_more_than_that_of_its_difference():
    prices = np.log(load_us_macro()["cpi"])
    level, difference = integration_table(pd.concat([prices, prices.diff()], axis=1), UNION)[
        "order"
    ]
    assert level == difference + 1


def test_a_second_root_is_found_under_noise():
    """The benchmark's rate is near 90%."""
    data = [(noise(200, seed) + noise(200, 50 + seed, 0.0)).cumsum() for seed in range(12)]
    orders = integration_table(np.column_stack(data), UnitRootTest(n_boot=39))["order"]
    assert (orders == 2).sum() >= 9


def test_a_test_that_lacks_power_on_the_differences_says_so_and_finds_no_second_root():
    walks = np.column_stack([noise(100, seed) for seed in range(6)])
    with pytest.warns(LowPowerWarning, match=r"In series \d.*: On the differences: The series is"):
        table = integration_table(walks, GLSUnitRootTest(n_breaks=0, inference="asymptotic"))
    missed = table[~table["GLSUnitRoot_difference_stationary"]]
    assert set(missed["order"]) == {1}
    assert missed["note"].str.contains("lacks power").all()


def test_a_table_for_a_paper_has_every_date_the_sample_the_terms_and_only_its_own_notes():
    years = pd.period_range("1850", periods=150, freq="Y")
    y = pd.Series(noise(150, 0, 0.0) + 10 * (np.arange(150) // 30 % 2), years, name="y")
    table = integration_table(y, UNION)
    assert table.loc["y", ["start", "end", "n_obs"]].tolist() == [years[0], years[-1], 150]
    for text in (table.to_latex(), table.to_html(), " ".join(str(table).split())):
        assert all(year in text for year in ("1879", "1909", "1939", "1969"))
        assert "1850 to 1999 (150)" in text
        assert "c,DU" in text
        assert "UnitRootTest(inference=" in text
        assert "DU level shifts" in text
        assert "S seasons" not in text
        assert "KPSS" not in text
    gap = y.mask(y.index == years[70])
    with pytest.warns(UserWarning, match="could not run"):
        text = integration_table(gap, {"mine": UNION, "other": KPSS}).to_html()
    assert "mine is UnitRootTest" in text
    assert "null of stationarity" not in text


@pytest.mark.parametrize("method", ["to_string", "to_html", "to_latex"])
def test_exports_take_the_options_of_pandas(table, method, tmp_path):
    write = getattr(table.rename(index={"=1+1": "é"}), method)
    write(tmp_path / "table", encoding="utf-16")
    assert (tmp_path / "table").read_text("utf-16") == write()
    assert "order" in write(columns=["order"])
    assert "KPSS" not in write(columns=["order"])
    assert f"{table['KPSS_level_statistic'].iloc[1]:.7f}" in write(float_format="{:.7f}".format)
    assert "I(2)" in write(index=False)
    assert "reject the null" in write(index=False)


def test_notes_stay_inside_a_floating_table_that_pandas_writes(table):
    latex = table.to_latex(caption="Orders", position="h")
    assert latex.startswith(r"\begin{table}[h]")
    assert latex.index("reject the null") < latex.index(r"\end{table}")


def test_names_and_added_columns_are_shown(table):
    assert repr(table.reset_index()) == repr(table)
    assert table.reset_index().to_latex() == table.to_latex()
    assert str(table.assign(source="FRED")).count("FRED") == 3


def test_messages_name_numbered_series_by_their_numbers():
    data = pd.DataFrame({np.int64(5): np.ones(60), np.int64(7): noise(60), np.int64(8): noise(60)})
    with pytest.warns(UserWarning, match="For 5 it is"):
        table = integration_table(data, UnitRootTest(n_boot=np.int64(19)))
    assert "np.int64" not in str(table)


def test_no_difference_spans_a_missing_date_and_a_test_that_refuses_it_fails_alone():
    y = pd.Series(noise(60) + 30 * np.arange(60), pd.period_range("1950", periods=60, freq="Y"))
    with pytest.warns(UserWarning, match="could not run on 1 of the series.*ZivotAndrews"):
        row = integration_table(y.drop(y.index[30]), [ZivotAndrewsTest(), UNION]).iloc[0]
    expected = UNION.clone().fit(y.mask(y.index == y.index[30]).diff())
    assert (row["order"], row["UnitRoot_difference_statistic"]) == (1, expected.test_statistic_)
    assert pd.isna(row["ZivotAndrews_order"])


def test_bad_input_is_refused():
    for wrong in (PerronYabuTest(), UnitRootTest, "adf"):
        with pytest.raises(TypeError, match="unit root or of stationarity"):
            integration_table(THREE, [wrong])
    with pytest.raises(ValueError, match="tests is empty"):
        integration_table(THREE, [])
    with pytest.raises(ValueError, match=r"No series could be tested.*at least 10"):
        integration_table(THREE[:5])
