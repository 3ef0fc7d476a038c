"""Run the kernels at their edge cases as plain Python, with new memory full of zeros or of junk."""

from itertools import product
from unittest import mock

import numpy as np

from skbreak.core.design import Shape, with_ends
from skbreak.core.long_run_variance import bartlett
from skbreak.core.search.dates import earliest_edges, even_breaks, search
from skbreak.core.search.envelope import envelope_search
from skbreak.core.search.local import descend
from skbreak.core.trend_break.perron_yabu import wald_profile, whole_rows
from skbreak.core.unit_root.gls import gls_statistics
from skbreak.core.unit_root.lags import LagRule
from skbreak.core.unit_root.perron import Scan, date_range, t_profiles
from skbreak.model.noise import WHITE_NOISE, Noise
from skbreak.model.noise_choice import choose_noise
from skbreak.model.prices import Prices, Scope
from skbreak.model.stepwise import Problem, Stepwise
from skbreak.model.terms import LINE, Kind
from skbreak.tests.core import companion_kernels
from skbreak.tests.forecast import edge_cases
from skbreak.tests.helpers import noise

SCOPE = Scope(tuple(Kind), (True,), range(5), 3, 2, 1e-9)
PROBLEM = Problem.of(noise(24), SCOPE, Prices(noise(24), 24, True), 1e-12)


def results():
    y = np.array([noise(24, 1), noise(24, 2, -0.6) + np.sin(np.arange(24))])
    yield bartlett(y, "andrews", 24)[0]
    yield choose_noise(np.where(np.arange(24) % 7, y[0], np.nan), np.ones((24, 1)), 1e-9)[1:3]
    for kind in (WHITE_NOISE, Noise((0.5,), 0.3)):
        yield [value for value, _ in Stepwise(PROBLEM, LINE, kind, range(5)).run()]
    for shape, a, n_breaks in product(Shape, (0.0, 0.9, 1.0), (1, 3)):
        guess = even_breaks(y, n_breaks)
        yield search(y, a, shape, 2, guess)
        yield from descend(y, np.full(2, a), shape, guess, 2, 3, grow=True, rows=np.arange(2))
        if shape != Shape.LEVEL:
            yield envelope_search(
                y[0], a, shape, earliest_edges(n_breaks, 2, 2), with_ends(guess[0], 24)
            )
    yield from companion_kernels.results()
    yield from edge_cases.results()
    for shape, lags in product(Shape, (2, "aic")):
        yield wald_profile(y, whole_rows(y), shape, 0.0, lags, 3).wald
        yield gls_statistics(y, even_breaks(y, 1), shape, np.full(2, -13.5), lags, 3)[0]
    for shape, null, rule in product(list(Shape)[:3], (True, False), LagRule):
        first, last = date_range(24, shape, 3, 0)
        form = {"shape": shape, "break_under_null": null, "rule": rule, "max_lags": 3}
        yield t_profiles(y, Scan(first=first, last=last, **form))


def main(folder):
    real_empty = np.empty
    for name, real, integer in (("zeros", 0.0, 0), ("junk", np.nan, -(2**40))):

        def empty(*args, real=real, integer=integer, **options):
            array = real_empty(*args, **options)
            if array.dtype in (np.float64, np.int64):
                array.fill(real if array.dtype == np.float64 else integer)
            return array

        with mock.patch("numpy.empty", empty), np.errstate(all="ignore"):
            values = np.concatenate([np.ravel(result) for result in results()])
        np.save(f"{folder}/{name}.npy", values)
