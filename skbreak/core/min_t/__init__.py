"""What tests share that take the smallest Dickey-Fuller t-ratio over one or two break dates.

Each set of dates gives other residuals, and the lag is chosen afresh for each.
"""
