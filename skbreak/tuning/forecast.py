"""The constants of the forecaster. `benchmarks/constants.py` shows the trade-offs."""

# The weights. Set on M3's odd-numbered series, on other origins of the scorecard's, and on
# simulated breaks. The last phi was set with all of M3's yearly series in view: it needs 50 rows,
# and at 0.97 five series of 41 that crash just after their sample raise that error by 2%.
DATE_PENALTY = 2.0  # times ln n for each date, and ln of the rows in a month on top
TERM_PENALTY = 4.0  # for each coefficient of a break
LINE_PENALTY = -3.0  # slopes are mostly a fraction of a shock, where the flat prior is too thin
PERSISTENCE_PENALTY = 2.0  # times -ln(1 - phi), as a persistent step competes with the slope
LONG_PENALTY = 12.0  # for an order above 1, on top of that of BIC or AIC
# Rare large values make a normal likelihood too sure of a slope, a break or a wandering level.
SPARSE_PENALTY = 14.0  # for each of a trend that moves and a noise that wanders

AR_GRID = (0.3, 0.6, 0.8, 0.98)  # in a walk, the last two are a slope that drifts
MA_GRID = (0.0, 0.2, 0.4, 0.55, 0.7, 0.85, 0.95)
DRIFT_GRID = ((0.2, 0.5, 0.9), (0.05, 0.25))  # the shares of a shock that move the level and slope
MOST_BREAKS_OF_A_RIVAL = 2  # unless it has as many as the detector's choice; more only cost time
# The chance that outliers at the very end are no different from other shocks. On yearly M3 series,
# to skip them always costs about 6% in MASE.
FOLLOWED = 0.75


# The damping, set with the weights. The errors of the forecaster and of the transformers in
# benchmarks/forecast.py move with them.
PROVEN_AGE = 140.0  # the months from which a new slope is doubted no more than any estimate
DELAY = 1  # the steps for which the last slope goes on in full. More suits smooth series, not M3
MONTHS = 60.0  # a sample of shorter rows counts as at least so many months

# The size of the noise is a mean over so many rows on each side, or this share of the sample.
# Without that size, the errors on real series are 2% higher.
SCALE_ROWS = 8
SCALE_SHARE = 0.15

# The spread. Set by the cover and the interval scores on the odd-numbered M3 series and on other
# origins of the scorecard's. Simulated series, for which the model is true, are covered too often.
DEGREES_OF_FREEDOM = 8.0  # of the Student t that turns a variance into quantiles
UNFORESEEN = 1.35  # at 1, the 90% intervals cover four points less
SHIFT_RATE = 3.0  # the shifts to be expected in a time as long as the sample
SEASONAL_ERROR = 5.0  # above 1, as seasons change, and fitting them hides some noise
GROWTH_DOUBT = 0.5  # at 0, the cover of nominal GDP falls by ten points
