"""The constants of the choice of breaks. `benchmarks/constants.py` shows the trade-offs."""

# A date costs as much as this many coefficients. A search gains less from a kink's, on which the
# fit depends smoothly. Lower prices find more in short series, and more false breaks in walks.
JUMP_DATE_PRICE = 2.0
KINK_DATE_PRICE = 1.5
# A jump lets a kink be dated almost anywhere near it, and so gains more than one coefficient would.
BOTH_PRICE = 2.0
# A slope beside one shift can stand in for a second shift at a third of the price. At 0 it does so
# in the US real interest rate.
SHARED_SLOPE_PRICE = 3.5
# Kinks can follow a walk so closely that it looks stationary, so in persistent, stationary noise
# they cost this much more, times the root. At 0, a walk with a true kink gets a false one in 8%.
KINK_PRICE = 5.0
# Steps that are more persistent than this are a change of slope, not noise. Unbounded, they make
# noise of any smooth turn; at 0.5, walks with AR(0.5) steps get false kinks.
MOST_PERSISTENT_STEPS = 0.6
# A candidate this far behind under AR(1) noise is not judged further. It only saves time.
BEHIND_FEWER_BREAKS = 6.0
BEHIND_OTHER_SHAPES = 12.0

# A changing variance is a moving mean of past squares with this memory, held to the overall
# variance with this weight, so that it cannot pass off a stretch of another slope as volatile.
VARIANCE_MEMORY = 0.9
VARIANCE_ANCHOR = 0.25
# What heavy tails, and a changing variance, must each gain. A lower price lets them explain away
# a true jump of five standard deviations, and a higher one makes breaks of a heavy tail's jumps.
TAIL_PRICE = 5.0
VARIANCE_PRICE = 6.0

# The intervals of the dates. Their draws have a unit root unless it fits worse than the best root
# by this much. Without that, kinks in a walk were covered 82% to 92% of the time.
UNIT_ROOT_DOUBT = 20.0
# The draws take the fitted noise for the true one, on which a kink's LR depends most. Without
# this allowance, 95% intervals cover kinks in persistent noise about 92% of the time.
KINK_ALLOWANCE = 1.3
