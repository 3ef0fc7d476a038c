"""From an estimator's parameters and a sample to its breaks."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from skbreak.core.compiler import Ints
from skbreak.core.design import Shape, shape_of, shortest_regime, slope_breaks, term_names
from skbreak.core.detrending import fits_exactly
from skbreak.core.search.exact_fit import settle_exact_fit
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import trim_count, trim_fraction
from skbreak.estimators.inputs.sample import Sample
from skbreak.inference.breaks.sequential import BreakRule, Step, choose_breaks
from skbreak.inference.nulls.surfaces import MAX_BREAKS

# What "auto" means under the papers' methods.
_PAPER_SETTINGS = {"method": "gls", "model": "both", "trim": 0.15, "sp": None, "outliers": None}


class Choice(NamedTuple):
    """The breaks of one series, with the rule and the steps that gave them."""

    rule: BreakRule
    breaks: Ints
    steps: list[Step]


def is_automatic(params: Mapping[str, Any]) -> bool:
    """Tell whether the root is estimated with the dates, and not set as in the papers."""
    return params["method"] == "auto" and params["cbar"] is None and not params["pretest"]


def paper_settings(params: Mapping[str, Any]) -> dict[str, Any]:
    """Return the parameters with each "auto" replaced by the papers' choice."""
    own = _PAPER_SETTINGS | ({"model": "level"} if params["trend"] == "c" else {})
    left = {name for name in own if isinstance(params.get(name), str) and params[name] == "auto"}
    return {**params, **{name: own[name] for name in left}}


def check_trend(model: str, trend: str) -> None:
    """Refuse a break in a slope that the trend does not have."""
    if trend == "c" and model != "level":
        raise ValueError(
            f'trend="c" has no slope that model={model!r} could break. Use model="level", or '
            'trend="ct".'
        )


def check_room(
    n_obs: int, n_breaks: int, shortest: int, trim: float, end: int | None = None
) -> None:
    """Refuse a trimming that cannot hold the breaks."""
    needed = (n_breaks - 1) * shortest + 2 * (shortest if end is None else end)
    if needed > n_obs:
        ends = "" if end in (None, shortest) else f" (end_trim: {end} at each end)"
        raise ValueError(
            f"Too few observations for {n_breaks} break(s) with trim={trim}: {n_breaks + 1} "
            f"regimes of at least {shortest}{ends} need {needed}, and the series has "
            f"{n_obs}. Lower trim or n_breaks, or use a longer series."
        )


def check_terms(sample: Sample, shape: Shape, n_breaks: int, spare: int) -> None:
    """Refuse a trend whose coefficients leave fewer than `spare` observations."""
    if sample.n_observed < (needed := len(term_names(shape, n_breaks)) + spare):
        raise ValueError(
            f"Too few observations: a trend with {n_breaks} break(s) needs {needed}, and the "
            f"series has {sample.n_observed}. Use fewer breaks or a longer series."
        )


def break_rule(sample: Sample, params: Mapping[str, Any], is_test: bool) -> BreakRule:
    """Resolve the break options.

    A test always needs c-bar and observations to spare beyond the trend's coefficients, and refuses
    a known date outside its sample. Other estimators ignore such a date.
    """
    params = paper_settings(params)
    n_obs, n_breaks = len(sample.values), params["n_breaks"]
    spare = 3 if is_test else 0
    shape = shape_of(params["model"], params["trend"])
    shortest = max(trim_count(params["trim"], n_obs), shortest_regime(shape))
    end_trim = params["trim"] if params.get("end_trim") is None else params["end_trim"]
    end = max(trim_count(end_trim, n_obs), shortest_regime(shape))
    known = None
    if params["break_dates"] is not None:
        known = known_breaks(params["break_dates"], sample, shortest_regime(shape), not is_test)
        n_breaks = len(known)
    chosen = isinstance(n_breaks, str)
    most = params["max_breaks"] if chosen else n_breaks
    if most:
        check_trend(params["model"], params["trend"])
    gls = params["method"] == "gls"
    if most > MAX_BREAKS and (gls or is_test) and slope_breaks(shape) and params["cbar"] is None:
        raise ValueError(
            f"The published c-bar surface stops at five breaks, and up to {most} were asked for. "
            "Under GLS, pass a numeric cbar (about -28 suits five breaks), or ask for at most 5."
        )
    if chosen:
        most = max(0, min(most, (n_obs - 2 * end) // shortest + 1))
        while most and len(term_names(shape, most)) + most + spare >= sample.n_observed:
            most -= 1
    elif known is None and most:
        check_room(n_obs, most, shortest, params["trim"], end)
    check_terms(sample, shape, most, spare)
    if known is None:
        limits.check_search(n_obs, most, "n_breaks=1, max_breaks=1")
    return BreakRule(
        n_obs=n_obs,
        shape=shape,
        n_breaks=n_breaks if chosen else int(n_breaks),
        max_breaks=int(most),
        shortest=shortest,
        end=end,
        trim=min(trim_fraction(params["trim"], n_obs), trim_fraction(end_trim, n_obs)),
        gls=gls,
        cbar=None if params["cbar"] is None else float(params["cbar"]),
        pretest=bool(params["pretest"]),
        level=params["break_threshold"],
        known=known,
        noise_floor=sample.noise_floor,
        surface=params.get("surface", 2007),
    )


def find_breaks(sample: Sample, rule: BreakRule) -> Choice:
    """Apply a rule to the sample. A constant or a line has no break to find."""
    y, none = sample.scaled, np.empty(0, dtype=np.int64)
    searched = rule.known is None and rule.max_breaks > 0
    if searched and fits_exactly(y, none, rule.shape, rule.noise_floor):
        return Choice(rule, none, [])
    groups, steps = choose_breaks(y[None], rule)
    breaks = groups[0].breaks[0].copy()
    if searched and len(breaks):
        breaks = settle_exact_fit(y, breaks, rule.shape, rule.shortest, rule.noise_floor, rule.end)
    return Choice(rule, breaks, steps)
