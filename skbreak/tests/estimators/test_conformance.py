import pytest
from sktime.utils.estimator_checks import check_estimator, parametrize_with_checks

import skbreak

ESTIMATORS = [
    getattr(skbreak, name)
    for name in skbreak.__all__
    if hasattr(getattr(skbreak, name), "get_test_params")
]


@pytest.mark.filterwarnings("ignore")
@parametrize_with_checks(ESTIMATORS)
def test_sktime_conformance(obj, test_name):
    check_estimator(obj, tests_to_run=test_name, raise_exceptions=True, verbose=False)
