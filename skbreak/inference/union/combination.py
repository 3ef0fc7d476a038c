"""The union of unit-root tests on one series: its parts, and one p-value for them all."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, term_names
from skbreak.core.detrending import detrend
from skbreak.core.unit_root.gls import autoregressions
from skbreak.core.unit_root.lags import lag_plan
from skbreak.inference.nulls.surfaces import MAX_BREAKS, paper_cbar
from skbreak.inference.resampling import Run
from skbreak.inference.tables import from_draws, results_from_draws
from skbreak.inference.union.arima import Arima
from skbreak.inference.union.clear_breaks import FoundBreaks, clear_breaks
from skbreak.inference.union.draws import (
    bootstrap_draws,
    standard_draws,
    variance_changes,
)
from skbreak.inference.union.statistics import Union, union_statistics
from skbreak.tuning import unit_root as tuning

_NO_STANDARD_NULL = Run(wild=False, n_boot=299, seed=0, verbose=False)


@dataclass(frozen=True, kw_only=True)
class UnionOptions:
    """The choices that do not depend on the data. The defaults are those of `UnitRootTest`."""

    widest: Shape = Shape.BOTH  # all that may change at a break
    max_breaks: int | None = None
    trim: float = 0.15
    cbar: float | None = None
    surface: int = 2007
    lags: int | str = "maic"
    max_lags: int | None = None
    statistic: str = "mza"


class UnionResult(NamedTuple):
    """The union's statistic, p-value and critical values, and the same for each of its names."""

    union: Union
    overall: Floats
    table: Floats
    parts: tuple[str, ...]  # the names that have a share of the level
    strongest: str
    used_lag: int
    further: Ints  # the dates with one more break
    run: Run | None  # the bootstrap that was run, if any


def plan_union(y: Floats, found: FoundBreaks, options: UnionOptions) -> tuple[Union, Arima]:
    """Decide which breaks the null keeps, and which parts the union has.

    A break that is not clear could be the work of a unit root, so it is left out, and the parts
    with one more break, whose search every draw repeats, stand in for it.
    """
    n_obs, shape, known = len(y), found.shape, found.known
    if shape == Shape.MEAN and options.widest != Shape.MEAN:
        shape = Shape.LEVEL
    breaks, fit = clear_breaks(y, found._replace(shape=shape))
    if not len(breaks) and shape != Shape.MEAN:
        shape = Shape.LEVEL
    flat = shape == Shape.MEAN
    if shape == Shape.LEVEL:
        error = fit.permanence * np.sqrt(fit.variance / n_obs)
        line = detrend(y[None], 0.0, breaks[None], shape, passes=1)
        flat = bool(abs(line.slopes[0, 0]) < tuning.NO_DRIFT * error)
    has_shifts = found.shape == Shape.MEAN or (found.levels_only and not len(breaks))
    fractions = breaks[None, :MAX_BREAKS] / n_obs
    cbar = options.cbar or float(paper_cbar(fractions, shape, options.surface)[0])
    union = Union(
        n_obs=n_obs,
        shape=shape,
        breaks=tuple(breaks.tolist()),
        cbar=cbar,
        lags=options.lags,
        max_lags=options.max_lags,
        flat=flat,
        n_shifts=len(found.breaks) - len(breaks) if has_shifts else 0,
        further=None,
        shortest=max(int(options.trim * n_obs + 1e-9), 3),
    )
    has_room = options.max_breaks is None or len(breaks) < options.max_breaks
    in_doubt = not known and has_room and len(breaks) < max(len(found.breaks), 1)
    if in_doubt and n_obs >= tuning.FEWEST_FOR_FURTHER and union.windows():
        union = replace(union, further=options.widest)
    return union, fit


def _pooled_pvalues(pool: Floats) -> Floats:
    """Return each value's rank in its column, as a share of the rows.

    The smallest is lowered further along an exponential tail, by its distance from the next. So an
    overwhelming part wins over the best draw of a part with more weight, even among few draws.
    """
    ordered = np.sort(pool, axis=0)
    ranks = [np.searchsorted(ordered[:, j], pool[:, j], "right") for j in range(pool.shape[1])]
    pvalues = np.column_stack(ranks) / len(pool)
    tail = ordered[: max(len(pool) // 10, 3)]
    scale = np.maximum(tail[-1] - tail[1:].mean(axis=0), 1e-300)
    with np.errstate(over="ignore"):
        lowered = np.exp((ordered[0] - ordered[1]) / scale)
    return np.where(pool == ordered[0], pvalues * lowered, pvalues)


def combine(values: Floats, draws: Floats, weights: Floats) -> tuple[Floats, int]:
    """Return the union's statistic, p-value and critical values, and its strongest part.

    The statistic is the least of the parts' p-values, each divided by its share of the weights. The
    data and the draws are ranked in one pool, so all of them are treated alike.
    """
    usable = np.isfinite(draws).all(axis=1)
    scores = np.full((len(draws) + 1, len(values)), np.nan)
    if usable.any():
        pool = np.vstack([values, draws[usable]])
        scores[np.append(True, usable)] = _pooled_pvalues(pool) * (weights.sum() / weights)
    least = scores.min(axis=1)
    return np.append(least[0], from_draws(least[0], least[1:])), int(scores[0].argmin())


def union_test(
    y: Floats, found: FoundBreaks, options: UnionOptions, run: Run | None
) -> UnionResult | None:
    """Test one series by a bootstrap, or by the standard nulls if there is no `run`.

    A changing variance makes the bootstrap wild. No standard null is near a series with that, with
    a clear break, with slow waves removed or with richer dynamics than theirs, so it gets a small
    bootstrap of its own.
    A series that some part predicts perfectly has no result.
    """
    union, fit = plan_union(y, found, options)
    breaks = np.array([union.breaks], dtype=np.int64)
    (values,), (lag,), (further,) = union_statistics(y[None], breaks, union)
    if not np.isfinite(values).all():
        return None
    uneven = variance_changes(y, union, fit)
    if run is None and (uneven or union.breaks or found.waves or len(fit.polynomial) > 2):
        run = _NO_STANDARD_NULL
    if run is None:
        draws = standard_draws(union, fit)
    else:
        run = run._replace(wild=run.wild or uneven)
        draws = bootstrap_draws(y, union, fit, found, run)
    weights = {options.statistic: tuning.GLS_WEIGHT} | tuning.WEIGHTS
    parts = tuple(name for name in union.names if name in weights)
    columns = [union.names.index(name) for name in parts]
    shares = np.array([weights[name] for name in parts])
    overall, strongest = combine(values[columns], draws[:, columns], shares)
    table = results_from_draws(values, draws)
    return UnionResult(union, overall, table, parts, parts[strongest], int(lag), further, run)


def plainly_stationary(y: Floats, found: FoundBreaks, level: float) -> int | None:
    """Return BIC's number of lags if the union rejects at this level, and otherwise None."""
    u = detrend(y[None], 0.0, found.breaks[None], found.shape).residuals
    plan = lag_plan("bic", None, len(y), len(term_names(found.shape, len(found.breaks))))
    lag, t_ratio, _ = autoregressions(u, u, *plan)[:, 0]
    if not t_ratio < tuning.FAR_OUT:
        return None
    widest = Shape.MEAN if found.shape == Shape.MEAN else Shape.BOTH
    result = union_test(y, found, UnionOptions(widest=widest), None)
    return int(lag) if result is not None and result.overall[1] <= level else None
