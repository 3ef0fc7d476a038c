import numpy as np
import pandas as pd
import pytest
from arch.unitroot.unitroot import mackinnoncrit
from scipy.stats import norm

from skbreak.core.design import Shape
from skbreak.core.unit_root.gls import gls_statistics
from skbreak.inference.nulls import cointegration as cointegration_null
from skbreak.inference.nulls import gls_limit
from skbreak.inference.nulls import perron_yabu as perron_yabu_null
from skbreak.inference.nulls.surfaces import paper_cbar, paper_critical_values
from skbreak.inference.tables import LEVELS, PROBABILITIES, from_draws, from_quantiles
from skbreak.tests.helpers import DATA


def points(quantiles, *probabilities):
    return quantiles[..., np.searchsorted(PROBABILITIES, probabilities)]


def test_surfaces_at_mid_sample():
    cbar = paper_cbar(np.array([[0.5]]), Shape.BOTH)[0]
    assert cbar == pytest.approx(-17.31, abs=0.005)
    assert paper_critical_values("mza", np.array([0.5]), cbar)[2] == pytest.approx(
        -23.294, abs=5e-4
    )
    assert paper_cbar(np.array([[0.5]]), Shape.LEVEL) == -13.5
    assert paper_cbar(np.array([[0.5]]), Shape.MEAN) == -7
    assert paper_cbar(np.array([[0.02]]), Shape.SLOPE) == paper_cbar(np.array([[0.1]]), Shape.SLOPE)


@pytest.mark.parametrize(("trend", "cbar"), [("c", -7.0), ("ct", -13.5)])
def test_limit_with_no_break_equals_the_df_gls_tables_of_arch(trend, cbar):
    adf = gls_limit.limit_quantiles((), cbar, trend == "ct")[5]
    expected = mackinnoncrit(regression=trend, dist_type="dfgls")
    np.testing.assert_allclose(points(adf, 0.01, 0.05, 0.1), expected, atol=0.03)


@pytest.mark.parametrize("fractions", [(0.23,), (0.15, 0.3, 0.5, 0.66, 0.85)])
def test_limit_gives_the_right_size_on_long_random_walks(fractions):
    n_draws, n_obs = 6000, 1500
    series = np.random.default_rng(1).standard_normal((n_draws, n_obs)).cumsum(axis=1)
    breaks = np.tile(np.round(np.array(fractions) * n_obs).astype(int), (n_draws, 1))
    cbar = paper_cbar(breaks / n_obs, Shape.BOTH)
    values, _ = gls_statistics(series, breaks, Shape.BOTH, cbar, 0, None)
    quantiles = gls_limit.limit_quantiles(fractions, cbar[0], True)
    # Three standard errors, plus 0.01 for the finite sample, which ADF and Za feel most.
    for level in (0.05, 0.5):
        rates = (values < points(quantiles, level)[:, 0]).mean(axis=0)
        np.testing.assert_allclose(
            rates, level, atol=3 * np.sqrt(level * (1 - level) / n_draws) + 0.01
        )


@pytest.mark.parametrize(
    ("trim", "published"),
    [
        (0.01, [1.60, 2.07, 1.52, 2.02, 2.96, 3.55]),
        (0.05, [1.52, 1.97, 1.40, 1.93, 2.82, 3.36]),
        (0.10, [1.41, 1.88, 1.28, 1.86, 2.65, 3.16]),
        (0.15, [1.26, 1.74, 1.13, 1.67, 2.48, 3.12]),
        (0.25, [0.91, 1.33, 0.74, 1.28, 2.15, 2.79]),
    ],
)
def test_perron_yabu_limit_is_near_the_published_points(trim, published):
    limits = np.array(
        [perron_yabu_null.limit_quantiles(s, trim) for s in (Shape.LEVEL, Shape.SLOPE, Shape.BOTH)]
    )
    # The published table is not monotone in the trimming, which shows noise of at least 0.1.
    np.testing.assert_allclose(points(limits, 0.9, 0.95).ravel(), published, atol=0.2)


@pytest.mark.parametrize("row", pd.read_csv(DATA / "arai_kurozumi_percentiles.csv").values[::19])
def test_cointegration_limit_is_near_the_published_points(row):
    m, model, fraction = row[:3]
    quantiles = cointegration_null.limit_quantiles(
        int(m), model == 2, model == 3, np.array([fraction])
    )
    assert (np.abs(points(quantiles, 0.9, 0.95, 0.99) / row[-3:] - 1) < [0.03, 0.03, 0.06]).all()


def test_infimum_limit_equals_a_direct_simulation():
    from skbreak.core.cointegration.arai_kurozumi import Relation, statistic_profile

    rng, draws = np.random.default_rng(2), []
    for _ in range(60):
        relation = Relation(
            rng.standard_normal((200, 1)).cumsum(axis=0), False, False, None, False, 0
        )
        draws += [*statistic_profile(rng.standard_normal((50, 200)), relation, 30, 170).min(axis=1)]
    quantiles = cointegration_null.infimum_quantiles(1, False, False, 0.15)
    np.testing.assert_allclose(
        points(quantiles, 0.5, 0.9), np.quantile(draws, [0.5, 0.9]), rtol=0.06
    )


@pytest.mark.parametrize("x", [-5.0, -1.7, 0.3, 4.0])
def test_interpolated_pvalues_are_exact_for_a_normal(x):
    quantiles = norm.ppf(PROBABILITIES)
    np.testing.assert_allclose(from_quantiles(x, quantiles)[0], [norm.cdf(x), *norm.ppf(LEVELS)])
    np.testing.assert_allclose(
        from_quantiles(x, quantiles, True)[0], [norm.sf(x), *norm.isf(LEVELS)]
    )


def test_monte_carlo_pvalue_agrees_with_its_critical_values():
    draws = np.arange(1.0, 200)
    np.testing.assert_allclose(from_draws(9.5, draws), [0.05, 2, 5, 10, 20])
    assert from_draws(10.0, draws)[0] > 0.05
    np.testing.assert_allclose(from_draws(190.5, draws, upper=True), [0.05, 198, 195, 190, 180])
    with pytest.raises(ValueError, match="degenerate"):
        from_draws(0.0, np.full(9, np.nan))
