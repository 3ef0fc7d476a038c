"""The table `selection_`, which shows why the breaks were chosen."""

import numpy as np
import pandas as pd

from skbreak.core.design import Shape, model_of
from skbreak.estimators.fitting.break_options import Choice
from skbreak.estimators.inputs.sample import Sample
from skbreak.model.candidates import Candidate

_COLUMNS = pd.Index(["step", "n_breaks", "break_dates", "statistic", "pvalue", "passed"])
_CRITERION_COLUMNS = _COLUMNS.append(pd.Index(["model", "trend", "root", "noise"]))


def steps_table(sample: Sample, choice: Choice) -> pd.DataFrame:
    """Return the steps of the papers' choice, one in each row. BIC has no p-value."""
    if not choice.steps:
        return pd.DataFrame(np.empty((0, len(_COLUMNS))), columns=_COLUMNS)
    rows = []
    for question, breaks, statistic, pvalue in choice.steps:
        tried = (question, breaks.shape[1], sample.dates(breaks[0]))
        if len(pvalue):
            rows.append((*tried, statistic[0], pvalue[0], pvalue[0] <= choice.rule.level))
        else:
            bic = statistic[0] + 2.0 * len(sample.values) * np.log(sample.scale)
            rows.append((*tried, bic, None, breaks.shape[1] == len(choice.breaks)))
    return pd.DataFrame(rows, columns=_COLUMNS)


def criterion_table(sample: Sample, candidates: list[Candidate]) -> pd.DataFrame:
    """Return the candidates that were judged in full, by their number of breaks."""
    rows = []
    for i, (criterion, shape, breaks, root, noise) in enumerate(candidates):
        if noise is not None:
            bic = criterion + 2.0 * len(noise.shocks) * np.log(sample.scale)
            form = (model_of(shape), "c" if shape == Shape.MEAN else "ct", root, noise.name)
            rows.append(("bic", len(breaks), sample.dates(breaks), bic, None, i == 0, *form))
    return pd.DataFrame(sorted(rows, key=lambda row: row[1]), columns=_CRITERION_COLUMNS)
