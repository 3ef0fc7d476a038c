"""One series of a panel, as a regression on the panel's breaks under a noise of its own."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from skbreak.core.compiler import Floats
from skbreak.core.search.ramps import RampRegression
from skbreak.model.noise import WHITE_NOISE, Noise
from skbreak.model.noise_choice import choose_noise
from skbreak.model.terms import Break, Form, Kind, design
from skbreak.tuning import common_breaks as tuning

KINDS = (Kind.JUMP, Kind.KINK, Kind.BOTH)  # the rows of every table of gains
_FEWEST_BESIDE = 2  # observations on each side of a date, for a series to speak of it
_SPARE = 4  # observations beyond the coefficients


class Effect(NamedTuple):
    """A series' change at one date. A term that the break lacks is 0, with the error 0."""

    shift: float = np.nan
    shift_error: float = np.nan
    slope_change: float = np.nan
    slope_error: float = np.nan
    pvalue: float = np.nan


class Track(NamedTuple):
    """A series on the panel's calendar, with NaN where it is not observed."""

    y: Floats
    floor: float  # a residual this small is rounding error
    n_spent: int  # the coefficients of the seasons that were taken out
    given: Floats  # regressors, with a row for each date

    @classmethod
    def of(cls, y: Floats, floor: float, n_spent: int = 0) -> "Track":
        """Start a series at 0, to keep its digits, and give it no regressor."""
        return cls(y - y[np.isnan(y).argmin()], floor, n_spent, np.empty((len(y), 0)))

    @property
    def span(self) -> slice:
        """Return the rows from the first observation to the last."""
        missing = np.isnan(self.y)
        return slice(int(missing.argmin()), len(missing) - int(missing[::-1].argmin()))

    def seen_of(self, form: Form) -> Form:
        """Return the form less the breaks that the series has too few observations to show."""
        if not form.breaks:
            return form
        counts = np.cumsum(~np.isnan(self.y))
        spare = counts[-1] - self.n_spent - self.given.shape[1] - _SPARE
        kept: list[Break] = []
        for change in form.breaks:
            before = counts[change.date - 1] - (counts[kept[-1].date - 1] if kept else 0)
            after = counts[-1] - counts[change.date - 1]
            if min(before, after) >= _FEWEST_BESIDE and 2 * (len(kept) + 2) <= spare:
                kept.append(change)
        return form._replace(breaks=tuple(kept))

    def basis(self, form: Form) -> Floats:
        """Return a constant, the form's columns and the regressors."""
        return np.hstack([design([form], np.arange(1, len(self.y) + 1)), self.given])

    def fit(self, form: Form) -> "MemberFit":
        """Fit the breaks that the series can show, under the noise that BIC picks."""
        form, span = self.seen_of(form), self.span
        basis = self.basis(form)
        own, y = basis[span], self.y[span]
        seen = ~np.isnan(y)
        pilot = np.linalg.lstsq(own[seen], y[seen], rcond=None)[0]
        noise, deviance, _, beta = choose_noise(y - own @ pilot, own, self.floor)
        return MemberFit(self, form, noise, deviance, basis @ (pilot + beta), pilot + beta)


