"""The constants that find seasons, and those with which the forecaster smooths them."""

LEVEL = 1e-3  # of the test that keeps a period of the calendar: the share of false seasons
# What counts as plainly seasonal, and gets a warning where seasons are not allowed for.
PLAIN_LEVEL = 1e-7
PLAIN_SHARE = 0.25
# In standard deviations, so that a break or an outlier neither makes nor hides seasons.
TEST_CLIP = 4.0
# A long cycle keeps at most this many harmonics, each with this many times the power around it.
MOST_HARMONICS = 24
CLEAR_HARMONIC = 5.0

# The patterns of the calendar. The shares of false seasons in benchmarks/seasons.py move with the
# levels. Constants marked * were set with the seven series of benchmarks/daily.py in view.
FEWEST_YEARS = 1.98  # for yearly waves: two years, less a few closed days at their ends
SHORTEST_WARNED = 0.9  # years, from which a series that moves like a year gets a warning
FEWEST_MONTHS = 6.0
FEWEST_NAMED_CYCLES = 1.5  # of a period that is asked for. Below two there is a warning
MOST_WAVES = 25
MOST_MONTHLY_WAVES = 4
PLAIN_WAVES = 3  # those that a series of under two years is tested for, to warn of its year
WAVE_PRICE = 3.0  # * of a column, in deviance, once a pattern has passed its test
OTHER_WAY_PRICE = 4.0  # for effects that follow the level or the weekday
CONFIRMATION = 1.5  # the pooled score by which yearly waves must foretell the years left out
WAVES_WITH_PEAKS_LEVEL = 0.05  # * replaces LEVEL for the waves of a pattern that has peaks
PEAK_LEVELS = (4e-4, 1e-4)  # for each rule of fixed dates, and of moving ones
FURTHER_PEAK_LEVEL = 0.02  # * replaces those once a pattern has shown one peak
LARGEST_SCORE = 3.6  # of one day. Two such days just make a peak among the dates of a year
PATTERN_ERROR = 2.0  # * times the variance of the coefficients, as no year repeats the last
MOST_EVENT_ROWS = 0.3  # the share of rows up to which events may differ from year to year
QUIET_SIZE = 0.15  # * of a holiday on the quietest day of the week, if that matters
MEDIAN_DAYS = 29  # the window that peaks stand out of. One of over half that needs edges
SHORTEST_MEDIAN = 9  # in rows
CYCLES_IN_A_MEDIAN = 15  # of the short cycle, while the patterns are looked for
LEVELS_IN_A_SAMPLE = 12  # effects that follow the level follow its mean over this part of the rows

# Set on the odd-numbered M3 series. The quarterly and monthly errors in benchmarks/forecast.py
# move with them.
DISCOUNTS = (0.6, 0.7, 0.8, 0.9, 0.97, 1.0)  # the weight of a cycle, relative to the one after it
SHRINKAGE = 1.3  # effects are multiplied by 1 - SHRINKAGE / F, with F their analysis of variance
CLIP = 2.0  # standard deviations, beyond which a deviation from its season's mean counts no more
ADDITIVE_HANDICAP = 1.1  # additive seasons must fit this much better, in a positive series
WEAK_LEVEL = 0.02  # of the F test that seasons must pass if nothing else has shown them
WEAK_PERIODS = (4, 12)  # quarters and months, where M3 shows that weak seasons pay
TREND_MATTERS = 3.0  # the steps of noise by which a moving average must miss the trend

LEAST_FACTOR = 0.05  # a holiday that leaves less of the series than this says nothing of its level
FEWEST_CYCLES = 3  # for weak seasons, and for one to count as closed
OPEN_ZEROS = 0.1  # the share of zeros in the open seasons, such as holidays, that is still rare
