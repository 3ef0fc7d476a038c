"""Long work goes to a kernel in parts, since Python sees Ctrl-C only between calls."""

from collections.abc import Callable

WORK_PER_CALL = 2e8  # multiplications, roughly: a few tenths of a second
Advance = Callable[[float], object]  # told of each further share of the work that is done
