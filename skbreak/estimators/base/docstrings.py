"""The docstring sections that several estimators share."""

from textwrap import indent
from typing import TypeVar

_Class = TypeVar("_Class", bound=type)

_SECTIONS = {
    "break_parameters": """\
model : {"both", "level", "slope"}, default="both"
    What changes at a break. With "slope" the trend stays continuous.
trend : {"ct", "c"}, default="ct"
    A constant and a linear trend, or a constant alone, which goes with ``model="level"``.
n_breaks : int, "auto" or "bic", default="auto"
    The number of breaks. "auto" adds breaks while a Perron-Yabu test rejects, and gives none
    in fewer than 20 observations. "bic" minimises the Schwarz criterion.
max_breaks : int, default=5
    The most breaks that "auto" and "bic" may choose.
break_dates : label or list of labels, optional
    Known dates, each the last observation of an old regime. They override ``n_breaks``.
trim : float or int, default=0.15
    The shortest regime, as a share of the sample or a number of observations.
method : {"gls", "ols"}, default="gls"
    The sum of squares that is minimised. GLS suits persistent noise.
cbar : float, optional
    GLS quasi-differences with the root 1 + cbar / T. By default it is the published value for
    the dates, which exists for up to five slope breaks.
pretest : bool, default=False
    With an integer ``n_breaks``, use no break unless the Perron-Yabu test rejects.
break_threshold : float, default=0.05
    The level of the tests behind "auto" and ``pretest``.""",
    "job_parameters": """\
model : {"auto", "both", "level", "slope"}, default="auto"
    What changes at a break. With "slope" the trend stays continuous. "auto" chooses among them,
    and may choose level shifts with no slope.
trend : {"ct", "c"}, default="ct"
    A constant and a linear trend, or a constant alone, in which only the level can break.
n_breaks : int, "auto" or "bic", default="auto"
    The number of breaks, or the rule that chooses it. Under ``method="auto"`` both rules are its
    criterion; under the others, "auto" is a sequence of Perron-Yabu tests. "auto" gives no break
    in fewer than 20 observations.
max_breaks : int, default=5
    The most breaks that a rule may choose.
break_dates : label or list of labels, optional
    Known dates, each the last observation of an old regime. They override ``n_breaks``.
trim : float, int or "auto", default="auto"
    The shortest regime, as a share of the sample or a number of observations. "auto" is 5
    observations, and 4 at the ends.
end_trim : float or int, optional
    The shortest first and last regime. By default it follows ``trim``.
method : {"auto", "gls", "ols"}, default="auto"
    The sum of squares that is minimised. "auto" is GLS at a root that is estimated with the
    dates. "gls" and "ols" are the papers' estimators. With them, or with ``cbar`` or ``pretest``,
    "auto" elsewhere means ``model="both"``, ``trim=0.15``, no seasons and no outliers.
sp : int, "auto" or None, default="auto"
    The seasonal period. "auto" takes one from the calendar if the data show it.
outliers : "auto", None or list, default="auto"
    Observations to leave out of the fit: found, none, or a list of dates and (first, last) spans.
cbar : float, optional
    GLS quasi-differences with the root 1 + cbar / T. Under ``method="gls"`` it is by default the
    published value for the dates, which exists for up to five slope breaks.
pretest : bool, default=False
    With an integer ``n_breaks``, use no break unless the Perron-Yabu test rejects.
break_threshold : float, default=0.05
    The level of the Perron-Yabu tests. Under ``method="auto"`` a lower value raises the price of
    each break, by 2 ln(0.05 / break_threshold).
surface : {2007, 2009}, default=2007
    The edition of the published c-bar. Stata and GAUSS use that of 2009.
verbose : bool or "auto", default="auto"
    Whether to show progress. "auto" shows it after three seconds.""",
    "part_attributes": """\
model_ : str
    What changes at a break. A term of ``coef_`` that was not chosen is 0.
root_ : float
    The root with which the data was quasi-differenced: 0 under OLS, 1 for differences.
sp_ : int
    The seasonal period that was allowed for, or 1.
seasonal_ : Series
    The seasonal part of each observation.
outlier_dates_ : list
    The labels of the outliers and passing shocks.""",
    "time_column": """\
time_column : str or int, optional
    The name or position of the column of X that holds the time. By default time comes from
    the index of a pandas X. An array with neither is the training period if it equals the
    training data, and is otherwise taken to follow it directly, with a warning.""",
    "break_attributes": """\
break_dates_ : list
    The label of the last observation of each old regime.
break_indices_ : ndarray of int
    The number of observations before each break.
n_breaks_ : int
    The number of breaks.""",
    "trend_attributes": """\
coef_ : Series
    The trend's coefficients ``const``, ``trend``, ``level_1``, ``slope_1``, ..., with time
    counted from 1. Those of a break are changes.
regimes_ : DataFrame
    Each regime's dates, starting level and slope.
ssr_ : float
    The sum of squares of the fit.
cbar_ : float or None
    T (root - 1) at the final dates, or None under OLS.
selection_ : DataFrame
    The candidates or the steps that chose the breaks.
fitted_trend_ : Trend
    The trend as one object, whose ``at(times)`` gives its value at any times.""",
    "bootstrap_parameters": """\
n_boot : int, default=999
    The number of bootstrap replicates.
random_state : int, Generator or None, default=0
    The bootstrap's seed.
p_threshold : float, default=0.05
    The level of the test.
n_jobs : int, optional
    The number of threads for the bootstrap. It does not change the result.
verbose : bool or "auto", default="auto"
    Whether to show the bootstrap's progress. "auto" shows it after three seconds.""",
    "scan_parameters": """\
lags : int, "t-sig", "f-sig", "aic", "bic" or "maic", default="t-sig"
    The number of lagged differences, or the rule that chooses it anew at each date.
max_lags : int, optional
    The most lags that a rule may choose. By default floor(12 (T/100)^0.25), lowered to fit a
    short sample or an early known date.
inference : {"bootstrap", "wild", "asymptotic"}, default="bootstrap"
    The source of p-values. "bootstrap" repeats the test on Gaussian random walks of the same
    length. "wild" also copies the data's autocorrelation and changing variance.""",
    "scan_attributes": """\
used_lag_ : int
    The number of lagged differences at the chosen date.
regression_ : DataFrame
    The coefficients, standard errors and t-ratios at the chosen date.
coef_ : Series
    Those coefficients.
ssr_ : float
    The sum of squares of that regression.
profile_ : DataFrame
    The statistic, the t-ratio of the break and the lag at every candidate date.
regimes_ : DataFrame
    Each regime's dates, starting level and slope, from an OLS fit of the trend.""",
    "regime_parameters": """\
n_breaks : int, "auto", "bic" or "lwz", default="auto"
    The number of breaks to fit. "auto" has none unless ``statistic`` rejects, and then adds
    breaks while supF(l + 1 | l) rejects. The two criteria do not allow for autocorrelation.
max_breaks : int, default=5
    The most breaks to consider. It is lowered if ``trim`` leaves no room for them.
break_dates : label or list of labels, optional
    Known dates, each the last observation of an old regime. They override ``n_breaks``.
trim : float or int, default=0.15
    The shortest regime, as a share of the sample or a number of observations. It is raised if a
    regime would have no more rows than coefficients.
fixed : column or list of columns, optional
    The names or positions of the regressors whose coefficients do not break.
cov_type : {"hac", "nonrobust"}, default="hac"
    Whether the errors may be autocorrelated and heteroskedastic. It changes the tests, standard
    errors and intervals, and never the dates of a given number of breaks.
prewhiten : bool, default=True
    Whether "hac" first removes a vector autoregression of order 1.
regime_variances : bool, default=False
    Whether the errors may have another distribution in each regime.
statistic : {"udmax", "wdmax", "supf"}, default="udmax"
    The test of no break: against up to ``max_breaks``, unweighted or weighted, or against one.
inference : {"auto", "bootstrap", "wild", "asymptotic"}, default="auto"
    The source of p-values. The limit rejects too often in short samples, so "auto" uses the
    bootstrap up to 500 observations. "wild" also copies a changing variance.""",
    "regime_attributes": """\
coef_ : DataFrame
    The coefficients, with a row for each regime. A fixed one is the same in every row.
standard_errors_ : DataFrame
    Their standard errors, which take the dates as known.
regimes_ : DataFrame
    Each regime's first and last date, and its length.
criteria_ : DataFrame
    The best ``break_dates``, ``ssr``, ``bic`` and ``lwz`` for each number of breaks searched.
residuals_ : Series
    The residuals, labelled and ordered as the input.
ssr_ : float
    Their sum of squares.""",
    "test_attributes": """\
test_statistic_ : float
    The statistic.
pvalue_ : float
    Its p-value.
critical_values_ : dict
    Its critical values at the levels 0.01, 0.025, 0.05 and 0.1.""",
}


def documented(cls: _Class) -> _Class:
    """Replace each ``{name}`` in a class docstring with the shared section of that name."""
    doc = cls.__doc__ or ""
    for name, text in _SECTIONS.items():
        before, found, after = doc.partition("{" + name + "}")
        if found:
            margin = before[len(before.rstrip(" ")) :]
            doc = before + indent(text, margin).lstrip() + after
    cls.__doc__ = doc
    return cls
