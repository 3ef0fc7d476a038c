"""How many breaks a series has, and where: known, counted, pre-tested, sequential or by BIC."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.core.design import Shape, slope_breaks, term_names, with_ends
from skbreak.core.detrending import detrend
from skbreak.core.search.dates import even_breaks, search, search_until_stable
from skbreak.core.search.shortlist import Shortlist
from skbreak.core.trend_break.perron_yabu import exp_wald, wald_profile, whole_rows
from skbreak.inference.nulls.perron_yabu import finite_quantiles, limit_quantiles
from skbreak.inference.nulls.surfaces import paper_cbar
from skbreak.inference.tables import upper_tail
from skbreak.model.decomposition import Step

SHORTEST_TESTABLE = 20
# In persistent noise more OLS breaks always lower BIC, so their p-values must carry the decision.
_OLS_DISCOUNT = 10.0


@dataclass(frozen=True)
class BreakRule:
    """The options that decide the breaks, resolved for a sample of `n_obs` observations."""

    n_obs: int
    shape: Shape
    n_breaks: int | str
    max_breaks: int
    shortest: int
    end: int  # the fewest observations in the first and in the last regime
    trim: float
    gls: bool
    cbar: float | None
    pretest: bool
    level: float
    known: tuple[int, ...] | None = None
    noise_floor: float = 0.0
    start: int = 0  # the number of breaks that the sequential choice takes for granted
    look_ahead: bool = True
    surface: int = 2007
    shortlist: Shortlist | None = None  # with one, dates are near the best and need not be it
    max_order: int | None = None  # of the autoregression in a test for a break

    def cbar_at(self, breaks: Ints) -> Floats:
        """Return c-bar for each row of dates."""
        if self.cbar is not None:
            return np.full(len(breaks), self.cbar)
        return paper_cbar(breaks / self.n_obs, self.shape, self.surface)

    def root_at(self, breaks: Ints) -> Floats:
        """Return the quasi-differencing root for each row of dates, which is 0 under OLS."""
        return 1.0 + self.cbar_at(breaks) / self.n_obs if self.gls else np.zeros(len(breaks))


class Group(NamedTuple):
    """Rows of a batch that have the same number of breaks, and their dates."""

    rows: Ints
    breaks: Ints


def locate(series: Floats, rule: BreakRule, n_breaks: int) -> Ints:
    """Return each row's dates for a given number of breaks."""
    if n_breaks == 0:
        return np.empty((len(series), 0), dtype=np.int64)
    if rule.gls and rule.cbar is None and slope_breaks(rule.shape) and rule.shortlist is None:
        return search_until_stable(
            series, n_breaks, rule.shape, rule.shortest, rule.root_at, rule.end
        )
    listed = None if rule.shortlist is None else rule.shortlist.weights(series) > 0.0
    guess = even_breaks(series, n_breaks, rule.shortest, rule.end)
    root = rule.root_at(guess)
    return search(series, root, rule.shape, rule.shortest, guess, rule.end, listed)


def _test_stretches(
    series: Floats, starts: Ints, stops: Ints, wanted: Flags, rule: BreakRule
) -> tuple[Floats, Floats]:
    """Return the Perron-Yabu statistic and p-value of each wanted stretch of each row.

    A stretch is judged against the null distribution for its own length, as the limit rejects too
    often in short ones. One that is not tested gets minus infinity and a p-value of 1.
    """
    rows, columns = tested = np.nonzero(wanted & (stops - starts >= SHORTEST_TESTABLE))
    statistics, pvalues = np.full(starts.shape, -np.inf), np.ones(starts.shape)
    if len(rows):
        stretches = np.column_stack([rows, starts[rows, columns], stops[rows, columns]])
        profile = wald_profile(
            series,
            stretches,
            rule.shape,
            rule.trim,
            max_lags=rule.max_order,
            floor=rule.noise_floor,
            weights=None if rule.shortlist is None else rule.shortlist.weights(series),
        )
        statistics[tested] = exp_wald(profile.wald, profile.lengths)
        distinct, which = np.unique(profile.lengths, return_inverse=True)
        quantiles = np.array([finite_quantiles(rule.shape, rule.trim, int(n)) for n in distinct])
        pvalues[tested] = upper_tail(statistics[tested], quantiles[which])
    return statistics, pvalues


def _named(question: str, breaks: Ints, rule: BreakRule) -> str:
    return f"{question} ({'GLS' if rule.gls else 'OLS'} dates)" if breaks.size else question


def _one_more(series: Floats, breaks: Ints, rule: BreakRule) -> Step:
    """Test each regime for another break. The smallest of l p-values becomes 1 - (1 - p)^l."""
    edges = with_ends(breaks, rule.n_obs)
    roomy = np.diff(edges) >= 2 * min(rule.shortest, rule.end)
    statistics, pvalues = _test_stretches(series, edges[:, :-1], edges[:, 1:], roomy, rule)
    strongest = np.arange(len(series)), pvalues.argmin(axis=1)
    n_tested = np.maximum(np.isfinite(statistics).sum(axis=1), 1)
    pvalue = 1.0 - (1.0 - pvalues[strongest]) ** n_tested
    return Step(_named("one more break", breaks, rule), breaks, statistics[strongest], pvalue)


def _each_is_needed(series: Floats, breaks: Ints, rule: BreakRule) -> Step:
    """Test for each break in the stretch between its neighbours, and report the weakest."""
    edges = with_ends(breaks, rule.n_obs)
    every = np.ones(breaks.shape, dtype=bool)
    statistics, pvalues = _test_stretches(series, edges[:, :-2], edges[:, 2:], every, rule)
    weakest = np.arange(len(series)), pvalues.argmax(axis=1)
    return Step(
        _named("each is needed", breaks, rule), breaks, statistics[weakest], pvalues[weakest]
    )


