"""From the options of a Bai-Perron fit and its data to a search that can be run."""

from typing import Any

import numpy as np

from skbreak.core.regression.covariance import Covariance, Errors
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
from skbreak.inference.breaks.sup_f_sequence import ROW_OF, RegimeSpec
from skbreak.inference.resampling import Run
from skbreak.tuning import regressions as tuning

OPTIONS = {
    "n_breaks": count(0, "auto", "bic", "lwz"),
    "max_breaks": count(1),
    "cov_type": Allowed(tuple(map(str, Covariance))),
    "prewhiten": FLAG,
    "regime_variances": FLAG,
    "statistic": Allowed(tuple(ROW_OF)),
    "inference": Allowed(("auto", "bootstrap", "wild", "asymptotic")),
}


def named_columns(option: str, columns: Any, names: list[Any], *words: str) -> set[int]:
    """Return the positions of the regressors that an option names. Its `words` come after them."""
    found = set()
    for column in [] if columns is None else as_list(columns):
        if not isinstance(column, bool | np.bool_) and column in [*names, *words]:
            found.add([*names, *words].index(column))
        elif is_integer(column) and 0 <= column < len(names):
            found.add(int(column))
        else:
            valid = ", ".join([f"{names[:20]}, or their positions", *(f"or {w!r}" for w in words)])
            raise ValueError(
                f"{option} names {column!r}, which is not a regressor. Valid values: {valid}."
            )
    return found


def breaking_terms(fixed: Any, regressors: list[Sample]) -> list[int]:
    """Return the terms that `fixed` does not name. The constant is 0, and the regressors follow."""
    names = regressor_names(regressors)
    shared = named_columns("fixed", fixed, names, "const")
    return [term for term, j in enumerate([len(names), *range(len(names))]) if j not in shared]


def errors_of(cov_type: str, prewhiten: bool, regime_variances: bool, data: Regression) -> Errors:
    """Resolve the covariance. "auto" is "hac" if that pools no regressor's moments."""
    kind = Covariance(cov_type)
    if kind == Covariance.AUTO and (regime_variances or len(data.terms) == 1):
        kind = Covariance.HAC
    return Errors(kind, bool(prewhiten), bool(regime_variances))


def resolve(options: Any, data: Regression, is_test: bool) -> RegimeSpec:
    """Read an estimator. Only a test needs room for a break, and its dates within the sample."""
    n_obs, q = len(data.y), data.regressors.n_breaking
    errors = errors_of(options.cov_type, options.prewhiten, options.regime_variances, data)
    own_hac = errors.kind == Covariance.HAC and errors.regime_variances
    fewest = 2 * q + 3 if own_hac else q + 1
    trim = options.trim if trim_count(options.trim, n_obs) >= fewest else fewest
    shortest = trim_count(trim, n_obs)
    known, most = None, 0
    if options.break_dates is None:
        most = _most_breaks(options, data, shortest, is_test)
    else:
        dates = known_breaks(options.break_dates, data.samples[0], fewest, not is_test)
        known = np.array(dates, dtype=np.int64)
        _check_rows(data, len(known))
    resample = options.inference != "asymptotic"
    if options.inference == "auto":
        resample = n_obs <= tuning.LONGEST_RESAMPLED
    tested = is_test or options.n_breaks == "auto"
    check_time(data.regressors, most, shortest, options.n_boot if resample and tested else 1)
    wild, seed = options.inference == "wild", seed_from(options.random_state)
    run = Run(wild, int(options.n_boot), seed, options.n_jobs, options.verbose)
    search = known, most, shortest, trim_fraction(trim, n_obs)
    choice = options.n_breaks, options.statistic, options.p_threshold
    return RegimeSpec(data.regressors, errors, *search, *choice, run, resample)


def _has_rows(data: Regression, n_breaks: int) -> bool:
    """Tell whether rows are left for the long-run covariance of the scores, and for LWZ."""
    return data.regressors.n_coefficients(n_breaks) + n_breaks + 3 <= len(data.y)


def _check_rows(data: Regression, n_breaks: int) -> None:
    if n_breaks and not _has_rows(data, n_breaks):
        raise ValueError(
            f"Too few observations: {len(data.y)} for {data.regressors.n_coefficients(n_breaks)} "
            f"coefficients and {n_breaks} break(s). Use fewer regressors or breaks, or a longer "
            "sample."
        )


def _most_breaks(options: Any, data: Regression, shortest: int, is_test: bool) -> int:
    """Return the most breaks to search for, as far as the sample has room."""
    counted = isinstance(options.n_breaks, str)
    asked = 0 if counted else int(options.n_breaks)
    needed = max(asked, 1) if is_test else asked
    if needed:
        check_room(len(data.y), needed, shortest, options.trim)
    _check_rows(data, needed)
    most = max(options.max_breaks, asked) if is_test or counted else asked
    most = max(0, min(most, len(data.y) // shortest - 1))
    while most > needed and not _has_rows(data, most):
        most -= 1
    return most
