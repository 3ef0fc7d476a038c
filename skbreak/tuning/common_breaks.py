"""The constants of the search for dates that many series share.

They were set on the "tuned" designs of `benchmarks/common_breaks.py`, with other seeds than it
reports, and on the Penn World Table. Prices are in units of deviance.
"""

# The variance of the t-ratio that a break is expected to add to a series that it moves. Lower, and
# slight faults in each series' noise add up over a large panel; higher, and small shifts are lost.
EXPECTED_SIZE = 8.0
# The series as they are must show a date too, under that variance or this one. Higher, and a slight
# shift in very many series is refused.
SLIGHT_SIZE = 1.0
# A series' noise is chosen again beside a break that gains this much. It trades time for power.
PROMISING = 10.0
# A date's price is 2 ln(dates times kinds) plus this. Lower, and more panels get a false date;
# higher, and breaks in a few short series are lost.
PRICE = 2.0
# What a break pays in a series whose walk it turns into stationary noise, as breaks can follow
# a walk closely. At 11, a fifth of the slight shifts under a shared shock are lost.
STATIONARY = 6.0

# Shared shocks are taken out until the largest eigenvalue of the shocks' correlations is within
# this factor of what independent series give. Higher, and groups of series get false breaks.
FACTOR_MARGIN = 1.15
MOST_FACTORS = 8
ROWS_FOR_A_FACTOR = 10  # each one is a regressor in every series
FILLING_ROUNDS = 3  # of the gaps from the factors, and the factors from the filled series
LEAST_COVERAGE = 0.5  # a factor is unobserved where less than this share of its weight is

# The false discovery rate of the series that are said to move. Higher, and a list of a few movers
# often has one too many; lower, and fewer series are named at a small shift.
MOVED_RATE = 0.01
