"""A progress bar for a loop that is usually quick, such as a search in `core`."""

from collections.abc import Iterator

from skbreak.core.regression.pure_search import Track
from skbreak.inference.resampling import progress


def tracker(verbose: bool | str, label: str = "dates") -> Track:
    """Return a function that passes a loop's steps on, and shows them if they turn out slow."""

    def track(steps: range) -> Iterator[int]:
        with progress(len(steps), label, verbose and "auto") as bar:
            for step in steps:
                yield step
                bar.update()

    return track
