import csv
import io
import re

import numpy as np
import pandas as pd
import pytest

from skbreak import KPSSTest, PerronYabuTest, UnitRootTest, ZivotAndrewsTest, integration_table
from skbreak.tests.helpers import DATA, noise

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
    assert {len(re.findall(r"(?<!\\)&", line)) for line in body} == {11}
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


def test_log_gdp_is_at_most_once_integrated():
    """The series are from the Penn World Table of Feenstra, Inklaar and Timmer (CC BY 4.0)."""
    gdp = pd.read_csv(DATA / "pwt_gdp_per_head.csv", index_col=0)
    table = integration_table(np.log(gdp), UNION)
    assert (table["order"] <= 1).sum() >= 20
    doubtful = (table["order"] == 1) & ~table["UnitRoot_difference_stationary"]
    assert table["note"].notna().tolist() == doubtful.tolist()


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
