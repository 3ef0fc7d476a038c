"""Find the patterns of a series, with first values for their coefficients.

The search sees one row a day at most, without the short cycle. Peaks are judged against a running
median, and waves without the days of the peaks. Each is then judged again without the other.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter, minimum_filter1d, uniform_filter1d
from scipy.special import exprel

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.model.date_keys import weekday
from skbreak.model.gls_fits import least_squares
from skbreak.model.patterns import MONTH, YEAR, Dates, Pattern, Recurring, Source
from skbreak.model.peaks import MONTHLY_RULES, families_of, find_peaks
from skbreak.model.scale import trimmed_scale
from skbreak.model.seasons import Cycle, moving_level, phase_means
from skbreak.model.series import interpolate
from skbreak.model.waves import Offer, choose_waves, fits_as_well
from skbreak.tuning import seasons as tuning


class Request(NamedTuple):
    """The patterns to look for, with no columns yet but those of the holidays."""

    patterns: Sequence[Pattern]
    step: float  # the usual days from one row to the next
    named: bool  # whether the periods were asked for, and so need no test


def _running_median(y: Floats, window: int) -> Floats:
    """Return the median around each row. Near an end it is that of the first or last window."""
    half = min(window, len(y) - 1) // 2
    medians = median_filter(interpolate(y), 2 * half + 1)
    return np.pad(medians[half : len(y) - half], half, "edge")


def _without_cycle(y: Floats, phases: Ints) -> Floats:
    """Remove a short cycle that may change, by the running median of each phase."""
    distinct = np.unique(phases[~np.isnan(y)])
    deviations = y - moving_level(interpolate(y), len(np.unique(phases)))
    rest = y.copy()
    for phase in distinct:
        own = phases == phase
        rest[own] -= _running_median(deviations[own], tuning.CYCLES_IN_A_MEDIAN)
    return rest


class _Days:
    """A series less its short cycle, as the mean of each day if its rows are shorter than that."""

    def __init__(self, y: Floats, dates: Dates, cycle: Cycle, step: float, floor: float) -> None:
        self.seen = ~np.isnan(y)
        self.floor = floor
        self.step = max(step, 1.0)
        self.window = max(round(tuning.MEDIAN_DAYS / self.step), tuning.SHORTEST_MEDIAN)
        deviations = (y - moving_level(interpolate(y), cycle.period))[self.seen]
        self.profile = phase_means(deviations, cycle.phases[self.seen], cycle.period)
        self.phases = cycle.phases
        if step < 1.0:
            days, starts, self.row_of = np.unique(dates.whole_days, True, True)
            self.dates = dates.take(starts)._replace(days=days.astype(np.float64) + 0.5)
            self.y = self.means(y - self.profile[cycle.phases])
            phases = weekday(days)
        else:
            self.row_of = np.arange(len(y))
            self.dates = dates
            self.y = y
            phases = cycle.phases
        if cycle.period > 1:
            self.y = _without_cycle(self.y, phases)

    def means(self, values: Floats) -> Floats:
        """Return each day's mean of the values at which the series was seen."""
        counts = np.bincount(self.row_of, self.seen)
        totals = np.bincount(self.row_of, np.where(self.seen, values, 0.0))
        return totals / np.where(counts > 0, counts, np.nan)

    def sizes(self, by_phase: Floats | None) -> Floats:
        """Return the size that an event has on each day."""
        if by_phase is None:
            return np.ones(len(self.y))
        return np.nan_to_num(self.means(by_phase[self.phases]))

    def events(self, patterns: Sequence[Pattern]) -> Floats:
        """Return the columns of the patterns' peaks and holidays."""
        return np.hstack(
            [
                pattern._replace(by_phase=None).events(self.dates)
                * self.sizes(pattern.by_phase)[:, None]
                for pattern in patterns
            ]
        )

    def has_event(self, patterns: Sequence[Pattern]) -> Flags:
        """Tell which days have a peak or a holiday."""
        return np.asarray(self.events(patterns).any(axis=1))

    def level(self, y: Floats, skipped: Flags) -> tuple[Floats, float]:
        """Return the running median of the days that are not skipped, and their scale around it."""
        kept = np.where(skipped, np.nan, y)
        kept = y if np.count_nonzero(~np.isnan(kept)) < self.window else kept
        level = _running_median(kept, self.window)
        return level, max(trimmed_scale((kept - level)[~np.isnan(kept)]), 4.0 * self.floor)


def _jumps(level: Floats, scale: float) -> Ints:
    """Return the number of rows before each of the largest jumps in a running median."""
    steps = np.diff(level)
    sizes = np.abs(steps - median_filter(steps, tuning.SHORTEST_MEDIAN))  # a slope is no jump
    largest = np.argsort(-sizes)[: tuning.MOST_WAVES]
    return 1 + largest[sizes[largest] > tuning.CLIP * scale]


