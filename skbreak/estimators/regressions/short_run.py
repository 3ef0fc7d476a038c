"""The regressors that stay outside a long-run relation, and the signs that one is misplaced."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.unit_root.gls import autoregressions
from skbreak.core.unit_root.lags import lag_plan
from skbreak.estimators.inputs.paired import regressor_names
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.table import describe
from skbreak.estimators.regressions.nonstationarity import wanders
from skbreak.estimators.regressions.regime_options import named_columns
from skbreak.tuning import regressions as tuning

_WALK_RATIO = 0.01  # the 5% point of Breitung's variance ratio for a random walk less its mean


class Roles(NamedTuple):
    """The regressors by their part, each with the name that it has in the results."""

    long_run: list[Sample]
    short_run: list[Sample]
    is_long_run: list[bool]  # in the caller's order

    @classmethod
    def of(cls, regressors: list[Sample], short_run: Any) -> "Roles":
        """Read the option."""
        names = regressor_names(regressors)
        named = [replace(each, name=name) for each, name in zip(regressors, names, strict=True)]
        outside = named_columns("short_run", short_run, names)
        inside = [j not in outside for j in range(len(names))]
        long_run = [each for each, is_inside in zip(named, inside, strict=True) if is_inside]
        return cls(long_run, [named[j] for j in sorted(outside)], inside)

    def purged(self, sample: Sample) -> Sample:
        """Return a series less the effect of the short-run regressors.

        That is estimated from the changes, and so is sound with or without a unit root. In levels,
        a dummy would pull a random walk to its mean for one row, which looks like reversion.
        """
        if not self.short_run:
            return sample
        z = np.column_stack([each.scaled for each in self.short_run])
        steps = np.diff(z, axis=0)
        effects = np.linalg.lstsq(steps - steps.mean(axis=0), np.diff(sample.values))[0]
        return replace(sample, values=sample.values - z @ effects)


def _rest(values: Floats, terms: Floats) -> Floats:
    return values - terms @ np.linalg.lstsq(terms, values)[0]


def _is_explained(rest: Floats, errors: Floats, n_slopes: int) -> bool:
    """Tell whether a relation's errors are smaller than the series by more than BIC asks.

    Autocorrelated rows count for less, as they do in the variance of a mean.
    """
    root = max(float(errors[1:] @ errors[:-1] / (errors @ errors)), 0.0)
    n_independent = len(errors) * (1.0 - root) / (1.0 + root)
    return bool(n_independent * np.log(rest.var() / errors.var()) > n_slopes * np.log(len(errors)))


def _is_plainly_stationary(values: Floats, terms: Floats) -> bool:
    """Tell whether Dickey-Fuller and the variance ratio both reject, around the columns `terms`.

    The first alone is misled by a walk under much noise, and the second by seasons. The ratio's 5%
    point falls about as the square of the number of terms.
    """
    n_obs, n_terms = terms.shape
    rest = _rest(values, terms)
    sums = rest.cumsum()
    if not sums @ sums < _WALK_RATIO * (n_obs / n_terms) ** 2 * (rest @ rest):
        return False
    t_ratio = autoregressions(rest[None], rest[None], *lag_plan("bic", None, n_obs, n_terms))[1, 0]
    return not t_ratio > tuning.PLAINLY_STATIONARY  # an exact cycle gives NaN


def misplaced(
    sample: Sample, errors: Floats, roles: Roles, breaks: Ints, has_trend: bool, test: str
) -> Iterator[str]:
    """Name each series whose order of integration is plainly not what its part needs."""
    time = np.arange(len(sample.values))[:, None]
    trend = np.vander(time[:, 0] / len(time), 1 + has_trend)
    forms = [trend[:, -1:], np.hstack([trend, time >= breaks])][
        : 1 + bool(has_trend or len(breaks))
    ]

    def is_stationary(series: Sample) -> bool:
        return any(_is_plainly_stationary(roles.purged(series).scaled, terms) for terms in forms)

    def has_part_of_a_walk() -> bool:
        """A small walk under much noise looks stationary, but the regressors give it away."""
        series = [sample, replace(sample, values=errors)]
        own, left = (_rest(roles.purged(each).values / sample.scale, forms[-1]) for each in series)
        return _is_explained(own, left, len(roles.long_run) * (1 + len(breaks)))

    if roles.long_run and is_stationary(sample) and not has_part_of_a_walk():
        yield (
            f"{describe(sample.name)} is plainly stationary, apart from any trend and shifts, so "
            "it would pass as cointegrated with anything. The test is for series with a unit root. "
            "Take differences of those that have one, and use BaiPerronTest or least squares."
        )
    for each in roles.long_run:
        is_dummy = np.isin(each.values, [each.values.min(), each.values.max()]).all()
        if is_dummy and wanders(each.scaled):
            yield (
                f"The regressor {each.name!r} is a step, and the p-value takes it for a random "
                f"walk. Drop it, and give its dates as {test}(break_dates=...)."
            )
        elif is_dummy or is_stationary(each):
            kind = "a dummy" if is_dummy else "plainly stationary"
            yield (
                f"The regressor {each.name!r} is {kind}, and the p-value takes it for a random "
                f"walk. Keep it outside the long-run relation: {test}(short_run=[{each.name!r}])."
            )
    for each in roles.short_run:
        if wanders(each.scaled):
            yield (
                f"The short-run regressor {each.name!r} is as persistent as a random walk or a "
                "step, which the p-value does not allow for. Take a walk out of short_run, and "
                "give the date of a step in break_dates."
            )
