"""The docstring sections that several estimators share."""

from textwrap import indent
from typing import TypeVar

from skbreak.reporting.regression_docstrings import REGRESSION_SECTIONS
from skbreak.reporting.season_docstrings import SEASON_SECTIONS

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
    What changes at a break. With "slope" the trend stays continuous. "auto" chooses for each break,
    and also allows gradual shifts, and level shifts with no slope.
trend : {"ct", "c"}, default="ct"
    A constant and a linear trend, or a constant alone, in which only the level can break.
n_breaks : int, "auto" or "bic", default="auto"
    The number of breaks, or the rule that chooses it. Under ``method="auto"`` both rules are its
    criterion; under the others, "auto" is a sequence of Perron-Yabu tests. "auto" gives no break
    in fewer than 8 observations, or 20 under the papers' methods.
max_breaks : int or "auto", default="auto"
    The most dates that a rule may choose. "auto" is as many as the data show, and 5 under the
    papers' methods. Under ``method="auto"``, an integer that holds the count back gives a warning.
break_dates : label or list of labels, optional
    Known dates, each the last observation of an old regime. They override ``n_breaks``.
search_more : bool, default=False
    Whether to keep the known dates and look for others too. ``n_breaks`` then counts them all.
trim : float, int or "auto", default="auto"
    The shortest regime, as a share of the sample or a number of observations. "auto" is 5
    observations, and 4 at the ends.
end_trim : float or int, optional
    The shortest first and last regime. By default it follows ``trim``.
method : {"auto", "gls", "ols"}, default="auto"
    The sum of squares that is minimised. "auto" is GLS at a root that is estimated with the
    dates. "gls" and "ols" are the papers' estimators. With them, or with ``cbar`` or ``pretest``,
    "auto" elsewhere means ``model="both"``, ``trim=0.15``, no seasons and no outliers.
{season_parameters}
outliers : "auto", None or list, default="auto"
    Observations to leave out of the fit: found, none, or a list of dates and (first, last) spans.
cbar : float, optional
    GLS quasi-differences with the root 1 + cbar / T. Under ``method="gls"`` it is by default the
    published value for the dates, which exists for up to five slope breaks.
pretest : bool, default=False
    With an integer ``n_breaks``, use no break unless the Perron-Yabu test rejects.
break_threshold : float, default=0.05
    Raise it for more breaks, and lower it for fewer. Under ``method="auto"`` it is no significance
    level: it adds 2 ln(0.05 / break_threshold) to the penalty of each date. Under the papers'
    methods it is the level of each Perron-Yabu test.
surface : {2007, 2009}, default=2007
    The edition of the published c-bar. Stata and GAUSS use that of 2009.
verbose : bool or "auto", default="auto"
    Whether to show progress. "auto" shows it on a terminal or in a notebook, after 3 seconds.""",
    "part_attributes": """\
breaks_ : DataFrame
    A row for each change: ``date``, ``end``, ``kind`` (jump, kink, both or gradual), ``size`` and
    ``evidence``. The size of a kink is its change of slope, and of the others their shift. The
    evidence is the fall in deviance from the best trend without the break, as a multiple of the
    break's penalty. So 1 is borderline.
model_ : str
    All that changes at any break. A term of ``coef_`` that was not chosen is 0.
root_ : float
    The root with which the data was quasi-differenced to date the breaks: 0 under OLS, 1 for
    differences. Under ``method="auto"`` it is that of the AR(1) nearest to the noise.
{season_attributes}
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
    Whether to show progress. "auto" shows it on a terminal or in a notebook, after 3 seconds.""",
    "references": "References\n----------\nSee the :doc:`/bibliography` for",
    **REGRESSION_SECTIONS,
    "test_attributes": """\
test_statistic_ : float
    The statistic.
pvalue_ : float
    Its p-value.
critical_values_ : dict
    Its critical values at the levels 0.01, 0.025, 0.05 and 0.1.""",
    **SEASON_SECTIONS,  # last, as the sections above name them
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
