"""The break dates of the Arai-Kurozumi test: known, one by a scan, or several by a search."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from skbreak.core.cointegration.arai_kurozumi import (
    Relation,
    ssr_profile,
    statistic_at,
    statistic_at_own_dates,
    statistic_profile,
)
from skbreak.core.compiler import Floats, Ints
from skbreak.core.regression.least_squares import fit_at
from skbreak.core.regression.partition import best_edges, criteria
from skbreak.estimators.fitting.break_options import check_room
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import trim_count
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions.cointegration_setup import (
    CointegrationSpec,
    check_rows,
    spare_rows,
)
from skbreak.estimators.regressions.standardised import check_time
from skbreak.tuning import regressions as tuning


class CointegrationDates(NamedTuple):
    """The dates, and how to get the statistic of other series with dates chosen as these were."""

    breaks: Ints
    retest: Callable[[Floats], Floats]
    profile: tuple[str, int, Floats] | None = None  # a scan's criterion, first date and values


def _check_regimes(relation: Relation, breaks: Ints, sample: Sample) -> None:
    """Refuse known dates that leave a regime with too few rows."""
    rows = relation.rows(relation.fewest_leads)
    sizes = np.diff([rows.start, *breaks, rows.stop])
    if sizes.min() < relation.fewest_rows:
        j = int(sizes.argmin())
        raise ValueError(
            f"Regime {j + 1}, beside the break after {sample.labels[breaks[max(j - 1, 0)] - 1]}, "
            f"has too few rows: {max(sizes[j], 0)} once leads and lags are taken off, and it needs "
            f"{relation.fewest_rows}. Move or drop the date, or lower leads_lags."
        )


def _candidate_range(relation: Relation, trim: float, selection: str) -> tuple[int, int]:
    """Return the first and last date of the search."""
    n_obs = len(relation.x)
    check_rows(relation, 1)
    limits.check_search(n_obs, 1)
    if selection == "inf":
        limit = limits.STATISTIC_AT_EACH_DATE
        limits.check_size(n_obs, limit, 'break_selection="inf"', 'use "ssr"')
    check_room(n_obs, 1, trim_count(trim, n_obs), trim)
    first, last = relation.date_range(trim_count(trim, n_obs))
    if first > last:
        raise ValueError(
            f"Too few rows for two regimes of {relation.fewest_rows}. Use fewer regressors or "
            "leads_lags, or a longer sample."
        )
    return first, last


def _several_dates(y: Floats, spec: CointegrationSpec) -> CointegrationDates:
    """Return the best dates, as many as `n_breaks` says or as its criterion prefers."""
    relation, n_breaks = spec.relation, spec.n_breaks
    n_obs, regressors = len(relation.x), relation.static
    if spec.selection == "inf":
        raise ValueError(f'break_selection="inf" dates one break, not {n_breaks}. Use "ssr".')
    shortest = relation.date_range(trim_count(spec.trim, n_obs))[0]
    if isinstance(n_breaks, str):
        most = max(0, min(spec.max_breaks, n_obs // shortest - 1))
        while most and spare_rows(relation, most) < most + 3:
            most -= 1
    else:
        most = int(n_breaks)
        check_room(n_obs, most, shortest, spec.trim)
    check_rows(relation, most)
    check_time(regressors, most, shortest, spec.n_searches)
    partitions = best_edges(y, regressors, most, shortest, tuning.MOST_SCANS)
    if isinstance(n_breaks, str):
        fits = [fit_at(y, regressors, edges) for edges in partitions]
        ssr = np.array([(fit.residuals**2).sum() for fit in fits])
        most = int(criteria(ssr, regressors)[n_breaks].argmin())

    def retest(rows: Floats) -> Floats:
        edges = best_edges(rows, regressors, most, shortest)[-1]
        return statistic_at_own_dates(rows, relation, edges[:, 1:-1])

    return CointegrationDates(partitions[most][0, 1:-1], retest)


def _one_date(y: Floats, relation: Relation, trim: float, selection: str) -> CointegrationDates:
    first, last = _candidate_range(relation, trim, selection)
    name, values = "ssr", ssr_profile(y, relation, first, last)[0]
    # A perfect fit has no statistic to minimise. Its date is kept, and it is refused later.
    if selection == "inf" and values.min() > 1e-12 * values.max():
        name, values = "statistic", statistic_profile(y, relation, first, last)[0]

    def retest(rows: Floats) -> Floats:
        if selection == "inf":
            return statistic_profile(rows, relation, first, last).min(axis=1)
        dates = first + ssr_profile(rows, relation, first, last).argmin(axis=1)
        return statistic_at_own_dates(rows, relation, dates[:, None])

    return CointegrationDates(np.array([first + values.argmin()]), retest, (name, first, values))


def choose_dates(y: Floats, spec: CointegrationSpec, sample: Sample) -> CointegrationDates:
    """Date the breaks of y, which is a batch of one."""
    relation = spec.relation
    if spec.break_dates is not None:
        breaks = np.array(known_breaks(spec.break_dates, sample, 1, False), dtype=np.int64)
        check_rows(relation, len(breaks))
        _check_regimes(relation, breaks, sample)
        return CointegrationDates(
            breaks, lambda rows: statistic_at(rows, relation, breaks).statistic
        )
    if spec.n_breaks == 1:
        return _one_date(y, relation, spec.trim, spec.selection)
    return _several_dates(y, spec)
