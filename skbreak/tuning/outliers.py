"""The constants that tell an outlier or a passing shock from noise and from a break."""

LONGEST_SHOCK = 4  # anything longer is a regime
# A run must gain 2 ln T + MARGIN + SHORT_SAMPLE / T variances, and EACH_FURTHER more for each
# observation after its first. About 2% of series of normal noise then get an outlier.
MARGIN = 6.0
SHORT_SAMPLE = 250.0
EACH_FURTHER = 7.0
# Without these three, a sixth of the large steps in a random walk pass for shocks.
BEYOND_A_SHIFT = 0.5  # the share of that gain which one lasting shift must leave unexplained
LEAST_JUMP = 2.5  # into and out of a run, in standard deviations
LEAST_RETURN = 1.0 / 3.0  # the run's height above one side, as a share of that above the other
# The local scale is taken over this window. Without it, a volatile stretch is all outliers.
WINDOW = 31
# From this root on, a final run in the trend's own direction is the trend speeding up.
NEARLY_A_WALK = 0.9

SPARSE_ZEROS = 0.4  # the share of zeros from which the other values are demand, and not outliers
FEWEST_DEMANDS = 3
