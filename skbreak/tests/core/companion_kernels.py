"""The edge cases of the kernels behind the tests on regressions and the minimum t-ratios."""

from itertools import product

from skbreak.core.cointegration.gregory_hansen import GregoryHansen
from skbreak.core.min_t.date_sets import Search
from skbreak.core.min_t.t_ratios import Lags
from skbreak.core.regression.covariance import Covariance, Errors
from skbreak.core.regression.least_squares import RegressionDesign
from skbreak.core.regression.limit import limit_sup_f
from skbreak.core.regression.partition import best_edges
from skbreak.core.regression.sup_f import wald
from skbreak.core.unit_root.lags import LagRule
from skbreak.core.unit_root.lee_strazicich import LeeStrazicich
from skbreak.tests.helpers import noise


def results():
    y, x = noise(17, 1), noise(17, 2)[:, None]
    yield limit_sup_f(y[None, None], 3, 4)
    for q in (1, 2):
        regressors = RegressionDesign.of(x, q)
        for edges in best_edges(y[None], regressors, 3, 3)[1:]:
            yield edges
            yield wald(y[None], regressors, edges, Errors(Covariance.HAC, True, False))
    for n_breaks, most, flag in product((1, 2), (0, 2), (False, True)):
        search = Search(n_breaks, 0.0, None, Lags(LagRule.T_SIG, most, 1.645))
        lm, residual = LeeStrazicich(flag, search), GregoryHansen(1, False, flag, search)
        yield lm.profile(y, lm.date_range(17).candidates()[[0, -1]])
        yield residual.profile(
            y, residual.regressors(x), residual.date_range(17).candidates()[[0, -1]]
        )
