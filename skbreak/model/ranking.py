"""From a finished contest to the trend that is reported.

The criterion settles that something changed. Among the ways to say what, the plainest is reported,
unless it is clearly behind.
"""

from collections.abc import Iterator
from math import inf

from skbreak.model.candidates import Candidate, Contest
from skbreak.model.stepwise import FLAT_KINDS, Stepwise
from skbreak.model.terms import Kind


def _with_levels_alone(contest: Contest, found: Candidate) -> Candidate:
    """Prefer one more shift to the slope that stands in for it, in stationary noise."""
    kinds = {change.kind for change in found.form.breaks}
    if not (found.form.sloped and found.noise.stationary and kinds and kinds <= set(FLAT_KINDS)):
        return found
    for rival in contest.ranked:
        is_close = rival.criterion < found.criterion + found.margin
        has_one_more = len(rival.form.breaks) == len(found.form.breaks) + 1
        if is_close and has_one_more and rival.noise.stationary and not rival.form.sloped:
            return rival
    return found


def _with_jumps(contest: Contest, found: Candidate) -> Candidate:
    """Prefer a jump to each gradual shift, unless fewer breaks would then be better still."""
    scope = contest.scope
    fewer = (other for other in contest.ranked if len(other.form.breaks) < len(found.form.breaks))
    limit = next((other.criterion for other in fewer if other.criterion > found.criterion), inf)
    for j, change in enumerate(found.form.breaks if scope.known is None else ()):
        if change.kind == Kind.GRADUAL and found.form.n_dates - 1 in scope.counts:
            search = Stepwise(contest.problem, found.form, found.noise, scope.counts)
            has_gap = not contest.cost.seen[change.date : change.dates[-1]].all()
            if search.sharpen(j) < 3.0 * found.margin or has_gap:  # or it is not worth judging
                rival = contest.judge(search.form, found.noise)
                if rival.criterion < min(found.criterion + found.margin, limit):
                    found = rival
    return found


def _fewer_breaks(contest: Contest, search: Stepwise) -> Iterator[Candidate]:
    """Take the breaks out one by one."""
    while any(change.date not in contest.scope.kept for change in search.form.breaks):
        search.drop_weakest()
        yield contest.judge(search.form, search.noise)


def _more_breaks(contest: Contest, search: Stepwise, start: Candidate) -> Iterator[Candidate]:
    """Put breaks in one by one, until two in a row are not worth it even after the surcharge."""
    least, failures = 0.0, 0
    while failures < 2 and search.add_best():
        found = contest.judge(search.form, search.noise)
        more = _with_jumps(contest, found).form.n_dates - start.form.n_dates
        value = found.criterion - start.criterion + contest.scope.surcharge * more
        failures = 0 if value < least else failures + 1
        least = min(least, value)
        yield found


def final_ranking(contest: Contest) -> list[Candidate]:
    """Return the trend to report and then its rivals, after any surcharge.

    The choice is among forms that the surcharge has no part in finding, so a higher one never
    gives more dates.
    """
    scope, (winner, *rivals) = contest.scope, contest.ranked
    usual = _with_jumps(contest, _with_levels_alone(contest, winner))
    if not scope.surcharge or len(scope.counts) == 1:
        return [usual, *(found for found in [winner, *rivals] if found is not usual)]

    search = Stepwise(contest.problem, usual.form, usual.noise, scope.counts, usual.tails)
    search.polish()
    is_stricter = scope.surcharge > 0.0
    path = _fewer_breaks(contest, search) if is_stricter else _more_breaks(contest, search, usual)
    criteria = {usual.form: winner.criterion}  # of the best way to say each thing
    for found in [*rivals, *path]:
        form = _with_jumps(contest, found).form
        if (form.n_dates - usual.form.n_dates) * scope.surcharge < 0.0:
            criteria[form] = min(found.criterion, criteria.get(form, found.criterion))
    charged = [
        contest.judged[form]._replace(criterion=criterion + scope.surcharge * form.n_dates)
        for form, criterion in criteria.items()
    ]
    return sorted(charged, key=lambda found: found.criterion)
