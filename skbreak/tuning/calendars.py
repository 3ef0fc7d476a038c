"""The limits between holidays, closed time, gaps and uneven stamps."""

# Days between two open days. A longer closure is a gap, over which the trend runs on.
LONGEST_CLOSURE = 14
# As a share of the open days. With more, every absent day is a gap.
MOST_HOLIDAYS = 0.15
# As a share of all dates. Beyond it an index is refused as uneven, and not filled in.
MOST_MISSING = 0.5
# A day or an hour that is seen in at most this share of its chances can still be closed time.
# Higher, and seasonal late openings are lost from the future. Lower, and one of them opens an hour.
RARE_SHARE = 0.1
# The chance that values missing at random are taken for closed time.
CLOSED_LEVEL = 0.05
# The weeks in which a weekday, or one of its hours, must be absent. Two would close the weekday of
# Christmas and New Year in a short sample.
FEWEST_WEEKS = 3
# How far a stamp may be from its point of an even grid, in steps. Near 0.5, any stamps would pass.
JITTER = 0.2
