"""Public data sets, each with a PeriodIndex."""

from skbreak.datasets._loaders import (
    load_german_m1,
    load_nelson_plosser,
    load_nile,
    load_real_interest_rate,
    load_us_macro,
)

__all__ = [
    "load_german_m1",
    "load_nelson_plosser",
    "load_nile",
    "load_real_interest_rate",
    "load_us_macro",
]
