"""Simulate the table of Bai-Perron limits that the package ships. It takes about four minutes."""

from pathlib import Path

import skbreak.inference
from skbreak.inference.nulls import bai_perron as null
from skbreak.inference.resampling import Run
from skbreak.inference.tables import PROBABILITIES

N_DRAWS = 29_999


def rows(q):
    run = Run(wild=False, n_boot=N_DRAWS, seed=q, n_jobs=-1)
    draws = null.limit_draws(q, null.TABLE_TRIM, null.TABLE_BREAKS, run)
    for name, row in (("supf", -3), ("udmax", -2), ("wdmax", -1)):
        for k in range(1, null.TABLE_BREAKS + 1):
            quantiles = null.quantiles_from(draws[:, :k], q, null.TABLE_TRIM)[row]
            yield [q, name, k, *quantiles.round(3)]


if __name__ == "__main__":
    lines = [["n_breaking", "statistic", "n_breaks", *PROBABILITIES]]
    lines += [row for q in range(1, null.TABLE_COEFFICIENTS + 1) for row in rows(q)]
    path = Path(skbreak.inference.__file__).parent / "data" / "bai_perron_quantiles.csv"
    path.write_text("".join(",".join(map(str, line)) + "\n" for line in lines), encoding="utf-8")
