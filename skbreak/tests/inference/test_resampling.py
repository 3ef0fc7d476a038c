import multiprocessing

import numpy as np
import pytest
from joblib import parallel_config

from skbreak.inference.resampling import Run, replicate


def normals(rng, n_rows):
    return rng.standard_normal(n_rows)


@pytest.mark.parametrize(
    "config", [{"prefer": "processes"}, {"backend": "loky"}, {"backend": "multiprocessing"}]
)
@pytest.mark.parametrize("n_jobs", [None, 2])
def test_draws_do_not_depend_on_joblib_settings(config, n_jobs):
    expected = replicate(normals, 5000, Run(False, 120, 3))
    with parallel_config(**config):
        found = replicate(normals, 5000, Run(False, 120, 3, n_jobs))
    np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize("chosen", [None, "spawn"])
@pytest.mark.parametrize(("n_jobs", "verbose"), [(None, False), (None, True), (2, False)])
def test_the_start_method_stays_the_callers(chosen, n_jobs, verbose):
    before = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method(chosen, force=True)
    try:
        replicate(normals, 5000, Run(False, 120, 3, n_jobs, verbose))
        assert multiprocessing.get_start_method(allow_none=True) == chosen
    finally:
        multiprocessing.set_start_method(before, force=True)
