"""The constants of `UnitRootTest`, and of the unit-root bootstraps. See `union_size.py`."""

# White noise is the null model at theta = 1, so the null needs a bound: some share of each shock
# must be permanent. This is the share at T = 100. At 0.3 most of the power with MA(-0.5) errors is
# lost, and at 0.4 the size with them passes 10%.
PERMANENCE = 0.35
# It falls as T to this power. Lower powers let the size with MA(-0.8) steps pass 25% at T = 200.
DECAY = 0.55
# In a short series it is at least this over T, which keeps up with ADF on white noise.
SHORT_PERMANENCE = 30.0
N_THETAS = 17  # the null's moving averages; a fit costs time in proportion
LARGEST_ORDER = 25  # of its autoregressions; a fit costs time as the square
FILTER = 30.0  # the variance ratio looks at movements slower than about T / 30 periods

# A break must lower the deviance by this many times ln T, and by 2 more if it has two terms. A
# search in a random walk finds about 2 ln T. Lower values let spurious breaks raise the size.
CLEAR = 2.5
# A draw's break may move by this share of the trimming. With a moderate kink, the size is near 3%
# at 0.5, and at 0 it passes 8% with MA(-0.5) steps.
REACH = 0.25

# How the level is shared between the parts. "ratio" carries white noise, the likelihoods mild
# autocorrelation, and "break_dfgls" a weak break's size and power. More weight on
# "flat_likelihood" lifts the size on walks with no drift past 6%.
# "shift_ratio" is there only if the detector saw level shifts that are not clear, and is then the
# part to go by; at a higher weight the size with moving-average steps grows.
# No two are in a simple ratio, since tied ranks would make the test conservative.
WEIGHTS = {
    "dfgls": 0.53,
    "ratio": 0.79,
    "likelihood": 1.27,
    "flat_likelihood": 2.03,
    "break_dfgls": 3.11,
    "break_ratio": 1.37,
    "shift_ratio": 8.3,
}
GLS_WEIGHT = 0.71
# A stationary series with no slope has an OLS slope well under this many standard errors of the
# null's drift. At a larger one the part with no slope cannot reject, and would waste its share.
NO_DRIFT = 0.75
# A kink that is too weak to keep still stops the parts that ignore it from rejecting. Past this
# Wald statistic they give up most of their weight, which lifts the size with a weak kink toward 5%.
HINT = 5.0
DEMOTION = 0.23
FEWEST_FOR_FURTHER = 20  # a shorter series gets no free break
FAR_OUT = -4.5  # a Dickey-Fuller t-ratio above this is no plain case, and needs no closer look

# A short series often fails to reject for want of power, and a needless second difference ruins a
# forecast. So the differences must also have this autocorrelation. That of a random walk passes it
# in three series out of four at 30 points, and nearly always from 100.
PERSISTENT = 0.7
FEWEST_FOR_SECOND_ROOT = 20  # a shorter series is never differenced twice
JUMP = 5.0  # a level shift is kept from this many standard deviations of the second differences

# The statistics have all but reached their limits at this length, so no draw is longer. Raising it
# costs time in proportion; lowering it makes the tests conservative with moving-average errors.
LONGEST_DRAW = 1000
# Differenced white noise looks like a unit root with a moving-average root near -1. A sieve that
# copied it could never be rejected, so phi(1) is held to that of an MA(1) at -0.6.
LARGEST_SUM = 2.5
# A weak break that the GLS test's choice misses makes it conservative. Rescaling draws with fewer
# breaks than the data only in part offsets that. At 1 the size with a weak break is near 3%, and
# below 0.5 it passes 9% with MA(-0.5) errors.
FEWER_BREAKS_POWER = 0.75
