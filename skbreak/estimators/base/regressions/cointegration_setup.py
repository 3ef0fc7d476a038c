"""From the Arai-Kurozumi options and the data to a regression that can be run."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from skbreak.core.cointegration.arai_kurozumi import Relation
from skbreak.core.compiler import Floats, Ints
from skbreak.core.regression.model import fit_at
from skbreak.core.regression.search import best_edges, criteria
from skbreak.core.unit_root.lags import schwert
from skbreak.estimators.base.regressions.regression import check_time
from skbreak.estimators.base.trends.break_options import check_room
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.options import trim_count
from skbreak.estimators.inputs.sample import Sample

# Integrated regressors give the sum of squares many local minima, so the data's own dates are
# enumerated while that takes a second or so: up to five breaks in 200 observations.
_SCANS = 30_000


def standardise(samples: list[Sample], names: list[Any]) -> tuple[Floats, Floats, Floats]:
    """Return the series as columns with mean 0 and variance 1, and their means and scales."""
    scaled = np.column_stack([sample.scaled for sample in samples])
    means, spreads = scaled.mean(axis=0), scaled.std(axis=0)
    for name, spread, sample in zip(names, spreads[1:], samples[1:], strict=True):
        if spread <= sample.noise_floor:
            raise ValueError(
                f"The regressor {name!r} is constant, so it is collinear with the intercept, which "
                "is always included. Drop it."
            )
    units = np.array([sample.scale for sample in samples])
    return (scaled - means) / spreads, means * units, spreads * units


def make_relation(x: Floats, params: Mapping[str, Any]) -> Relation:
    """Resolve the options that shape the regression."""
    leads_lags = params["leads_lags"] if x.shape[1] else None
    f_test = leads_lags == "f-test"
    if f_test:
        leads_lags = schwert(len(x), 4) if params["max_lags"] is None else params["max_lags"]
    has_trend, regime = params["trend"] == "ct", params["model"] == "regime"
    return Relation(x, has_trend, regime, leads_lags, f_test, params["bandwidth"])


def spare_rows(relation: Relation, n_breaks: int) -> int:
    """Return the rows that the regression has beyond its coefficients."""
    rows = relation.rows(relation.fewest_leads)
    return rows.stop - rows.start - relation.n_columns(n_breaks, relation.fewest_leads)


def check_rows(relation: Relation, n_breaks: int) -> None:
    """Refuse a regression with too few rows for its coefficients."""
    columns = relation.n_columns(n_breaks, relation.fewest_leads)
    if (spare := spare_rows(relation, n_breaks)) < 3:
        raise ValueError(
            f"Too few observations: {max(columns + spare, 0)} rows remain for {columns} "
            "coefficients. Use fewer regressors, leads_lags or breaks, or a longer sample."
        )


def check_regimes(relation: Relation, breaks: Ints, sample: Sample) -> None:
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


def candidate_range(relation: Relation, trim: float, selection: str) -> tuple[int, int]:
    """Return the first and last date of the search."""
    n_obs = len(relation.x)
    limits.check_size(n_obs, limits.ONE_BREAK, "a search for one break", "give break_dates")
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


def shortest_regime(relation: Relation, trim: float) -> int:
    """Return the shortest regime of a search for several breaks."""
    return relation.date_range(trim_count(trim, len(relation.x)))[0]


def several_dates(y: Floats, relation: Relation, params: Mapping[str, Any]) -> Ints:
    """Return the best dates, as many as `n_breaks` says or as its criterion prefers."""
    n_obs, n_breaks, regressors = len(relation.x), params["n_breaks"], relation.static
    if params["break_selection"] == "inf":
        raise ValueError(
            f'break_selection="inf" dates one break, and n_breaks={n_breaks!r}. Use "ssr".'
        )
    shortest = shortest_regime(relation, params["trim"])
    if isinstance(n_breaks, str):
        most = max(0, min(params["max_breaks"], n_obs // shortest - 1))
        while most and spare_rows(relation, most) < most + 3:
            most -= 1
    else:
        most = int(n_breaks)
        check_room(n_obs, most, shortest, params["trim"])
    check_rows(relation, most)
    check_time(
        regressors, most, shortest, 1 if params["inference"] == "asymptotic" else params["n_boot"]
    )
    partitions = best_edges(y, regressors, most, shortest, _SCANS)
    if isinstance(n_breaks, str):
        ssr = np.array(
            [(fit_at(y, regressors, edges).residuals ** 2).sum() for edges in partitions]
        )
        most = int(criteria(ssr, regressors)[n_breaks].argmin())
    return partitions[most][0, 1:-1]


def dates_of_draws(series: Floats, relation: Relation, n_breaks: int, trim: float) -> Ints:
    """Return the dates that the search for `n_breaks` gives each row."""
    return best_edges(series, relation.static, n_breaks, shortest_regime(relation, trim))[-1][
        :, 1:-1
    ]
