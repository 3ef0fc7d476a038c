"""A regression with breaks, between the data's own units and labels and the standardised core."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import with_ends
from skbreak.core.regression.covariance import Errors, coefficient_covariance
from skbreak.core.regression.least_squares import Fit, RegressionDesign, fit_at, solve
from skbreak.core.regression.partition import criteria, nanoseconds, ssr_profile
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.paired import regressor_names
from skbreak.estimators.inputs.sample import Sample
from skbreak.exceptions import NoNoiseError
from skbreak.warn import warn

_MOST_NANOSECONDS = 40e9  # of one search
_MOST_RESAMPLED = 30  # times as long in all the replicates of a bootstrap
_COLLINEAR = 1e-6  # of its spread is the least that a regressor must add, or its moments lose it


def is_rounding(errors: Floats, samples: list[Sample], slopes: Floats) -> bool:
    """Tell whether residuals are no more than the rounding of y and of each regressor's term."""
    floors = [sample.scale * sample.noise_floor for sample in samples]
    rounding = floors[0] + np.abs(slopes) @ floors[1:]
    return bool((errors / rounding).std() <= 4.0)


def perfect_fit() -> NoNoiseError:
    """Return the error for a regression that leaves no residual."""
    return NoNoiseError(
        "The regression is a perfect fit, up to rounding, so there is no noise to test. "
        "Check that y is not among the regressors, or computed from them."
    )


def constant_regressor(name: Any) -> str:
    """Say what is wrong with a regressor that never changes."""
    return (
        f"The regressor {name!r} is constant, so it is collinear with the intercept, which is "
        "always included."
    )


def collinear_regressor(name: Any) -> str:
    """Say what is wrong with a regressor that adds nothing."""
    return f"The regressors are collinear: {name!r} is a linear combination of the terms before it."


def is_quick(regressors: RegressionDesign, most: int, shortest: int) -> bool:
    """Tell whether a search is quick enough to be one of many."""
    return nanoseconds(regressors, most, shortest) <= _MOST_NANOSECONDS / _MOST_RESAMPLED


def check_time(regressors: RegressionDesign, most: int, shortest: int, n_searches: int) -> None:
    """Refuse a search that would take too long, once or in all the replicates of a bootstrap."""
    n_obs, repeats = regressors.columns.shape[1], max(1, n_searches / _MOST_RESAMPLED)
    if (share := nanoseconds(regressors, most, shortest) * repeats / _MOST_NANOSECONDS) > 1:
        limit = int(float(f"{0.95 * n_obs / share**0.5:.2g}"))
        fewer = "use max_breaks=1, n_breaks=1 or break_dates"
        instead = 'use inference="asymptotic"' if repeats > 1 else fewer
        limits.check_size(n_obs, limit, "this search for several breaks", instead)


def independent(columns: Floats, floors: Any = 1e-12) -> list[int]:
    """Return the columns that add to a constant and to those before them, beyond rounding."""
    kept: list[int] = []
    basis = np.empty((0, columns.shape[1]))
    floors = np.broadcast_to(floors, len(columns))
    for j, (column, floor) in enumerate(zip(columns, floors, strict=True)):
        rest = column - column.mean()
        for _ in range(2):
            rest = rest - basis @ rest @ basis
        if rest.std() > max(_COLLINEAR * column.std(), floor):
            kept.append(j)
            basis = np.vstack([basis, rest / np.linalg.norm(rest)])
    return kept


def _usable(columns: Floats, names: list[Any], floors: list[float], strict: bool) -> list[int]:
    """Return the independent columns. Refuse or drop the rest."""
    kept = independent(columns, floors)
    for j, (column, floor) in enumerate(zip(columns, floors, strict=True)):
        if j in kept:
            continue
        fault = (constant_regressor if column.std() <= floor else collinear_regressor)(names[j])
        if strict:
            raise ValueError(f"{fault} Drop it.")
        warn(f"{fault} It gets the coefficient 0.", UserWarning)
    return kept


