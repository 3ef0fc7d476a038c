"""The response surfaces of Carrion-i-Silvestre, Kim and Perron.

`surface=2007` is Tables 1 to 5 of the working paper. `surface=2009` is the refit in the program of
the published article, which GAUSS and Stata use.

Each term is a power of a break fraction or of the gap between two, times a power of c-bar. The
fractions are padded with zeros to length five, and the zeros take part in the gaps.
"""

import re
from functools import cache

import numpy as np

from skbreak.core.compiler import Floats
from skbreak.core.design import Shape, slope_breaks
from skbreak.inference.tables import read_rows

MAX_BREAKS = 5
_FILE_ENDINGS = {2007: ".csv", 2009: "_2009.csv"}
SURFACE_OF = {"mza": "mza", "za": "mza", "mzt": "mzt", "adf": "mzt", "pt": "pt", "mpt": "pt"}
_LEFT, _RIGHT = np.triu_indices(MAX_BREAKS, 1)
_BASES = [f"lam{i + 1}" for i in range(MAX_BREAKS)]
_BASES += [f"gap{i + 1}{j + 1}" for i, j in zip(_LEFT, _RIGHT, strict=True)]


def _coefficients(rows: list[list[str]]) -> Floats:
    """Arrange a table by base, power of the base, power of c-bar, and column."""
    table = np.zeros((len(_BASES), 5, 3, len(rows[0]) - 1))
    for term, *values in rows:
        base = power = cbar_power = 0
        for name, exponent in re.findall(r"(lam\d|gap\d\d|cbar)\^?(\d?)", term):
            if name == "cbar":
                cbar_power = int(exponent or 1)
            else:
                base, power = _BASES.index(name), int(exponent or 1)
        table[base, power, cbar_power] = [float(value) for value in values]
    return table


@cache
def _cbar_table(surface: int) -> Floats:
    return _coefficients(read_rows("ckp_cbar_surface" + _FILE_ENDINGS[surface]))[:, :, 0, 0]


@cache
def _critical_table(statistic: str, surface: int) -> Floats:
    rows = read_rows("ckp_critical_value_surfaces" + _FILE_ENDINGS[surface])
    return _coefficients([row[1:] for row in rows if row[0] == statistic])


def _powers(fractions: Floats) -> Floats:
    padded = np.zeros((len(fractions), MAX_BREAKS))
    padded[:, : fractions.shape[1]] = fractions
    powers = np.ones((len(fractions), len(_BASES), 5))
    powers[:, :, 1:] = np.hstack([padded, np.abs(padded[:, _LEFT] - padded[:, _RIGHT])])[..., None]
    return powers.cumprod(axis=2)


def paper_cbar(fractions: Floats, shape: Shape, surface: int = 2007) -> Floats:
    """Return c-bar for each row of sorted break fractions.

    Both surfaces were fitted on fractions from 0.1 to 0.9. For 2007, others are moved to the
    nearest end. For 2009 they stay as they are, as in the programs that it is there to match.
    """
    if fractions.shape[1] == 0 or not slope_breaks(shape):
        return np.full(len(fractions), -7.0 if shape == Shape.MEAN else -13.5)
    if surface == 2007:
        fractions = np.clip(fractions, 0.1, 0.9)
    return (_powers(fractions) * _cbar_table(surface)).sum(axis=(1, 2))


def surfaces_apply(fractions: Floats, shape: Shape, surface: int = 2007) -> bool:
    """Tell whether the critical-value surfaces cover these breaks. Those of 2009 extrapolate."""
    if not slope_breaks(shape) or not 1 <= len(fractions) <= MAX_BREAKS:
        return False
    inside = all(0.1 <= fraction <= 0.9 for fraction in fractions)
    spaced = all(np.diff(fractions) >= 0.1 - 1e-9)
    return surface == 2009 or (inside and spaced)


def paper_critical_values(
    statistic: str, fractions: Floats, cbar: float, surface: int = 2007
) -> Floats:
    """Return the paper's asymptotic critical values at 1%, 2.5%, 5% and 10%."""
    table = _critical_table(SURFACE_OF.get(statistic, statistic), surface)
    return np.einsum("bp,c,bpcl->l", _powers(fractions[None])[0], cbar ** np.arange(3), table)
