"""The constants with which the forecaster tells a passing event from a break, and sparse demand.

The table of cases in benchmarks/seasons.py moves with them, and the errors on M3 a little.
"""

FEWEST_OBSERVATIONS = 60
REACH = 60  # the last rows in which an event may start, and at most a third of the sample
HISTORY = 400  # the last rows that it is judged on
YOUNGEST = 5  # the rows that must have been seen since its start
LEAST_CHANGE = 4.0  # between two means of three rows, in standard deviations of such changes
RISES = (1, 2, 4)
DECAYS = (0.4, 0.5, 0.6, 0.65, 0.7, 0.75, 0.8, 0.84, 0.88, 0.91, 0.94, 0.96, 0.98)
MARGIN = 6.0  # the deviance by which it must beat a shift, and may trail a jump with a new slope
DOUBT = 0.5  # the error in the part that is still to die away, as a share of that part
# The next two were set with the series of benchmarks/daily.py in view.
PRECEDENTS = 6.0  # the outliers that have passed which halve the chance that a final one lasts
WILD = 3.5  # standard deviations, from which the last row of such a series counts as one too

SPARSE_ZEROS = 0.4  # the share of zeros from which the other values are demand, and not outliers
FEWEST_DEMANDS = 3
# Rare large values make a normal likelihood too sure of a slope, a break or a wandering level.
SPARSE_PENALTY = 14.0  # in deviance, for each of a trend that moves and a noise that wanders

# Data in rows shorter than a month. Set with the series of benchmarks/daily.py in view.
MONTHS = 60.0  # a sample counts as at least so many months, when the age of a slope is judged
EVIDENCE_ROWS = 50.0  # the odds on breaks are those that so many rows would give, or its months
