"""Resampled noise, and the loop that runs a bootstrap in batches."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed
from tqdm.auto import tqdm

from skbreak.core.autoregression import colour, innovations
from skbreak.core.compiler import Floats

_BURN_IN = 100


class Run(NamedTuple):
    """How a bootstrap is run."""

    wild: bool
    n_boot: int
    seed: int
    n_jobs: int | None = None
    verbose: bool = False


class Sieve(NamedTuple):
    """An autoregression, and its residual at each date."""

    polynomial: Floats
    shocks: Floats

    @classmethod
    def of(cls, polynomial: Floats, noise: Floats) -> "Sieve":
        """Pair a polynomial with the shocks that it finds in the noise."""
        shocks = innovations(polynomial, noise)
        return cls(polynomial, shocks - shocks.mean())

    def draw(self, rng: np.random.Generator, n_rows: int, wild: bool) -> Floats:
        """Return new noise. Wild draws keep each shock's size at its own date and flip its sign."""
        n = len(self.shocks)
        if wild:
            return colour(self.polynomial, self.shocks * rng.choice([-1.0, 1.0], (n_rows, n)))
        order = len(self.polynomial) - 1
        shocks = rng.choice(self.shocks[order:], (n_rows, n + (_BURN_IN if order else 0)))
        return colour(self.polynomial, shocks)[:, -n:]


def replicate(draw: Callable[[np.random.Generator, int], Floats], n_obs: int, run: Run) -> Floats:
    """Return `n_boot` rows of `draw(rng, n_rows)`.

    Each batch has a seed of its own, and its size depends on the series' length alone, so the
    number of threads cannot change the result.
    """
    size = max(1, min(250, 250_000 // n_obs))
    sizes = [min(size, run.n_boot - start) for start in range(0, run.n_boot, size)]
    batches = Parallel(n_jobs=run.n_jobs, require="sharedmem", return_as="generator")(
        delayed(draw)(np.random.default_rng([run.seed, i]), n) for i, n in enumerate(sizes)
    )
    draws = []
    with tqdm(total=run.n_boot, desc="bootstrap", disable=not run.verbose) as bar:
        for batch in batches:
            draws.append(batch)
            bar.update(len(batch))
    return np.concatenate(draws)
