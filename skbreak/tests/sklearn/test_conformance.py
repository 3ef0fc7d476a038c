import pytest
from sklearn.linear_model import Ridge
from sklearn.utils.estimator_checks import check_estimator

from skbreak.sklearn import BreakFeatures, DetrendedRegressor, GLSDetrender

ORDER_CHECKS = {
    "check_methods_sample_order_invariance": "rows are points in time",
    "check_methods_subset_invariance": "rows are points in time",
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "estimator", [GLSDetrender(), BreakFeatures(), DetrendedRegressor(Ridge())], ids=repr
)
def test_only_the_two_order_checks_fail(estimator):
    results = check_estimator(estimator, expected_failed_checks=ORDER_CHECKS, on_fail=None)
    failed = {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"}
    assert not failed
    assert {r["check_name"] for r in results if r["status"] == "xfail"} == set(ORDER_CHECKS)
