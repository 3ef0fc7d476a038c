"""Choose the dates at which the series of a panel break together.

A series whose deviance falls by g at a date, for d coefficients whose t-ratios have the prior
variance v, has the Bayes factor B = exp(g v / (2 + 2 v)) / (1 + v)^(d/2). Its mean M over all dates
and kinds is the factor for a break of the series' own. If the share q of the series have one, and
the share p move at the date, the panel's likelihood ratio is the product of

    1 - p + p B / (1 - q + q M),

at the likeliest q, and then the likeliest p. So only breaks that coincide count, however large.
That is taken over what the factors leave of the series. Each factor adds its own B, at even odds.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from skbreak.core.compiler import Flags, Floats
from skbreak.core.progress import tick
from skbreak.model.factors import split_panel, tail_excess
from skbreak.model.member import KINDS, MemberFit, Track, best_break, with_break, without_break
from skbreak.model.prices import Scope
from skbreak.model.terms import Break, Form, Kind, Ramps
from skbreak.tuning import common_breaks as tuning

_N_COEFFICIENTS = np.array([[1], [1], [2]])  # of each of `KINDS`
_WITH_A_JUMP = slice(0, None, 2)  # the rows of a jump, and of both
_LARGEST_LOG = 600.0  # whose exponential is finite
_MOST_REFUSED = 20  # dates that the series themselves do not show, before the search stops
_MOST_SWEEPS = 3


class CommonDates(NamedTuple):
    """The breaks, the evidence for each as a multiple of its price, and what was found beside."""

    form: Form
    evidence: list[float]
    own_breaks: list[tuple[int, Break]]  # of one series, by its place, that looked common at first
    fits: list[MemberFit]  # of each series with no factor, to the last form that was tried
    n_factors: int
    held_back: bool  # whether the data show more dates than were allowed


def _log_factors(gains: Floats, v: float) -> Floats:
    """Return ln B, which is 0 where a series has nothing to say."""
    logs = 0.5 * (gains * v / (1.0 + v) - _N_COEFFICIENTS * np.log1p(v))
    return np.where(np.isnan(logs), 0.0, logs)


def _shares(n_series: int) -> Floats:
    """Return the shares that are tried, from half a series to nearly all."""
    return np.geomspace(0.5 / n_series, 0.95, 4 + int(np.log2(n_series)))


def _pooled(logs: Floats) -> Floats:
    """Return the log likelihood ratio at the likeliest share. The series are the first axis."""
    excess = np.expm1(np.minimum(logs, _LARGEST_LOG))
    return np.max([np.log1p(p * excess).sum(axis=0) for p in _shares(len(logs))], axis=0)


def _coinciding(logs: Floats, rows: list[int]) -> Floats:
    """Return `_pooled`, against the breaks that the series may have at dates of their own."""
    means = logsumexp(logs[:, rows], axis=(1, 2)) - np.log(logs[0, rows].size)
    shares = _shares(len(logs))[:, None]
    alone = np.logaddexp(np.log1p(-shares), np.log(shares) + means)
    return _pooled(logs - alone[alone.sum(axis=1).argmax(), :, None, None])


def _allowed(form: Form, scope: Scope, n_obs: int) -> Flags:
    """Tell which dates keep the trimming, and leave room for the fewest dates that are asked."""
    step = scope.shortest
    edges = np.array([scope.end - step, *form.dates, n_obs - scope.end + step])
    dates = np.arange(n_obs)
    regime = np.searchsorted(edges, dates).clip(1, len(edges) - 1)
    before, after = dates - edges[regime - 1], edges[regime] - dates
    room = np.diff(edges) // step - 1
    room_left = room.sum() - room[regime - 1] + before // step + after // step - 2
    enough = len(form.breaks) + 1 + room_left >= scope.counts.start
    return (np.minimum(before, after) >= step) & enough


class _PanelSearch:
    """The factors and the rests of a panel, fitted to a form that grows and shrinks."""

    def __init__(
        self, tracks: Sequence[Track], scope: Scope, form: Form, clean: Callable[[Track], Track]
    ) -> None:
        factors, rests, self.alone = split_panel(tracks, Form(form.sloped))
        self.scope = scope
        self.rows = [KINDS.index(kind) for kind in scope.kinds]
        self.n_obs = len(tracks[0].y)
        self.n_factors = len(factors)
        self.form = form
        self.refused = np.zeros(self.n_obs, dtype=bool)
        self.fits = [clean(factor).fit(form) for factor in factors]
        self.fits += [fit.at(form) for fit in rests]
        self._last = form, self.fits  # before the last change
        self.usual_price = 2.0 * np.log(self.n_obs * len(self.rows)) + tuning.PRICE
        self.price = self.usual_price + scope.surcharge

    def fitted_to(self, form: Form) -> list[MemberFit]:
        tick("fitting each series")
        if form == self._last[0]:
            return self._last[1]
        return [fit.track.fit(form) for fit in self.fits]

    def take(self, form: Form) -> None:
        fits = self.fitted_to(form)
        self._last = self.form, self.fits
        self.fits = fits
        self.form = form

    def _owed_to_tails(self, form: Form) -> Floats:
        """Return what each factor's jump at each date gains only if its shocks are normal."""
        excess = [tail_excess(fit.track.fit(form)) for fit in self.fits[: self.n_factors]]
        return np.reshape(excess, (self.n_factors, 1, self.n_obs))

    def _evidence(self, gains: list[Floats], form: Form) -> Floats:
        """Return twice the log likelihood ratio of each break that may join a form, or NaN."""
        table = np.array(gains)
        table[: self.n_factors, _WITH_A_JUMP] -= self._owed_to_tails(form)
        logs = _log_factors(table, tuning.EXPECTED_SIZE)
        of_factors, of_rests = logs[: self.n_factors], logs[self.n_factors :]
        independent = 1.0 - self.n_factors / len(of_rests)  # the factors are sums of the series
        total = independent * _coinciding(of_rests, self.rows)
        total += (np.logaddexp(0.0, of_factors) - np.log(2.0)).sum(axis=0)
        return np.where(_allowed(form, self.scope, self.n_obs), 2.0 * total, np.nan)

    def next_break(self) -> tuple[Break, float] | None:
        """Return the best further break and its evidence, if there is room for one."""
        if not (_allowed(self.form, self.scope, self.n_obs) & ~self.refused).any():
            return None
        evidence = self._evidence([fit.profile(self.rows) for fit in self.fits], self.form)
        evidence[:, self.refused] = np.nan
        change = best_break(evidence, self.rows)
        return change, float(evidence[KINDS.index(change.kind), change.date])

    def polish(self) -> None:
        """Move each break to its best date and kind beside the others, until all stay."""
        for _ in range(_MOST_SWEEPS):
            form = self.form
            for change in self.form.breaks:
                others = without_break(form, change)
                gains = [fit.scan(others, fit.noise) for fit in self.fits]
                form = with_break(others, best_break(self._evidence(gains, others), self.rows))
            if form == self.form:
                return
            self.take(form)

    def add(self, change: Break) -> Break:
        """Add a break, and return it as it is once all have been moved."""
        self.take(with_break(self.form, change))
        self.polish()
        return min(self.form.breaks, key=lambda found: abs(found.date - change.date))

    def gains_alone(self, smaller: Form) -> Floats:
        """Return what each series, with no factor, gains by the one break that a form lacks."""
        before = [fit.at(smaller) for fit in self.alone]
        self.alone = [fit.at(self.form) for fit in self.alone]
        return np.array([old.gain_of(new) for old, new in zip(before, self.alone, strict=True)])

    def weigh(self, change: Break) -> float:
        """Return the evidence for one of the breaks, beside the others."""
        others = without_break(self.form, change)
        pairs = zip(self.fitted_to(others), self.fits, strict=True)
        gains = [smaller.profile(self.rows, fit) for smaller, fit in pairs]
        return float(self._evidence(gains, others)[KINDS.index(change.kind), change.date])

    def prune(self) -> list[float]:
        """Drop the breaks that later ones made needless, and return the evidence for the rest."""
        while True:
            evidence = [self.weigh(change) for change in self.form.breaks]
            if len(evidence) <= self.scope.counts.start or min(evidence) >= self.price:
                return evidence
            self.take(without_break(self.form, self.form.breaks[int(np.argmin(evidence))]))
            self.polish()


