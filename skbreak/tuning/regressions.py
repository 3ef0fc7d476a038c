"""The constants of the regressions with breaks. Benchmarks: companions.py and relations.py."""

# Bai-Perron's "auto" resamples up to this length. The limit's excess of rejections shrinks with
# the length, and the bootstrap's cost grows with its square.
LONGEST_RESAMPLED = 500

# The parameters that a date counts for when the bootstrap chooses the residuals to copy. At 1 it
# rejects too often with persistent errors, and at 3 it misses more real breaks.
DATE_PENALTY = 2

# The share of a regressor's variance that a line must explain for the warning that it trends.
LIKE_A_LINE = 0.9

# Integrated regressors give the sum of squares many local minima, so the data's own dates are
# enumerated up to this many scans. That takes a second or so: five breaks in 200 observations.
MOST_SCANS = 30_000

# Arai-Kurozumi's "auto" resamples up to so many rows for each regressor. Past that the limit
# rejects true cointegration in under 10%, and has about twice the bootstrap's power.
SHORT_ROWS_PER_REGRESSOR = 40

# Its standard errors are those for a short sample up to there, and at least up to this length.
SHORT_SAMPLE = 100

# The largest AR(1) root of that bootstrap's errors. A short sample cannot tell a higher one from 1,
# so following it costs power: at 0.95, half of it. At 0.5 the size is within 8% up to the root 0.8.
LARGEST_DRAWN_ROOT = 0.5

# Above this estimated root, a warning says that the standard errors may not hold. It is reached in
# under 3% of samples with the root 0.5, and in about half of those with no cointegration.
PERSISTENT_ROOT = 0.8

# The standard errors of a short sample average over the stationary AR(1) roots, in such steps. A
# smaller one comes nearer to 1, which leaves the slopes' alone and widens that of the intercept.
ROOT_STEP = 0.05

# A paper's test that keeps its null is tried again with at most this many lags, and warns if it
# then rejects. More lags miss more of the lost verdicts, and fewer reject more true nulls.
FEW_LAGS = 2

# With so many observations for each lag there is no retest. Lags then cost about 5 points of power,
# against 20 or more in short samples, and a retest doubles the time.
AMPLE_PER_LAG = 100

# The shortest regime of EquilibriumError's own relation, as a share of the sample. A shorter one
# dates a recent break sooner, and estimates its slopes worse.
RELATION_TRIM = 0.1

# A series of a relation is plainly stationary only below this Dickey-Fuller t-ratio. At -3.45, the
# 1% point, the warning comes half as often again for a walk under much noise or with a cycle.
PLAINLY_STATIONARY = -4.5
