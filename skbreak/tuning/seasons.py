"""The constants that find seasons, and those with which the forecaster smooths them."""

LEVEL = 1e-3  # of the test that keeps a period of the calendar: the share of false seasons
# What counts as plainly seasonal, and gets a warning where seasons are not allowed for.
PLAIN_LEVEL = 1e-7
PLAIN_SHARE = 0.25
TEST_CLIP = (
    4.0  # in standard deviations, so that a break or an outlier neither makes nor hides seasons
)
# A long cycle keeps at most this many harmonics, each with this many times the power around it.
MOST_HARMONICS = 24
CLEAR_HARMONIC = 5.0

# Set on the odd-numbered M3 series. The quarterly and monthly errors in benchmarks/forecast.py
# move with them.
DISCOUNTS = (0.6, 0.7, 0.8, 0.9, 0.97, 1.0)  # the weight of a cycle, relative to the one after it
SHRINKAGE = 1.3  # effects are multiplied by 1 - SHRINKAGE / F, with F their analysis of variance
CLIP = 2.0  # standard deviations, beyond which a deviation from its season's mean counts no more
ADDITIVE_HANDICAP = 1.1  # additive seasons must fit this much better, in a positive series
WEAK_LEVEL = 0.02  # of the F test that seasons must pass if nothing else has shown them
WEAK_PERIODS = (4, 12)  # quarters and months, where M3 shows that weak seasons pay
TREND_MATTERS = 3.0  # the steps of noise by which a moving average must miss the trend

FEWEST_CYCLES = 3  # for weak seasons, and for one to count as closed
OPEN_ZEROS = 0.1  # the share of zeros in the open seasons, such as holidays, that is still rare
