"""The shortlist of dates in the GLS bootstrap's draws, for a series that is longer than those."""

# Breaks are tried on a grid with so many points in the shortest regime, and at steps of more than
# so many standard deviations. Fewer of either save time, and move the p-value further from that of
# the full search.
GRID_POINTS = 6
LARGE_STEP = 1.75
