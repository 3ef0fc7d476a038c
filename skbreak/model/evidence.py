"""How strong each break is, and which changes just fell short.

The evidence for a break is what it takes off the deviance, as a multiple of its price.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.model.candidates import Candidate
from skbreak.model.gls_fits import beside, least_squares
from skbreak.model.noise import Noise
from skbreak.model.prices import Prices, doubt_of, tails_of
from skbreak.model.series import interpolate
from skbreak.model.terms import Break, Form
from skbreak.tuning import breaks as tuning

_MOST_NEAR_MISSES = 3


class Finding(NamedTuple):
    """A break, its shift, its change of slope, and the evidence for it."""

    change: Break
    shift: float
    kink: float
    evidence: float


def weigh_breaks(y: Floats, form: Form, noise: Noise, floor: float, searched: bool) -> list[float]:
    """Return the evidence for each break, with the noise and the other dates held."""
    seen = ~np.isnan(y)
    basis = form.basis(len(y))
    rows = noise.whiten(beside(basis, y - y[seen.argmax()]), seen)
    x = rows[:, :-1]
    beta, ssr = least_squares(x, rows[:, -1])
    norms = np.linalg.norm(x, axis=0) + 1e-150
    unit = x / norms
    local_covariance = np.linalg.pinv(unit.T @ unit, hermitian=True) / np.outer(norms, norms)
    covariance = form.from_local(form.from_local(local_covariance[1:, 1:]).T)
    coefficients = form.from_local(beta[1:])

    least_ssr = len(x) * floor**2
    tails = tails_of((rows[:, -1] - x @ beta)[1:]) if ssr > least_ssr else 1.0
    prices = Prices(interpolate(y), len(x), searched)
    each = prices.each(form, form.effects(coefficients), doubt_of(noise, tails))
    evidence = []
    column = int(form.sloped)
    for change, price in zip(form.breaks, each, strict=True):
        own = slice(column, column + len(change.spans))
        loss = coefficients[own] @ np.linalg.pinv(covariance[own, own]) @ coefficients[own]
        gain = len(x) * np.log1p(max(float(loss), 0.0) / max(ssr, least_ssr))
        evidence.append(float(gain / (price * prices.factor(form.n_dates))))
        column = own.stop
    return evidence


def _overlap(one: Break, other: Break, margin: int) -> bool:
    return one.date - margin < other.dates[-1] and other.date - margin < one.dates[-1]


def near_misses(candidates: Sequence[Candidate], margin: int) -> list[Finding]:
    """Return the changes of the winner's closest rivals that lie `margin` from all of its own.

    A rival's new breaks share the blame for how far it is behind.
    """
    best, *rivals = candidates
    least = min(found.criterion for found in candidates)
    taken = list(best.form.breaks)
    found: list[Finding] = []
    for rival in rivals:
        breaks = rival.form.breaks
        new = [
            j for j, own in enumerate(breaks) if not any(_overlap(own, b, margin) for b in taken)
        ]
        if not new or len(breaks) <= len(best.form.breaks):
            continue
        evidence = 1.0 - (rival.criterion - least) / sum(rival.prices[j] for j in new)
        if evidence >= tuning.NEAR_MISS and len(found) + len(new) <= _MOST_NEAR_MISSES:
            taken += [breaks[j] for j in new]
            found += [Finding(breaks[j], *rival.effects[j], min(evidence, 0.99)) for j in new]
    return sorted(found)


def grows_by_a_percentage(y: Floats) -> bool:
    """Tell whether a positive series at least doubles, and its logs have far the likelier steps."""
    y = y[~np.isnan(y)]
    if len(y) < 12 or y.min() <= 0.0 or y[-len(y) // 5 :].mean() < 2.0 * y[: len(y) // 5].mean():
        return False
    logs = np.log(y)
    in_levels = np.diff(y).var()
    in_logs = np.diff(logs).var() * np.exp(2.0 * logs[1:].mean())
    return bool(in_logs < in_levels * np.exp(-tuning.LOGS_GAIN / len(y)))
