"""The transformer that removes a broken trend."""

from typing import Any

from skbreak.core.compiler import Floats, Ints
from skbreak.estimators.base.scored import BaseScoredTransformer
from skbreak.estimators.base.trend_parameters import TrendParameters
from skbreak.estimators.fitting.analysis import observed
from skbreak.estimators.inputs.sample import Sample
from skbreak.forecast.continuation import continue_cautiously
from skbreak.model.decomposition import Decomposition
from skbreak.model.spec import TrendSpec
from skbreak.reporting.docstrings import documented


@documented
class GLSDetrender(TrendParameters, BaseScoredTransformer):
    """Remove a broken trend. The inverse adds it back, at any past or future date.

    Seasons and outliers are allowed for in the fit, and left in the output. NaN stays NaN.
    After the sample, ``method="auto"`` keeps the last slope only as far as its evidence and its age
    go, as `BrokenTrendForecaster` does. The other methods continue the last regime. A known date
    outside the training data is ignored, so that one setting serves every fold of a
    cross-validation.

    Parameters
    ----------
    {job_parameters}

    Attributes
    ----------
    {break_attributes}
    {trend_attributes}
    {part_attributes}
    transformers_ : DataFrame
        For data with several series, the fit to each one, in place of the attributes above.

    {references} Carrion-i-Silvestre, Kim and Perron (2007), and Kejriwal and Perron (2010).

    Examples
    --------
    >>> from skbreak import GLSDetrender
    >>> from skbreak.datasets import load_nile
    >>> detrender = GLSDetrender("level", trend="c").fit(load_nile())
    >>> detrender.coef_.round(1).to_dict()
    {'const': 1097.8, 'level_1': -247.8}
    """

    _tags = {"capability:missing_values": True}
    _allows_gaps = True

    def _fit_sample(self, sample: Sample) -> None:
        self._search_and_fit(sample)

    def _continued(self, sample: Sample, found: Decomposition, spec: TrendSpec) -> Decomposition:
        if not spec.automatic:
            return found
        y = observed(sample, found.adjustment)
        return found._replace(trend=continue_cautiously(found.trend, y))

    def _extend(self, sample: Sample, refit: bool) -> None:
        if refit:
            self._fit_sample(sample)
        else:
            self._keep_fit(sample)

    def _forward(self, values: Floats, times: Ints) -> Floats:
        return values - self.fitted_trend_.at(times)

    def _backward(self, values: Floats, times: Ints) -> Floats:
        return values + self.fitted_trend_.at(times)

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"n_breaks": 1, "model": "slope", "method": "ols"}]
