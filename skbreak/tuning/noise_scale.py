"""The constants with which a lasting change in the size of the noise is found.

They were set on even noise with normal and with t(4) shocks, at 40 to 1,000 observations.
"""

# A change must gain 2 ln T and this much. At 3, up to 7% of heavy-tailed series get a false one.
PRICE = 4.5
SHORTEST = 10  # shocks in a stretch, and at least a cycle. Fewer are outliers
# No row's scale is below this share of the largest, or the search would lose its digits.
LEAST_SHARE = 0.01
# A stretch whose usual step is so many times those on both sides is a burst, and is left out.
BURST = 10.0
# In fitting a steady rise, no size counts for more than so many times the median.
CLIP = 4.0
