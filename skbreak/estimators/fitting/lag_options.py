"""The lags that a sample has room for."""

from typing import Any

from skbreak.core.unit_root.lags import LagRule, lag_plan


def check_lags(most: int, allowed: int, n_obs: int) -> None:
    """Refuse more lags than the sample allows."""
    if most > allowed:
        way_out = f"Lower lags or max_lags to {allowed}, or use" if allowed >= 0 else "Use"
        raise ValueError(
            f"Too few observations: {n_obs} cannot hold this regression with {most} lags. "
            f"{way_out} a longer series."
        )


def checked_lags(
    lags: int | str, max_lags: int | None, n_obs: int, n_terms: int, usual: int | None = None
) -> tuple[LagRule, int]:
    """Return `lag_plan`, unless a Dickey-Fuller regression with that many lags cannot be fitted."""
    rule, most = lag_plan(lags, max_lags, n_obs, n_terms, usual)
    check_lags(most, (n_obs - n_terms - 3) // 2, n_obs)
    return rule, most


def lags_before(date: Any, room: int, most: int, given: bool) -> int:
    """Return the most lags that fit before a known date. A number that was `given` must fit."""
    if most > room and given:
        raise ValueError(
            f"The break date {date} is too early for {most} lags. Lower lags or max_lags to {room}."
        )
    return min(most, room)
