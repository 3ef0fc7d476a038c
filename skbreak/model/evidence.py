"""How strong each break is, and which changes just fell short.

The evidence for a break is what it gains over the best trend without it, as a multiple of its
price. That trend may have another noise, and other breaks.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.model.candidates import Candidate
from skbreak.model.gls_fits import beside, least_squares
from skbreak.model.noise import Noise
from skbreak.model.noise_scale import Stretches, on_scale
from skbreak.model.prices import Prices, tails_of
from skbreak.model.series import interpolate
from skbreak.model.terms import Break, Form, Kind
from skbreak.tuning import breaks as tuning

_MOST_NEAR_MISSES = 3


class Finding(NamedTuple):
    """A break, its shift, its change of slope, and the evidence for it."""

    change: Break
    shift: float
    kink: float
    evidence: float


def weigh_breaks(
    y: Floats, form: Form, noise: Noise, stretches: Stretches, floor: float, searched: bool
) -> list[float]:
    """Return the evidence for each break, with the noise and the other dates held."""
    seen = ~np.isnan(y)
    basis = form.basis(len(y))
    rows = on_scale(noise, stretches, y).whiten(beside(basis, y - y[seen.argmax()]), seen)
    x = rows[:, :-1]
    beta, ssr = least_squares(x, rows[:, -1])
    norms = np.linalg.norm(x, axis=0) + 1e-150
    unit = x / norms
    local_covariance = np.linalg.pinv(unit.T @ unit, hermitian=True) / np.outer(norms, norms)
    covariance = form.from_local(form.from_local(local_covariance[1:, 1:]).T)
    coefficients = form.from_local(beta[1:])

    least_ssr = len(x) * floor**2
    tails = tails_of((rows[:, -1] - x @ beta)[1:]) if ssr > least_ssr else 1.0
    prices = Prices(interpolate(y), len(x), searched, stretches)
    each = prices.each(form, form.effects(coefficients), noise, tails)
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


def against_rivals(candidates: Sequence[Candidate], margin: int) -> list[float]:
    """Return the evidence for each of the first trend's breaks, against the rivals that lack it."""
    best, *rivals = candidates
    evidence = []
    for change, price in zip(best.form.breaks, best.prices, strict=True):
        criteria: dict[bool, float] = {}  # the least with the break, and the least without
        for found in [best, *rivals]:
            has_it = any(_overlap(change, other, margin) for other in found.form.breaks)
            criteria[has_it] = min(found.criterion, criteria.get(has_it, np.inf))
        evidence.append(max(1.0 + (criteria.get(False, np.inf) - criteria[True]) / price, 0.0))
    return evidence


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


def grows_by_a_percentage(y: Floats, form: Form) -> bool:
    """Tell whether a positive series at least doubles, and its logs have far the likelier steps.

    A jump is no growth.
    """
    jumps = [change.date for change in form.breaks if change.kind in (Kind.JUMP, Kind.BOTH)]
    is_ordinary = ~np.isin(np.flatnonzero(~np.isnan(y))[1:], jumps)
    y = y[~np.isnan(y)]
    if len(y) < 12 or y.min() <= 0.0 or y[-len(y) // 5 :].mean() < 2.0 * y[: len(y) // 5].mean():
        return False
    logs = np.log(y)
    in_levels = np.diff(y)[is_ordinary].var()
    in_logs = np.diff(logs)[is_ordinary].var() * np.exp(2.0 * logs[1:][is_ordinary].mean())
    return bool(in_logs < in_levels * np.exp(-tuning.LOGS_GAIN / len(y)))
