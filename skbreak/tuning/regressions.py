"""The constants of the regressions with breaks. benchmarks/companions.py measures them."""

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
