"""The trends among which the forecaster shares its weight."""

from skbreak.model.decomposition import Decomposition
from skbreak.model.terms import FLAT, LINE, Form
from skbreak.tuning import forecast as tuning


def rival_forms(found: Decomposition) -> list[Form]:
    """Return the automatic method's choice, and the simpler trends that it tried."""
    scope = found.scope
    assert scope is not None
    best, *others = (candidate.form for candidate in found.candidates)
    most = max(tuning.MOST_BREAKS_OF_A_RIVAL, scope.counts.start)
    forms = [best, *(f for f in others if f.n_dates <= most or f.n_dates == best.n_dates)]
    if 0 in scope.counts and False in scope.slopes:
        forms += [LINE, FLAT] if True in scope.slopes else [FLAT]
    return list(dict.fromkeys(forms))
