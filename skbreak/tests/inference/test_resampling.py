import time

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


@pytest.mark.parametrize(
    ("verbose", "slow", "shown"),
    [("auto", False, False), ("auto", True, True), (False, True, False), (True, False, True)],
)
def test_progress_appears_by_itself_in_slow_work(verbose, slow, shown, capsys, monkeypatch):
    def draw(rng, n_rows):
        time.sleep(0.15 * slow)
        return normals(rng, n_rows)

    if slow:
        monkeypatch.setattr("skbreak.core.progress.QUIET_SECONDS", 0.05)
    replicate(draw, 100, Run(False, 9, 0, verbose=verbose))
    assert ("bootstrap" in capsys.readouterr().err) == shown
