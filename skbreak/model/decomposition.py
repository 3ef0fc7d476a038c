"""Split a series into a broken trend, seasons, outliers and noise, with no settings.

Each part can pass for another, so they are estimated in turn until they agree. Outliers count as
missing values, and so move neither the dates nor the coefficients.
"""

from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.search.dates import Dating, search_within
from skbreak.core.search.exact_fit import settle_exact_fit
from skbreak.core.search.local import descend
from skbreak.model.candidates import Candidate, Contest
from skbreak.model.choice import hold_contest
from skbreak.model.gls_fits import fit_basis, fit_trend, fitted_values
from skbreak.model.noise import RANDOM_WALK, WHITE_NOISE, Noise
from skbreak.model.noise_scale import (
    Stretches,
    find_stretches,
    first_stretches,
    noise_dates,
    on_scale,
)
from skbreak.model.outliers import find_outliers, is_sparse
from skbreak.model.parts import Adjustment, adjust_again, adjust_roughly, is_plain
from skbreak.model.prices import Scope
from skbreak.model.ranking import final_ranking
from skbreak.model.seasons import Cycle
from skbreak.model.series import interpolate, without
from skbreak.model.terms import FOREVER, LINE, Break, Form, Kind
from skbreak.model.trend import Trend
from skbreak.tuning import outliers as tuning

FEWEST_FOR_OUTLIERS = 12
MOST_WORK = 1e10  # of one exact search, in regime bounds: about ten seconds
_MOST_ROUNDS = 4
_ROUNDS_WITH_PATTERNS = 2  # they start well fitted, and a long series' outliers never quite settle
_MOST_CELLS = 2e7  # observations times breaks squared, beyond which no exact search is begun


class Step(NamedTuple):
    """One step of the papers' choice: a number of breaks that was tried, and the evidence."""

    question: str
    breaks: Ints
    statistic: Floats
    pvalue: Floats  # empty for BIC


class Decomposition(NamedTuple):
    """The one model of a series, and how it was chosen."""

    trend: Trend
    noise: Noise
    ssr: float
    adjustment: Adjustment | None  # None if the series was used as it is
    dating: Dating
    cbar: float | None
    candidates: Sequence[Candidate] = ()  # the automatic choice and then its rivals
    steps: Sequence[Step] = ()
    proved: bool = True  # whether no search for the exact dates had to give up
    held_back: bool = False  # whether the data show more breaks than were allowed
    scope: Scope | None = None  # of the automatic choice
    stretches: Stretches = ()  # of the noise's size, whose ratios alone matter

    def scaled(self, factor: float) -> "Decomposition":
        """Return the same in other units."""
        return self._replace(
            trend=self.trend.scaled(factor),
            ssr=self.ssr * factor**2,
            adjustment=None if self.adjustment is None else self.adjustment.scaled(factor),
        )


def _observed(y: Floats, adjustment: Adjustment) -> Floats:
    return without(y - adjustment.seasonal, adjustment.outliers)


def _refit(y: Floats, trend: Candidate, cycle: Cycle | None, old: Adjustment) -> Adjustment:
    """Fit the trend and the seasons together, without the same outliers."""
    if is_plain(y, old):
        return old._replace(values=y)
    return adjust_again(y, trend.form, trend.noise, cycle, old)


def _outliers(y: Floats, adjustment: Adjustment, trend: Candidate, scope: Scope) -> Ints:
    """Find outliers around a trend, less any regime so short that it may only cover for them."""
    y = y - adjustment.seasonal
    form = trend.form
    if scope.known is None:
        starts = [*(change.date for change in form.breaks), len(y)]
        ends = [0, *(change.dates[-1] for change in form.breaks)]
        long = [
            start - end > 2 * tuning.LONGEST_SHOCK for start, end in zip(starts, ends, strict=True)
        ]
        form = form._replace(breaks=tuple(compress(form.breaks, map(all, pairwise(long)))))
    basis = form.basis(len(y))
    beta = fit_basis(adjustment.values, basis, Noise(root=trend.root))[0]
    lengths = np.array([1, *(length for _, length in form.local_spans())])
    noise = y - basis @ beta
    level = noise + basis @ np.where(lengths == 1, beta, 0.0)
    longest = max(min(tuning.LONGEST_SHOCK, scope.shortest - 1), 1)
    longest_at_end = max(min(tuning.LONGEST_SHOCK, scope.end - 1), 1)
    found = find_outliers(noise, level, trend.root, longest, longest_at_end, 4 * scope.floor)
    if len(found) and trend.root >= tuning.NEARLY_A_WALK:
        last = np.setdiff1d(np.flatnonzero(~np.isnan(y)), found)[-1]
        steps = np.diff(y[np.append(last, found[found > last])])
        if (steps * beta[lengths == FOREVER].sum() > 0.0).all():  # the trend is speeding up
            return found[found < last]
    return found


