"""The statistic and the lag at every candidate, against direct least squares."""

import numpy as np
import pytest

from skbreak.core.cointegration.gregory_hansen import GregoryHansen
from skbreak.core.min_t.date_sets import Search
from skbreak.core.min_t.t_ratios import Lags
from skbreak.core.unit_root.lags import LagRule
from skbreak.core.unit_root.lee_strazicich import LeeStrazicich
from skbreak.tests.helpers import dickey_fuller, noise, ols, regressors

N = 33
Y, X = noise(N, 1) + noise(N, 2, -0.7), noise(N, 3)[:, None]
each_search = pytest.mark.parametrize(
    "search",
    [
        Search(1, 0.1, None, Lags(LagRule.T_SIG, 4, 1.645)),
        Search(1, 0.2, None, Lags(LagRule.BIC, 3, 0)),
        Search(1, 0.2, None, Lags(LagRule.FIXED, 0, 0)),
        Search(2, 0.3, None, Lags(LagRule.AIC, 2, 0)),
        Search(2, 0.3, None, Lags(LagRule.FIXED, 1, 0)),
    ],
)


def t_ratio(e, lags, fixed=None):
    fits = [dickey_fuller(e, k, k + 1, fixed) for k in range(lags.most + 1)]
    k, rows = np.arange(len(fits)), N - 1 - np.arange(len(fits))
    if lags.rule == LagRule.T_SIG:
        chosen = max(j for j in k if j == 0 or abs(fits[j]["t"][-1]) > lags.threshold)
    else:
        penalty = 2 if lags.rule == LagRule.AIC else np.log(rows)
        criterion = np.log([fit["ssr"] for fit in fits] / rows) + (k + 2) * penalty / rows
        chosen = lags.most if lags.rule == LagRule.FIXED else criterion.argmin()
    return fits[chosen]["t"][-chosen - 1], chosen


@each_search
@pytest.mark.parametrize("model", ["level", "both"])
def test_lee_strazicich(model, search):
    def direct(dates):
        terms = np.diff(regressors(N, dates, model), axis=0, prepend=0)[:, 1:]
        return t_ratio(np.append(0, ols(terms[1:], np.diff(Y))[1].cumsum()), search.lags, terms)

    test = LeeStrazicich(model == "both", search)
    candidates = test.date_range(N).candidates()
    assert len(candidates) == test.date_range(N).size
    np.testing.assert_allclose(
        test.profile(Y, candidates), list(map(direct, candidates)), rtol=1e-8
    )


@each_search
@pytest.mark.parametrize("regime", [False, True])
def test_gregory_hansen(regime, search):
    def direct(dates):
        steps = regressors(N, dates, "level", "c")
        e = ols(np.hstack([steps, steps * X if regime else X]), Y)[1]
        rho = e[1:] @ e[:-1] / (e[:-1] @ e[:-1])
        v = e[1:] - rho * e[:-1]
        r = v[1:] @ v[:-1] / (v[:-1] @ v[:-1])
        width = 1.3221 * (4 * r**2 * (N - 1) / (1 - r) ** 4) ** 0.2
        angles = {j: 6 * np.pi * j / (5 * width) for j in range(1, int(width) + 1)}
        total = sum(
            3 * (np.sin(d) / d - np.cos(d)) / d**2 * (v[j:] @ v[:-j]) for j, d in angles.items()
        )
        gap = rho - total / (e[:-1] @ e[:-1]) - 1
        adf, lag = t_ratio(e, search.lags)
        return adf, gap * np.sqrt((N - 1) * e[:-1] @ e[:-1] / (v @ v + 2 * total)), N * gap, lag

    test = GregoryHansen(1, False, regime, search)
    candidates = test.date_range(N).candidates()
    found = test.profile(Y, test.regressors(X), candidates)[:, :4]
    np.testing.assert_allclose(found, list(map(direct, candidates)), rtol=1e-8)
