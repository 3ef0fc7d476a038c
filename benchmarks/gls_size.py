"""Size and power of the GLS unit-root test (MZa) at a nominal 5%.

python benchmarks/gls_size.py [grid] [two_breaks] [wild] [extremes] [envelope] [pretest]
"""

import sys
import warnings
from itertools import product

import numpy as np
from _report import percent, report
from _simulate import GRID_ERRORS, each, generator, simulate

from skbreak import GLSUnitRootTest
from skbreak.core.design import Shape
from skbreak.core.unit_root.gls import STATISTICS, gls_statistics
from skbreak.estimators.fitting.break_options import break_rule
from skbreak.inference.nulls.gls_bootstrap import make_sampler
from skbreak.inference.nulls.surfaces import paper_cbar

SHIFTS = [(0, 0), (0, 0.4), (0, 1), (0, 4), (5, 1)]


def bootstrap_rejects(test, rng, wild):
    """The verdict of 99 replicates, which is settled once five fall below the statistic."""
    sample = test._fitted_sample()
    rule = break_rule(sample, test._spec(), is_test=True)
    draw = make_sampler(sample.scaled, test.break_indices_, rule, test.lags, test.max_lags, wild)
    below = 0
    for size in (12, 24, 63):
        below += np.sum(draw(rng, size)[:, 0] <= test.test_statistic_)
        if below >= 5:
            return False
    return True


def rejection_rates(design, options, wilds=(False,)):
    """Rates under asymptotic inference, then under each bootstrap."""
    warnings.simplefilter("ignore", UserWarning)
    test, rng = GLSUnitRootTest(inference="asymptotic", **options), generator(design, options)
    verdicts = [
        [test.fit(y).stationary_, *(bootstrap_rejects(test, rng, wild) for wild in wilds)]
        for y in simulate(**design)
    ]
    return [percent(rate) for rate in np.mean(verdicts, axis=0)]


def local_alternative(n_obs, fractions):
    return 1 + round(float(paper_cbar(np.array([fractions]), Shape.BOTH)[0]), 2) / n_obs


def side_by_side(designs, n_breaks):
    """For each design, the rates with a given number of breaks and with the defaults."""
    rates = each(rejection_rates, product(designs, [{"n_breaks": n_breaks}, {}]))
    columns = [
        f"{a}: {b}"
        for a in (f"`n_breaks={n_breaks}`", "defaults")
        for b in ("asymptotic", "bootstrap")
    ]
    return columns, [
        given + default for given, default in zip(rates[::2], rates[1::2], strict=True)
    ]


def grid():
    cells = list(product([100, 200], GRID_ERRORS, SHIFTS))
    for name in ("size", "power"):
        designs = [
            {
                "n_obs": n_obs,
                "errors": errors,
                "breaks": ((0.5, *shift),),
                "alpha": 1.0 if name == "size" else local_alternative(n_obs, [0.5]),
            }
            for n_obs, errors, shift in cells
        ]
        columns, rates = side_by_side(designs, 1)
        rows = [[*cell, *row] for cell, row in zip(cells, rates, strict=True)]
        report(f"gls_{name}", ["T", "errors", "(level, slope)", *columns], rows)


def two_breaks():
    fractions, shifts = [(0.3, 0.5), (0.3, 0.7), (0.5, 0.7)], [(0, 1, 1), (0, 4, -5), (5, 1, -1)]
    cases = [((0.3, 0.7), (0, 0, 0)), *product(fractions, shifts)]
    cells = [(n_obs, *case) for n_obs in (100, 200) for case in cases]
    designs = [
        {"n_obs": n_obs, "breaks": ((early, level, first), (late, level, second))}
        for n_obs, (early, late), (level, first, second) in cells
    ]
    columns, rates = side_by_side(designs, 2)
    rows = [[*cell, *row] for cell, row in zip(cells, rates, strict=True)]
    report("gls_two_breaks", ["T", "fractions", "(level, slope 1, slope 2)", *columns], rows)


def wild():
    cells = list(product([200], [0.5, 0.8], [(0, 0), (0, 4)], [1, "auto"]))
    jobs = [
        ({"n_obs": n, "rise_at": rise, "breaks": ((0.5, *shift),)}, {"n_breaks": m}, (False, True))
        for n, rise, shift, m in cells
    ]
    rows = [[*cell, *row] for cell, row in zip(cells, each(rejection_rates, jobs), strict=True)]
    header = ["T", "rise at", "(level, slope)", "`n_breaks`", "asymptotic", "bootstrap", "wild"]
    report("gls_wild", header, rows)


def extremes():
    cells = [("MA(-0.8)", 1.0), ("iid", 0.5), ("iid", 0.0)]
    cells = [(n_obs, *cell) for cell in cells for n_obs in (100, 200)]
    designs = [{"n_obs": n, "errors": errors, "alpha": alpha} for n, errors, alpha in cells]
    rates = each(rejection_rates, product(designs, [{}, {"lags": "bic"}]))
    rows = [[*cell, *a, *b] for cell, a, b in zip(cells, rates[::2], rates[1::2], strict=True)]
    columns = [f"{a}: {b}" for a in ("MAIC", "BIC") for b in ("asymptotic", "bootstrap")]
    report("gls_extremes", ["T", "errors", "alpha", *columns], rows)


def envelope_row(fraction, c, n_obs=500, n_draws=10_000):
    """Size-adjusted power at a known date. The envelope is PT with c-bar equal to the true c."""
    breaks = np.full((n_draws, 1), round(fraction * n_obs))
    null, local = (simulate(n_obs, alpha=1 + x / n_obs, n_draws=n_draws) for x in (0, c))

    def power(cbar):
        under_null, under_local = (
            gls_statistics(y, breaks, Shape.BOTH, np.full(n_draws, cbar), 0, None)[0]
            for y in (null, local)
        )
        rates = (under_local < np.quantile(under_null, 0.05, axis=0)).mean(axis=0)
        return dict(zip(STATISTICS, map(percent, rates), strict=True))

    tests = power(paper_cbar(np.array([[fraction]]), Shape.BOTH)[0])
    return [fraction, c, power(float(c))["pt"], *tests.values()]


def envelope():
    rows = each(envelope_row, product([0.3, 0.5, 0.7], [-5, -10, -15, -20, -30]))
    report("gls_envelope", ["fraction", "c", "envelope", *STATISTICS], rows)


def pretest():
    cells = list(product([100, 200, 300], [0, 0.2, 0.4, 1, 4]))
    jobs = [
        ({"n_obs": n_obs, "breaks": ((0.5, 0, slope),)}, {"n_breaks": 1, "pretest": used}, ())
        for (n_obs, slope), used in product(cells, [False, True])
    ]
    rates = np.reshape(each(rejection_rates, jobs), (-1, 2))
    rows = [[*cell, *row] for cell, row in zip(cells, rates, strict=True)]
    report("gls_pretest", ["T", "slope change", "without pre-test", "with pre-test"], rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (grid, two_breaks, wild, extremes, envelope, pretest)}
    for name in sys.argv[1:] or parts:
        parts[name]()