def _stretches(y: Floats, adjustment: Adjustment, trend: Candidate, scope: Scope) -> Stretches:
    """Find where the shocks around a trend change size."""
    if not scope.may_be_uneven:
        return ()
    rest = _observed(y, adjustment)
    rest -= fitted_values(rest, trend.form, on_scale(trend.noise, adjustment.stretches, rest))
    seen = ~np.isnan(rest)
    shocks = trend.noise.whiten(rest[:, None], seen)[1:, 0]  # the first only sets the level
    repeats = np.diff(y[seen]) == 0.0
    rows = np.flatnonzero(seen)[1:]
    dates = trend.form.dates
    if is_sparse(y):  # the variance of a rare count is its rate, whatever the trend makes of it
        shocks = np.sqrt(y[rows])
        repeats &= shocks == 0.0
        dates = dates[:0]
    steady = adjustment.stretches if len(adjustment.stretches) == 1 else ()
    period = adjustment.whole_period
    return find_stretches(shocks, rows, repeats, dates, period, scope.floor, steady)


def _alternate(
    y: Floats, scope: Scope, cycle: Cycle | None, adjustment: Adjustment, looks: bool
) -> tuple[Contest, Adjustment]:
    """Choose the trend and fit the rest in turn, until they agree. `looks` finds outliers anew."""
    last_form = None
    for _ in range(_ROUNDS_WITH_PATTERNS if cycle and cycle.terms else _MOST_ROUNDS):
        rest = _observed(y, adjustment)
        contest = hold_contest(rest, adjustment.values, scope, adjustment.stretches)
        best = contest.best
        adjustment = _refit(y, best, cycle, adjustment)
        outliers = _outliers(y, adjustment, best, scope) if looks else adjustment.outliers
        new = adjustment._replace(outliers=outliers)
        # Only new seasons move the scale again: it would grow to cover each break that it drops.
        if cycle is not None or not noise_dates(new.stretches):
            new = new._replace(stretches=_stretches(y, new, best, scope))
        is_same_scale = len(new.stretches) == len(adjustment.stretches)
        if not (np.array_equal(outliers, adjustment.outliers) and is_same_scale):
            adjustment = _refit(y, best, cycle, new)
        else:
            adjustment = new
            trend_moves_nothing = is_plain(y, new) or (cycle is None and not best.form.breaks)
            if trend_moves_nothing or best.form == last_form:
                break
        if contest.exhausted:
            break
        last_form = best.form
    return contest, adjustment


