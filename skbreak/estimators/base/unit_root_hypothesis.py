"""What the tests of a unit root around a broken trend share."""

from skbreak.core.design import Shape, term_names
from skbreak.estimators.base.fitted_trend import FittedTrendMixin
from skbreak.estimators.base.hypothesis import BaseTest, describe_lags
from skbreak.estimators.fitting.lag_options import checked_lags
from skbreak.estimators.frameworks.tags import RANDOM_TAGS
from skbreak.model.spec import TrendSpec
from skbreak.reporting.trends import describe_trend


class BaseUnitRootTest(BaseTest, FittedTrendMixin):
    """A test whose null is a unit root around a broken trend."""

    _tags = RANDOM_TAGS
    _decision = "stationary_"
    stationary_: bool
    used_lag_: int

    def _spec(self) -> TrendSpec:
        """Return the trend that stands in for the test's own in a series that it cannot test."""
        return TrendSpec(model=self.model, n_breaks=1, break_dates=self.break_dates)

    def _needs_unseen_break(self) -> bool:
        """Tell whether a rejection rests on a break that the fitted trend does not have."""
        return False

    def _wanders(self) -> bool:
        return not self.stationary_ or super()._wanders()

    def _plot_title(self) -> str:
        verdict = "stationary" if self.stationary_ else "may be a random walk"
        return f"{super()._plot_title()}, {verdict}"

    def _check_room_for_lags(self, n_obs: int, shape: Shape, n_breaks: int) -> None:
        checked_lags(self.lags, self.max_lags, n_obs, len(term_names(shape, n_breaks)))

    def _unit_root_wording(self) -> dict[str, str]:
        trend = describe_trend(self.fitted_trend_)
        verdict = (
            f"the unit root is rejected: the series is stationary around {trend}"
            if self.stationary_
            else "the unit root is not rejected: shocks to the series may be permanent"
        )
        return {
            "null": f"a unit root around {trend}",
            "alternative": "stationary noise around that trend",
            "lags": describe_lags(self.used_lag_, self.lags),
            "inference": self._describe_inference(),
            "verdict": verdict,
        }
