"""An event near the end of a sample that came at once and is dying away.

Breaks describe such an event as a jump and then a falling line, which a forecast would carry on.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.model.noise import RANDOM_WALK, WHITE_NOISE, Noise, whiten_each
from skbreak.model.scale import trimmed_scale
from skbreak.model.series import interpolate, times_of
from skbreak.model.terms import FOREVER, Form, Ramps, design
from skbreak.tuning import passing as tuning
from skbreak.tuning.outliers import LONGEST_SHOCK

_NOISES = [WHITE_NOISE, Noise((0.5,), root=0.0), Noise((0.8,), root=0.0)]
_NOISES += [RANDOM_WALK, Noise(ma=0.5), Noise(ma=0.85)]
_MEAN_OF_THREE = np.full(3, 1.0 / 3.0)


class PassingEvent(NamedTuple):
    """It rises for `rise` rows after `date` observations, and then keeps `decay` at each step."""

    date: int
    rise: int
    decay: float
    size: float = 1.0

    def at(self, times: Ints) -> Floats:
        """Return its effect."""
        return self.size * _course(times - self.date, self.rise, self.decay)


def _course(since: Ints, rise: int, decay: Floats | float) -> Floats:
    return np.clip(since / rise, 0.0, 1.0) * decay ** np.maximum(since - rise, 0)


def _starts(y: Floats, floor: float) -> Ints:
    """Return the dates around the largest late change of level, if that stands out."""
    reach = min(tuning.REACH, len(y) // 3)
    means = np.correlate(interpolate(y), _MEAN_OF_THREE)
    changes = means[3:] - means[:-3]  # of the three rows after a date, from 3 on
    late = np.abs(changes[-reach:])
    if late.max() <= tuning.LEAST_CHANGE * max(trimmed_scale(changes[:-reach]), floor):
        return np.empty(0, dtype=np.int64)
    date = len(y) - 2 - reach + int(late.argmax())
    return np.arange(date - 2, date + 3 if date + LONGEST_SHOCK < len(y) else 0)


def _each_alone(y: Floats, basis: Floats, columns: Floats, floor: float) -> tuple[Floats, Floats]:
    """Add each column in turn to a basis. Return its least deviance, and its coefficient."""
    seen = ~np.isnan(y)
    whitened, log_dets = whiten_each(_NOISES, np.column_stack([basis, columns, y]), seen)
    known = whitened[..., : basis.shape[1]]
    rest = whitened[..., basis.shape[1] :]
    rest = rest - known @ (np.linalg.pinv(known) @ rest)
    products = np.einsum("nti,nt->ni", rest[..., :-1], rest[..., -1])
    squares = np.einsum("nti,nti->ni", rest, rest)
    sizes = products / np.maximum(squares[:, :-1], 1e-12)
    ssr = np.maximum(squares[:, -1:] - sizes * products, seen.sum() * floor**2)
    deviances = seen.sum() * np.log(ssr) + log_dets[:, None]
    return deviances.min(axis=0), sizes[deviances.argmin(axis=0), np.arange(sizes.shape[1])]


def find_passing_event(y: Floats, form: Form, floor: float) -> PassingEvent | None:
    """Return the event, if it fits y clearly better than a shift that lasts or ends at once.

    y has no seasons, and NaN at gaps. `form` gives the breaks before the event.
    """
    if np.count_nonzero(~np.isnan(y)) < tuning.REACH:
        return None
    times = times_of(y)[-tuning.HISTORY :]
    y = y[times - 1]
    if np.isnan(y).mean() > 0.5 or not len(starts := _starts(y, floor) + times[0] - 1):
        return None
    earlier = [span for span in form.spans if times[0] < span[0] < starts[0] - LONGEST_SHOCK]
    basis = design([Ramps.of([(0, FOREVER), *earlier])], times)
    shapes = list(product(starts.tolist(), tuning.DECAYS))
    dates, decays = map(np.array, zip(*shapes, strict=True))
    deviances, sizes = _each_alone(y, basis, _course(times[:, None] - dates, 1, decays), floor)
    best = int(deviances.argmin())
    date, decay = shapes[best]
    event = PassingEvent(date, 1, decay, float(sizes[best]))

    shifts = Ramps.of((date, 1) for date in starts.tolist()).columns(times)
    ends = np.arange(event.date + 1, times[-1])
    boxes = [(times > date) & (times <= ends[:, None]) for date in starts]
    rivals = np.column_stack([shifts, *(box.T for box in boxes)])
    lasting = _each_alone(y, basis, rivals, floor)[0].min()
    jump = Ramps.of([(event.date, event.rise)]).columns(times)
    kink = Ramps.of([(event.date + event.rise, FOREVER)]).columns(times)
    turning = _each_alone(y, np.hstack([basis, jump]), kink, floor)[0].min()
    is_passing = deviances[best] < min(lasting - tuning.MARGIN, turning + tuning.MARGIN)
    return event if is_passing else None