class MemberFit(NamedTuple):
    """A series' regression on a form."""

    track: Track
    form: Form
    noise: Noise
    deviance: float
    fitted: Floats
    beta: Floats

    @property
    def n_seen(self) -> int:
        """Return the number of observations."""
        return int(np.count_nonzero(~np.isnan(self.track.y)))

    @property
    def n_free(self) -> int:
        """Return the residuals' degrees of freedom."""
        return max(self.n_seen - len(self.beta) - self.track.n_spent, 1)

    def at(self, form: Form) -> "MemberFit":
        """Return the series' fit to a form, which may be this one."""
        return self if form == self.form else self.track.fit(form)

    def residuals(self) -> Floats:
        """Return the noise at every date, with expected values where it is not observed."""
        u, span = self.track.y - self.fitted, self.track.span
        if np.isnan(u).any():
            u[span.start :] = self.noise.fill(u[span.start :])
            u[: span.start] = 0.0 if self.noise.stationary else u[span.start]
        return u

    def shocks(self) -> Floats:
        """Return the noise's prediction errors, and 0 where it is not observed."""
        u, span = self.track.y - self.fitted, self.track.span
        seen = ~np.isnan(u)
        shocks = np.zeros(len(u))
        shocks[seen] = self.noise.whiten(u[span, None], seen[span])[:, 0]
        return shocks

    def scan(self, form: Form, noise: Noise) -> Floats:
        """Return what one more break than `form` has takes off the deviance, by kind and date.

        The noise, the regressors' part and the values in the gaps are held.
        """
        track, span = self.track, self.track.span
        n_trend = len(self.beta) - track.given.shape[1]
        y = (self.fitted + self.residuals() - track.given @ self.beta[n_trend:])[span]
        spans = track.seen_of(form).spans
        regression = RampRegression(y, noise.whitener, (), len(spans))
        for start, length in spans:
            regression.add((max(start - span.start, 0), length))
        counts = np.append(0, np.cumsum(~np.isnan(track.y[span])))[:-1]
        inside = (counts >= _FEWEST_BESIDE) & (counts <= self.n_seen - _FEWEST_BESIDE)
        for change in form.breaks:
            inside &= np.abs(np.arange(span.start, span.stop) - change.date) >= _FEWEST_BESIDE
        least: float = max(len(y) * track.floor**2, 1e-9 * regression.ssr, 1e-14 * float(y @ y))
        ssr = max(regression.ssr, least)
        left = np.maximum(ssr - regression.gains()[:, inside], least)
        gains = np.full((len(KINDS), len(track.y)), np.nan)
        gains[:, span.start + np.flatnonzero(inside)] = (self.n_free - 1) * np.log(ssr / left)
        return gains

    def gain_of(self, larger: "MemberFit") -> float:
        """Return what a fit with one more break takes off the deviance."""
        gain = (self.deviance - larger.deviance) * larger.n_free / self.n_seen
        if larger.noise.stationary and not self.noise.stationary:
            gain -= tuning.STATIONARY
        return gain

    def profile(self, rows: list[int], known: "MemberFit | None" = None) -> Floats:
        """Return `scan`, raised wherever a break would leave another noise that fits better.

        A break that is left out makes the noise look persistent, and so hides. The noises that are
        tried are those beside the series' own best break, or that of a `known` larger fit.
        """
        gains = self.scan(self.form, self.noise)
        if np.isnan(gains).all():
            return gains
        if known is not None:
            rivals = [known]
        elif self.noise == WHITE_NOISE:
            rivals = []
        else:
            tables = gains, self.scan(self.form, WHITE_NOISE)
            best = {best_break(g, rows) for g in tables if np.nanmax(g[rows]) > tuning.PROMISING}
            rivals = [self.track.fit(with_break(self.form, change)) for change in sorted(best)]
        for rival in rivals:
            for date, kind, _ in set(rival.form.breaks) - set(self.form.breaks):
                other = rival.scan(self.form, rival.noise)
                gains = np.fmax(gains, other + self.gain_of(rival) - other[KINDS.index(kind), date])
        return gains

    def effects(self) -> dict[int, Effect]:
        """Return the change at each date, with its standard errors and an F-test."""
        track, span = self.track, self.track.span
        x = self.noise.whiten(track.basis(self.form)[span], ~np.isnan(track.y[span]))
        shocks = self.shocks()
        variance = max(shocks @ shocks / self.n_free, track.floor**2)
        norms = np.linalg.norm(x, axis=0) + 1e-150
        root = np.linalg.pinv(x / norms) / norms[:, None]
        covariance = variance * root @ root.T
        shifts = self.form.effects(self.beta[1:])
        errors = self.form.effects(np.sqrt(np.diag(covariance))[1:])
        effects, column = {}, 1 + self.form.sloped
        for change, size, error in zip(self.form.breaks, shifts, errors, strict=True):
            count = len(change.spans)
            own = slice(column, column + count)
            wald = self.beta[own] @ np.linalg.pinv(covariance[own, own]) @ self.beta[own]
            pvalue = float(fdtrc(count, self.n_free, wald / count))
            effects[change.date] = Effect(size[0], error[0], size[1], error[1], pvalue)
            column = own.stop
        return effects


def best_break(table: Floats, rows: list[int]) -> Break:
    """Return the break with the highest value in some rows of a table by kind and date."""
    row, date = divmod(int(np.nanargmax(table[rows])), table.shape[1])
    return Break(date, KINDS[rows[row]])


def with_break(form: Form, change: Break) -> Form:
    """Return the form with one more break."""
    return form._replace(breaks=tuple(sorted((*form.breaks, change))))


def without_break(form: Form, change: Break) -> Form:
    """Return the form with one break less."""
    return form._replace(breaks=tuple(other for other in form.breaks if other != change))
