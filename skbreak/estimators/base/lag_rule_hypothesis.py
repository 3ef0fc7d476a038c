"""What the tests that choose a lag at each date tell a user about their verdict."""

import numpy as np
import pandas as pd

from skbreak.core.compiler import Floats
from skbreak.estimators.base.hypothesis import BaseTest
from skbreak.exceptions import LowPowerWarning, NoNoiseError
from skbreak.inference.nulls.published import Published
from skbreak.inference.nulls.stationary_series import fit_sieve
from skbreak.reporting.summary import format_pvalue
from skbreak.tuning import regressions as tuning


class LagRuleMixin(BaseTest):
    """A Dickey-Fuller test with a paper's lag rule and critical values. Small values reject."""

    def _deviations(self) -> Floats:
        """Return what the fitted trend or relation leaves, in the order of time."""
        y = self._sample.values
        return y - self.fitted_trend_.at(np.arange(1, len(y) + 1))

    def _fit_copy(self, copy: "LagRuleMixin") -> None:
        copy._fit_sample(self._sample)

    def _published(self) -> Published:
        """Return the paper's critical values for estimated dates."""
        raise NotImplementedError

    def _check_power(self, most: int) -> None:
        """Warn if the default of up to `most` lags keeps a null that a few lags reject."""
        few, level = tuning.FEW_LAGS, self.p_threshold
        is_default = isinstance(self.lags, str) and self.max_lags is None
        if not is_default or most <= few or self.pvalue_ <= level:
            return
        if len(self._sample.values) >= tuning.AMPLE_PER_LAG * most:
            return
        noise = self._deviations()
        order = len(fit_sieve(noise / np.abs(noise).max(), len(noise)).polynomial) - 1
        if order > few + 1:  # an autoregression in levels has one lag more than its differences
            return
        copy = self.clone().set_params(max_lags=few, verbose=False)
        try:
            self._fit_copy(copy)
        except NoNoiseError:
            return
        if copy.pvalue_ <= level:
            self._caution(
                f"The lag rule may have cost this test its power: it tries up to {most} lags on "
                f"{len(noise)} observations, and BIC finds no need for more than {few}. With "
                f"max_lags={few} the null is rejected (p-value {format_pvalue(copy.pvalue_)}). "
                "Few lags reject too often if the steps follow a negative moving average.",
                LowPowerWarning,
            )

    @property
    def published_critical_values_(self) -> dict[float, float]:
        """The paper's critical values by level, as other programs print them, if it has any."""
        self.check_is_fitted()
        return next(iter(self._published().values()), {}) if self.break_dates is None else {}

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        if not (published := self.published_critical_values_):
            return []
        rows = {"used here": self.critical_values_, **self._published()}
        return [("Critical values", pd.DataFrame(rows).T[list(published)])]

    def _notes(self) -> list[str]:
        point = self.published_critical_values_.get(self.p_threshold)
        rejected = self.pvalue_ <= self.p_threshold
        if point is None or (self.test_statistic_ < point) == rejected:
            return super()._notes()
        reason = (
            "The one used here is simulated with this test's own settings."
            if self.inference == "asymptotic"
            else "Unlike the p-value here, it does not allow for this sample's length and lags."
        )
        note = (
            f"By the published critical value of {point:g}, which other programs print, the null "
            f"would {'not be' if rejected else 'be'} rejected. {reason}"
        )
        return [*super()._notes(), note]
