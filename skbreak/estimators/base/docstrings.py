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
    The c-bar of the final dates, or None under OLS.
selection_ : DataFrame
    The steps that chose the number of breaks.""",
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
