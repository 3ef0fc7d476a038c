"""The `score` of an estimator that has no target, by which any search tool can tune it."""

from typing import Any

import numpy as np
from sklearn.utils import Tags, TargetTags, TransformerTags

from skbreak.core.compiler import Floats
from skbreak.estimators.base.transformer import BaseSeriesTransformer
from skbreak.estimators.inputs.many_series import Collection
from skbreak.estimators.inputs.table import Table


class ScoredMixin:
    """Gives the mean log density of new rows."""

    check_is_fitted: Any

    def __sklearn_tags__(self) -> Tags:
        return Tags(None, TargetTags(required=False), transformer_tags=TransformerTags())

    def _all_log_densities(self, X: Any) -> list[Floats]:
        """Return those of the observed rows of each series."""
        raise NotImplementedError

    def score(self, X: Any, y: Any = None) -> float:
        """Return the mean log density of each row of X, given the fit and the rows before it.

        Higher is better. The density is a Student t around the one-step prediction, in the data's
        units. Only rows after the training data judge a setting fairly, so split by time.

        Parameters
        ----------
        X : Series, frame, array or list
            Observations, laid out as in ``fit``. Missing values are skipped.
        y : None
            Ignored.

        Returns
        -------
        float
        """
        self.check_is_fitted()
        densities = np.concatenate(self._all_log_densities(X))
        if not len(densities):
            raise ValueError("There is nothing to score: every row is NaN. Pass observed values.")
        return float(densities.mean())


class BaseScoredTransformer(ScoredMixin, BaseSeriesTransformer):
    """A transformer with a score, which is the mean over the rows of all its series."""

    def _column_densities(self, column: Table) -> Floats:
        rows = self._rows_of(column, inverse=False)[0]
        return self._log_densities(rows) if len(rows.values) else rows.values

    def _all_log_densities(self, X: Any) -> list[Floats]:
        members = self._for_each(Collection.of(X), type(self)._column_densities)
        return [densities for member in members for densities in member]
