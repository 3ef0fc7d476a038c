"""The constants of the forecaster. `benchmarks/constants.py` shows the trade-offs."""

# The weights. Set on the odd-numbered M3 series and on simulated breaks other than those of
# benchmarks/forecast.py. Every figure of that benchmark moves with them.
DATE_PENALTY = 2.0  # times ln n, for each break
STEP_PENALTY = 4.0
KINK_PENALTY = 3.0
LINE_PENALTY = -6.0  # slopes are mostly a fraction of a shock, where the flat prior is too thin
PERSISTENCE_PENALTY = 4.5  # for phi above 0.7, which competes with the slope
WALK_PENALTY = 1.5  # for theta = 0, at one end of its range
STATIONARY_PENALTY = 3.0  # for the other end, where theta = 1 cancels the unit root
LONG_PENALTY = 12.0  # for an order above 1, on top of that of BIC or AIC

AR_GRID = (0.3, 0.6, 0.8, 0.9)
MA_GRID = (0.0, 0.2, 0.4, 0.55, 0.7, 0.85, 0.95)
MOST_BREAKS_OF_A_RIVAL = 2  # unless it has as many as the detector's choice; more only cost time
# The chance that outliers at the very end are no different from other shocks. On yearly M3 series,
# to skip them always costs about 6% in MASE.
FOLLOWED = 0.75


# The damping, set with the weights. The errors of the forecaster and of the transformers in
# benchmarks/forecast.py move with them.
MEAN_SLOPE_DOUBT = 1.0
NEW_SLOPE_DOUBT = 50.0  # for one break, and a last regime of YOUNG observations
YOUNG = 20.0
AGEING = 3.5  # the doubt falls with this power of the last regime's length

# The spread. Set by the 80% and 95% interval scores on the odd-numbered M3 series and on
# simulated breaks. The cover and the MSIS in benchmarks/forecast.py move with them.
DEGREES_OF_FREEDOM = 8.0  # of the Student t that turns a variance into quantiles
MEMORY = 12.0  # the half-life of a past shock in r, the recent size of the shocks
LARGEST_RATIO = 16.0  # of one squared shock to its variance, so that it cannot swamp r
RECENT_SHARE = 0.9  # the part of r that comes from recent shocks, one step ahead
FADE = 48.0  # the steps ahead that halve that share
SEASONAL_ERROR = 5.0  # above 1, as seasons change, and fitting them hides some noise
BASE_RATE = 3.0
RATE_PER_BREAK = 0.6
OUTLIER_EFFECT = 15.0
TURN = 35.0
STEEPEST = 10.0  # the most that b^2 counts for, in variances of a permanent step
