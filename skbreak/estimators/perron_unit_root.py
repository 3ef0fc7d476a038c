"""Perron's unit-root tests with one break."""

from typing import Any

from skbreak.estimators.base.one_break_hypothesis import BaseOneBreakTest
from skbreak.estimators.inputs.options import TRIM
from skbreak.reporting.docstrings import documented


@documented
class PerronUnitRootTest(BaseOneBreakTest):
    """Test for a unit root with one trend break, at a known or an unknown date.

    Parameters
    ----------
    model : {"both", "level", "slope"}, default="both"
        What changes at the break. "level" and "both" are the innovational-outlier models 1 and 2,
        and "slope" is the additive-outlier model 3.
    break_selection : {"min_t", "decrease", "increase", "abs"}, default="min_t"
        Choose the date with the smallest unit-root t-ratio, or with the most significant fall,
        rise or change in the level (model "level") or the slope (the others). "min_t" tends to
        date a large step one period early.
    break_dates : label, optional
        A known date, the last observation of the old regime (Perron, 1989).
    trim : float or int, optional
        The shortest regime, as a share of the sample or a number of observations. By default 0
        for "min_t" and 0.15 for the other rules.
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

    {references} Perron (1989, 1997).

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import PerronUnitRootTest
    >>> from skbreak.datasets import load_nelson_plosser
    >>> y = np.log(load_nelson_plosser()["gnp.r"])
    >>> test = PerronUnitRootTest("level", max_lags=10).fit(y)
    >>> str(test.break_dates_[0]), test.used_lag_, round(test.test_statistic_, 2)
    ('1928', 8, -5.5)
    """

    _break_under_null = True
    _special_options = {"trim": TRIM._replace(words=(None,))}

    def __init__(
        self,
        model: str = "both",
        *,
        break_selection: str = "min_t",
        break_dates: Any = None,
        trim: float | None = None,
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
        self.break_selection = break_selection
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
        default = 0.0 if self.break_selection == "min_t" else 0.15
        return self.break_selection, default if self.trim is None else self.trim

    def _wording(self) -> dict[str, str]:
        return self._unit_root_wording() | {"title": "Perron unit-root test", "statistic": "t"}

    def _notes(self) -> list[str]:
        if self.break_dates is not None or self._selection != "min_t" or self.model == "slope":
            return super()._notes()
        note = (
            '"min_t" tends to date a large step one period early, as the one-time dummy then '
            "absorbs the step. For the date itself, use BreakDetector."
        )
        return [*super()._notes(), note]

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [
            {"n_boot": 19},
            {"model": "slope", "break_selection": "abs", "inference": "asymptotic"},
        ]
