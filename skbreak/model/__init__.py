"""The one model of a series: its options, terms, noise and outliers, and how they are chosen."""
