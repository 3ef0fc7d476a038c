"""What the tests of Perron and of Zivot and Andrews share."""

from functools import partial

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.core.design import Shape, shape_of, term_names
from skbreak.core.unit_root.lags import LagRule
from skbreak.core.unit_root.perron import (
    Scan,
    Selection,
    date_range,
    end_margin,
    regression_at,
    select_dates,
    t_profiles,
)
from skbreak.estimators.base.lag_rule_hypothesis import LagRuleMixin
from skbreak.estimators.base.unit_root_hypothesis import BaseUnitRootTest
from skbreak.estimators.fitting.break_options import check_room
from skbreak.estimators.fitting.lag_options import check_lags, checked_lags, lags_before
from skbreak.estimators.fitting.refusals import check_noise, predictable
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import trim_count, trim_fraction
from skbreak.estimators.inputs.sample import Sample
from skbreak.inference.nulls import published
from skbreak.inference.nulls.perron import (
    is_tabulated,
    limit_quantiles,
    long_quantiles,
    random_walk_draws,
    shortened,
    wild_draws,
)
from skbreak.inference.tables import from_draws, from_quantiles
from skbreak.storage.formats import State
from skbreak.tuning.unit_root import LONGEST_DRAW


class BaseOneBreakTest(LagRuleMixin, BaseUnitRootTest):
    """A Dickey-Fuller t-ratio at one break date, known or chosen by a scan."""

    _break_under_null: bool
    _longest_draw = LONGEST_DRAW

    def _selection_and_trim(self) -> tuple[str, float]:
        raise NotImplementedError

    def _known_date(self, sample: Sample, shape: Shape) -> int | None:
        if self.break_dates is None:
            return None
        margin = end_margin(shape)
        known = known_breaks(self.break_dates, sample, margin, ignore_outside=False)
        if len(known) != 1:
            raise ValueError(
                f"This test takes exactly one break, and break_dates has {len(known)}. Give one "
                "date, or use GLSUnitRootTest, which takes any number."
            )
        return known[0]

    def _plan(self, sample: Sample, max_lags: int | None) -> Scan:
        n_obs, shape = len(sample.values), shape_of(self.model, "ct")
        selection, trim = self._selection_and_trim()
        n_terms = len(term_names(shape, 1)) + self._break_under_null
        rule, most = checked_lags(self.lags, max_lags, n_obs, n_terms)
        scan = partial(Scan, shape=shape, break_under_null=self._break_under_null, rule=rule)
        if (known := self._known_date(sample, shape)) is not None:
            given = rule == LagRule.FIXED or max_lags is not None
            most = lags_before(sample.labels[known - 1], known - end_margin(shape), most, given)
            return scan(first=known, last=known, max_lags=most)
        limits.check_search(n_obs, 1)
        shortest = trim_count(trim, n_obs)
        check_room(n_obs, 1, shortest, trim)
        first, last = date_range(n_obs, shape, most, shortest)
        check_lags(most, last - end_margin(shape), n_obs)
        return scan(first=first, last=last, max_lags=most, selection=Selection(selection))

    def _fit_sample(self, sample: Sample) -> None:
        self._check_sample(sample)
        y, scan = sample.scaled, self._plan(sample, self.max_lags)
        profiles = t_profiles(y[None], scan)
        root_t, break_t, lags = profiles[:, 0]
        chosen = int(select_dates(profiles, scan.selection)[0])
        breaks = np.array([scan.first + chosen])
        check_noise(sample, breaks, scan.shape)
        if not np.isfinite(profiles).all():
            raise predictable(sample)

        self._fit_trend(sample, scan.shape, breaks, 0.0)
        self.used_lag_ = int(lags[chosen])
        self._set_regression(sample, scan)
        self._first, self._selection = scan.first, str(scan.selection)
        self.profile_ = pd.DataFrame(
            {"statistic": root_t, "break_t": break_t, "used_lag": lags.astype(np.int64)},
            sample.labels[scan.first - 1 : scan.last],
        )
        self.stationary_ = self._set_result(root_t[chosen], self._infer(root_t[chosen], scan))
        self._check_power(scan.max_lags)

    def _published(self) -> published.Published:
        test = "perron" if self._break_under_null else "zivot_andrews"
        return published.one_break(test, self.model, self._selection)

    def _set_regression(self, sample: Sample, scan: Scan) -> None:
        """Tabulate the regression at the chosen date, in the units of the data."""
        table, ssr = regression_at(sample.scaled, scan, self.break_indices_[0], self.used_lag_)
        names, values = pd.Index(list(table)), np.array(list(table.values()))
        is_alpha = np.array([name == "alpha" for name in table])
        t_ratios = (values[:, 0] - is_alpha) / values[:, 1]
        values[[not name.startswith(("alpha", "lag")) for name in table]] *= sample.scale
        columns = ["coef", "std_error", "t_ratio"]
        self.regression_ = pd.DataFrame(np.column_stack([values, t_ratios]), names, columns)
        self.coef_, self.ssr_ = pd.Series(values[:, 0], names), ssr * sample.scale**2

    def _infer(self, statistic: float, scan: Scan) -> Floats:
        n_obs, self._source = len(self._sample.values), ""
        fraction = None if self.break_dates is None else scan.first / n_obs
        trim = trim_fraction(self._selection_and_trim()[1], n_obs)
        if self.inference == "asymptotic":
            return from_quantiles(statistic, limit_quantiles(scan, fraction, trim))[0]
        if self.inference == "bootstrap" and is_tabulated(n_obs, scan):
            self._source = "tabulated for random walks of this length"
            return from_quantiles(statistic, long_quantiles(n_obs, scan, fraction, trim))[0]
        length, scan = shortened(n_obs, scan, self.lags, self.max_lags)
        if self.inference == "wild":
            draws = wild_draws(self._sample.scaled, self.break_indices_, length, scan, self._run())
        else:
            draws = random_walk_draws(length, scan, self._run())
            if length < n_obs:
                self._source = f"{self.n_boot} simulated random walks of {length} points"
        return from_draws(statistic, draws)

    def _describe_inference(self) -> str:
        if self.inference == "bootstrap":
            return self._source or f"{self.n_boot} simulated random walks of this length"
        return super()._describe_inference()

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        if version == 1 and "_sample" in state:
            state["_source"] = ""

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        caption = "Regression (the t-ratio of alpha tests alpha = 1)"
        regimes = ("Regimes of the OLS trend", self.regimes_)
        return [*super()._tables(), regimes, (caption, self.regression_)]

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        if self._selection == "min_t":
            return [(self._first, self.profile_["statistic"].to_numpy())], "unit-root t-ratio"
        kind = "level" if self.fitted_trend_.shape == Shape.LEVEL else "slope"
        name = f"t-ratio of the {kind} change"
        return [(self._first, self.profile_["break_t"].to_numpy())], name
