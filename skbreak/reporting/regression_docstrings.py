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
}
