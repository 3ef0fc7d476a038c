"""The unit-root test of Zivot and Andrews."""

from typing import Any

from skbreak.estimators.base.one_break_hypothesis import BaseOneBreakTest
from skbreak.reporting.docstrings import documented
from skbreak.reporting.trends import describe_trend


@documented
class ZivotAndrewsTest(BaseOneBreakTest):
    """Test a unit root with no break against a stationary series with one trend break.

    The null has no break, so a break in a series that does have a unit root can cause a
    rejection. `GLSUnitRootTest` allows breaks under the null.

    Parameters
    ----------
    model : {"both", "level", "slope"}, default="both"
        What changes at the break: the paper's models C, A and B.
    break_dates : label, optional
        A known date, the last observation of the old regime.
    trim : float or int, default=0.15
        The shortest regime, as a share of the sample or a number of observations.
    {scan_parameters}
    {bootstrap_parameters}

    Attributes
    ----------
    stationary_ : bool
        Whether the unit root is rejected.
    {test_attributes}
    {published_attribute}
    {break_attributes}
    {scan_attributes}

    {references} Zivot and Andrews (1992).

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import ZivotAndrewsTest
    >>> from skbreak.datasets import load_nelson_plosser
    >>> test = ZivotAndrewsTest("level", lags=8).fit(np.log(load_nelson_plosser()["gnp.r"]))
    >>> str(test.break_dates_[0]), round(test.test_statistic_, 4)
    ('1929', -5.5764)
    """

    _break_under_null = False

    def __init__(
        self,
        model: str = "both",
        *,
        break_dates: Any = None,
        trim: float = 0.15,
        lags: int | str = "t-sig",
        max_lags: int | None = None,
        inference: str = "bootstrap",
        n_boot: int = 999,
        random_state: Any = 0,
        p_threshold: float = 0.05,
        n_jobs: int | None = None,
        verbose: bool | str = "auto",
    ) -> None:
        self.model = model
        self.break_dates = break_dates
        self.trim = trim
        self.lags = lags
        self.max_lags = max_lags
        self.inference = inference
        self.n_boot = n_boot
        self.random_state = random_state
        self.p_threshold = p_threshold
        self.n_jobs = n_jobs
        self.verbose = verbose
        super().__init__()

    def _selection_and_trim(self) -> tuple[str, float]:
        return "min_t", self.trim

    def _wording(self) -> dict[str, str]:
        return self._unit_root_wording() | {
            "title": "Zivot-Andrews unit-root test",
            "statistic": "t",
            "null": "a unit root with drift and no break",
            "alternative": f"stationary noise around {describe_trend(self.fitted_trend_)}",
        }

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{"n_boot": 19}, {"model": "level", "lags": 1, "inference": "asymptotic"}]
