"""From the Arai-Kurozumi options and the data to a regression that can be run."""

from typing import Any, NamedTuple

import numpy as np

from skbreak.core.autoregression import schwert
from skbreak.core.cointegration.arai_kurozumi import Relation
from skbreak.core.compiler import Floats
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions.standardised import constant_regressor
from skbreak.tuning import regressions as tuning


def standardise(samples: list[Sample], names: list[Any]) -> tuple[Floats, Floats, Floats]:
    """Return the series as columns with mean 0 and variance 1, and their means and scales."""
    scaled = np.column_stack([sample.scaled for sample in samples])
    means, spreads = scaled.mean(axis=0), scaled.std(axis=0)
    for name, spread, sample in zip(names, spreads[1:], samples[1:], strict=True):
        if spread <= sample.noise_floor:
            raise ValueError(f"{constant_regressor(name)} Drop it.")
    units = np.array([sample.scale for sample in samples])
    return (scaled - means) / spreads, means * units, spreads * units


def is_short(n_obs: int, n_regressors: int) -> bool:
    """Tell whether the paper's standard errors are much too small."""
    return n_obs <= max(tuning.SHORT_SAMPLE, tuning.SHORT_ROWS_PER_REGRESSOR * n_regressors)


class CointegrationSpec(NamedTuple):
    """The options of `AraiKurozumiTest`, resolved for its standardised regressors."""

    relation: Relation
    n_breaks: int | str
    max_breaks: int
    break_dates: Any  # None if they are to be searched for
    trim: float
    selection: str
    inference: str
    n_searches: int
    is_short: bool  # whether the standard errors are those for a short sample

    @classmethod
    def of(cls, options: Any, x: Floats, z: Floats) -> "CointegrationSpec":
        """Read an estimator. x has the long-run regressors, and z the others."""
        leads_lags = options.leads_lags if x.shape[1] else None
        f_test = leads_lags == "f-test"
        if f_test:
            leads_lags = schwert(len(x), 4) if options.max_lags is None else options.max_lags
        has_trend, regime = options.trend == "ct", options.model == "regime"
        no_break = options.break_dates is None and options.n_breaks == 0
        relation = Relation(x, has_trend, regime, leads_lags, f_test, options.bandwidth, tuple(z.T))
        dates = options.n_breaks, options.max_breaks, [] if no_break else options.break_dates
        inference = options.inference
        short = inference == "auto" and is_short(*x.shape)
        if inference == "auto":
            few_rows = len(x) <= tuning.SHORT_ROWS_PER_REGRESSOR * x.shape[1]
            inference = "bootstrap" if few_rows else "asymptotic"
        n_searches = 1 if inference == "asymptotic" else options.n_boot
        search = options.trim, options.break_selection
        return cls(relation, *dates, *search, inference, n_searches, short)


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