def _most_waves(pattern: Pattern, days: _Days) -> int:
    if pattern.source == Source.MONTH:
        return min(tuning.MOST_MONTHLY_WAVES, int(0.5 * MONTH / days.step))
    rows = YEAR / days.step if pattern.source == Source.YEAR else pattern.period
    return max(min(tuning.MOST_WAVES, int(np.ceil(0.5 * rows - 0.1)) - 1), 1)


def _with_waves(
    days: _Days, patterns: Sequence[Pattern], skipped: Flags, named: bool
) -> list[Pattern]:
    """Return the smooth part of each pattern."""
    if not patterns:
        return []
    level, scale = days.level(days.y, skipped)
    # A running median lags a curve by less than it moves, which matters if there is little noise.
    lag = maximum_filter1d(level, 2 * days.window) - minimum_filter1d(level, 2 * days.window)
    limit = np.maximum(tuning.TEST_CLIP * scale, lag) if scale > 4.0 * days.floor else np.inf
    y = level + (days.y - level).clip(-limit, limit)
    if 2 * np.count_nonzero(~skipped & ~np.isnan(y)) > np.count_nonzero(~np.isnan(y)):
        y[skipped] = np.nan
    offers = []
    for pattern in patterns:
        edges = (0,) if pattern.source == Source.MONTH else ()
        smooth = Pattern(pattern.source, pattern.period, _most_waves(pattern, days), edges)
        test = tuning.WAVES_WITH_PEAKS_LEVEL if pattern.peaks else tuning.LEVEL
        level_of_test = 1.0 if named and not pattern.peaks else test
        offers.append(
            Offer(smooth, level_of_test, len(y) * YEAR / (np.ptp(days.dates.days) + days.step))
        )
    return choose_waves(y, days.dates, offers, _jumps(level, scale), days.floor)


def _effect(patterns: Sequence[Pattern], dates: Dates) -> Floats:
    effects = [pattern.columns_at(dates) @ pattern.coefficients for pattern in patterns]
    return sum(effects, np.zeros(len(dates.times)))


def _ways_to_vary(days: _Days, request: Request) -> list[list[Pattern]]:
    """List the patterns with each way that their events may fall.

    A holiday may change a quiet day of the week less than a busy one. And the label of a longer
    row may be its first day or its last.
    """
    ways = [list(request.patterns)]
    if days.step == 1.0 and np.ptp(days.profile) > 0.0:
        busy = (days.profile - days.profile.min()) / np.ptp(days.profile)
        by_phase = tuning.QUIET_SIZE + (1.0 - tuning.QUIET_SIZE) * busy
        ways.append(
            [p if p.source == Source.MONTH else p._replace(by_phase=by_phase) for p in ways[0]]
        )
    elif 1.0 < days.step < MONTH - 3.0 and any(p.holidays for p in ways[0]):
        delay = round(days.step) - 1
        ways.append([p._replace(holidays=tuple(d + delay for d in p.holidays)) for p in ways[0]])
    return ways


def _with_events(
    days: _Days, ways: list[list[Pattern]], y: Floats, skipped: Flags
) -> list[Pattern]:
    """Return the peaks and the holidays in the best of some ways, for a y that has no waves."""
    level, scale = days.level(y, skipped)
    residuals = y - level
    seen = ~np.isnan(y)
    sources = [pattern.source for pattern in ways[0]]
    families = families_of(
        days.dates.whole_days, days.step, Source.MONTH in sources, Source.YEAR in sources
    )
    least = np.inf
    for way in ways:
        unnamed = np.where(days.has_event(way), np.nan, residuals / scale)
        by_phase = next((p.by_phase for p in way if p.by_phase is not None), None)
        peaks = find_peaks(unnamed, days.sizes(by_phase), families)
        monthly = tuple(peak for peak in peaks if peak[0] in MONTHLY_RULES)
        yearly = tuple(peak for peak in peaks if peak[0] not in MONTHLY_RULES)
        own: dict[str, tuple] = {Source.MONTH: monthly, Source.YEAR: yearly}
        patterns = [pattern._replace(peaks=own.get(pattern.source, ())) for pattern in way]
        columns = np.column_stack([np.ones(len(y)), days.events(patterns)])
        beta, ssr = least_squares(columns[seen], residuals[seen])
        beta[~columns[seen].any(axis=0)] = 0.0  # of a holiday never seen
        bic = seen.sum() * np.log(ssr + 1e-300) + len(beta) * np.log(seen.sum())
        if bic < least:
            least = bic - tuning.OTHER_WAY_PRICE
            parts = np.split(beta[1:], np.cumsum([p.n_events for p in patterns])[:-1])
            best = [p._replace(coefficients=part) for p, part in zip(patterns, parts, strict=True)]
    return best


