"""The trends that compete for a series. Each is judged by its cost plus its price."""

from bisect import insort
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.core.progress import tick
from skbreak.core.search.ramps import from_rest
from skbreak.model.cost import Cost
from skbreak.model.noise import Noise
from skbreak.model.noise_scale import Stretches, scales_of
from skbreak.model.prices import Prices, Scope, tails_of
from skbreak.model.stepwise import FLAT_KINDS, Problem, Stepwise
from skbreak.model.terms import Break, Form, Kind
from skbreak.tuning import breaks as tuning

_MOST_MOVED_ROWS = 4e8  # moves of a break times observations: about twenty seconds
_MOVES_IN_A_COLUMN = 10  # what judging takes, in the same time


class Candidate(NamedTuple):
    """A trend's form with its likeliest noise, and the root of the AR(1) nearest to that."""

    criterion: float
    form: Form
    noise: Noise
    root: float
    effects: Sequence[tuple[float, float]] = ()  # each break's shift and change of slope
    prices: Sequence[float] = ()
    tails: float = 1.0

    @property
    def margin(self) -> float:
        """Return how far behind a plainer form may be. Heavy tails inflate chance gains."""
        return tuning.PLAINER_MARGIN * self.tails ** (1.0 / tuning.TAIL_POWER)


class Proposal(NamedTuple):
    """A form, and its criterion under the noise with which it was found."""

    criterion: float
    form: Form
    noise: Noise


class Contest:
    """The candidates for one series. NaN in y is missing, and `filled` is y with no gaps."""

    def __init__(self, y: Floats, filled: Floats, scope: Scope, stretches: Stretches) -> None:
        centre = filled.sum() / len(y)
        centred = filled - centre
        self.scope = scope
        variance = float(centred @ centred) / len(y)
        scales = scales_of(stretches, ~np.isnan(y))
        self.cost = Cost(y - centre, variance, scope.floor, scales)
        self.prices = Prices(centred, self.cost.n_obs, scope.known is None, stretches, scope.kept)
        least_ssr = len(y) * max(1e-12 * variance, scope.floor**2)
        self.problem = Problem.of(centred, scope, self.prices, least_ssr, scales)
        self._n_moves = 0
        self.cut_short = False  # whether breaks were still being found when the time ran out
        self.judged: dict[Form, Candidate] = {}
        self.ranked: list[Candidate] = []  # those with an allowed number of dates, best first
        self._proposed: dict[tuple[Form, Noise, range, float], list[Proposal]] = {}

    def _tails(self, residuals: Floats, noise: Noise) -> float:
        scales = 1.0 if self.cost.scales is None else self.cost.scales
        shocks = (from_rest(noise.whitener, residuals) / scales)[self.cost.seen][1:]
        return tails_of(shocks) if shocks @ shocks > self.problem.least_ssr else 1.0

    def judge(self, form: Form, pilot: Noise) -> Candidate:
        """Return a form with its noise and its criterion. `pilot` is a noise not far off."""
        if form not in self.judged:
            tick("judging candidates")
            self._n_moves += _MOVES_IN_A_COLUMN * (1 + len(form.spans))
            deviance, noise, root, effects, fitted = self.cost.fit(form, pilot)
            tails = self._tails(self.problem.y - fitted, noise)
            prices = self.prices.each(form, effects, noise, tails)
            criterion = deviance + self.prices.total(form, prices, noise)
            self.judged[form] = Candidate(criterion, form, noise, root, effects, prices, tails)
            dates = {change.date for change in form.breaks if not change.length}
            if form.n_dates in self.scope.counts and dates.issuperset(self.scope.kept):
                insort(self.ranked, self.judged[form], key=lambda found: round(found.criterion, 6))
        return self.judged[form]

    def with_best_ends(self, form: Form, noise: Noise) -> Form:
        """Return the form after `Stepwise.fit_ends` on each of its gradual shifts."""
        gradual = [j for j, change in enumerate(form.breaks) if change.kind == Kind.GRADUAL]
        if self.scope.known is not None or not gradual:
            return form
        search = Stepwise(self.problem, form, noise, range(form.n_dates + 1))
        for j in gradual:
            search.fit_ends(j)
        return search.form

    @property
    def best(self) -> Candidate:
        """Return the winner so far."""
        return self.ranked[0]

    @property
    def exhausted(self) -> bool:
        """Tell whether the searches have had their share of time."""
        return self._n_moves * len(self.cost.y) > _MOST_MOVED_ROWS

    def propose(self, start: Form, noise: Noise, most: int, tails: float = 1.0) -> list[Proposal]:
        """Return the forms, up to `most` dates, that a search finds, best first."""
        counts = range(self.scope.counts.start, min(self.scope.counts.stop, most + 1))
        task = start, noise, counts, tails
        if task not in self._proposed:
            search = Stepwise(self.problem, *task)
            price = self.cost.of_parameters(noise)
            self._proposed[task] = [Proposal(v + price, form, noise) for v, form in search.run()]
            self._n_moves += search.n_moves
        return self._proposed[task]

    def propose_flat(self, sloped: Proposal, most: int, tails: float = 1.0) -> list[Proposal]:
        """Search on from a proposal without its slopes."""
        if False not in self.scope.slopes:
            return []
        given = self.scope.known or self.scope.kept
        found = [b for b in sloped.form.breaks if b.kind in FLAT_KINDS and b.date not in given]
        breaks = tuple(sorted([*found, *(Break(date, Kind.JUMP) for date in given)]))
        return self.propose(Form(False, breaks), sloped.noise, most, tails)

    def judge_leaders(self, proposals: Iterable[Proposal]) -> list[Candidate]:
        """Judge the few proposals with breaks that lead under their own noise."""
        forms: dict[Form, Noise] = {}
        for _, form, noise in sorted(proposal for proposal in proposals if proposal.form.breaks):
            forms.setdefault(form, noise)
        return [
            self.judged.get(form) or self.judge(self.with_best_ends(form, noise), noise)
            for form, noise in list(forms.items())[: tuning.MOST_JUDGED]
        ]
