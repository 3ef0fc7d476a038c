"""Resampled noise, and the loop that runs a bootstrap in batches."""

import multiprocessing
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed

from skbreak.core.autoregression import colour, innovations
from skbreak.core.compiler import Floats
from skbreak.core.progress import progress_bar

_BURN_IN = 100


class Run(NamedTuple):
    """How a bootstrap is run."""

    wild: bool
    n_boot: int
    seed: int
    n_jobs: int | None = None
    verbose: bool | str = "auto"


class Sieve(NamedTuple):
    """An autoregression, and its residual at each date."""

    polynomial: Floats
    shocks: Floats

    @classmethod
    def of(cls, polynomial: Floats, noise: Floats) -> "Sieve":
        """Pair a polynomial with the shocks that it finds in the noise."""
        shocks = innovations(polynomial, noise)
        return cls(polynomial, shocks - shocks.mean())

    def draw(self, rng: np.random.Generator, n_rows: int, wild: bool, n: int = 0) -> Floats:
        """Return new noise, as long as the shocks or else of the shorter length n.

        Wild draws keep each shock's size at its own place in the sample, and flip its sign.
        """
        n, order = n or len(self.shocks), len(self.polynomial) - 1
        if wild:
            sizes = self.shocks
            if n < len(sizes):
                places = (np.arange(n) + rng.random((n_rows, n))) * (len(sizes) / n)
                sizes = sizes.take(places.astype(np.int64), mode="clip")
            shocks = sizes * rng.choice([-1.0, 1.0], (n_rows, n))
        else:
            shocks = rng.choice(self.shocks[order:], (n_rows, n + (_BURN_IN if order else 0)))
        return colour(self.polynomial, shocks)[:, -n:]


@contextmanager
def keeping_start_method() -> Iterator[None]:
    """Leave multiprocessing's start method for the caller to set. joblib always fixes it."""
    was_free = multiprocessing.get_start_method(allow_none=True) is None
    try:
        yield
    finally:
        if was_free:
            multiprocessing.set_start_method(None, force=True)


def replicate(draw: Callable[[np.random.Generator, int], Floats], n_obs: int, run: Run) -> Floats:
    """Return `n_boot` rows of `draw(rng, n_rows)`.

    Each batch has a seed of its own, and its size depends on the series' length alone, so the
    number of threads cannot change the result.
    """
    size = max(1, min(250, 250_000 // n_obs))
    sizes = [min(size, run.n_boot - start) for start in range(0, run.n_boot, size)]
    with keeping_start_method():
        # Both hints are given, so that neither can come from an enclosing `parallel_config`.
        threads = Parallel(run.n_jobs, prefer="threads", require="sharedmem", return_as="generator")
        batches = threads(
            delayed(draw)(np.random.default_rng([run.seed, i]), n) for i, n in enumerate(sizes)
        )
    draws = []
    with progress_bar(run.n_boot, "bootstrap", run.verbose) as advance:
        for batch in batches:
            draws.append(batch)
            advance(len(batch))
    return np.concatenate(draws)
