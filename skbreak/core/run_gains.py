"""What leaving out a short run of observations takes off the sum of squares of AR(1) noise.

With e_t = u_t - a u_{t-1}, the run from s to s + L - 1 gains

    e_s^2 + ... + e_{s+L}^2 - (u_{s+L} - a^(L+1) u_{s-1})^2 / (1 + a^2 + ... + a^(2L)).

A run at the end has no last two terms, and one at the start is judged backward in time.
"""

from skbreak.core.compiler import Floats, kernel


@kernel
def fill_run_gains(u: Floats, a: float, gains: Floats) -> None:
    """Write each run's gain, with a row for each length and a column for each start."""
    n = len(u)
    power = a
    bridge = 1.0
    for length in range(1, len(gains) + 1):
        bridge += power * power
        power *= a
        first = 0.0
        for t in range(length):
            first += (u[t] - a * u[t + 1]) ** 2
        gains[length - 1, 0] = first
        for start in range(1, n - length + 1):
            stop = start + length
            gain = 0.0
            for t in range(start, stop + 1 if stop < n else n):
                gain += (u[t] - a * u[t - 1]) ** 2
            if stop < n:
                gain -= (u[stop] - power * u[start - 1]) ** 2 / bridge
            gains[length - 1, start] = gain