def _without_blur(best: Candidate, period: int, level: float) -> Candidate:
    """Put a jump in place of each shift that is as large as the level and takes about a cycle.

    Seasons whose size follows a moving average turn such a jump into that, and then keep it so.
    """
    breaks = [
        Break(change.date + change.length // 2, Kind.JUMP)
        if 0 < change.length <= 1.5 * period and abs(shift) > 0.5 * level
        else change
        for change, (shift, _) in zip(best.form.breaks, best.effects, strict=True)
    ]
    return best._replace(form=best.form._replace(breaks=tuple(breaks)))


def propose(
    y: Floats, scope: Scope, cycle: Cycle | None, named: Ints | None
) -> tuple[Contest, Adjustment]:
    """Rank the trends, with dates from the quick search. Outliers are found unless `named`."""
    none = np.empty(0, dtype=np.int64)
    looks = named is None and int(np.count_nonzero(~np.isnan(y))) >= FEWEST_FOR_OUTLIERS
    looks = looks and not (scope.may_be_uneven and is_sparse(y))
    adjustment = adjust_roughly(y, none if named is None else named, cycle)
    if looks:  # differences show a large outlier whatever the breaks are
        walk = Candidate(0.0, LINE, RANDOM_WALK, 1.0)
        adjustment = adjustment._replace(outliers=_outliers(y, adjustment, walk, scope))
        adjustment = adjustment._replace(values=interpolate(_observed(y, adjustment)))
    if scope.may_be_uneven and not is_sparse(y):
        steady = first_stretches(_observed(y, adjustment), scope.floor)
        adjustment = adjustment._replace(stretches=steady)
    contest, adjustment = _alternate(y, scope, cycle, adjustment, looks)
    best = contest.best
    if cycle is not None and scope.known is None:
        sharp = _without_blur(best, cycle.period, float(np.abs(adjustment.values).mean()))
        if sharp.form != best.form:
            level = fitted_values(adjustment.values, sharp.form, WHITE_NOISE)
            start = _refit(y, sharp, cycle, adjustment._replace(values=level))
            other, its_adjustment = _alternate(y, scope, cycle, start, False)
            if other.best.criterion < best.criterion + best.margin:
                return other, its_adjustment
    return contest, adjustment


def settle(
    y: Floats,
    cycle: Cycle | None,
    best: Candidate,
    adjustment: Adjustment,
    locate: Callable[[Floats, Candidate], Candidate],
) -> tuple[Candidate, Adjustment]:
    """Alternate `locate(filled, trend)` with the seasons and the gaps, until the dates stay."""
    adjustment = _refit(y, best, cycle, adjustment)
    for _ in range(1 if is_plain(y, adjustment) else _MOST_ROUNDS):
        before = best
        best = locate(adjustment.values, best)
        if before.form == best.form and before.noise == best.noise:
            break
        adjustment = _refit(y, best, cycle, adjustment)
    return best, adjustment


def before_gaps(form: Form, y: Floats, scope: Scope) -> Form:
    """Move a jump that falls in a gap back to the last observation, where it fits as well."""
    seen = np.flatnonzero(~np.isnan(y)) + 1
    breaks, earliest = [], scope.end
    for change in form.breaks:
        if change.kind in (Kind.JUMP, Kind.BOTH):
            last_seen = int(seen[max(bisect(seen, change.date) - 1, 0)])
            change = change._replace(date=min(max(last_seen, earliest), change.date))
        breaks.append(change)
        earliest = change.dates[-1] + scope.shortest
    return form._replace(breaks=tuple(breaks))


def _exact_dates(
    y: Floats, form: Form, dating: Dating, floor: float, work: float
) -> tuple[Form, bool]:
    """Return a form of one kind at its best dates, and whether `work` sufficed to prove them."""
    shape, spacing = form.shape, (dating.shortest, dating.end)
    guess = descend(y[None], np.array([dating.root]), shape, form.dates[None], *spacing)[0]
    dates, proved = search_within(y[None], dating, shape, guess, work)
    breaks = settle_exact_fit(y, dates[0], shape, dating.shortest, floor, dating.end)
    return Form.uniform(shape, breaks), proved


def _rank(
    y: Floats, scope: Scope, cycle: Cycle | None, named: Ints | None
) -> tuple[list[Candidate], Adjustment, bool]:
    """Return the candidates and the adjustment, and whether the limit held any date back."""
    wider = replace(scope, counts=range(scope.counts.start, scope.counts.stop + scope.beyond))
    contest, adjustment = propose(y, wider, cycle, named)
    candidates = final_ranking(contest)
    held_back = candidates[0].form.n_dates not in scope.counts
    if held_back and not scope.is_limit_firm:
        return candidates, adjustment, True
    if held_back:
        contest, adjustment = propose(y, scope, cycle, named)
        candidates = final_ranking(contest)
    allowed = [c for c in candidates if c.form.n_dates in scope.counts]
    return allowed, adjustment, held_back or contest.cut_short


def decompose(y: Floats, scope: Scope, cycle: Cycle | None, named: Ints | None) -> Decomposition:
    """Choose the model. In even AR(1) noise, breaks of one kind get the exactly best dates."""
    (best, *rivals), adjustment, held_back = _rank(y, scope, cycle, named)
    if not best.form.breaks or not best.noise.stationary:  # a slope stays if it is allowed
        best = best._replace(form=best.form._replace(sloped=scope.slopes[-1]))
    dating = Dating(best.root, scope.shortest, scope.end, root_estimated=True)
    kept = without(y, adjustment.outliers)
    proved = True

    def locate(filled: Floats, trend: Candidate) -> Candidate:
        nonlocal proved
        form = trend.form
        if scope.known is not None or scope.kept or not form.breaks:
            return trend
        is_ar1 = not trend.noise.ma and len(trend.noise.ar) + trend.noise.root <= 1.0
        fits_the_search = form.is_uniform and is_ar1 and not adjustment.stretches
        if fits_the_search and len(y) * len(form.breaks) ** 2 <= _MOST_CELLS:
            work = MOST_WORK if proved else 0.0
            form, proved = _exact_dates(filled, form, dating, scope.floor, work)
        return trend._replace(form=before_gaps(form, kept, scope))

    final, adjustment = settle(y, cycle, best, adjustment, locate)
    rest = _observed(y, adjustment)
    noise = on_scale(final.noise, adjustment.stretches, rest)
    trend, ssr = fit_trend(rest, final.form, noise, final.root)
    return Decomposition(
        trend=trend,
        noise=final.noise,
        ssr=ssr,
        adjustment=None if is_plain(y, adjustment) else adjustment,
        dating=dating,
        cbar=len(y) * (final.root - 1.0),
        candidates=[final, *(rival for rival in rivals if rival.form != final.form)],
        proved=proved,
        held_back=held_back,
        scope=scope,
        stretches=adjustment.stretches,
    )
