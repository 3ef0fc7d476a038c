"""Choose the dates at which the series of a panel break together.

The evidence for a date is pooled over what the factors leave of the series. Each factor adds its
own Bayes factor, at even odds.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import isqrt
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Flags, Floats
from skbreak.core.progress import tick
from skbreak.model.decomposition import decompose
from skbreak.model.factors import split_panel, tail_excess
from skbreak.model.member import KINDS, MemberFit, Track, best_break, with_break, without_break
from skbreak.model.pooling import coinciding, log_factors, support
from skbreak.model.prices import Scope
from skbreak.model.series import nan_as_zero
from skbreak.model.terms import Break, Form, Kind, Ramps
from skbreak.tuning import common_breaks as tuning

_WITH_A_JUMP = slice(0, None, 2)  # the rows of a jump, and of both
_KINK = KINDS.index(Kind.KINK)
_SERIES_FOR_A_MEDIAN = 15  # more only take time
_MOST_REFUSED = 20  # dates that the series themselves do not show, before the search stops
_MOST_WORK = 2_500_000  # periods times the square of the dates: about half a minute for a series
_MOST_PLATEAUS = 150
_MOST_SWEEPS = 3
_REACH = 2  # the breaks on each side of a new one that may move


class CommonDates(NamedTuple):
    """The breaks, the evidence for each as a multiple of its price, and what was found beside."""

    form: Form
    evidence: list[float]
    own_breaks: list[tuple[int, Break]]  # of one series, by its place, that looked common at first
    fits: list[MemberFit]  # of each series with no factor, to the last form that was tried
    n_factors: int
    held_back: bool  # whether the data show more dates than were allowed


def most_dates(n_obs: int) -> int:
    """Return the dates that a search of that many periods can afford."""
    return isqrt(_MOST_WORK // n_obs)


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
        self._turns: dict[Form, Floats] = {}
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
        logs = log_factors(table, tuning.EXPECTED_SIZE)
        of_factors, of_rests = logs[: self.n_factors], logs[self.n_factors :]
        independent = 1.0 - self.n_factors / len(of_rests)  # the factors are sums of the series
        total = independent * coinciding(of_rests, self.rows)
        total += (np.logaddexp(0.0, of_factors) - np.log(2.0)).sum(axis=0)
        total *= 2.0
        if _KINK in self.rows:
            total[_KINK] = np.maximum(total[_KINK], self._typical_turn(form))
        return np.where(_allowed(form, self.scope, self.n_obs), total, np.nan)

    def _typical_turn(self, form: Form) -> Floats:
        """Return what a kink at each date gains in the median series, as that stands.

        A factor is smoother than any series, so its noise can pass off a turn that they all show.
        """
        if form not in self._turns:
            some = self.alone[:: max(len(self.alone) // _SERIES_FOR_A_MEDIAN, 1)]
            gains = nan_as_zero(np.array([fit.at(form).profile([_KINK])[_KINK] for fit in some]))
            typical = np.sort(gains, axis=0)[(len(some) - 1) // 2]
            self._turns[form] = np.where(typical > self.usual_price, typical, -np.inf)
        return self._turns[form]

    def next_break(self) -> tuple[Break, float] | None:
        """Return the best further break and its evidence, if there is room for one."""
        if not (_allowed(self.form, self.scope, self.n_obs) & ~self.refused).any():
            return None
        evidence = self._evidence([fit.profile(self.rows) for fit in self.fits], self.form)
        evidence[:, self.refused] = np.nan
        change = best_break(evidence, self.rows)
        return change, float(evidence[KINDS.index(change.kind), change.date])

    def polish(self, date: int) -> None:
        """Move the breaks around a date to their best dates and kinds, until they stay."""
        place = int(np.searchsorted(self.form.dates, date))
        around = slice(max(place - _REACH, 0), place + _REACH + 1)
        for _ in range(_MOST_SWEEPS):
            form = self.form
            for change in self.form.breaks[around]:
                others = without_break(form, change)
                gains = [fit.scan(others, fit.noise) for fit in self.fits]
                form = with_break(others, best_break(self._evidence(gains, others), self.rows))
            if form == self.form:
                return
            self.take(form)

    def add(self, change: Break) -> Break:
        """Add a break, and return it as it is once it and its neighbours have moved."""
        self.take(with_break(self.form, change))
        self.polish(change.date)
        return min(self.form.breaks, key=lambda found: abs(found.date - change.date))

    def gains_alone(self, smaller: Form) -> Floats:
        """Return what each series, with no factor, gains by the one break that a form lacks."""
        before = [fit.at(smaller) for fit in self.alone]
        self.alone = [fit.at(self.form) for fit in self.alone]
        return np.array([old.gain_of(new) for old, new in zip(before, self.alone, strict=True)])

    def shows(self, gains: Floats, kind: Kind) -> bool:
        """Tell whether the series themselves show a break, given their `gains_alone`.

        The pooled evidence has paid for the date, unless one series could have carried that alone.
        """
        is_carried = gains.max() > self.usual_price
        price = self.usual_price if is_carried else tuning.PRICE
        return bool(support(gains, kind) >= min(self.price, price))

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
            weakest = self.form.breaks[int(np.argmin(evidence))]
            self.take(without_break(self.form, weakest))
            self.polish(weakest.date)


def _less_break(track: Track, form: Form, change: Break) -> Track:
    columns = Ramps.of(change.spans).columns(np.arange(1, len(track.y) + 1))
    beta = track._replace(given=columns).fit(form).beta
    return track._replace(y=track.y - columns @ beta[-columns.shape[1] :])


def _plateaus(factor: MemberFit, scope: Scope) -> tuple[Break, ...]:
    """Return the breaks that a factor has as a single series, if it shifts in stationary noise."""
    track, span = factor.track, factor.track.span
    n_trend = len(factor.beta) - track.given.shape[1]
    y = track.y - track.given @ factor.beta[n_trend:]
    counts = range(min(factor.n_seen // (2 * scope.shortest), _MOST_PLATEAUS) + 1)
    own_scope = replace(scope, counts=counts, beyond=0, floor=track.floor)
    found = decompose(y[span], own_scope, None, np.empty(0, dtype=np.int64))
    breaks = found.candidates[0].form.breaks
    if not found.noise.stationary or sum(change.kind != Kind.KINK for change in breaks) < 2:
        return ()
    return tuple(change._replace(date=change.date + span.start) for change in breaks)


def _start_from(search: _PanelSearch, breaks: tuple[Break, ...]) -> None:
    """Take several breaks at once, and keep those that the series show.

    One at a time, each of many shifts passes for a large step in a walk with others like it.
    """
    whole = search.form._replace(breaks=breaks)
    search.take(whole)
    shown = [
        change
        for change in breaks
        if search.shows(search.gains_alone(without_break(whole, change)), change.kind)
    ]
    search.take(whole._replace(breaks=tuple(shown)))
    search.prune()


def _strongest(search: _PanelSearch) -> CommonDates:
    """Return as many of the dates as are allowed, each weighed beside all that were found."""
    evidence = {change: search.weigh(change) / search.usual_price for change in search.form.breaks}
    kept = sorted(sorted(evidence, key=evidence.__getitem__)[-search.scope.counts[-1] :])
    form = search.form._replace(breaks=tuple(kept))
    return CommonDates(form, [evidence[b] for b in kept], [], search.alone, search.n_factors, True)


def find_common_dates(
    tracks: Sequence[Track], scope: Scope, clean: Callable[[Track], Track]
) -> CommonDates:
    """Add the best break while it is worth its price. `clean` takes the outliers off a factor.

    A break that the series themselves do not show is refused. If one series has it alone, it is
    taken out of that series, and the factors are found again.
    """
    tracks = list(tracks)
    search = _PanelSearch(tracks, scope, Form(scope.slopes[-1]), clean)
    factors = search.fits[: search.n_factors] if len(scope.counts) > 1 else []
    start = max((_plateaus(factor, scope) for factor in factors), key=len, default=())
    too_many = len(start) > max(scope.counts[-1], most_dates(search.n_obs)) + scope.beyond
    if start and not too_many:
        _start_from(search, start)
    if len(search.form.breaks) > scope.counts[-1]:
        return _strongest(search)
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
        is_shown = search.shows(gains, change.kind)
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
    held_back |= too_many
    return CommonDates(search.form, evidence, own_breaks, search.alone, search.n_factors, held_back)
