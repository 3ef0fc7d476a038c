"""How far a break stands out in a picture of the whole series."""

from skbreak.core.compiler import Floats, kernel

# The partial sums of the series around its line, from 0. Then the size from which a change is
# plain to see, and the number of observations on each side over which it must last.
Picture = tuple[Floats, float, int]


@kernel
def hidden_share(
    picture: Picture, start: int, end: int, shift: float, kink: float, before: int, after: int
) -> float:
    """Return 0 for a change from `start` to `end` that is plain to see, and up to 1 for others.

    A shift counts as far as the level does not go straight back, and a kink by the corner that it
    makes between the dates `before` and `after` it.
    """
    sums, plain, reach = picture
    corner = abs(kink) * (start - before) * (after - end) / (after - before)
    first = max(start - reach, 0)
    last = min(end + reach, len(sums) - 1)
    old_level = (sums[start] - sums[first]) / (start - first)
    new_level = (sums[last] - sums[end]) / (last - end)
    size = max(corner, min(abs(shift), abs(new_level - old_level)))
    return 0.0 if size >= plain else 1.0 - size / plain