def _has_cycles(pattern: Pattern, days: _Days, named: bool) -> bool:
    """Tell whether a pattern may have waves."""
    if pattern.source == Source.YEAR and not named:
        return bool(np.ptp(days.dates.days) + days.step >= tuning.FEWEST_YEARS * YEAR)
    return pattern.source != Source.HOLIDAYS


def _joined(events: Pattern, waves: Pattern) -> Pattern:
    coefficients = np.append(waves.coefficients, events.coefficients)
    return events._replace(n_waves=waves.n_waves, edges=waves.edges, coefficients=coefficients)


def _search(days: _Days, request: Request) -> list[Pattern]:
    """Find the peaks and the waves. Each distorts the other, so they take turns."""
    named = request.named
    holidays = days.has_event(request.patterns)

    # Peaks stand out of a running median. That follows a year but not a month, which goes first.
    monthly = [pattern for pattern in request.patterns if pattern.source == Source.MONTH]
    month = _effect(_with_waves(days, monthly, holidays, named), days.dates)
    events = _with_events(days, _ways_to_vary(days, request), days.y - month, holidays)

    # Waves would bend toward the days of the peaks, so they are fitted without those.
    skipped = days.has_event(events)
    cyclic = [pattern for pattern in events if _has_cycles(pattern, days, named)]
    waves = _with_waves(days, cyclic, skipped, named)

    # The median cuts the corners of a wave, which can pass for peaks. So they are judged again.
    if skipped.any() or any(pattern.n_columns for pattern in waves):
        way = [pattern._replace(peaks=()) for pattern in events]
        events = _with_events(days, [way], days.y - _effect(waves, days.dates), skipped)

    smooth = {pattern.source: pattern for pattern in waves}
    return [_joined(p, smooth[p.source]) if p.source in smooth else p for p in events]


def _grows_in_proportion(y: Floats, period: int) -> bool:
    """Tell whether the changes over a cycle are in proportion to the level."""
    if not np.nanmin(y) > 0.0:
        return False
    filled = interpolate(y)
    level = uniform_filter1d(filled, max(len(y) // tuning.LEVELS_IN_A_SAMPLE, 1))[period:]
    changes = np.abs(filled[period:] - filled[:-period])
    if not changes.any():
        return False
    return bool(np.log(changes.mean() / (changes / level).mean()) > np.log(level).mean())


def _find(y: Floats, dates: Dates, cycle: Cycle, request: Request, floor: float) -> list[Pattern]:
    counted = [pattern for pattern in request.patterns if pattern.source == Source.COUNT]
    dated = [pattern for pattern in request.patterns if pattern.source != Source.COUNT]
    dated.sort(key=lambda pattern: pattern.source != Source.MONTH)  # or the year would copy it
    found = []
    if counted:
        rows = _Days(y, dates, cycle, 1.0, floor)
        rows.window = min(rows.window, 2 * int(min(p.period for p in counted)))
        found = _with_waves(rows, counted, np.zeros(len(y), dtype=bool), named=True)
    if dated:
        days = _Days(y - _effect(found, dates), dates, cycle, request.step, floor)
        found += _search(days, request._replace(patterns=dated))
    return [p._replace(errors=np.zeros(p.n_columns)) for p in found if p.n_columns]


def find_terms(
    y: Floats, dates: Dates, cycle: Cycle, request: Request, floor: float
) -> tuple[Recurring, ...]:
    """Return the terms of the patterns that were asked for, or else of those that the data show."""
    if not _grows_in_proportion(y, cycle.period):
        return tuple(Recurring.on(dates, p) for p in _find(y, dates, cycle, request, floor))
    patterns = _find(np.log(y), dates, cycle, request, floor)
    terms = [
        Recurring.on(dates, pattern._replace(relative=True, in_logs=True)) for pattern in patterns
    ]
    logs = sum((term.effect for term in terms), np.zeros(len(y)))
    sizes = interpolate(y) * exprel(-logs)  # with these, the effects add up to y - y / exp(logs)
    return tuple(term._replace(sizes=sizes) for term in terms)


def may_be_yearly(y: Floats, dates: Dates, step: float, breaks: Floats, floor: float) -> bool:
    """Tell whether yearly waves show in y, and would describe it as well as its breaks do."""
    days = _Days(y, dates, Cycle.counted(1, len(y)), step, floor)
    offer = Offer(Pattern(Source.YEAR, YEAR, tuning.PLAIN_WAVES), tuning.LEVEL, len(days.y))
    (year,) = choose_waves(days.y, days.dates, [offer], np.empty(0, np.int64), floor)
    own = breaks[days.dates.times - 1]
    return year.n_waves > 0 and fits_as_well(days.y, year.columns_at(days.dates), own, floor)
