"""From the options of a Bai-Perron fit and its data to a search that can be run."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from skbreak.core.compiler import Ints
from skbreak.core.regression.covariance import Errors
from skbreak.estimators.fitting.break_options import check_room
from skbreak.estimators.inputs.known_dates import as_list, known_breaks
from skbreak.estimators.inputs.options import (
    FLAG,
    Allowed,
    count,
    is_integer,
    seed_from,
    trim_count,
    trim_fraction,
)
from skbreak.estimators.inputs.paired import regressor_names
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions.standardised import Regression, check_time
from skbreak.inference.breaks.sup_f_sequence import ROW_OF, BreakTests, Plan
from skbreak.inference.resampling import Run

OPTIONS = {
    "n_breaks": count(0, "auto", "bic", "lwz"),
    "max_breaks": count(1),
    "cov_type": Allowed(("hac", "nonrobust")),
    "prewhiten": FLAG,
    "regime_variances": FLAG,
    "statistic": Allowed(tuple(ROW_OF)),
    "inference": Allowed(("auto", "bootstrap", "wild", "asymptotic")),
}
# "auto" resamples up to this length. The limit's excess of rejections shrinks with the length (see
# benchmarks/companions.py), and the bootstrap's cost grows with its square.
LONGEST_RESAMPLED = 500


def breaking_columns(fixed: Any, regressors: list[Sample]) -> list[int]:
    """Return the positions of the regressors that `fixed` does not name."""
    names, shared = regressor_names(regressors), set()
    for column in [] if fixed is None else as_list(fixed):
        if not isinstance(column, bool | np.bool_) and column in names:
            shared.add(names.index(column))
        elif is_integer(column) and 0 <= column < len(names):
            shared.add(int(column))
        else:
            raise ValueError(
                f"fixed names {column!r}, which is not a regressor. Valid values: {names[:20]}, "
                "or their positions. The constant always breaks."
            )
    return [j for j in range(len(names)) if j not in shared]


def errors_of(params: Mapping[str, Any]) -> Errors:
    """Return what the options assume of the errors."""
    return Errors(
        params["cov_type"] == "hac", bool(params["prewhiten"]), bool(params["regime_variances"])
    )


def _fewest_rows(data: Regression, errors: Errors) -> int:
    """Return the rows that a regime needs, which are more if it has a HAC of its own."""
    q = data.regressors.n_breaking
    return 2 * q + 3 if errors.hac and errors.regime_variances else q + 1


def known_dates(data: Regression, params: Mapping[str, Any], is_test: bool) -> Ints | None:
    """Return the known dates, if there are any. Only a test refuses one outside its sample."""
    if params["break_dates"] is None:
        return None
    fewest = _fewest_rows(data, errors_of(params))
    return np.array(
        known_breaks(params["break_dates"], data.samples[0], fewest, not is_test), dtype=np.int64
    )


def plan_tests(
    data: Regression, params: Mapping[str, Any], known: Ints | None, is_test: bool
) -> BreakTests:
    """Resolve the options. Only a test insists on room for a break."""
    n_obs, regressors, trim = len(data.y), data.regressors, params["trim"]
    errors, counted = errors_of(params), isinstance(params["n_breaks"], str)
    asked = 0 if counted else int(params["n_breaks"])
    shortest = max(trim_count(trim, n_obs), _fewest_rows(data, errors))
    if known is not None:
        most, needed = 0, len(known)
    else:
        needed = max(asked, is_test)
        most = max(params["max_breaks"], asked) if is_test or counted else asked
        most = max(0, min(most, n_obs // shortest - 1))
        if needed:
            check_room(n_obs, needed, shortest, trim)
    # The long-run covariance of that many scores, and LWZ, need these rows to spare.
    while most > needed and regressors.n_coefficients(most) + most + 3 > n_obs:
        most -= 1
    if needed and regressors.n_coefficients(needed) + needed + 3 > n_obs:
        raise ValueError(
            f"Too few observations: {n_obs} for {regressors.n_coefficients(needed)} coefficients "
            f"and {needed} break(s). Use fewer regressors or breaks, or a longer sample."
        )
    nominal = shortest == trim_count(trim, n_obs)
    plan = Plan(
        regressors, errors, most, shortest, trim_fraction(trim if nominal else shortest, n_obs)
    )
    inference, n_boot = params["inference"], int(params["n_boot"])
    resample = n_obs <= LONGEST_RESAMPLED if inference == "auto" else inference != "asymptotic"
    tested = is_test or params["n_breaks"] == "auto"
    check_time(regressors, most, shortest, n_boot if resample and tested else 1)
    seed = seed_from(params["random_state"])
    run = Run(inference == "wild", n_boot, seed, params["n_jobs"], params["verbose"])
    return BreakTests(data.y, plan, run, resample)