def _bic(series: Floats, breaks: Ints, rule: BreakRule) -> Floats:
    """Return T ln(SSR / T) + (coefficients + dates) ln T."""
    n_obs, count = rule.n_obs, breaks.shape[1]
    variance = detrend(series, rule.root_at(breaks), breaks, rule.shape).ssr / n_obs
    variance = np.maximum(variance, max(4.0 * rule.noise_floor**2, 1e-300))
    return n_obs * np.log(variance) + (len(term_names(rule.shape, count)) + count) * np.log(n_obs)


def _datings(rule: BreakRule) -> list[BreakRule]:
    """List the ways to date breaks: GLS is sharp in persistent noise, and OLS in heavy noise."""
    return [rule, replace(rule, gls=False)] if rule.gls else [rule]


def _needs_more(series: Floats, breaks: Ints, rule: BreakRule, steps: list[Step]) -> Ints:
    """Return the rows with another break, whichever way the present ones are dated."""
    rows, count = np.arange(len(series)), breaks.shape[1]
    for dating in _datings(rule) if count else [rule]:
        if not len(rows):
            break
        dates = breaks if dating is rule else locate(series[rows], dating, count)
        steps.append(_one_more(series[rows], dates, dating))
        rows = rows[steps[-1].pvalue <= rule.level]
    return rows


def _hides_breaks(series: Floats, breaks: Ints, rule: BreakRule, steps: list[Step]) -> Ints:
    """Return the rows in which the next partition lowers BIC and needs each of its breaks."""
    hidden, count = np.zeros(len(series), dtype=bool), breaks.shape[1]
    for dating in _datings(rule):
        rows = np.flatnonzero(~hidden)
        if not len(rows):
            break
        rest = series[rows]
        present = breaks[rows] if dating is rule else locate(rest, dating, count)
        further = locate(rest, dating, max(count + 1, 2))
        better = _bic(rest, further, dating) < _bic(rest, present, dating)
        if better.any():
            step = _each_is_needed(rest[better], further[better], dating)
            factor = 1.0 if dating.gls else _OLS_DISCOUNT
            steps.append(step._replace(pvalue=np.minimum(factor * step.pvalue, 1.0)))
            hidden[rows[better]] = steps[-1].pvalue <= rule.level
    return np.flatnonzero(hidden)


def _sequential(series: Floats, rule: BreakRule, steps: list[Step]) -> list[Group]:
    """Add breaks until no regime shows another (Kejriwal and Perron, 2010).

    Two breaks can hide from that test: they offset each other, or one date between them leaves
    both in the trimmed ends of its regimes. So before stopping, the next partition with two or
    more breaks is tried.
    """
    groups = []
    waiting = {rule.start: np.arange(len(series))}
    while waiting:
        count = min(waiting)
        rows = waiting.pop(count)
        breaks = locate(series[rows], rule, count)
        target = np.full(len(rows), count)
        if count < rule.max_breaks and rule.n_obs >= SHORTEST_TESTABLE:
            target[_needs_more(series[rows], breaks, rule, steps)] = count + 1
            ahead, stopped = max(count + 1, 2), np.flatnonzero(target == count)
            if rule.look_ahead and ahead <= rule.max_breaks:
                hidden = _hides_breaks(series[rows[stopped]], breaks[stopped], rule, steps)
                target[stopped[hidden]] = ahead
        groups.append(Group(rows[target == count], breaks[target == count]))
        for later in set(target.tolist()) - {count}:
            waiting[later] = np.append(waiting.get(later, rows[:0]), rows[target == later])
    return groups


def _by_bic(series: Floats, rule: BreakRule, steps: list[Step]) -> list[Group]:
    for count in range(rule.max_breaks + 1):
        breaks = locate(series, rule, count)
        steps.append(Step("bic", breaks, _bic(series, breaks, rule), np.empty(0)))
    best = np.argmin([step.statistic for step in steps], axis=0)
    return [Group(np.flatnonzero(best == m), s.breaks[best == m]) for m, s in enumerate(steps)]


def _pretested(series: Floats, rule: BreakRule, steps: list[Step]) -> list[Group]:
    """Use no break unless Perron-Yabu rejects (Carrion-i-Silvestre et al., 2007, section 7)."""
    none = locate(series, rule, 0)
    if rule.n_obs < SHORTEST_TESTABLE:
        return [Group(np.arange(len(series)), none)]
    profile = wald_profile(
        series, whole_rows(series), rule.shape, rule.trim, floor=rule.noise_floor
    )
    statistics = exp_wald(profile.wald, profile.lengths)
    pvalues = upper_tail(statistics, limit_quantiles(rule.shape, rule.trim))
    steps.append(Step("pre-test", none, statistics, pvalues))
    found = pvalues <= rule.level
    return [
        Group(np.flatnonzero(~found), none[~found]),
        Group(np.flatnonzero(found), locate(series[found], rule, int(rule.n_breaks))),
    ]


def choose_breaks(series: Floats, rule: BreakRule) -> tuple[list[Group], list[Step]]:
    """Return the rows grouped by their number of breaks, and the steps that led there."""
    steps: list[Step] = []
    every_row = np.arange(len(series))
    if rule.known is not None:
        groups = [Group(every_row, np.tile(np.array(rule.known, np.int64), (len(series), 1)))]
    elif rule.n_breaks == "auto":
        groups = _sequential(series, rule, steps)
    elif rule.n_breaks == "bic":
        groups = _by_bic(series, rule, steps)
    elif rule.pretest and rule.n_breaks:
        groups = _pretested(series, rule, steps)
    else:
        groups = [Group(every_row, locate(series, rule, int(rule.n_breaks)))]
    return [group for group in groups if len(group.rows)], steps
