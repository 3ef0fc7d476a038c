import numpy as np
import pytest

from skbreak import GLSDetrender, GLSUnitRootTest
from skbreak.core.design import Shape
from skbreak.inference.nulls.surfaces import paper_cbar, paper_critical_values
from skbreak.tests.helpers import noise


@pytest.mark.parametrize(
    ("fractions", "cbar", "five_percent"),
    [
        ([0.5], -17.781417, [-23.6123, -3.4193, 0.1444, 6.7888]),
        ([0.3, 0.7], -21.545402, [-29.9287, -3.8493, 0.1290, 7.7489]),
        ([0.2, 0.5, 0.8], -24.218199, [-35.9860, -4.2307, 0.1176, 8.0900]),
    ],
)
def test_values_of_the_authors_program(fractions, cbar, five_percent):
    fractions = np.array(fractions)
    assert paper_cbar(fractions[None], Shape.BOTH, 2009)[0] == pytest.approx(cbar, abs=1e-6)
    found = [
        paper_critical_values(s, fractions, cbar, 2009)[2] for s in ("mza", "mzt", "msb", "pt")
    ]
    assert found == pytest.approx(five_percent, abs=5.1e-5)


def test_only_2007_clips_the_fractions():
    fractions = np.array([[0.04], [0.1]])
    assert np.ptp(paper_cbar(fractions, Shape.BOTH, 2007)) == 0
    assert np.ptp(paper_cbar(fractions, Shape.BOTH, 2009)) > 1


def test_the_estimators_need_no_manual_step():
    y, options = noise(100, 1), {"break_dates": [29, 69], "surface": 2009}
    test = GLSUnitRootTest(inference="asymptotic", **options).fit(y)
    assert test.cbar_ == pytest.approx(-21.545402, abs=1e-6)
    found = test.statistics_.loc[["mza", "mzt", "msb", "pt"], 0.05].tolist()
    assert found == pytest.approx([-29.9287, -3.8493, 0.1290, 7.7489], abs=5.1e-5)
    assert GLSDetrender(method="gls", **options).fit(y).cbar_ == test.cbar_
