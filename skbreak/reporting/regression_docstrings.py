"""The docstring sections of the tests that run a regression at each date, or in each regime."""

REGRESSION_SECTIONS = {
    "scan_parameters": """\
lags : int, "t-sig", "f-sig", "aic", "bic" or "maic", default="t-sig"
    The number of lagged differences, or the rule that chooses it anew at each date.
max_lags : int, optional
    The most lags that a rule may choose. By default floor(12 (T/100)^0.25), lowered to fit a
    short sample or an early known date.
inference : {"bootstrap", "wild", "asymptotic"}, default="bootstrap"
    The source of p-values. "bootstrap" repeats the test on Gaussian random walks of the same
    length. "wild" also copies the data's autocorrelation and changing variance.""",
    "published_attribute": """\
published_critical_values_ : dict
    The paper's own critical values, as other programs print them. It is empty for known dates, and
    for a setting that the paper has no table for.""",
    "short_run": """\
short_run : column or list of columns, optional
    The names or positions of the regressors that stay outside the long-run relation: stationary
    series, and dummies for seasons or single dates. Their coefficients do not break, and the null
    distribution does not count them. A lasting shift belongs in ``break_dates``.""",
    "relation_parameters": """\
test : AraiKurozumiTest or GregoryHansenTest, optional
    The test that estimates the relation. A known date outside the training data is ignored. By
    default BIC, allowing for the error's short-run dynamics, chooses among no break and shifts of
    the level or of every coefficient, and `AraiKurozumiTest` fits that.
target : column, optional
    The name or position of the dependent series. By default it is the first.""",
    "relation_attributes": """\
test_ : AraiKurozumiTest or GregoryHansenTest
    The fitted test, with its ``summary``, ``plot`` and ``error_correction``.
cointegrating_vectors_ : DataFrame
    The long-run coefficients of each regime.""",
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
    The names or positions of the regressors whose coefficients do not break. "const" fixes the
    constant.
cov_type : {"auto", "hac", "hc", "nonrobust"}, default="auto"
    "auto" allows for autocorrelation, heteroskedasticity and regressors whose mean or spread
    changes. "hac" is the authors' estimate, which needs regressors with stable moments unless
    ``regime_variances`` is set. "hc" is White's (HC0), for heteroskedasticity alone. It changes
    the tests, standard errors and intervals, and never the dates of a given number of breaks.
prewhiten : bool, default=True
    Whether a HAC estimate first removes a vector autoregression of order 1.
regime_variances : bool, default=False
    Whether the errors may have another distribution in each regime. "auto" is then "hac".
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
t_ratios_ : DataFrame
    Each coefficient over its standard error.
coef_pvalues_ : DataFrame
    The two-sided p-values of those ratios, from Student's distribution.
coef_covariance_ : DataFrame
    The covariance of the coefficients, with a row and a column for each regime and term.
regimes_ : DataFrame
    Each regime's first and last date, and its length.
criteria_ : DataFrame
    The best ``break_dates``, ``ssr``, ``bic`` and ``lwz`` for each number of breaks searched.
residuals_ : Series
    The residuals, labelled and ordered as the input.
ssr_ : float
    Their sum of squares.""",
}
