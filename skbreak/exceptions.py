"""The errors and warnings that callers may want to catch or filter."""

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
    """Data came without usable time labels, so its place in time had to be assumed."""


class BreakDateWarning(UserWarning):
    """A break date may not be the best one, for instance because the trimming holds it back."""


class SeasonalityWarning(UserWarning):
    """The series is plainly seasonal, and the fit does not allow for that."""


class LowPowerWarning(UserWarning):
    """A test keeps its null for lack of power, and another setting or test rejects it."""
