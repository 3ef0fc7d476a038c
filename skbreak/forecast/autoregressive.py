"""Forecasts of the autoregressive noise around a fitted trend, and their variance."""

from typing import NamedTuple

import numpy as np

from skbreak.core.autoregression import burg, colour, innovations, schwert
from skbreak.core.compiler import Floats


class Autoregression(NamedTuple):
    """An autoregression of the noise or its differences, and the error in the trend under it."""

    coefficients: Floats
    integrated: bool
    variance: float
    covariance: Floats  # of the trend's coefficients, per unit of `variance`

    @property
    def polynomial(self) -> Floats:
        """Return the lag polynomial of the noise in levels."""
        stationary = np.append(1.0, -self.coefficients)
        return np.convolve(stationary, [1.0, -1.0]) if self.integrated else stationary


def lag_penalty(order: int | str, n_obs: int) -> float:
    """Return what one lag adds to the deviance: AIC's price if that is asked for, or else BIC's."""
    return 2.0 if order == "aic" else float(np.log(n_obs))


def order_rule(order: int | str, n_obs: int, spare: int, n_rows: int) -> tuple[int, float | None]:
    """Return `burg`'s largest order and penalty, if a trend leaves `spare` of the observations."""
    if isinstance(order, str):
        return min(schwert(n_obs, 12), spare // 4), lag_penalty(order, n_rows)
    if 2 * order > spare:
        raise ValueError(
            f"Too few observations for ar_order={order}. Lower it to {spare // 2}, or use a longer "
            "series."
        )
    return order, None


def fit_autoregression(
    noise: Floats, design: Floats, integrated: bool, order: int | str
) -> Autoregression:
    """Fit the noise that is left by a trend with the given design."""
    x = np.diff(noise) if integrated else noise
    spare = len(noise) - design.shape[1]
    polynomial = burg(x, *order_rule(order, len(noise), spare, len(x)))
    p = len(polynomial) - 1
    shocks = innovations(polynomial, x)[p:]
    variance = float(shocks @ shocks) / max(spare - 2 * p, 1)
    model = Autoregression(-polynomial[1:], integrated, variance, np.empty(0))
    root = np.linalg.inv(np.linalg.qr(innovations(model.polynomial, design), mode="r"))
    return model._replace(covariance=root @ root.T)


def predict_noise(model: Autoregression, noise: Floats, design: Floats) -> tuple[Floats, Floats]:
    """Return the noise's forecast, and the series' forecast variance, at each row of the design.

    Rows within the sample are predicted one step ahead, and later ones from its end. An error d in
    the trend's coefficients moves a forecast by (x_t - its own forecast)' d.
    """
    n, polynomial = len(noise), model.polynomial
    known = np.column_stack([noise, design[:n]])
    shocks = np.zeros((len(design), known.shape[1]))
    shocks[:n] = innovations(polynomial, known)
    predicted = colour(polynomial, shocks.T).T - shocks
    impulse = np.zeros(len(design) - n + 1)
    impulse[0] = 1.0
    from_shocks = np.append(np.ones(n), np.cumsum(colour(polynomial, impulse) ** 2)[:-1])
    exposure = design - predicted[:, 1:]
    from_trend = ((exposure @ model.covariance) * exposure).sum(axis=1)
    return predicted[:, 0], model.variance * (from_shocks + from_trend)
