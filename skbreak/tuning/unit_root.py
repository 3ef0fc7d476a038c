"""The constants of `UnitRootTest`, and of the unit-root bootstraps. See `union_size.py`."""

# White noise is the null model at theta = 1, so the null needs a bound: some share of each shock
# must be permanent. It falls in a line from 1 to this share at T = 100. A higher bound buys power
# against mild autocorrelation with size under MA(-0.5) steps, which passes 10% at 0.4.
PERMANENCE = 0.35
# From there it falls as T to this power. Lower powers let the size with MA(-0.8) steps pass 25% at
# T = 200.
DECAY = 0.55
# Several slope breaks can absorb a slow walk, so it grows as their number to this power. With 3,
# white noise is rejected in 65% at 0, and at 0.5 the size with MA(-0.5) steps passes 12%.
KINK_POWER = 0.3
N_THETAS = 17  # the null's moving averages; a fit costs time in proportion
# Its autoregressions have at most T to this power of lags. From 0.4 on, a walk with long memory in
# its steps copies the cycles of lynx and sunspots; at 0.25 long series lose their weekly lags.
ORDER_POWER = 1 / 3
LARGEST_ORDER = 25  # a fit costs time as the square of this
FILTER = 30.0  # the variance ratio looks at movements slower than about T / 30 periods

# A break must lower the deviance by this many times ln T, and by 2 more if it has two terms. A
# search in a random walk finds about 2 ln T. Lower values let spurious breaks raise the size.
CLEAR = 2.5
# Two kinks within this share of the sample are one gradual shift: they are judged together, and
# the slope between them does not raise the least permanence.
BRIEF = 0.125
# Such a pair must gain this many times as much as one break. At 2 it is seldom clear.
PAIR = 1.4
# A draw's break may move by this share of the trimming. With a moderate kink, the size is near 3%
# at 0.5, and at 0 it passes 8% with MA(-0.5) steps.
REACH = 0.25

# How the level is shared between the parts. "flat_likelihood" carries every series with little
# slope, and "likelihood" those with a trend. "break_dfgls" gives the size and power with a weak
# break, and "break_ratio" the power if the noise around it is nearly white.
# "shift_ratio" is there only if the detector saw level shifts that are not clear, and is then the
# part to go by; at a higher weight the size with moving-average steps grows.
# No two are in a simple ratio, since tied ranks would make the test conservative.
WEIGHTS = {
    "likelihood": 2.03,
    "flat_likelihood": 29.3,
    "break_dfgls": 3.11,
    "break_ratio": 1.37,
    "shift_ratio": 61.7,
}
GLS_WEIGHT = 0.71
# "flat_likelihood" removes only this share of the OLS slope. At 0 it has four points more power if
# there is no slope at all, but misses growth rates that decline over the decades.
SLOPE_REMOVED = 0.5
# It takes part if the slope is under this many standard errors of the null's drift. Otherwise the
# other parts get its share. Lower values gain power around a mild trend, and raise the size on
# walks with no drift: by about one point here, and by two or three at 0.75.
NO_DRIFT = 1.25
FEWEST_FOR_FURTHER = 20  # a shorter series gets no free break
FAR_OUT = -4.5  # a Dickey-Fuller t-ratio above this is no plain case, and needs no closer look

# A short series often fails to reject for want of power, and a needless second difference ruins a
# forecast. So the differences must also have this autocorrelation. That of a random walk passes it
# in three series out of four at 30 points, and nearly always from 100.
PERSISTENT = 0.7
FEWEST_FOR_SECOND_ROOT = 20  # a shorter series is never differenced twice
JUMP = 5.0  # a level shift is kept from this many standard deviations of the second differences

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

# A panel pools only the p-values below this. A higher cut gains little power, and lets small errors
# in the middle of each member's distribution add up: at 1 the size with 30 walks is near 20%.
POOLED_BELOW = 0.1
# The panel's null lets each member's test reject this many times as often as it should. With 30
# independent members, each 0.1 here takes about a point off the size.
MEMBER_EXCESS = 1.15
