"""The constants with which the forecaster tells a passing event from a break.

The table of cases in benchmarks/seasons.py moves with them, and no figure from real series does.
"""

REACH = 60  # the last rows in which an event may start, at most a third. It is the fewest rows too
HISTORY = 400  # the last rows that it is judged on
LEAST_CHANGE = 4.0  # between two means of three rows, in standard deviations of such changes
DECAYS = (0.4, 0.5, 0.6, 0.65, 0.7, 0.75, 0.8, 0.84, 0.88, 0.91, 0.94, 0.96, 0.98)
MARGIN = 6.0  # the deviance by which it must beat a shift, and may trail a jump with a new slope
DOUBT = 0.5  # the error in the part that is still to die away, as a share of that part
