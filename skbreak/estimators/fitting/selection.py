"""The table `selection_`, which shows why the breaks were chosen."""

import numpy as np
import pandas as pd

from skbreak.core.design import model_of
from skbreak.estimators.fitting.analysis import adjusted, observed
from skbreak.estimators.inputs.sample import Sample
from skbreak.model.decomposition import Decomposition

_COLUMNS = pd.Index(["step", "n_breaks", "break_dates", "statistic", "pvalue", "passed"])
_CRITERION_COLUMNS = _COLUMNS.append(pd.Index(["model", "trend", "root", "noise"]))


def _steps_table(sample: Sample, found: Decomposition, level: float) -> pd.DataFrame:
    """Return the steps of the papers' choice, one in each row. BIC has no p-value."""
    if not found.steps:
        return pd.DataFrame(np.empty((0, len(_COLUMNS))), columns=_COLUMNS)
    rows = []
    for question, breaks, statistic, pvalue in found.steps:
        tried = (question, breaks.shape[1], sample.dates(breaks[0]))
        if len(pvalue):
            rows.append((*tried, statistic[0], pvalue[0], pvalue[0] <= level))
        else:
            bic = statistic[0] + 2.0 * len(sample.values) * np.log(sample.scale)
            rows.append((*tried, bic, None, breaks.shape[1] == len(found.trend.breaks)))
    return pd.DataFrame(rows, columns=_COLUMNS)


def _criterion_table(sample: Sample, found: Decomposition) -> pd.DataFrame:
    """Return the candidates that were judged in full, by their number of breaks."""
    units = (
        2.0 * np.count_nonzero(~np.isnan(observed(sample, found.adjustment))) * np.log(sample.scale)
    )
    rows = []
    for i, (criterion, form, noise, root, *_) in enumerate(found.candidates):
        tried = ("bic", form.n_dates, sample.dates(form.dates), criterion + units, None, i == 0)
        rows.append((*tried, model_of(form.shape), "ct" if form.sloped else "c", root, noise.name))
    return pd.DataFrame(sorted(rows, key=lambda row: row[1]), columns=_CRITERION_COLUMNS)


def selection_table(sample: Sample, found: Decomposition, level: float) -> pd.DataFrame:
    """Return the candidates of the automatic choice, or the steps of the papers' at that level."""
    if found.candidates:
        return _criterion_table(sample, found)
    return _steps_table(adjusted(sample, found.adjustment), found, level)
