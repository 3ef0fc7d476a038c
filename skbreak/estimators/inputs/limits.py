"""The sizes past which a fit would take too long, and is refused at once."""

ONE_BREAK = 2_000_000
SEVERAL_BREAKS = 100_000
RESAMPLED_POINTS = 100_000_000  # observations times replicates
STATISTIC_AT_EACH_DATE = 10_000


def check_size(n_obs: int, limit: int, job: str, instead: str = "") -> None:
    """Refuse a series longer than `limit`, and say what to do."""
    if n_obs > limit:
        raise ValueError(
            f"The series has {n_obs:,} observations, and the limit for {job} is {limit:,}. "
            f"Resample it to a lower frequency or take a shorter stretch{instead and ', or '}"
            f"{instead}."
        )
