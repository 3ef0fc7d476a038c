"""The series that no test can run on: too short, or with no noise."""

import numpy as np

from skbreak.core.compiler import Ints
from skbreak.core.design import Shape
from skbreak.core.detrending import fits_exactly
from skbreak.estimators.fitting.analysis import adjusted
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.table import describe
from skbreak.exceptions import NoNoiseError
from skbreak.model.parts import Adjustment
from skbreak.reporting.summary import format_date

FEWEST_OBSERVATIONS = 10
_ADJUSTMENT_ROUNDING = 16.0  # what a fit of seasons can add to the data's own rounding


def check_testable(sample: Sample) -> None:
    """Refuse a series that is too short, constant or an exact line."""
    if sample.n_observed < FEWEST_OBSERVATIONS:
        raise ValueError(
            f"Too few observations: a test needs at least {FEWEST_OBSERVATIONS}, and the series "
            f"has {sample.n_observed}. Use a longer series."
        )
    y, none = sample.scaled, np.empty(0, dtype=np.int64)
    if sample.n_observed == len(y) and fits_exactly(y, none, Shape.LEVEL, sample.noise_floor):
        kind = (
            "constant" if fits_exactly(y, none, Shape.MEAN, sample.noise_floor) else "an exact line"
        )
        raise NoNoiseError(
            f"{describe(sample.name)} is {kind}, up to rounding, so there is no noise to test. "
            "Check that the right column was passed; GLSDetrender removes such a trend."
        )


def check_noise(sample: Sample, breaks: Ints, shape: Shape) -> None:
    """Refuse a series that its broken trend fits exactly."""
    if len(breaks) and fits_exactly(sample.scaled, breaks, shape, sample.noise_floor):
        dates = ", ".join(map(format_date, sample.dates(breaks)))
        raise NoNoiseError(
            f"{describe(sample.name)} is an exact broken line, with breaks after {dates}, so there "
            "is no noise to test. BreakDetector and GLSDetrender accept such a series."
        )


def is_exact(sample: Sample, adjustment: Adjustment | None, breaks: Ints, shape: Shape) -> bool:
    """Tell whether the trend, the seasons and the outliers leave nothing but rounding."""
    floor = sample.noise_floor * (1.0 if adjustment is None else _ADJUSTMENT_ROUNDING)
    return fits_exactly(adjusted(sample, adjustment).values / sample.scale, breaks, shape, floor)


def check_adjusted(
    sample: Sample, adjustment: Adjustment | None, breaks: Ints, shape: Shape
) -> Sample:
    """Return the series less its seasons and outliers, unless its trend fits that exactly."""
    if adjustment is None:
        check_noise(sample, breaks, shape)
    elif is_exact(sample, adjustment, breaks, shape):
        raise NoNoiseError(
            f"{describe(sample.name)} is exactly its trend, apart from seasons, outliers and gaps, "
            "so there is no noise to test. BreakDetector and GLSDetrender accept such a series."
        )
    return adjusted(sample, adjustment)


def predictable(sample: Sample) -> NoNoiseError:
    """Return the error for a series that the test regression fits perfectly."""
    return NoNoiseError(
        f"{describe(sample.name)} is perfectly predictable from its trend and its own past, so "
        "there is no noise to test. Check for an exact pattern or long constant stretches, or use "
        "fewer lags."
    )
