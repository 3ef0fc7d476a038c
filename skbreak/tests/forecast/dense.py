"""ARIMA(p, 1, 1) noise by dense matrices."""

import numpy as np
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import arma_acovf


def covariance(noise, n_obs):
    """The covariance of u_t - u_1, for shocks of variance 1."""
    ma = np.convolve([1, -noise.ma, -noise.ma_2], [1] if noise.root else [1, -1])
    steps = toeplitz(arma_acovf(np.r_[1, -np.array(noise.ar)], ma, n_obs - 1))
    summing = np.tri(n_obs, n_obs - 1, -1)
    return summing @ steps @ summing.T


def kriging(noise, y, design, rows):
    """GLS on the observed y less its first value, and the best linear prediction of `rows`."""
    seen = np.flatnonzero(~np.isnan(y))
    anchor = np.eye(len(y)) - np.eye(len(y))[seen[0]]
    full, x, past = anchor @ covariance(noise, len(y)) @ anchor.T, anchor @ design, seen[1:]
    inverse, z = np.linalg.inv(full[np.ix_(past, past)]), y[past] - y[seen[0]]
    precision = x[past].T @ inverse @ x[past]
    beta = np.linalg.solve(precision, x[past].T @ inverse @ z)
    errors, gain = z - x[past] @ beta, full[np.ix_(rows, past)] @ inverse
    exposure = x[rows] - gain @ x[past]
    return {
        "beta": beta,
        "ssr": errors @ inverse @ errors,
        "log_dets": np.linalg.slogdet(precision)[1] - np.linalg.slogdet(inverse)[1],
        "mean": y[seen[0]] + x[rows] @ beta + gain @ errors,
        "from_shocks": np.diag(full[np.ix_(rows, rows)] - gain @ full[np.ix_(past, rows)]),
        "from_fit": np.diag(exposure @ np.linalg.solve(precision, exposure.T)),
    }