def _support(gains: Floats, kind: Kind) -> float:
    """Return the evidence in the series as they are, if the strongest counts as the second does.

    The factors pass one series' break on to all the others. They also bring out changes in a
    near identity among the series, which none of them shows.
    """
    if len(gains) == 1:
        return np.inf
    capped = np.minimum(gains, np.sort(gains)[-2])
    sizes = tuning.EXPECTED_SIZE, tuning.SLIGHT_SIZE
    return 2.0 * max(float(_pooled(_log_factors(capped, v)[KINDS.index(kind)])) for v in sizes)


def _less_break(track: Track, form: Form, change: Break) -> Track:
    columns = Ramps.of(change.spans).columns(np.arange(1, len(track.y) + 1))
    beta = track._replace(given=columns).fit(form).beta
    return track._replace(y=track.y - columns @ beta[-columns.shape[1] :])


def find_common_dates(
    tracks: Sequence[Track], scope: Scope, clean: Callable[[Track], Track]
) -> CommonDates:
    """Add the best break while it is worth its price. `clean` takes the outliers off a factor.

    A break that the series themselves do not show is refused. If one series has it alone, it is
    taken out of that series, and the factors are found again.
    """
    tracks = list(tracks)
    search = _PanelSearch(tracks, scope, Form(scope.slopes[-1]), clean)
    own_breaks: list[tuple[int, Break]] = []
    n_refused = 0
    held_back = False
    while len(search.form.breaks) < scope.counts.stop - 1 + scope.beyond:
        before = search.form
        needed = len(before.breaks) < scope.counts.start
        if (best := search.next_break()) is None or (best[1] < search.price and not needed):
            break
        change = search.add(best[0])
        others = without_break(search.form, change)
        gains = search.gains_alone(others)
        is_shown = _support(gains, change.kind) >= min(search.price, search.usual_price)
        is_own = not is_shown and gains.max() > search.usual_price
        may_refuse = n_refused < _MOST_REFUSED
        if needed and not (is_own and may_refuse):
            continue
        if is_shown and len(search.form.breaks) in scope.counts:
            continue
        search.take(before)
        held_back = is_shown
        if held_back or not may_refuse:
            break
        n_refused += 1
        if is_own:
            j = int(gains.argmax())
            own_breaks.append((j, change))
            tracks[j] = _less_break(tracks[j], others, change)
            search = _PanelSearch(tracks, scope, before, clean)
        else:
            search.refused |= np.abs(np.arange(search.n_obs) - best[0].date) < scope.shortest
    evidence = [value / search.usual_price for value in search.prune()]
    return CommonDates(search.form, evidence, own_breaks, search.alone, search.n_factors, held_back)
