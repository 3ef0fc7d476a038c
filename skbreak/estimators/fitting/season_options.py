"""From a spec and a sample to the seasons that a fit allows for."""

from skbreak.estimators.inputs.cycles import has_calendar, plain_season, resolve_cycle
from skbreak.estimators.inputs.sample import Sample
from skbreak.exceptions import SeasonalityWarning
from skbreak.model.decomposition import Decomposition
from skbreak.model.seasons import Cycle
from skbreak.model.spec import TrendSpec, is_auto
from skbreak.warn import warn


def seasons_for(sample: Sample, spec: TrendSpec) -> Cycle | None:
    """Return the seasons that are asked for, or that the data show."""
    return resolve_cycle(sample, spec.sp)


def warn_about_seasons(sample: Sample, found: Decomposition, spec: TrendSpec) -> None:
    """Warn of seasons that were not allowed for."""
    unaided = spec.automatic and is_auto(spec.sp) and not has_calendar(sample)
    if unaided and (period := plain_season(sample)):
        warn(
            f"The series repeats every {period} observations, and has no dates to confirm that "
            f"by, so its seasons may pass for breaks. Set sp={period}, or sp=None to ignore this.",
            SeasonalityWarning,
        )
