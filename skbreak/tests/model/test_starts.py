"""The trends that are tried next to a winner."""

import numpy as np

from skbreak.model import choice
from skbreak.model.candidates import Contest
from skbreak.model.noise import WHITE_NOISE
from skbreak.model.prices import Scope
from skbreak.model.terms import Break, Form, Kind
from skbreak.tests.helpers import noise


def test_all_shifts_are_found_from_a_winner_whose_slopes_would_take_too_many_stairs():
    y = np.repeat([0.0, 40, 80, 20, 60], 400) + noise(2000, 0, 0)
    scope = Scope(
        kinds=tuple(Kind), slopes=(False, True), counts=range(9), shortest=5, end=4, floor=1e-9
    )
    contest = Contest(y, y, scope, ())
    winner = contest.judge(Form(True, (Break(1000, Kind.KINK),)), WHITE_NOISE)
    choice._search_from_all_shifts(contest, winner)
    assert contest.best.form.dates.tolist() == [400, 800, 1200, 1600]
