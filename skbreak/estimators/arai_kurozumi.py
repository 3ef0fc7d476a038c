"""The test of the null of cointegration with a structural break."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skbreak.core.cointegration import arai_kurozumi as cointegration
from skbreak.core.cointegration import short_sample
from skbreak.core.cointegration.arai_kurozumi import CollinearError, Relation
from skbreak.core.compiler import Floats
from skbreak.estimators.base.regression_hypothesis import BaseCointegrationTest
from skbreak.estimators.inputs.options import Allowed, count, trim_count, trim_fraction
from skbreak.estimators.inputs.paired import regressor_names
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.regressions import cointegration_setup as setup
from skbreak.estimators.regressions.cointegrating_vectors import (
    by_regime,
    column_names,
    to_data_units,
)
from skbreak.estimators.regressions.cointegration_dates import CointegrationDates, choose_dates
from skbreak.estimators.regressions.standardised import (
    Regression,
    collinear_regressor,
    is_rounding,
    perfect_fit,
)
from skbreak.inference.nulls import cointegration as cointegration_null
from skbreak.inference.tables import from_draws, from_quantiles
from skbreak.reporting.docstrings import documented
from skbreak.reporting.trends import regime_spans
from skbreak.storage.formats import State
from skbreak.tuning import regressions as tuning


class _StandardFit(NamedTuple):
    """What the bootstrap copies of the regression, in standardised units."""

    fitted: Floats
    errors: Floats
    drawn_root: float | None  # None if the autoregression is to be fitted to the errors


@documented
class AraiKurozumiTest(BaseCointegrationTest):
    """Test the null of cointegration with structural breaks, against no cointegration.

    With no break it is the test of Shin (1994), and with no regressor it is the KPSS test. Large
    values reject. The regressors should be I(1), and not cointegrated among themselves. Not
    rejecting is no proof of cointegration: `GregoryHansenTest` has the opposite null.

    Parameters
    ----------
    model : {"level", "regime"}, default="level"
        Whether the intercept alone breaks, or the whole cointegrating vector.
    trend : {"c", "ct"}, default="c"
        Whether the relation has a linear trend, which does not break.
    n_breaks : int, "bic" or "lwz", default=1
        The number of breaks to estimate, or the criterion that chooses it.
    max_breaks : int, default=5
        The most breaks that a criterion may choose.
    break_dates : label or list of labels, optional
        Any number of known dates, each the last observation of an old regime. They override
        ``n_breaks``.
    trim : float or int, default=0.15
        The shortest regime, as a share of the sample or a number of observations.
    {short_run}
    break_selection : {"ssr", "inf"}, default="ssr"
        Whether the dates minimise the static regression's sum of squares, or one date the
        statistic. With asymptotic p-values "inf" rejects far too often, and the authors advise
        against it.
    leads_lags : int, "f-test" or None, default="f-test"
        The number of leads and of lags of the differenced regressors. None gives the static
        regression, which needs strictly exogenous regressors.
    max_lags : int, optional
        The most leads and lags that the F test may choose. By default floor(4 (T/100)^0.25).
    bandwidth : int, "andrews", "short" or "long", default="andrews"
        The bandwidth of the Bartlett long-run variance: Andrews' rule with its autoregressive
        root capped at 0.9, floor(4 (T/100)^0.25), or floor(12 (T/100)^0.25).
    inference : {"auto", "asymptotic", "bootstrap", "wild"}, default="auto"
        The source of p-values and standard errors. "asymptotic" is the paper's. The bootstrap
        suits persistent errors, repeats the choice of date, leads and bandwidth, and keeps the
        paper's standard errors. "wild" also allows a changing variance. "auto" is a bootstrap up to
        40 observations for each regressor, and the limit beyond. Up to that length or 100, its
        standard errors allow for the few rows and for estimated dates.
    {bootstrap_parameters}

    Attributes
    ----------
    cointegrated_ : bool
        Whether cointegration is *not* rejected. With no regressor: whether stationarity is not.
    {test_attributes}
    {break_attributes}
    cointegrating_vectors_ : DataFrame
        The long-run coefficients of each regime.
    standard_errors_ : DataFrame
        Their standard errors.
    short_run_coef_ : Series
        The coefficients of the ``short_run`` regressors.
    equilibrium_error_ : Series
        The dependent series less its long-run relation, on every row. Its mean is zero.
    coef_ : Series
        Every coefficient of the regression. Those of a break are changes.
    residuals_ : Series
        The residuals on the rows that the regression used, labelled and ordered as the input.
    ssr_ : float
        Their sum of squares.
    long_run_variance_ : float
        Their long-run variance.
    used_lag_ : int or None
        The number of leads and of lags, or None for a static regression.
    used_bandwidth_ : int
        The bandwidth.
    profile_ : Series or None
        The criterion of the search at every candidate date, if ``n_breaks=1`` was searched.

    {references} Arai and Kurozumi (2005), and Shin (1994).

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import AraiKurozumiTest
    >>> rng = np.random.default_rng(0)
    >>> x = rng.standard_normal(200).cumsum()
    >>> y = 2 * x + 5 * (np.arange(200) >= 120) + rng.standard_normal(200)
    >>> test = AraiKurozumiTest().fit(x, y)
    >>> test.break_indices_.tolist(), test.cointegrated_
    ([120], True)
    """

    _special_options = {
        "model": Allowed(("level", "regime")),
        "break_selection": Allowed(("ssr", "inf")),
        "n_breaks": count(0, "bic", "lwz"),
        "inference": Allowed(("auto", "asymptotic", "bootstrap", "wild")),
    }

    def __init__(
        self,
        model: str = "level",
        *,
        trend: str = "c",
        n_breaks: int | str = 1,
        max_breaks: int = 5,
        break_dates: Any = None,
        trim: float = 0.15,
        short_run: Any = None,
        break_selection: str = "ssr",
        leads_lags: int | str | None = "f-test",
        max_lags: int | None = None,
        bandwidth: int | str = "andrews",
        inference: str = "auto",
        n_boot: int = 999,
        random_state: Any = 0,
        p_threshold: float = 0.05,
        n_jobs: int | None = None,
        verbose: bool | str = "auto",
    ) -> None:
        self.model = model
        self.trend = trend
        self.n_breaks = n_breaks
        self.max_breaks = max_breaks
        self.break_dates = break_dates
        self.trim = trim
        self.short_run = short_run
        self.break_selection = break_selection
        self.leads_lags = leads_lags
        self.max_lags = max_lags
        self.bandwidth = bandwidth
        self.inference = inference
        self.n_boot = n_boot
        self.random_state = random_state
        self.p_threshold = p_threshold
        self.n_jobs = n_jobs
        self.verbose = verbose
        super().__init__()

    def _fit_samples(self, samples: list[Sample]) -> None:
        sample, self._regressors = samples[0], samples[1:]
        self._check_sample(sample)
        roles = self._roles()
        names = regressor_names(roles.long_run + roles.short_run)
        data, means, scales = setup.standardise([sample, *roles.long_run, *roles.short_run], names)
        spec = setup.CointegrationSpec.of(self, *np.hsplit(data[:, 1:], [len(roles.long_run)]))
        y = data[None, :, 0]
        relation = spec.relation
        try:
            dates = choose_dates(y, spec, sample)
            outcome = cointegration.statistic_at(y, relation, dates.breaks)
        except CollinearError as error:
            columns = column_names(relation, names, error.n_breaks, relation.leads_lags)
            raise ValueError(
                f"{collinear_regressor(columns[error.column])} Drop the redundant regressor; "
                "trends and break dummies are built in."
            ) from None
        self._set_dates(sample, dates, scales[0])
        self.used_lag_ = None if outcome.leads_lags[0] < 0 else int(outcome.leads_lags[0])
        self.used_bandwidth_ = int(outcome.bandwidth[0])
        self.long_run_variance_ = float(outcome.long_run_variance[0] * scales[0] ** 2)
        fit = self._set_regression(y[0], spec, names, means, scales)
        statistic = outcome.statistic[0]
        self._resampled = spec.inference != "asymptotic"
        if self._resampled:
            rows = relation.rows(self.used_lag_)
            draws = cointegration_null.bootstrap_draws(
                fit.fitted, fit.errors, rows, dates.retest, self._run(), fit.drawn_root
            )
            inference = from_draws(statistic, draws, upper=True)
        else:
            inference = from_quantiles(statistic, self._limit(relation), upper=True)[0]
        self.cointegrated_ = not self._set_result(statistic, inference)
        self._check_roles()

    def _set_dates(self, sample: Sample, dates: CointegrationDates, scale: float) -> None:
        self._set_breaks(sample, dates.breaks)
        self.profile_ = None
        if dates.profile is not None:
            name, self._first, values = dates.profile
            labels = sample.labels[self._first - 1 :][: len(values)]
            units = scale**2 if name == "ssr" else 1.0
            self.profile_ = pd.Series(values * units, labels, name=name)

    def _set_regression(
        self,
        y: Floats,
        spec: setup.CointegrationSpec,
        names: list[Any],
        means: Floats,
        scales: Floats,
    ) -> _StandardFit:
        """Store the regression in the data's units."""
        sample, k, n_breaks = self._sample, self.used_lag_, self.n_breaks_
        relation = spec.relation
        design, rows = relation.design(self.break_indices_, k), relation.rows(k)
        q, r = relation.factor(self.break_indices_, k)
        beta = np.linalg.solve(r, q.T @ y[rows]).astype(np.float64)
        fitted = design @ beta
        errors = (y - fitted)[rows]
        units = to_data_units(relation, n_breaks, len(beta), means, scales)
        coef = units @ beta
        coef[0] += means[0]
        roles, columns = self._roles(), column_names(relation, names, n_breaks, k)
        last = relation.n_columns(n_breaks, None)
        outside = slice(last - len(relation.z), last)
        slopes = np.append(coef[1 + relation.has_trend :][: len(roles.long_run)], coef[outside])
        if is_rounding(errors * scales[0], [sample, *roles.long_run, *roles.short_run], slopes):
            raise perfect_fit()

        self.coef_ = pd.Series(coef, columns)
        self.short_run_coef_ = self.coef_.iloc[outside]
        if spec.is_short:
            found = self._short_sample(y, spec, beta)
            spread, drawn_root = found.spread, min(found.root, tuning.LARGEST_DRAWN_ROOT)
        else:
            spread = np.linalg.inv(r) * (self.long_run_variance_**0.5 / scales[0])
            drawn_root = None
        vectors = by_regime(relation, self.coef_, units @ spread, n_breaks)
        self.cointegrating_vectors_, self.standard_errors_ = vectors
        residuals = pd.Series(errors * scales[0], sample.labels[rows], name=sample.name)
        self.residuals_ = residuals.iloc[np.argsort(sample.rows[rows])]
        self.ssr_ = float(errors @ errors * scales[0] ** 2)
        return _StandardFit(fitted, errors, drawn_root)

    def _short_sample(
        self, y: Floats, spec: setup.CointegrationSpec, beta: Floats
    ) -> short_sample.Uncertainty:
        """Judge the coefficients, and warn if even these standard errors may be too small."""
        relation, k, breaks = spec.relation, self.used_lag_, self.break_indices_
        rivals = breaks[None]
        if spec.break_dates is None:
            shortest = max(trim_count(spec.trim, len(y)), relation.fewest_rows)
            rivals = short_sample.rival_dates(relation, breaks, k, shortest)
        roots = np.arange(-1.0, 1.0, tuning.ROOT_STEP)[1:]
        found = short_sample.uncertainty(y, relation, k, rivals, beta, roots)
        if found.root > tuning.PERSISTENT_ROOT and relation.x.size:
            self._caution(
                "The errors of the relation are very persistent, with a root of about "
                f"{found.root:.2f}, and {len(y)} observations cannot tell that from no "
                "cointegration. The standard errors and the p-value may be too small. Check with "
                "GregoryHansenTest, or use a longer sample.",
                UserWarning,
            )
        return found

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        super()._upgrade(version, state)
        if version == 2 and "_sample" in state:
            state["_resampled"] = state["inference"] != "asymptotic"

    def _describe_inference(self) -> str:
        if self._resampled and self.inference == "auto":
            return f"sieve bootstrap, {self.n_boot} replicates"
        return super()._describe_inference()

    def _limit(self, relation: Relation) -> Floats:
        n_obs, form = len(relation.x), (relation.x.shape[1], relation.has_trend, relation.regime)
        if self.profile_ is not None and self.break_selection == "inf":
            return cointegration_null.infimum_quantiles(*form, trim_fraction(self.trim, n_obs))
        return cointegration_null.limit_quantiles(*form, self.break_indices_ / n_obs)

    def _wording(self) -> dict[str, str]:
        n_breaks, related = self.n_breaks_, bool(self._roles().long_run)
        shift = "regime shift" if self.model == "regime" and related else "level shift"
        breaks = {0: "no break", 1: f"a {shift}"}.get(n_breaks, f"{n_breaks} {shift}s")
        null = f"{'cointegration' if related else 'stationarity'} with {breaks}"
        null += " and a trend" if self.trend == "ct" else ""
        verdict = "not rejected" if self.cointegrated_ else "rejected"
        origin = "chosen by F test" if self.leads_lags == "f-test" else "fixed"
        lags = "none"
        if self.used_lag_ is not None:
            lags = f"{self.used_lag_} each way ({origin}), which leaves {len(self.residuals_)} rows"
        return {
            "title": "Arai-Kurozumi cointegration test" if related else "KPSS stationarity test",
            "null": null,
            "alternative": "no cointegration" if related else "a unit root",
            "statistic": "V",
            "lags": f"{lags}; bandwidth {self.used_bandwidth_}",
            "inference": self._describe_inference(),
            "verdict": f"the null of {null} is {verdict}",
        }

    def _notes(self) -> list[str]:
        notes, n_regressors = super()._notes(), len(self._roles().long_run)
        if self.inference != "auto" and setup.is_short(len(self._sample.values), n_regressors):
            notes.append(
                "These are the paper's standard errors, which are too small in so short a sample. "
                'inference="auto" corrects them.'
            )
        if not self.cointegrated_:
            return notes
        claim, passing, partner = "cointegration", "unrelated random walks", "GregoryHansenTest"
        if not n_regressors:
            claim, passing, partner = "stationarity", "random walks", "UnitRootTest"
        note = (
            f"Not rejecting is no proof of {claim}: {passing} often pass too, the more so "
            f"with each estimated break. {partner} has the opposite null."
        )
        return [*notes, note]

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        spans = regime_spans(self._sample.labels, self.break_indices_)
        vectors = pd.concat([spans, self.cointegrating_vectors_], axis=1)
        tables = [("Long-run coefficients", vectors), ("Standard errors", self.standard_errors_)]
        return tables + super()._tables()

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        if self.profile_ is None and (self.break_dates is not None or not self.n_breaks_):
            return [], ""
        if self.profile_ is None:
            has_trend, (long_run, short_run, _) = self.trend == "ct", self._roles()
            slopes = range(1 + has_trend, 1 + has_trend + len(long_run))
            breaking = [0, *slopes] if self.model == "regime" else [0]
            data = Regression.of([self._sample, *long_run, *short_run], breaking, has_trend)
            shortest = max(trim_count(self.trim, len(data.y)), data.regressors.n_breaking + 1)
            return data.profile_curves(self.break_indices_, shortest), "OLS sum of squares"
        name = "OLS sum of squares" if self.profile_.name == "ssr" else "statistic"
        return [(self._first, self.profile_.to_numpy())], name

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{"n_breaks": 0}, {"model": "regime", "inference": "bootstrap", "n_boot": 19}]
