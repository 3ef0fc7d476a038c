"""The cuts between stretches of the noise's size."""

import numpy as np

from skbreak.model.noise_scale import find_stretches


def test_a_cut_that_moves_to_a_break_may_leave_the_next_no_room_to_move():
    sizes = np.repeat([1.0, 100, 10_000, 1], [60, 10, 10, 60])
    rows, repeats = np.arange(140), np.zeros(140, dtype=bool)
    stretches = find_stretches(sizes, rows, repeats, np.array([63]), 1, 1e-9, ())
    assert [start for start, _, _ in stretches] == [0, 63, 70, 80]
