"""Choose the breaks, their kinds and the noise together, by deviance plus prices.

The cost is in `cost.py` and the prices are in `prices.py`. This is the search. It proposes breaks
under each of a few noises, and judges those that might win. Then it goes on from the winner, until
that stays.
"""

from collections.abc import Iterable

from skbreak.core.compiler import Floats
from skbreak.core.search.dates import even_breaks
from skbreak.model.candidates import Candidate, Contest, Proposal
from skbreak.model.noise import RANDOM_WALK, WHITE_NOISE, Noise
from skbreak.model.noise_scale import Stretches
from skbreak.model.prices import Scope
from skbreak.model.starts import (
    long_gaps,
    with_a_jump,
    with_all_shifts,
    with_one_less,
    with_pairs_joined,
)
from skbreak.model.terms import FLAT, Break, Form, Kind
from skbreak.tuning import breaks as tuning

_MOST_ROUNDS = 12


def _with_more(ranked: list[Proposal], n_breaks: int) -> list[Proposal]:
    """Return the best proposal that has more breaks than that, if any has."""
    return [proposal for proposal in ranked if len(proposal.form.breaks) > n_breaks][:1]


def _at(dates: Iterable[int], sloped: bool, scope: Scope) -> Form:
    return Form(sloped, tuple(Break(int(date), scope.kinds[0]) for date in dates))


def _first_round(contest: Contest) -> None:
    """Search from no break, or from the known dates, under each of the pilots."""
    scope = contest.scope
    most = scope.counts.start + tuning.FIRST_DATES
    proposals = []
    for ar, ma, root in tuning.PILOTS:
        noise, sloped = Noise(ar, ma, root), scope.slopes[-1]
        found = contest.propose(_at(scope.known or scope.kept, sloped, scope), noise, most)
        if not found and not scope.kept:  # the first dates left no room for the rest
            even = even_breaks(contest.cost.y[None], scope.counts.start, scope.shortest, scope.end)
            found = contest.propose(_at(even[0], sloped, scope), noise, most)
        proposals += _with_more(found, 0)
        if found and sloped and (noise.stationary or noise == RANDOM_WALK):
            proposals += _with_more(contest.propose_flat(found[0], most), 0)
    contest.judge_leaders(proposals)


def _search_from(contest: Contest, start: Form, noise: Noise, tails: float) -> None:
    """Move, add and drop breaks under one noise. Judge the best result, and the best larger one."""
    most = 2 * start.n_dates + tuning.FIRST_DATES
    start = start._replace(sloped=contest.scope.slopes[-1])
    found = contest.propose(start, noise, most, tails)
    if found and start.sloped:
        found = sorted(found + contest.propose_flat(found[0], most, tails))
    contest.judge_leaders(found[:1])
    contest.judge_leaders(_with_more(found, len(start.breaks)))


def _search_from_all_shifts(contest: Contest, best: Candidate) -> None:
    """Start from many shifts at once. If they go up and down, no few of them gain much."""
    price = contest.prices.of_kind[Kind.JUMP]
    start, deviance = with_all_shifts(contest.problem.y, best.form, contest.scope, price)
    if start.n_dates >= contest.scope.counts.stop:  # stairs that only undo the winner's slopes
        start, deviance = with_all_shifts(contest.problem.y, FLAT, contest.scope, price)
    # The search will still move the dates and drop some, so they pay only half as yet.
    hope = contest.cost.n_obs * deviance + 0.5 * price * start.n_dates
    if start.breaks and hope < best.criterion and start.n_dates in contest.scope.counts:
        _search_from(contest, start, WHITE_NOISE, 1.0)


def _next_round(contest: Contest, best: Candidate) -> None:
    """Judge all that is proposed from a winner."""
    scope = contest.scope
    if scope.known is None or len(best.form.breaks) == len(scope.known):  # no pair was joined
        _search_from(contest, best.form, best.noise, best.tails)
    neighbours: list[Form] = []
    if scope.known is None and len(best.form.breaks) <= tuning.FIRST_DATES:
        neighbours += with_one_less(best.form)
    if scope.known is None and Kind.JUMP in scope.kinds:
        _search_from_all_shifts(contest, best)
        spans = [*long_gaps(contest.cost.y), *((date, date) for date in contest.prices.noise_dates)]
        neighbours += with_a_jump(best.form, spans, scope, len(contest.cost.y))
    elif Kind.GRADUAL in scope.kinds:
        neighbours += with_pairs_joined(best.form)
    for form in neighbours:
        contest.judge(form, best.noise)


def hold_contest(y: Floats, filled: Floats, scope: Scope, stretches: Stretches) -> Contest:
    """Propose and judge trends at the usual prices. NaN in y is missing, and `filled` has none."""
    contest = Contest(y, filled, scope, stretches)
    for sloped in scope.slopes if len(scope.kept) in scope.counts else ():
        contest.judge(_at(scope.kept, sloped, scope), RANDOM_WALK)
    if scope.counts.stop == 1:
        return contest
    _first_round(contest)
    if not contest.ranked:
        raise ValueError(
            "The known dates leave no room for so many breaks. Lower n_breaks or trim, or leave "
            "search_more out."
        )
    for _ in range(_MOST_ROUNDS):
        before = contest.best
        _next_round(contest, before)
        has_grown = len(contest.best.form.breaks) > len(before.form.breaks)
        contest.cut_short = contest.exhausted and has_grown
        if contest.best is before or contest.exhausted:
            break
    return contest
