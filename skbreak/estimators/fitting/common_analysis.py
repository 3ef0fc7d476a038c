"""From a spec and a panel to its common breaks, and each series' change at them."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.core.progress import watched
from skbreak.estimators.fitting.analysis import observed
from skbreak.estimators.fitting.break_options import scope_of
from skbreak.estimators.fitting.season_options import seasons_for, warn_about_seasons
from skbreak.estimators.inputs.common_calendar import Aligned
from skbreak.estimators.inputs.holiday_dates import holiday_days
from skbreak.estimators.inputs.known_dates import given_outliers
from skbreak.estimators.inputs.sample import Sample
from skbreak.model.common_dates import CommonDates, find_common_dates, most_dates
from skbreak.model.decomposition import before_gaps, decompose
from skbreak.model.member import KINDS, Effect, MemberFit, Track
from skbreak.model.parts import Adjustment, adjust_again
from skbreak.model.prices import Scope
from skbreak.model.seasons import Cycle
from skbreak.model.series import without
from skbreak.model.spec import TrendSpec, is_auto
from skbreak.model.terms import Break, Form
from skbreak.parallel import map_series, report_failures

_FEWEST_OBSERVED = 8


class _Prepared(NamedTuple):
    """A series, and the seasons and outliers that it has."""

    start: int  # its first row in the panel
    sample: Sample
    cycle: Cycle | None
    adjustment: Adjustment | None  # in the units of `sample.scaled`

    @property
    def periods(self) -> list[float]:
        return [] if self.adjustment is None else self.adjustment.every_period

    def values(self, n_obs: int) -> Floats:
        """Return the scaled series less its seasons and outliers, at each of the panel's dates."""
        own = observed(replace(self.sample, values=self.sample.scaled), self.adjustment)
        y = np.full(n_obs, np.nan)
        y[self.start : self.start + len(own)] = own
        return y

    def track(self, n_obs: int) -> Track:
        n_spent = 0
        if self.adjustment is not None:
            of_patterns = sum(pattern.n_columns for pattern in self.adjustment.patterns)
            n_spent = self.adjustment.whole_period - 1 + of_patterns
        return Track.of(self.values(n_obs), self.sample.noise_floor, n_spent)

    def beside(self, form: Form, n_obs: int) -> "_Prepared":
        """Fit any seasons again, together with the panel's breaks."""
        if self.cycle is None or self.adjustment is None:
            return self
        fit = self.track(n_obs).fit(form)
        breaks = tuple(b._replace(date=b.date - self.start) for b in fit.form.breaks)
        own = form._replace(breaks=breaks)
        adjustment = adjust_again(self.sample.scaled, own, fit.noise, self.cycle, self.adjustment)
        return self._replace(adjustment=adjustment)


class CommonAnalysis(NamedTuple):
    """What a panel shows. A series that was left out has NaN."""

    dates: CommonDates
    effects: Floats  # by date, series and field of `Effect`, in the data's units
    adjusted: Floats  # by date and series, less seasons and outliers
    periods: list[float]
    left_out: list[int]


def _without_breaks(scope: Scope) -> Scope:
    return replace(scope, counts=range(1), slopes=scope.slopes[-1:], beyond=0, surcharge=0.0)


def _prepare(spec: TrendSpec, scope: Scope, member: tuple[int, Sample]) -> _Prepared:
    start, sample = member
    if sample.n_observed < _FEWEST_OBSERVED:
        raise ValueError(
            f"Too few observations: a series needs {_FEWEST_OBSERVED}, and this one has "
            f"{sample.n_observed}."
        )
    cycle = seasons_for(sample, spec)
    named = given_outliers(spec.outliers, sample)
    own_scope = replace(_without_breaks(scope), floor=sample.noise_floor)
    found = decompose(sample.scaled, own_scope, cycle, named)
    warn_about_seasons(sample, found.scaled(sample.scale), spec)
    return _Prepared(start, sample, cycle, found.adjustment)


