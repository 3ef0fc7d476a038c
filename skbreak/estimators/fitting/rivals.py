"""The trends among which the forecaster shares its weight."""

from skbreak.estimators.fitting.break_options import scope_of
from skbreak.estimators.inputs.sample import Sample
from skbreak.model.decomposition import Decomposition
from skbreak.model.spec import TrendSpec
from skbreak.model.terms import FLAT, LINE, Form
from skbreak.tuning import forecast as tuning


def rival_forms(sample: Sample, found: Decomposition, spec: TrendSpec) -> list[Form]:
    """Return the detector's choice, and the simpler trends that it tried."""
    scope = scope_of(sample, spec)
    best, *others = (candidate.form for candidate in found.candidates)
    most = max(tuning.MOST_BREAKS_OF_A_RIVAL, scope.counts.start)
    forms = [best, *(f for f in others if f.n_dates <= most or f.n_dates == best.n_dates)]
    if 0 in scope.counts and False in scope.slopes:
        forms += [FLAT] if spec.trend == "c" else [LINE, FLAT]
    return list(dict.fromkeys(forms))
