"""What a series holds beside its trend: noise, seasons and outliers. NaN is a missing value."""
