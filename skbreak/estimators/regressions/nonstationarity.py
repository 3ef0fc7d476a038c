"""The signs that data is not stationary, as the Bai-Perron tests assume."""

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.estimators.regressions.standardised import Regression
from skbreak.inference.breaks.sup_f_sequence import BreakTests
from skbreak.tuning import regressions as tuning

_UNIT_ROOT = 14.1  # the 5% point of T (1 - rho) for a random walk less its mean


def wanders(values: Floats) -> bool:
    """Tell whether a series returns to its mean no faster than a random walk may seem to."""
    return bool((np.diff(values) ** 2).sum() / (2.0 * values.var()) < _UNIT_ROOT)


def nonstationary(data: Regression, tests: BreakTests) -> str | None:
    """Say so if a regressor is nearly a line, or a trend or a unit root beats the breaks."""
    regressors, u, n_obs = data.regressors, tests.series[0], len(data.y)
    time = np.linspace(-1.0, 1.0, n_obs, dtype=np.float64)
    explained = (regressors.columns @ time / (n_obs * time.std())) ** 2
    variances = regressors.columns.var(axis=1)
    trending = np.flatnonzero((explained > tuning.LIKE_A_LINE * variances) & (variances > 0.0))
    line = regressors.residuals(time)
    ssr_with_line = u @ u - (u @ line) ** 2 / (line @ line)
    ssr_of_steps = (np.diff(u) ** 2).sum()
    if len(trending):
        fault = f"The regressor {data.names[data.terms[trending[0]]]!r} trends"
    elif ssr_with_line < min(tests.ssr.min(), 0.5 * u @ u):
        fault = "A trend fits the residuals better than the breaks do"
    elif 2.0 * ssr_of_steps < tests.ssr.min() and wanders(u):
        fault = "The residuals wander like a random walk"
    else:
        return None
    return (
        f"{fault}, and the p-values of the Bai-Perron tests hold only for stationary data. Take "
        "differences, or use PerronYabuTest or BreakDetector for breaks in a trend, and "
        "GregoryHansenTest or AraiKurozumiTest for integrated regressors."
    )