def _less_outliers(spec: TrendSpec, scope: Scope, factor: Track) -> Track:
    """Leave out a factor's passing shocks, which may be too small to show in any one series."""
    if not is_auto(spec.outliers):
        return factor
    span = factor.span
    own_scope = replace(_without_breaks(scope), floor=factor.floor)
    adjustment = decompose(factor.y[span], own_scope, None, None).adjustment
    if adjustment is None:
        return factor
    return factor._replace(y=without(factor.y, adjustment.outliers + span.start))


def _effects(fit: MemberFit, scale: float, form: Form, own: list[Break], margin: int) -> Floats:
    """Return a row for each common date, allowing for the series' own breaks away from those."""
    apart = {b.date: b for b in own if (np.abs(form.dates - b.date) >= margin).all()}
    whole = form._replace(breaks=tuple(sorted((*form.breaks, *apart.values()))))
    found = fit.at(whole).effects()
    rows = np.array([found.get(change.date, Effect()) for change in form.breaks])
    rows[:, : Effect._fields.index("pvalue")] *= scale
    return rows


def _panel_scope(panel: Aligned, spec: TrendSpec) -> Scope:
    """Resolve the options on the panel's calendar, and refuse those that no series could take."""
    calendar = panel.calendar
    holiday_days(spec.holidays, calendar.timeline.labels)
    given_outliers(spec.outliers, calendar)
    # The values must not decide: one series that is a line says nothing of the others.
    zigzag = np.where(np.isnan(calendar.values), np.nan, np.arange(len(calendar.values)) % 2)
    scope = scope_of(replace(calendar, values=zigzag), spec)
    if spec.counts_breaks and spec.max_breaks is None:
        most = most_dates(len(calendar.values))
        scope = replace(scope, counts=scope.counts[: most + 1])
    kinds = tuple(kind for kind in scope.kinds if kind in KINDS)
    return replace(scope, kinds=kinds, may_be_uneven=False)


def analyse_panel(panel: Aligned, spec: TrendSpec, verbose: bool | str) -> CommonAnalysis:
    """Take each series' seasons and outliers out, find the dates, and fit each series at them."""
    n_obs, n_series = panel.values.shape
    scope = _panel_scope(panel, spec)
    outcomes = map_series(partial(_prepare, spec, scope), panel.names, panel.members(), 1, verbose)
    errors = pd.Series([each.error for each in outcomes], panel.names, object)
    report_failures(errors, "have no effects")
    members = {j: each.result for j, each in enumerate(outcomes) if not each.error}

    def search() -> CommonDates:
        tracks = [member.track(n_obs) for member in members.values()]
        with watched(verbose):
            found = find_common_dates(tracks, scope, partial(_less_outliers, spec, scope))
        return found._replace(form=before_gaps(found.form, panel.calendar.values, scope))

    dates = search()
    if dates.form.breaks and any(member.cycle is not None for member in members.values()):
        # Seasons that were fitted without a break have taken in some of it.
        members = {j: member.beside(dates.form, n_obs) for j, member in members.items()}
        first_form, dates = dates.form, search()
        if dates.form != first_form:
            members = {j: member.beside(dates.form, n_obs) for j, member in members.items()}

    effects = np.full((len(dates.form.breaks), n_series, len(Effect._fields)), np.nan)
    adjusted = np.full((n_obs, n_series), np.nan)
    for place, (j, member) in enumerate(members.items()):
        adjusted[:, j] = member.values(n_obs) * member.sample.scale
        if dates.form.breaks:
            own = [change for mover, change in dates.own_breaks if mover == place]
            fit, track = dates.fits[place], member.track(n_obs)
            if not np.array_equal(fit.track.y, track.y, equal_nan=True):
                fit = track.fit(dates.form)
            effects[:, j] = _effects(fit, member.sample.scale, dates.form, own, scope.shortest)
    periods = sorted({period for member in members.values() for period in member.periods})
    left_out = [j for j in range(n_series) if j not in members]
    return CommonAnalysis(dates, effects, adjusted, periods, left_out)