class Regression(NamedTuple):
    """The data of a regression. Its terms are the constant, any trend and the regressors."""

    samples: list[Sample]  # the dependent series first
    y: Floats  # standardised
    mean: float
    spread: float
    regressors: RegressionDesign
    names: list[Any]  # of the terms
    terms: list[int]  # the term of each column of `regressors`

    @classmethod
    def of(
        cls,
        samples: list[Sample],
        breaking: Collection[int],
        has_trend: bool = False,
        strict: bool = True,
    ) -> "Regression":
        """Standardise the series. `breaking` counts the terms from the constant, which is 0.

        A redundant regressor is refused if `strict`, and is otherwise left out with a warning.
        """
        first, n_obs = samples[0], len(samples[0].values)
        names = regressor_names(samples[1:])
        scales = np.array([sample.scale for sample in samples[1:]])
        columns = [sample.scaled for sample in samples[1:]]
        if has_trend:
            names.insert(0, "trend")
            scales = np.append(n_obs, scales)
            columns.insert(0, np.arange(1, n_obs + 1) / n_obs)
        matrix = np.reshape(columns, (len(names), n_obs))
        floors = [0.0] * has_trend + [sample.noise_floor for sample in samples[1:]]
        kept = _usable(matrix, names, floors, strict)
        usable = [0, *(j + 1 for j in kept)]
        terms = sorted(usable, key=lambda term: term not in breaking)
        n_breaking = len(set(usable) & set(breaking))
        if not n_breaking:
            raise ValueError(
                "Every coefficient is fixed, so none can break. Take one out of fixed."
            )
        others = [term - 1 for term in terms if term]
        regressors = RegressionDesign.of(matrix[others].T, n_breaking, terms.index(0))
        regressors = regressors._replace(units=regressors.units * np.append(1.0, scales)[terms])
        mean, spread = first.scaled.mean(), first.scaled.std() or 1.0
        y = (first.scaled - mean) / spread
        units = mean * first.scale, spread * first.scale
        return cls(samples, y, *units, regressors, ["const", *names], terms)

    def fit(self, breaks: Ints) -> Fit:
        """Fit the regression at given dates.

        It is fitted as a change from that with no break, so that a coefficient which a regime
        cannot identify keeps its value in the whole sample.
        """
        columns, edges = self.regressors.columns, with_ends(breaks[None], len(self.y))
        pooled = np.linalg.lstsq(columns.T, self.y)[0]
        fit = fit_at((self.y - pooled @ columns)[None], self.regressors, edges)
        again = fit_at(fit.residuals, self.regressors, edges)  # recovers the last digits
        coefficients = fit.coefficients + again.coefficients
        coefficients[0, self.regressors.positions(len(breaks) + 1)] += pooled
        return fit._replace(coefficients=coefficients, residuals=again.residuals)

    def _by_regime(self, fit: Fit, values: Floats | Ints, blank: float) -> pd.DataFrame:
        """Lay out a value for each coefficient of the fit by regime and term."""
        table = np.full((fit.edges.shape[1] - 1, len(self.names)), blank)
        table[:, self.terms] = values[self.regressors.positions(len(table))]
        return pd.DataFrame(table, pd.RangeIndex(1, len(table) + 1, name="regime"), self.names)

    def _to_data_units(self, fit: Fit) -> Floats:
        return self.spread * np.linalg.inv(self.regressors.design_units(fit.edges.shape[1] - 1))

    def coefficients(self, fit: Fit) -> pd.DataFrame:
        """Return each regime's coefficients."""
        table = self._by_regime(fit, self._to_data_units(fit) @ fit.coefficients[0], 0.0)
        table.iloc[:, 0] += self.mean
        return table

    def uncertainty(self, fit: Fit, errors: Errors) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return their standard errors, and their covariance by regime and term.

        A coefficient that is not identified has NaN.
        """
        units = self._to_data_units(fit)
        sizes = np.abs(units).max(axis=1)  # whose squares might overflow
        units /= sizes[:, None]
        covariance = units @ coefficient_covariance(fit, self.regressors, errors)[0] @ units.T
        sizes[np.diag(solve(fit.moments, fit.moments)[0]) < 0.5] = np.nan
        deviations = self._by_regime(fit, sizes * np.sqrt(np.diag(covariance).clip(0.0)), np.nan)
        with np.errstate(over="ignore"):
            covariance = np.pad(sizes[:, None] * covariance * sizes, (0, 1), constant_values=np.nan)
        places = self._by_regime(fit, np.arange(len(sizes)), -1).to_numpy().ravel()
        index = pd.MultiIndex.from_product([deviations.index, self.names], names=["regime", "term"])
        return deviations, pd.DataFrame(covariance[np.ix_(places, places)], index, index)

    def fitted(self, fit: Fit) -> Floats:
        """Return the fitted values, in the order of time."""
        return self.samples[0].values - self.spread * fit.residuals[0]

    def residuals(self, fit: Fit) -> pd.Series:
        """Return the residuals, labelled and ordered as the input."""
        sample = self.samples[0]
        residuals = pd.Series(self.spread * fit.residuals[0], sample.labels, name=sample.name)
        return residuals.iloc[np.argsort(sample.rows)]

    def criteria_table(self, dates: list[Ints], ssr: Floats) -> pd.DataFrame:
        """Return the dates, the sum of squares, BIC and LWZ for each number of breaks."""
        labels = [self.samples[0].dates(breaks) for breaks in dates]
        table = pd.DataFrame({"break_dates": labels, "ssr": ssr * self.spread**2})
        for name, values in criteria(ssr, self.regressors).items():
            table[name] = values + 2.0 * np.log(self.spread)
        return table.rename_axis("n_breaks")

    def profile_curves(self, breaks: Ints, shortest: int) -> list[tuple[int, Floats]]:
        """Return the first date and the sums of squares as each break moves, or as one would."""
        edges, curves = with_ends(breaks[None] if len(breaks) else np.array([[0]]), len(self.y)), []
        shortest = min(shortest, np.diff(edges).min()) if len(breaks) else shortest
        for k in range(1, edges.shape[1] - 1):
            ssr = ssr_profile(self.y[None], self.regressors, edges, k, shortest)[0]
            if len(legal := np.flatnonzero(np.isfinite(ssr))):
                curves.append((int(legal[0]), ssr[legal] * self.spread**2))
        return curves

    def fits_exactly(self, breaks: Ints) -> bool:
        """Tell whether the regression at these dates leaves nothing but rounding."""
        fit = self.fit(breaks)
        first = len(self.names) - len(self.samples) + 1
        slopes = np.abs(self.coefficients(fit).to_numpy()[:, first:]).max(axis=0)
        return is_rounding(self.spread * fit.residuals[0], self.samples, slopes)
