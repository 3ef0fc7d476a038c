"""The constants of `UnitRootTest`, and of the unit-root bootstraps. See `union_size.py`."""

# White noise is the null model at theta = 1, so the null needs a bound: some share of each shock
# must be permanent. It falls in a line from 1 to this share at T = 100. A higher bound buys power
# against mild autocorrelation with size under MA(-0.5) steps, which passes 10% at 0.4.
PERMANENCE = 0.35
# In short series it stops at this share. At 1 the size with MA(-0.3) steps passes 20% at T = 30,
# and at 0.65 the power against AR(0.3) falls by 7 points there.
SHORT_PERMANENCE = 0.7
# An AR(2) whose first autocorrelation is above this gets its theta at no price. At 1 a walk plus an
# AR(1.2, -0.6) cycle is rejected in 30%, and at -1 more real growth rates keep their unit root.
SLOW_CYCLE = 0.5
N_THETAS = 17  # the null's moving averages; a fit costs time in proportion
# The variance ratio looks at movements slower than about T / 30 periods. At 0 it is Breitung's,
# which has 15 points less power against white noise with a small shift.
FILTER = 30.0
# A break must lower the deviance by this many times ln T, and by 2 more if it has two terms. A
# search in a random walk finds about 2 ln T. Lower values let spurious breaks raise the size.
CLEAR = 2.5
# A draw's break may move by this share of the trimming. At 0 the size with three kinks and
# MA(-0.5) steps passes 20%.
REACH = 0.25

# The weight of the leading part, over that of each other. At 1 the power against short stationary
# series falls by 10 to 15 points.
LEADING_WEIGHT = 20.0
# "flat_likelihood" removes only this share of the OLS slope. At 0 it has four points more power if
# there is no slope at all, but misses growth rates that decline over the decades.
SLOPE_REMOVED = 0.5
# It takes part if the slope is under this many standard errors of the null's drift. If it always
# did, the power around a trend would halve.
NO_DRIFT = 1.25
FAR_OUT = -4.5  # a Dickey-Fuller t-ratio above this is no plain case, and needs no closer look
# A short series often fails to reject for want of power, and a needless second difference ruins a
# forecast. So the differences must also have this autocorrelation. That of a random walk passes it
# in three series out of four at 30 points, and nearly always from 100.
PERSISTENT = 0.7

# With few breaks the statistics have all but reached their limits at this length. Raising it
# costs time in proportion; lowering it makes the tests conservative with moving-average errors.
LONGEST_DRAW = 1000
LONGEST_UNION_DRAW = 400  # the union's likelihoods allow for a moving average, and need less
# With m breaks they settle only at so many times m^2 points. Shorter draws give too small p-values:
# at 20 points for each break, half of the random walks with 20 level shifts are called stationary.
DRAW_PER_SQUARED_BREAK = 20
# Differenced white noise looks like a unit root with a moving-average root near -1. A sieve that
# copied it could never be rejected, so phi(1) is held to that of an MA(1) at -0.6.
LARGEST_SUM = 2.5
# A weak break that the GLS test's choice misses makes it conservative. Rescaling draws with fewer
# breaks than the data only in part offsets that. At 1 the size with a weak break is near 3%, and
# below 0.5 it passes 9% with MA(-0.5) errors.
FEWER_BREAKS_POWER = 0.75
