"""The cost of a trend: its deviance under the likeliest noise. It knows no price and no search."""

from collections.abc import Sequence
from math import log
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.model.gls_fits import beside, least_squares
from skbreak.model.noise import Noise, whiten_each
from skbreak.model.noise_choice import NoiseFit, choose_noise
from skbreak.model.terms import Form

_MOST_WORK = 8e6  # rows times columns squared, beyond which the noise is chosen on fewer rows
_FEW_DIGITS = 1e-7  # the moments keep few digits of a fit that leaves less than this share


class Fit(NamedTuple):
    """A trend under its likeliest noise."""

    deviance: float  # with BIC's price for the noise's own parameters
    noise: Noise
    root: float  # of the nearest AR(1)
    effects: Sequence[tuple[float, float]]  # each break's shift and change of slope
    fitted: Floats


class Cost:
    """Fits any trend to one centred series, in which NaN is missing."""

    def __init__(self, y: Floats, variance: float, floor: float, scales: Floats | None) -> None:
        self.y = y
        self.scales = scales  # of the rows' shocks, unless those are even
        self.seen = ~np.isnan(y)
        self.n_obs = int(np.count_nonzero(self.seen))
        self._floor = 2.0 * floor
        self._few_digits = self.n_obs * log(_FEW_DIGITS * variance + self._floor**2)

    def of_parameters(self, noise: Noise) -> float:
        """Return what BIC adds for a noise's own parameters."""
        return log(self.n_obs) * (len(noise.ar) + bool(noise.ma))

    def fit(self, form: Form, pilot: Noise) -> Fit:
        """Fit a form. `pilot` is a noise not far off."""
        basis = form.basis(len(self.y))
        share = (_MOST_WORK / (basis.size * basis.shape[1])) ** (1.0 / 3.0)
        found = self._on_all_rows(basis, pilot) if share >= 1.0 else self._on(share, basis, pilot)
        effects = form.effects(form.from_local(found.beta[1:]))
        return Fit(found.deviance, found.noise, found.root, effects, basis @ found.beta)

    def _on_all_rows(self, basis: Floats, pilot: Noise) -> NoiseFit:
        found = choose_noise(self.y, basis, self._floor, scales=self.scales)
        if found.deviance > self._few_digits:
            return found
        beta = self._regress(basis, pilot)[0]
        found = choose_noise(self.y - basis @ beta, basis, self._floor, scales=self.scales)
        return found._replace(beta=beta + found.beta)

    def _on(self, share: float, basis: Floats, pilot: Noise) -> NoiseFit:
        """Choose the noise on a first share of the rows, and fit all of them under it."""
        residuals = self.y - basis @ self._regress(basis, pilot)[0]
        rows = slice(int(share * len(basis)))
        moving = np.append(True, np.ptp(basis[rows, 1:], axis=0) > 0.0)
        scales = None if self.scales is None else self.scales[rows]
        first_rows = residuals[rows], basis[rows][:, moving]
        noise, _, root, _ = choose_noise(*first_rows, self._floor, scales=scales)
        beta, deviance = self._regress(basis, noise)
        return NoiseFit(noise, deviance + self.of_parameters(noise), root, beta)

    def _regress(self, basis: Floats, noise: Noise) -> tuple[Floats, float]:
        """Return the coefficients and the deviance under a given noise."""
        (rows,), (log_variances,) = whiten_each([noise], beside(basis, self.y), self.seen)
        if self.scales is not None:
            rows /= self.scales[self.seen, None]
        beta, ssr = least_squares(rows[:, :-1], rows[:, -1])
        variance = max(ssr / len(rows), self._floor**2)
        return beta, len(rows) * log(variance) + log_variances
