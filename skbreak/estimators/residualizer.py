"""The transformer that leaves what the forecaster did not expect."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from skbreak.core.compiler import Floats
from skbreak.estimators.base.default_part import DefaultPart
from skbreak.estimators.base.scored import BaseScoredTransformer
from skbreak.estimators.broken_trend_forecaster import BrokenTrendForecaster
from skbreak.estimators.fitting.one_step import Rows, log_densities
from skbreak.estimators.frameworks import in_pipeline
from skbreak.estimators.inputs.horizon import Horizon
from skbreak.estimators.inputs.options import FLAG, check_options
from skbreak.estimators.inputs.sample import Sample
from skbreak.estimators.inputs.table import Table
from skbreak.forecast.piecewise_t import standard_quantiles
from skbreak.inference.breaks.intervals import Intervals
from skbreak.model.series import times_of, without
from skbreak.model.spec import TrendSpec
from skbreak.reporting.docstrings import documented
from skbreak.reporting.forecasts import draw_expected
from skbreak.reporting.summary import Summary
from skbreak.reporting.trends import format_size


@documented
class Residualizer(DefaultPart, BaseScoredTransformer):
    """Take out of each value all that was expected of it one step before.

    That is the trend, the breaks, the seasons, the holidays and the persistent part of the noise.
    A model after this step has only to learn what its features add. New rows are predicted from
    the training data and from the new rows before them, so a surprise comes out whole.

    The inverse is exact on the sample. After the sample it adds the forecast from the sample's end,
    so a model that predicts zero gives the forecaster's forecast, at a horizon with any gaps. To
    invert new observations exactly, ``update`` with them first, which moves that origin even with
    ``update_params=False``.

    Parameters
    ----------
    forecaster : BrokenTrendForecaster, optional
        By default ``BrokenTrendForecaster()``, whose parameters can still be set as
        ``forecaster__holidays`` and so on.
    scale : bool, default=False
        Whether to divide by the size of the shocks, so that series of any size can share a model.

    Attributes
    ----------
    forecaster_ : BrokenTrendForecaster
        The fitted forecaster. The attributes of the trend are those of its heaviest one.
    shock_size_ : float
        The root mean square of the one-step errors, without outliers.
    {break_attributes}
    coef_ : Series
        The coefficients of the trend.
    regimes_ : DataFrame
        Each regime's dates, starting level and slope.
    {part_attributes}
    transformers_ : DataFrame
        For data with several series, the fit to each one, in place of the attributes above.

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import Residualizer
    >>> from skbreak.datasets import load_nile
    >>> nile = load_nile()
    >>> step = Residualizer().fit(nile)
    >>> np.allclose(step.inverse_transform(step.transform(nile)), nile)
    True
    """

    _tags = {"capability:inverse_transform:exact": False}  # beyond the sample
    _allows_gaps = True  # the forecaster refuses them, if it must
    _outdates_forecaster = False
    _part = "forecaster"

    def __init__(self, forecaster: Any = None, scale: bool = False) -> None:
        self.forecaster = forecaster
        self.scale = scale
        super().__init__()
        takes_gaps = getattr(forecaster, "_automatic", True)
        self.set_tags(**{"capability:missing_values": takes_gaps})

    def _default_part(self, **settings: Any) -> BrokenTrendForecaster:
        return BrokenTrendForecaster()

    def _fit_one(self, table: Table) -> None:
        check_options({"scale": self.scale}, {"scale": FLAG})
        if not isinstance(self.forecaster, BrokenTrendForecaster | None):
            raise ValueError(
                f"forecaster={self.forecaster!r} is not valid. Valid values: None, or a "
                "BrokenTrendForecaster. For any other, use sktime's Detrender(forecaster)."
            )
        new = BrokenTrendForecaster() if self.forecaster is None else self.forecaster.clone()
        self.forecaster_ = new._fit_table(table, None, source=table.values[:0])
        self._follow_forecaster(refit=True)

    def _add_rows(self, table: Table, refit: bool) -> None:
        self.forecaster_._update_table(table, None, refit)
        self._follow_forecaster(refit)

    def _follow_forecaster(self, refit: bool) -> None:
        """Take over the forecaster's sample and trend, and what it expected of each row."""
        fit = self.forecaster_
        sample = fit._sample
        self._set_trend(sample, fit.fitted_trend_, fit.ssr_, fit._adjustment, TrendSpec.of(fit))
        self._noise = fit._noise
        self._stretches = fit._stretches
        every_row = Horizon(times_of(sample.values), sample.timeline.labels, len(sample.values))
        self._expected = self._expectations(sample, every_row)
        if refit:
            errors = (sample.values - self._expected) / sample.scale
            if fit._adjustment is not None:
                errors = without(errors, fit._adjustment.outliers)
            size = max(float(np.sqrt(np.nanmean(errors**2))), sample.noise_floor)
            self.shock_size_ = size * sample.scale

    @property
    def _unit(self) -> float:
        return self.shock_size_ if self.scale else 1.0

    def _moments(self, sample: Sample, horizon: Horizon) -> tuple[Floats, Floats]:
        """Return the forecaster's means and variances, given the rows of a sample."""
        fit = self.forecaster_
        if not fit._automatic and np.isnan(sample.values).any():
            raise ValueError(
                "The papers' methods cannot predict across missing values or dates. Pass every "
                'row after the training data, or use method="auto".'
            )
        known, wanted = np.empty((horizon.origin, 0)), np.empty((len(horizon.times), 0))
        return fit._method.predict(sample, horizon, known, wanted)

    def _expectations(self, sample: Sample, horizon: Horizon) -> Floats:
        means = self._moments(sample, horizon)[0]
        return np.maximum(means, 0.0) if self.forecaster_._is_nonnegative() else means

    def _expected_at(self, rows: Rows) -> Floats:
        """Return what the sample alone gives: one step ahead within it, and later the forecast."""
        horizon = rows.horizon(self._sample)
        if rows.times.max() <= len(self._expected):
            return self._expected[rows.times - 1]
        return self._expectations(self._sample, horizon)

    def _are_known(self, rows: Rows) -> bool:
        known = self._sample.values
        inside = rows.times.min() >= 1 and rows.times.max() <= len(known)
        return bool(inside and (known[rows.times - 1] == rows.values).all())

    def _map_rows(self, rows: Rows, inverse: bool) -> Floats:
        if inverse:
            in_pipeline.warn_of_one_step_bounds()
            return self._unit * rows.values + self._expected_at(rows)
        if self._are_known(rows):
            return (rows.values - self._expected_at(rows)) / self._unit
        return (rows.values - self._expectations(*rows.put_into(self._sample))) / self._unit

    def _log_densities(self, rows: Rows) -> Floats:
        means, variances = self._moments(*rows.put_into(self._sample))
        return log_densities(rows.values - means, variances, self._sample)

    def _inverse_of_bound(self, rows: Rows, probability: float) -> Floats:
        """Move a quantile of the residuals out by what the forecast's own has beyond one shock's.

        A model of the residuals knows the error of one step, but not how such errors add up.
        """
        variances = self._moments(self._sample, rows.horizon(self._sample))[1]
        degrees = self.forecaster_._degrees_of_freedom()
        ahead = np.sqrt(variances) * abs(standard_quantiles(np.array(probability), degrees))
        one_step = self.shock_size_ * abs(ndtri(probability))
        further = np.maximum(ahead - one_step, 0.0)
        bounds = self._unit * rows.values + np.sign(probability - 0.5) * further
        return bounds + self._expected_at(rows)

    def _intervals(self, coverage: float, n_boot: int = 199, random_state: Any = 0) -> Intervals:
        self._series()
        return self.forecaster_._intervals(coverage, n_boot, random_state)

    def _profile_curves(self) -> tuple[list[tuple[int, Floats]], str]:
        return self.forecaster_._profile_curves()

    def _dates_were_given(self) -> bool:
        return self.forecaster_._dates_were_given()

    def summary(self) -> Summary:
        """Describe what is taken out, and the size of what is left.

        Returns
        -------
        str
            Text for ``print``, which a notebook shows as tables.
        """
        spread = float(self._series().std())
        left = f"shocks of {format_size(self.shock_size_)}, from a spread of {format_size(spread)}"
        left += ", and divided by that size" if self.scale else ""
        return self.forecaster_._summary("One-step residuals", [("Left", left)])

    def plot(self, ax: Any = None, *, intervals: bool | float = False) -> Any:
        """Plot the series, its trend and breaks, and what was expected of each value.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, a new figure.
        intervals : bool or float, default=False
            Whether to shade the 95% interval of each break date, or the coverage to shade.

        Returns
        -------
        matplotlib Axes
        """
        labels = self._series().index
        return draw_expected(super().plot(ax, intervals=intervals), labels, self._expected)

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"forecaster": BrokenTrendForecaster(n_breaks=0), "scale": True}]
