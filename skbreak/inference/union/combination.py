"""The union of unit-root tests on one series: its parts, and one p-value for them all."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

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
from skbreak.inference.union.draws import bootstrap_draws
from skbreak.inference.union.statistics import Union, has_little_slope, union_statistics
from skbreak.tuning import unit_root as tuning

_PARTS = ("likelihood", "flat_likelihood", "break_ratio", "shift_ratio")
QUICK_RUN = Run(wild=True, n_boot=299, seed=0, verbose=False)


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


class UnionResult(NamedTuple):
    """The union's statistic, p-value and critical values, and the same for each of its names."""

    union: Union
    overall: Floats
    table: Floats
    parts: tuple[str, ...]  # the names that have a share of the level
    strongest: str
    used_lag: int
    further: Ints  # the dates with one more break


def plan_union(y: Floats, found: FoundBreaks, options: UnionOptions) -> tuple[Union, Arima]:
    """Decide which breaks the null keeps, and which parts the union has.

    A break that is not clear could be the work of a unit root, so it is left out. Parts with free
    breaks, whose search every draw repeats, stand in for it. To add a part, switch it on here,
    compute it in `union_statistics`, and name it in `_PARTS`.
    """
    may_drift = options.widest != Shape.MEAN
    plain = Shape.LEVEL if may_drift else Shape.MEAN
    shape = plain if found.shape == Shape.MEAN else found.shape
    clear, fit = clear_breaks(y, found._replace(shape=shape))
    shape = shape if len(clear) else plain
    n_dropped = len(found.breaks) - len(clear)

    fractions = clear[None, :MAX_BREAKS] / len(y)
    union = Union(
        n_obs=len(y),
        shape=shape,
        breaks=tuple(clear.tolist()),
        cbar=options.cbar or float(paper_cbar(fractions, shape, options.surface)[0]),
        lags=options.lags,
        max_lags=options.max_lags,
        shortest=max(int(options.trim * len(y) + 1e-9), 3),
        flat=bool(has_little_slope(y[None], clear, shape, fit)[0]),
        n_shifts=n_dropped if found.shape == Shape.MEAN else 0,
    )
    may_lack_a_break = not found.known and (n_dropped > 0 or not len(clear))
    may_have_more = options.max_breaks is None or len(clear) < options.max_breaks
    if may_lack_a_break and may_have_more and union.windows():
        union = replace(union, further=options.widest)
    return union, fit


def part_weights(union: Union) -> dict[str, float]:
    """Return the statistics that have a say, and the weights by which they share the level.

    A part with little or no slope is there only if the series suggests its trend, and is then by
    far the most powerful. So one of those leads: that with shifts if the detector saw any. The
    others have equal weights.
    """
    parts = [name for name in union.names if name in _PARTS]
    leading = "shift_ratio" if union.n_shifts else "flat_likelihood"
    return {name: tuning.LEADING_WEIGHT if name == leading else 1.0 for name in parts}


def _pooled_pvalues(pool: Floats) -> Floats:
    """Return each value's rank in its column, as a share of the rows.

    The smallest is lowered further along an exponential tail, by its distance from the next. So an
    overwhelming part wins over the best draw of a part with more weight, even among few draws.
    """
    ordered = np.sort(pool, axis=0)
    pvalues = rankdata(pool, "max", axis=0) / len(pool)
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
    y: Floats, found: FoundBreaks, options: UnionOptions, run: Run
) -> UnionResult | None:
    """Test one series. One that some statistic predicts perfectly has no result."""
    union, fit = plan_union(y, found, options)
    breaks = np.array([union.breaks], dtype=np.int64)
    (values,), (lag,), (further,) = union_statistics(y[None], breaks, union)
    if not np.isfinite(values).all():
        return None
    draws = bootstrap_draws(y, union, fit, found, run)
    parts, weights = zip(*part_weights(union).items(), strict=True)
    columns = [union.names.index(name) for name in parts]
    overall, strongest = combine(values[columns], draws[:, columns], np.array(weights))
    table = results_from_draws(values, draws)
    return UnionResult(union, overall, table, parts, parts[strongest], int(lag), further)


def plainly_stationary(y: Floats, found: FoundBreaks, level: float) -> int | None:
    """Return BIC's number of lags if the union rejects at this level, and otherwise None."""
    u = detrend(y[None], 0.0, found.breaks[None], found.shape).residuals
    plan = lag_plan("bic", None, len(y), len(term_names(found.shape, len(found.breaks))))
    lag, t_ratio, _ = autoregressions(u, u, *plan)[:, 0]
    if not t_ratio < tuning.FAR_OUT:
        return None
    widest = Shape.MEAN if found.shape == Shape.MEAN else Shape.BOTH
    result = union_test(y, found, UnionOptions(widest=widest), QUICK_RUN)
    return int(lag) if result is not None and result.overall[1] <= level else None
