"""From the Arai-Kurozumi options and the data to a regression that can be run."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from skbreak.core.autoregression import schwert
from skbreak.core.cointegration.arai_kurozumi import Relation
from skbreak.core.compiler import Floats
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions.standardised import constant_regressor


def standardise(samples: list[Sample], names: list[Any]) -> tuple[Floats, Floats, Floats]:
    """Return the series as columns with mean 0 and variance 1, and their means and scales."""
    scaled = np.column_stack([sample.scaled for sample in samples])
    means, spreads = scaled.mean(axis=0), scaled.std(axis=0)
    for name, spread, sample in zip(names, spreads[1:], samples[1:], strict=True):
        if spread <= sample.noise_floor:
            raise ValueError(f"{constant_regressor(name)} Drop it.")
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
