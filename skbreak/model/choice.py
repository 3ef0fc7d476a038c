"""Choose the breaks, their kinds and the noise together, by deviance plus prices.

A quick search proposes breaks under each of a few noises. Those that might win are judged under
their own likeliest noise, and the search goes on from the winner under that, until it stays.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.core.search.dates import even_breaks
from skbreak.model.candidates import Candidate, Contest, Proposal
from skbreak.model.noise import RANDOM_WALK, WHITE_NOISE, Noise
from skbreak.model.plateaus import deviance_of_means, sharp_shifts
from skbreak.model.prices import Scope
from skbreak.model.stepwise import FLAT_KINDS, Stepwise
from skbreak.model.terms import Break, Form, Kind
from skbreak.tuning import breaks as tuning

_MOST_ROUNDS = 12
_MOST_GAPS = 5


def _with_more(ranked: list[Proposal], n_breaks: int) -> list[Proposal]:
    """Return the best proposal that has more breaks than that, if any has."""
    return [proposal for proposal in ranked if len(proposal.form.breaks) > n_breaks][:1]


def _first_round(contest: Contest) -> None:
    """Search from no break, or from the known dates, under each of the pilots."""
    scope = contest.scope

    def at(dates: Iterable[int], sloped: bool) -> Form:
        return Form(sloped, tuple(Break(int(date), scope.kinds[0]) for date in dates))

    most = scope.counts.start + tuning.FIRST_DATES
    proposals = []
    for ar, ma, root in tuning.PILOTS:
        noise, sloped = Noise(ar, ma, root), scope.slopes[-1]
        found = contest.propose(at(scope.known or (), sloped), noise, most)
        if not found:  # the first dates left no room for the rest
            even = even_breaks(contest.y[None], scope.counts.start, scope.shortest, scope.end)
            found = contest.propose(at(even[0], sloped), noise, most)
        proposals += _with_more(found, 0)
        if sloped and (noise.stationary or noise == RANDOM_WALK):
            proposals += _with_more(contest.propose_flat(found[0], most), 0)
    contest.judge_leaders(proposals)


def _next_round(contest: Contest, best: Candidate, most: int, tails: float) -> list[Candidate]:
    """Search on from a candidate under its own noise, and return what was judged."""
    noises = [best.noise]
    if best.noise.ma > tuning.LEVEL_IN_WHITE_NOISE and best.form.breaks:
        noises.append(WHITE_NOISE)
    judged = []
    for noise in noises:
        start = best.form._replace(sloped=contest.scope.slopes[-1])
        found = contest.propose(start, noise, most, tails)
        if start.sloped:
            found = sorted(found + contest.propose_flat(found[0], most, tails))
        judged += contest.judge_leaders(found[:1])
        judged += contest.judge_leaders(_with_more(found, len(best.form.breaks)))
    return judged


def _improve(contest: Contest) -> Candidate:
    """Search on from the winner until it stays, and return it."""
    best = contest.ranked()[0]
    for _ in range(_MOST_ROUNDS):
        _next_round(contest, best, 2 * best.form.n_dates + tuning.FIRST_DATES, best.tails)
        before, best = best, contest.ranked()[0]
        contest.cut_short = contest.exhausted and len(best.form.breaks) > len(before.form.breaks)
        if best is before or contest.exhausted:
            break
    return best


def _take_tails_for_breaks(contest: Contest, best: Candidate) -> None:
    """Add breaks as if the tails were light: many look like heavy tails until nearly all are found.

    If that is so, what they leave looks ever more like stationary noise.
    """
    if len(best.form.breaks) > 2 * tuning.FIRST_DATES:
        return  # the search has got past the tails by itself
    best = best._replace(form=Form(best.form.sloped))
    for _ in range(_MOST_ROUNDS):
        judged = _next_round(contest, best, contest.scope.counts.stop, 1.0 / tuning.INVISIBLE)
        before, best = best, max(judged, key=lambda found: len(found.form.breaks), default=best)
        grew = len(best.form.breaks) > len(before.form.breaks)
        if not grew or best.noise.ma < before.noise.ma + tuning.LESS_LIKE_A_WALK:
            return


def _try_plateaus(contest: Contest) -> None:
    """Start from all sharp shifts at once. If they go up and down, no few of them gain much."""
    scope, y, best = contest.scope, contest.problem.y, contest.ranked()[0]
    if Kind.JUMP not in scope.kinds:
        return
    price = contest.prices.of_kind[Kind.JUMP]
    dates = sharp_shifts(y, scope, price)
    if not len(best.form.breaks) < len(dates) < scope.counts.stop:
        return
    # The search will still move the dates and drop some, so they pay only half as yet.
    if (
        deviance_of_means(y, dates, contest.prices.n_obs) + 0.5 * price * len(dates)
        < best.criterion
    ):
        start = Form(scope.slopes[0], tuple(Break(date, Kind.JUMP) for date in dates.tolist()))
        contest.judge_leaders(contest.propose(start, WHITE_NOISE, scope.counts.stop)[:1])


def _jumps_across_gaps(contest: Contest) -> None:
    """Try one jump in place of all breaks at each long gap, which the search sees as a slope."""
    scope, seen = contest.scope, np.flatnonzero(contest.seen) + 1
    lengths = np.diff(seen)
    for i in np.argsort(-lengths)[: min(_MOST_GAPS, np.count_nonzero(lengths > 2))]:
        best, date, end = contest.ranked()[0], int(seen[i]), int(seen[i + 1])
        earlier = [b for b in best.form.breaks if b.dates[-1] <= date - scope.shortest]
        later = [b for b in best.form.breaks if b.date >= end + scope.shortest]
        replaces_some = len(earlier) + len(later) < len(best.form.breaks)
        if replaces_some and scope.end <= date <= len(contest.y) - scope.end:
            breaks = (*earlier, Break(date, Kind.JUMP), *later)
            for sloped in scope.slopes if not (earlier or later) else [best.form.sloped]:
                contest.judge(Form(sloped, breaks), best.noise)


def _merge_known_kinks(contest: Contest) -> None:
    """Try each pair of known dates as the ends of a gradual shift."""
    best, j = contest.ranked()[0], 0
    while j + 1 < len(breaks := best.form.breaks):
        first, second = breaks[j : j + 2]
        if not first.length and (first.kind, second.kind) != (Kind.BOTH, Kind.BOTH):
            merged = Break(first.date, Kind.GRADUAL, second.date - first.date)
            form = best.form._replace(breaks=(*breaks[:j], merged, *breaks[j + 2 :]))
            if merged.length > 1:
                best = min(best, contest.judge(form, best.noise), key=lambda c: c.criterion)
        j += 1


def hold_contest(y: Floats, filled: Floats, scope: Scope) -> Contest:
    """Propose and judge trends at the usual prices. NaN in y is missing, and `filled` has none."""
    contest = Contest(y, filled, scope)
    if 0 in scope.counts:
        contest.judge_plain()
    if scope.counts.stop > 1:
        _first_round(contest)
        best = _improve(contest)
        if scope.known is None and Kind.JUMP in scope.kinds and not contest.seen.all():
            _jumps_across_gaps(contest)
        if scope.known is not None and Kind.GRADUAL in scope.kinds:
            _merge_known_kinks(contest)
        elif len(scope.counts) > 1 and best.tails > tuning.TAILS_MAY_BE_BREAKS:
            _take_tails_for_breaks(contest, best)
            _try_plateaus(contest)
            if contest.ranked()[0] is not best:
                _improve(contest)
    return contest


def _path(contest: Contest, best: Candidate, surcharge: float) -> Iterator[Candidate]:
    """Take the winner's breaks out one by one, or under a negative surcharge put more in.

    The path does not depend on the size of the surcharge, but for where it ends.
    """
    search = Stepwise(contest.problem, best.form, best.noise, contest.scope.counts, best.tails)
    search.polish()
    if surcharge > 0.0:
        while search.form.breaks:
            search.drop_weakest()
            yield contest.sharpened(contest.judge(search.form, best.noise))
        return
    least, count, failures = 0.0, best.form.n_dates, 0
    while failures < 2 and search.add_best():
        found = contest.sharpened(contest.judge(search.form, best.noise))
        more = found.form.n_dates - best.form.n_dates
        value = found.criterion - best.criterion + surcharge * more
        failures = 0 if value < least else failures + 1
        least = min(least, value)
        if found.form.n_dates > count:
            count = found.form.n_dates
            yield found


def _without_slope(best: Candidate, rivals: list[Candidate]) -> Candidate:
    """Prefer levels alone to shifts beside a slope, which can stand in for one more shift."""
    kinds = {change.kind for change in best.form.breaks}
    if best.form.sloped and kinds and kinds <= set(FLAT_KINDS) and best.noise.stationary:
        for rival in rivals:
            close = rival.criterion < best.criterion + best.margin
            more = len(rival.form.breaks) == len(best.form.breaks) + 1
            if close and more and rival.noise.stationary and not rival.form.sloped:
                return rival._replace(criterion=best.criterion)
    return best


def final_ranking(contest: Contest) -> list[Candidate]:
    """Return the winner and then its rivals, after any surcharge.

    The choice is among forms that the surcharge has no part in finding, so a higher one never
    gives more dates.
    """
    first, *rivals = contest.ranked()
    best = contest.sharpened(_without_slope(first, rivals))
    rivals = [rival for rival in rivals if rival.form != best.form]
    surcharge = contest.scope.surcharge
    if not surcharge or len(contest.scope.counts) == 1:
        return [best, *rivals]
    usual = best.form.n_dates
    charged: dict[Form, Candidate] = {}
    for found in [best, *map(contest.sharpened, rivals), *_path(contest, best, surcharge)]:
        more = found.form.n_dates - usual
        if found is best or more * surcharge < 0.0:
            criterion = found.criterion + surcharge * found.form.n_dates
            charged.setdefault(found.form, found._replace(criterion=criterion))
    return sorted(charged.values(), key=lambda found: found.criterion)
