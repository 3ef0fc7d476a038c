"""The papers' own critical values for estimated dates, to show beside the simulated ones.

No p-value uses them. Each function gives them by source and level, and the first source is the one
that other programs print. The tables are Tables 1 to 3 of Perron (1994), the limits of Zivot and
Andrews (1992), Table 2 of Lee and Strazicich (2003) and Table 1 of their 2013 paper, and Table 1 of
Gregory and Hansen (1996a, 1996b). All but Perron's are second-hand.
"""

from functools import cache

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.inference.tables import LEVELS, read_rows

Published = dict[str, dict[float, float]]
_rows = cache(read_rows)
_LM_LEVELS = (0.01, 0.05, 0.1)
_LENGTHS = {"limit": "published, limit", "100": "published, T = 100, up to 5 lags"}


def _points(cells: list[str]) -> dict[float, float]:
    return {level: float(cell) for level, cell in zip(LEVELS, cells, strict=True) if cell}


def one_break(test: str, model: str, selection: str) -> Published:
    """Return the points of "perron" or "zivot_andrews"."""
    key = [test, model, "decrease" if selection == "increase" else selection]
    rows = _rows("perron_critical_values.csv")
    return {_LENGTHS[row[3]]: _points(row[4:]) for row in rows if row[:3] == key}


def lee_strazicich(model: str, fractions: Floats) -> Published:
    """Return the points at the nearest tabulated fractions, or at their mirror image in time."""
    rows = _rows("lee_strazicich_critical_values.csv")
    rows = [row for row in rows if row[:2] == [str(len(fractions)), model]]

    def distance(row: list[str]) -> float:
        cell = np.array([float(value) for value in row[2:4] if value])
        if not len(cell):
            return np.inf
        return min(np.abs(cell - each).sum() for each in (fractions, 1.0 - fractions[::-1]))

    points = map(float, min(rows, key=distance)[4:])
    return {"published, T = 100": dict(zip(_LM_LEVELS, points, strict=True))}


def gregory_hansen(regime: bool, has_trend: bool, n_regressors: int, statistic: str) -> Published:
    """Return the points for one break. Hatemi-J's, for two, reject too often to be shown."""
    name = ("C/S" if regime else "C") + ("/T" if has_trend else "")
    key = ["1", name, str(n_regressors), "za" if statistic == "za" else "adf_zt"]
    rows = _rows("gregory_hansen_critical_values.csv")
    found = [row[4:] for row in rows if row[:4] == key]
    return {_LENGTHS["limit"]: _points(found[0])} if found else {}
