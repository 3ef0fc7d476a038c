"""What the tests of Lee and Strazicich and of Gregory and Hansen share."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats, Ints
from skbreak.core.min_t.date_sets import DateRange, Search
from skbreak.core.min_t.t_ratios import Lags
from skbreak.core.progress import tick
from skbreak.core.unit_root.lags import LagRule
from skbreak.estimators.base.lag_rule_hypothesis import LagRuleMixin
from skbreak.estimators.fitting.lag_options import checked_lags
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import Allowed, count, is_integer, trim_fraction
from skbreak.estimators.inputs.sample import Sample
from skbreak.inference.nulls.min_t import LONGEST_WALK, walk_length

_MOST_PRODUCTS = 200_000_000_000  # in one search, which then takes about half a minute
_MOST_RESAMPLED = 30  # times as many in all the replicates of a wild bootstrap
_POINTS_PER_STEP = 100_000_000  # residuals in each step of the progress bar


class MinTMixin(LagRuleMixin):
    """A test that takes the smallest statistic over one or two dates."""

    _special_options: Mapping[str, Allowed] = {
        "n_breaks": Allowed((), "1 or 2", lambda v: is_integer(v) and v in (1, 2)),
        "lags": count(0, "t-sig", "aic", "bic"),
    }
    _longest_draw = LONGEST_WALK[1]
    _paper_lags: Lags
    _fewest_breaks = 1
    profile_: pd.DataFrame

    def _search(
        self, sample: Sample, per_break: int, shared: int, gap: int, max_lags: int | None
    ) -> Search:
        """Resolve the options, for a regression with so many terms and known dates `gap` apart."""
        n_obs, n_breaks, known = len(sample.values), int(self.n_breaks), None
        if self.break_dates is not None:
            known = known_breaks(self.break_dates, sample, gap, ignore_outside=False)
            if not self._fewest_breaks <= (n_breaks := len(known)) <= 2:
                raise ValueError(
                    f"This test takes one or two breaks, and break_dates has {n_breaks}. Give one "
                    "or two dates, or leave break_dates out."
                )
            known = known or None
        n_terms = shared + n_breaks * per_break
        rule, most = checked_lags(self.lags, max_lags, n_obs, n_terms, self._paper_lags.most)
        lags = self._paper_lags._replace(rule=rule, most=most)
        return Search(n_breaks, trim_fraction(self.trim, n_obs), known, lags)

    def _check_work(self, search: Search, dates: DateRange, n_obs: int, passes: float) -> None:
        """Refuse a search with no candidate, or one too large, which makes `passes` over each."""
        if search.known is not None or not search.n_breaks:
            return
        if not dates.size:
            raise ValueError(
                f"Too few observations for {search.n_breaks} break(s) with trim={self.trim} and "
                f"{search.lags.most} lags: no date is left to try. Lower trim, n_breaks or "
                "max_lags, or use a longer series."
            )
        work, way_out = dates.size * n_obs * passes, "give break_dates"
        if self.inference == "wild":
            work *= max(self.n_boot / _MOST_RESAMPLED, 1)
            way_out = 'use inference="bootstrap"'
        elif search.n_breaks == 2:
            way_out = "use n_breaks=1 or give break_dates"
        if work > _MOST_PRODUCTS:
            limit = n_obs * (_MOST_PRODUCTS / work) ** (1 / (1 + search.n_breaks))
            raise ValueError(
                f"The series has {n_obs:,} observations, and the limit for this search is about "
                f"{float(f'{limit:.2g}'):,.0f}. Resample it to a lower frequency or take a shorter "
                f"stretch, or {way_out}."
            )

    def _scan(self, profile: Callable[[Ints], Floats], candidates: Ints, n_obs: int) -> Floats:
        """Return the profile of all candidates, and show the progress of a long search."""
        n_parts, rows = 1 + len(candidates) * n_obs // _POINTS_PER_STEP, []
        for part in np.array_split(candidates, n_parts):
            rows.append(profile(part))
            tick(f"{len(rows) / n_parts:.0%} of the dates done")
        return np.concatenate(rows)

    def _set_profile(self, sample: Sample, candidates: Ints, columns: dict[str, Any]) -> None:
        self._candidates, self.profile_ = candidates.astype(np.int32), None
        if not candidates.size:
            return
        if candidates.shape[1] == 1:
            index = sample.labels[candidates[:, 0] - 1]
        else:
            names = ["break_1", "break_2"]
            index = pd.MultiIndex([sample.labels] * 2, list(candidates.T - 1), names=names)
        self.profile_ = pd.DataFrame(columns, index)

    def _walks(self, search: Search, n_regressors: int = 0) -> tuple[Search, int]:
        """Return the search to repeat on random walks, and their length.

        The limit does not depend on the lag, so it is drawn with none on long walks.
        """
        n_obs = len(self._sample.values)
        if self.inference != "asymptotic":
            self._walk_length = walk_length(n_obs, search, n_regressors)
            return search, self._walk_length
        search = search._replace(lags=search.lags._replace(rule=LagRule.FIXED, most=0))
        if search.known is None:
            return search, LONGEST_WALK[search.n_breaks]
        stretch = -(-LONGEST_WALK[1] // n_obs)
        return search._replace(known=tuple(stretch * b for b in search.known)), stretch * n_obs

    def _describe_inference(self) -> str:
        if self.inference != "bootstrap":
            return super()._describe_inference()
        own = self._walk_length == len(self._sample.values)
        length = "this length" if own else f"{self._walk_length} steps"
        return f"{self.n_boot} simulated random walks of {length}"

    def _notes(self) -> list[str]:
        if self.break_dates is not None or not self.n_breaks_:
            return super()._notes()
        note = "The dates are those of the smallest statistic. They do not estimate the breaks."
        return [*super()._notes(), note]

    def _curves_of(self, column: str) -> list[tuple[int, Floats]]:
        """Return the statistic as each date moves and the other stays."""
        curves = []
        for k in range(self.n_breaks_):
            rows = np.delete(self._candidates == self.break_indices_, k, axis=1).all(axis=1)
            curves.append(
                (int(self._candidates[rows, k][0]), self.profile_[column].to_numpy()[rows])
            )
        return curves
