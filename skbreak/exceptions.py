"""The errors and warnings that callers may want to catch or filter. See :doc:`/warnings`."""

__all__ = [
    "BreakDateWarning",
    "LowPowerWarning",
    "NoNoiseError",
    "NotNumericError",
    "SeasonalityWarning",
    "UnknownTimeWarning",
]


class NoNoiseError(ValueError):
    """The model fits the series exactly, so a test has nothing to measure."""


class NotNumericError(ValueError, TypeError):
    """The data is not a series of numbers. sktime expects a TypeError for this."""


class UnknownTimeWarning(UserWarning):
    """The time of some rows had to be assumed, as their labels or frequency do not give it."""


class BreakDateWarning(UserWarning):
    """A break date may not be the best one, for instance because the trimming holds it back."""


class SeasonalityWarning(UserWarning):
    """Seasons or holidays are missing from the fit, or rest on too little data."""


class LowPowerWarning(UserWarning):
    """A test keeps its null for lack of power, and another setting or test rejects it."""
