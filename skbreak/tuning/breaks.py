"""The constants of the choice of breaks. `benchmarks/constants.py` shows the trade-offs.

They were set on the 28 events, the Turing series and the "tuned" and "no break" designs of
`benchmarks/break_accuracy.py`. Prices are in units of deviance.
"""

# Each kind's price is a ln T + b. Those of a kink and of a gradual shift decide how many events are
# found in short annual series, and how many walks with persistent steps get a false break.
PRICES = {"jump": (3.0, -2.5), "kink": (2.5, -1.5), "both": (4.0, -1.0), "gradual": (3.5, -2.7)}
# Breaks can follow a walk so closely that what is left looks stationary, and the more so beside a
# slope. Lower, and short walks with MA steps get breaks; higher, and small steps in noise are lost.
STATIONARY = {False: 5.0, True: 11.0}  # by whether the trend has a slope
MIXING = 3.0  # for each kind after the first. At 0, one true break often draws in another kind
# A jump is preferred to a gradual shift, and levels to a slope with shifts, within this margin.
# At 0, a tenth of true jumps are called gradual.
PLAINER_MARGIN = 9.0

# A change is visible from this many standard deviations of the series around its line, if the mean
# over this share of the sample moves as far. Without the second, a sawtooth is all breaks.
VISIBLE = 1.5
LASTING = 0.1
# One that is not visible at all costs this many times as much, and more under heavy tails. At 1,
# smooth series get tiny jumps; at 3, a step of 6 in a walk is missed too often.
INVISIBLE = 1.4
# The tails' factor is a power of the mean of at least this many largest squares, over the allowance
# times that of normal shocks. At the power 1, daily prices get several breaks a series.
TAIL_COUNT = 5
TAIL_ALLOWANCE = 1.1
TAIL_POWER = 2.0

# Steps that are more persistent than this are a change of slope, not noise. Unbounded, they make
# noise of any smooth turn; at 0.5, walks with AR(0.5) steps get false kinks.
MOST_PERSISTENT_STEPS = 0.6
# The bound also holds for a cycle that is slower than this many radians a period. Without it, one
# rise and fall is an AR(2) cycle.
SLOWEST_FREQUENCY = 0.2
LONGEST_GRADUAL = 0.125  # as a share of the sample; a longer change is two kinks

# The search. These trade time against the chance of missing the best candidate.
# The phi, theta and root of the noises under which it starts, and the dates that each may find.
PILOTS = (((), 0.0, 0.0), ((0.6,), 0.0, 0.0), ((), 0.5, 1.0), ((), 0.0, 1.0), ((0.5,), 0.0, 1.0))
FIRST_DATES = 6
MOST_JUDGED = 4  # of a round's proposals

# What is reported. About a third of series with no break get a near miss.
NEAR_MISS = 0.7  # the least evidence of a possible break
LOGS_GAIN = 10.0  # what logs must take off the deviance of the steps, for the hint

# The intervals of the dates. Their draws have a unit root unless it fits worse than the best root
# by this much. Without that, kinks in a walk were covered 82% to 92% of the time.
UNIT_ROOT_DOUBT = 20.0
# The draws take the fitted noise for the true one, on which a kink's LR depends most. Without
# this allowance, 95% intervals cover kinks in persistent noise about 92% of the time.
KINK_ALLOWANCE = 1.3
# A jump's interval takes in a kink's if that is within this deviance, beyond the price of its
# other terms. At 0, kinks in persistent noise are covered about 87% of the time.
KIND_DOUBT = 6.0
