"""The trends that compete for a series, each judged under its own likeliest noise."""

from bisect import insort
from collections.abc import Iterable, Sequence
from math import inf, log
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.core.progress import tick
from skbreak.core.search.ramps import from_rest
from skbreak.model.gls_fits import beside, least_squares
from skbreak.model.noise import RANDOM_WALK, Noise, whiten_each
from skbreak.model.noise_choice import NoiseFit, choose_noise
from skbreak.model.prices import Prices, Scope, doubt_of, tails_of
from skbreak.model.stepwise import FLAT_KINDS, Problem, Stepwise
from skbreak.model.terms import Break, Form, Kind
from skbreak.tuning import breaks as tuning

_MOST_WORK = 8e6  # rows times columns squared, beyond which the noise is chosen on fewer rows
_MOST_MOVED_ROWS = 4e8  # moves of a break times observations: about twenty seconds
_MOVES_IN_A_COLUMN = 10  # what judging takes, in the same time
_FEW_DIGITS = 1e-7  # the moments keep few digits of a fit that leaves less than this share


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

    def __init__(self, y: Floats, filled: Floats, scope: Scope) -> None:
        centre = filled.sum() / len(y)
        centred = filled - centre
        self.scope = scope
        self.y = y - centre
        self.seen = ~np.isnan(y)
        self.variance = float(centred @ centred) / len(y)
        self.prices = Prices(centred, int(np.count_nonzero(self.seen)), scope.known is None)
        least_ssr = len(y) * max(1e-12 * self.variance, scope.floor**2)
        self.problem = Problem.of(centred, scope, self.prices, least_ssr)
        self._n_moves = 0
        self.cut_short = False  # whether breaks were still being found when the time ran out
        self.judged: dict[Form, Candidate] = {}
        self._ranked: list[Candidate] = []
        self._proposed: dict[tuple[Form, Noise, range, float], list[Proposal]] = {}

    def _fit(self, basis: Floats, pilot: Noise) -> NoiseFit:
        """Return the likeliest noise, and the coefficients."""
        floor = 2.0 * self.scope.floor
        share = (_MOST_WORK / (basis.size * basis.shape[1])) ** (1.0 / 3.0)
        if share >= 1.0:
            fit = choose_noise(self.y, basis, floor)
            if fit.deviance > self.prices.n_obs * log(_FEW_DIGITS * self.variance + floor**2):
                return fit
        beta = self._regress(basis, pilot)[0]
        residuals = self.y - basis @ beta
        if share >= 1.0:
            fit = choose_noise(residuals, basis, floor)
            return fit._replace(beta=beta + fit.beta)
        rows = slice(int(share * len(basis)))
        moving = np.append(True, np.ptp(basis[rows, 1:], axis=0) > 0.0)
        noise, _, root, _ = choose_noise(residuals[rows], basis[rows][:, moving], floor)
        beta, deviance = self._regress(basis, noise)
        return NoiseFit(noise, deviance + self._noise_price(noise), root, beta)

    def _regress(self, basis: Floats, noise: Noise) -> tuple[Floats, float]:
        """Return the coefficients and the deviance under a given noise."""
        (rows,), (log_variances,) = whiten_each([noise], beside(basis, self.y), self.seen)
        beta, ssr = least_squares(rows[:, :-1], rows[:, -1])
        variance = max(ssr / len(rows), 4.0 * self.scope.floor**2)
        return beta, len(rows) * log(variance) + log_variances

    def _noise_price(self, noise: Noise) -> float:
        return log(self.prices.n_obs) * (len(noise.ar) + bool(noise.ma))

    def _tails(self, residuals: Floats, noise: Noise) -> float:
        shocks = from_rest(noise.whitener, residuals)[self.seen][1:]
        return tails_of(shocks) if shocks @ shocks > self.problem.least_ssr else 1.0

    def judge(self, form: Form, pilot: Noise) -> Candidate:
        """Return a form with its noise and its criterion. `pilot` is a noise not far off."""
        if form not in self.judged:
            tick("judging candidates")
            basis = form.basis(len(self.y))
            self._n_moves += _MOVES_IN_A_COLUMN * basis.shape[1]
            noise, deviance, root, beta = self._fit(basis, pilot)
            effects = form.effects(form.from_local(beta[1:]))
            tails = self._tails(self.problem.y - basis @ beta, noise)
            prices = self.prices.each(form, effects, doubt_of(noise, tails))
            criterion = deviance + self.prices.total(form, prices, noise)
            self.judged[form] = Candidate(criterion, form, noise, root, effects, prices, tails)
            if form.n_dates in self.scope.counts:
                insort(self._ranked, self.judged[form], key=lambda found: round(found.criterion, 6))
        return self.judged[form]

    def judge_plain(self) -> None:
        """Judge the trends with no break, whose noise says how readily breaks are believed."""
        for sloped in self.scope.slopes:
            self.judge(Form(sloped), RANDOM_WALK)
        plain = self._ranked[0]
        is_no_walk = plain.noise.stationary and plain.root < tuning.NO_WALK
        self.prices.is_noise_tame = is_no_walk and plain.tails <= 1.0

    def with_best_ends(self, form: Form, noise: Noise) -> Form:
        """Return the form after `Stepwise.fit_ends` on each of its gradual shifts."""
        gradual = [j for j, change in enumerate(form.breaks) if change.kind == Kind.GRADUAL]
        if self.scope.known is not None or not gradual:
            return form
        search = Stepwise(self.problem, form, noise, range(form.n_dates + 1))
        for j in gradual:
            search.fit_ends(j)
        return search.form

    def ranked(self) -> list[Candidate]:
        """Return the judged candidates that have an allowed number of dates, best first."""
        return list(self._ranked)

    @property
    def exhausted(self) -> bool:
        """Tell whether the searches have had their share of time."""
        return self._n_moves * len(self.y) > _MOST_MOVED_ROWS

    def propose(
        self, start: Form, noise: Noise, most: int, tails: float = 1.0, bar: float = inf
    ) -> list[Proposal]:
        """Return the forms, up to `most` dates, that a search finds, best first.

        There is none if the start's criterion is above the `bar`.
        """
        counts = range(self.scope.counts.start, min(self.scope.counts.stop, most + 1))
        task = start, noise, counts, tails
        if task not in self._proposed:
            search = Stepwise(self.problem, *task)
            price = self._noise_price(noise)
            if bar < inf and search.criterion() + price > bar:
                return []
            self._proposed[task] = [Proposal(v + price, form, noise) for v, form in search.run()]
            self._n_moves += search.n_moves
        return self._proposed[task]

    def propose_flat(self, sloped: Proposal, most: int, tails: float = 1.0) -> list[Proposal]:
        """Search on from a proposal without its slopes, unless that loses far too much."""
        if False not in self.scope.slopes:
            return []
        breaks = tuple(change for change in sloped.form.breaks if change.kind in FLAT_KINDS)
        if self.scope.known is not None:
            breaks = tuple(Break(date, Kind.JUMP) for date in self.scope.known)
        bar = sloped.criterion + tuning.SLOPE_IS_PLAIN
        return self.propose(Form(False, breaks), sloped.noise, most, tails, bar)

    def judge_leaders(self, proposals: Iterable[Proposal]) -> list[Candidate]:
        """Judge the proposals that are not far behind under their own noise, a few at the most."""
        proposals = sorted(proposal for proposal in proposals if proposal.form.breaks)
        far_behind = tuning.FAR_BEHIND * max(len(self.y), 200)
        forms: dict[Form, Noise] = {}
        for criterion, form, noise in proposals:
            if criterion <= proposals[0].criterion + far_behind:
                forms.setdefault(form, noise)
        return [
            self.judged.get(form) or self.judge(self.with_best_ends(form, noise), noise)
            for form, noise in list(forms.items())[: tuning.MOST_JUDGED]
        ]

    def sharpened(self, candidate: Candidate) -> Candidate:
        """Return a candidate with a jump for each gradual shift that fits not much better than one.

        It keeps the criterion: that there is a change does not depend on what it is called.
        """
        best = own = self.judged[candidate.form]
        for j, change in enumerate(candidate.form.breaks if self.scope.known is None else ()):
            if change.kind == Kind.GRADUAL and best.form.n_dates - 1 in self.scope.counts:
                search = Stepwise(self.problem, best.form, best.noise, self.scope.counts)
                complete = self.seen[change.date : change.dates[-1]].all()
                if search.sharpen(j) < 3.0 * best.margin or not complete:
                    other = self.judge(search.form, best.noise)
                    if other.criterion < best.criterion + best.margin:
                        best = other
        return candidate if best is own else best._replace(criterion=candidate.criterion)
