"""The heights of ramps, min(max(t - start, 0), length), from which every trend is made."""

from skbreak.core.compiler import Floats, Ints, kernel


@kernel
def fill_ramps(spans: Ints, times: Floats, out: Floats) -> None:
    """Write a column for each start and length. A ramp that starts at 0 goes on before that."""
    for row in range(len(times)):
        for j in range(len(spans)):
            since = times[row] - spans[j, 0]
            if since < 0.0 < spans[j, 0]:
                since = 0.0
            out[row, j] = since if since < spans[j, 1] else spans[j, 1]
