"""The Bai-Perron tests of one series, and the number of breaks that they lead to."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.regression.covariance import Errors
from skbreak.core.regression.least_squares import RegressionDesign, fit_at
from skbreak.core.regression.partition import best_edges, criteria
from skbreak.core.regression.sup_f import one_more_break, wald, with_maxima
from skbreak.inference.nulls import bai_perron as limits
from skbreak.inference.nulls.stationary_series import best_supported, bootstrap_draws, fit_sieve
from skbreak.inference.resampling import Run
from skbreak.inference.tables import from_draws, from_quantiles, results_from_draws
from skbreak.tuning import regressions as tuning

ROW_OF = {"supf": 0, "udmax": -2, "wdmax": -1}  # in `BreakTests.against_none`


class RegimeSpec(NamedTuple):
    """The regression, the breaks that it may have, and how they are tested and counted."""

    regressors: RegressionDesign
    errors: Errors
    known: Ints | None
    most: int
    shortest: int
    trim: float  # the share of the sample that `shortest` stands for in the limit
    n_breaks: int | str
    statistic: str
    level: float
    run: Run
    resample: bool


class BreakTests:
    """Each search and test is run when it is first asked for, and only once.

    A test's result is its statistic, its p-value and its critical values. They come from the limit,
    or else from a bootstrap that keeps the regressors, adds new noise to the fitted values of the
    null model, and repeats the search.
    """

    def __init__(self, y: Floats, spec: RegimeSpec) -> None:
        self.spec = spec
        self.series = spec.regressors.residuals(y[None])
        self._steps: dict[int, Floats] = {}

    @cached_property
    def partitions(self) -> list[Ints]:
        """The edges of the best fit with 0, 1, ... breaks, each in a batch of one."""
        return self._search(self.series, self.spec.most)

    @property
    def dates(self) -> list[Ints]:
        """The dates of those fits."""
        return [edges[0, 1:-1] for edges in self.partitions]

    @cached_property
    def ssr(self) -> Floats:
        """The sums of squares of those fits."""
        return np.array([(self._residuals(edges) ** 2).sum() for edges in self.partitions])

    def _search(self, series: Floats, most: int) -> list[Ints]:
        return best_edges(series, self.spec.regressors, most, self.spec.shortest)

    def _residuals(self, edges: Ints) -> Floats:
        return fit_at(self.series, self.spec.regressors, edges).residuals[0]

    def _wald(self, series: Floats, edges: Ints) -> Floats:
        return wald(series, self.spec.regressors, edges, self.spec.errors)

    def _limit(self) -> Floats:
        q = self.spec.regressors.n_breaking
        return limits.limit_quantiles(q, self.spec.trim, self.spec.most, self.spec.run.verbose)

    def _draws(self, models: list[Ints], statistic: Callable[[Floats], Floats]) -> Floats:
        """Draw from the first model, with noise like the residuals of the best supported one."""
        per_break = self.spec.regressors.n_breaking + tuning.DATE_PENALTY
        fits = [self._residuals(edges) for edges in models]
        noise = best_supported(fits, [per_break * edges.shape[1] for edges in models])
        fitted = self.series[0] - fits[0]
        return bootstrap_draws(fitted, fit_sieve(noise, len(noise)), statistic, self.spec.run)

    @cached_property
    def against_none(self) -> Floats:
        """The results of supF(1) to supF(M), UDmax and WDmax.

        A bootstrap weights WDmax by its own 5% points if those of the limit are not at hand.
        """
        q, most, trim = self.spec.regressors.n_breaking, self.spec.most, self.spec.trim

        def sup_f(series: Floats, partitions: list[Ints]) -> Floats:
            return np.column_stack([self._wald(series, edges) for edges in partitions[1:]])

        if self.spec.resample:
            draws = self._draws(self.partitions, lambda rows: sup_f(rows, self._search(rows, most)))
        if self.spec.resample and not limits.is_tabulated(q, trim, most):
            points = np.array([from_draws(0.0, each, upper=True)[3] for each in draws.T])  # at 5%
            weights = points[0] / points
        else:
            weights = limits.wdmax_weights(q, trim, self._limit()[:-2])
        found = with_maxima(sup_f(self.series, self.partitions), weights)[0]
        if not self.spec.resample:
            return np.column_stack([found, from_quantiles(found, self._limit(), upper=True)])
        return results_from_draws(found, with_maxima(draws, weights), upper=True)

    def one_more(self, n_breaks: int) -> Floats:
        """Return the result of supF(l + 1 | l)."""
        if n_breaks in self._steps:
            return self._steps[n_breaks]

        def statistic(series: Floats, partitions: list[Ints]) -> Floats:
            edges, spec = partitions[n_breaks], self.spec
            return one_more_break(series, spec.regressors, edges, spec.shortest, spec.errors)

        found = statistic(self.series, self.partitions)[0]
        if self.spec.resample:
            draws = self._draws(
                self.partitions[n_breaks:],
                lambda rows: statistic(rows, self._search(rows, n_breaks)),
            )
            inference = from_draws(found, draws, upper=True)
        else:
            inference = limits.one_more_break_limit(found, n_breaks, self._limit()[0])
        return self._steps.setdefault(n_breaks, np.append(found, inference))

    def at_dates(self, edges: Ints) -> Floats:
        """Return the result of the Wald test at known dates."""
        found = self._wald(self.series, edges[None])[0]
        if not self.spec.resample:
            q = self.spec.regressors.n_breaking
            return np.append(found, limits.known_dates_limit(found, len(edges) - 2, q))
        draws = self._draws(
            [*self.partitions, edges[None]],
            lambda rows: self._wald(rows, np.tile(edges, (len(rows), 1))),
        )
        return np.append(found, from_draws(found, draws, upper=True))

    def count(self) -> int:
        """Return the number of breaks: as given, by "bic" or "lwz", or by the sequence of tests.

        That starts with the named test against none, and adds breaks while supF(l + 1 | l) rejects.
        """
        rule, level = self.spec.n_breaks, self.spec.level
        if not isinstance(rule, str):
            return rule
        if rule != "auto":
            return int(criteria(self.ssr, self.spec.regressors)[rule].argmin())
        if not self.spec.most or self.against_none[ROW_OF[self.spec.statistic], 1] > level:
            return 0
        n_breaks = 1
        while n_breaks < self.spec.most and self.one_more(n_breaks)[1] <= level:
            n_breaks += 1
        return n_breaks
