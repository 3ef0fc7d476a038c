"""The transformer that turns breaks into regressors."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.transformations.base import BaseTransformer

from skbreak.core.compiler import Floats, Ints
from skbreak.core.design import Shape, design_matrix, term_names
from skbreak.estimators.base.fitted_trend import FittedTrendMixin
from skbreak.estimators.frameworks.horizon_gaps import (
    check_union,
    every_step,
    is_horizon,
    refuse_gaps,
)
from skbreak.estimators.frameworks.hosts import host
from skbreak.estimators.frameworks.in_pipeline import (
    check_frequency_of_features,
    refuse_reduction,
    warn_of_skipped_features,
)
from skbreak.estimators.frameworks.sklearn_bridge import SklearnBridge
from skbreak.estimators.frameworks.sktime_private import fitted_on_panel, forget_fit, mark_fitted
from skbreak.estimators.frameworks.tags import PROJECT_TAGS
from skbreak.estimators.inputs.many_series import fit_each, match_members, naming
from skbreak.estimators.inputs.options import check_options, unboxed
from skbreak.estimators.inputs.panel import Panel, by_member
from skbreak.estimators.inputs.restarts import known_rows, times_of_rows
from skbreak.estimators.inputs.sample import read_sample, read_target
from skbreak.estimators.inputs.table import fingerprint, is_panel, like, read_table, to_pandas
from skbreak.reporting.docstrings import documented


def _width(names: list[Any]) -> tuple[int, bool]:
    return len(names), "const" not in names


@documented
class BreakFeatures(SklearnBridge, FittedTrendMixin, BaseTransformer):
    """Make a trend and level and slope dummies, as regressors for any model.

    The breaks are found in y, or in X if there is no y. The columns are ``trend`` (t, from 1),
    ``level_j`` (1 after break j) and ``slope_j`` (the periods since break j), as far as the model
    has them; "auto" has them all. A mean with no break gives the one column ``const``. A known date
    outside the training data is ignored.

    Parameters
    ----------
    {job_parameters}
    keep_original_columns : bool, default=False
        Whether the columns of X come before the new ones in the output.

    Attributes
    ----------
    {break_attributes}
    {trend_attributes}
    {part_attributes}

    Examples
    --------
    >>> from skbreak import BreakFeatures
    >>> from skbreak.datasets import load_nile
    >>> features = BreakFeatures(break_dates=1898).fit_transform(load_nile())
    >>> features.loc["1900"].to_dict()
    {'trend': 30.0, 'level_1': 1.0, 'slope_1': 2.0}
    """

    _tags = {
        **PROJECT_TAGS,
        "fit_is_empty": False,
        "requires_X": False,
        "capability:missing_values": True,
        "requires_y": True,
        "y_inner_mtype": "pd.DataFrame",
        "transform-returns-same-time-index": True,
    }

    _cutoff: pd.Index | None = None  # the last date of the latest update

    def __init__(
        self,
        model: str = "auto",
        *,
        trend: str = "ct",
        n_breaks: int | str = "auto",
        max_breaks: int | str = "auto",
        break_dates: Any = None,
        search_more: bool = False,
        trim: float | str = "auto",
        end_trim: float | None = None,
        method: str = "auto",
        sp: Any = "auto",
        holidays: Any = None,
        outliers: Any = "auto",
        cbar: float | None = None,
        pretest: bool = False,
        break_threshold: float = 0.05,
        surface: int = 2007,
        verbose: bool | str = "auto",
        keep_original_columns: bool = False,
    ) -> None:
        self.model = model
        self.trend = trend
        self.n_breaks = n_breaks
        self.max_breaks = max_breaks
        self.break_dates = break_dates
        self.search_more = search_more
        self.trim = trim
        self.end_trim = end_trim
        self.method = method
        self.sp = sp
        self.holidays = holidays
        self.outliers = outliers
        self.cbar = cbar
        self.pretest = pretest
        self.break_threshold = break_threshold
        self.surface = surface
        self.verbose = verbose
        self.keep_original_columns = keep_original_columns
        super().__init__()

    def __post_init__(self) -> None:
        warn_of_skipped_features()  # a pipeline that skips this step does nothing but copy it

    def fit(self, X: Any = None, y: Any = None) -> Self:
        """Find the breaks.

        Parameters
        ----------
        X : Series, frame or array, optional
            The regressors, or the series if there is no y.
        y : Series or array, optional
            The series. If it has no time labels it takes those of X.

        Returns
        -------
        self
        """
        check_options(self.get_params(deep=False))
        if X is None and y is None:
            raise ValueError("BreakFeatures needs a series. Pass it as y, or as X.")
        refuse_reduction(self)
        forget_fit(self)
        self.__dict__.pop("_cutoff", None)
        if is_panel(X) or is_panel(y):
            return self._fit_panel(X, y)
        sample = read_sample(X, gaps=True) if y is None else read_target(X, y)
        self._search_and_fit(sample)
        check_frequency_of_features(sample.labels[sample.rows >= 0])
        data = y if X is None else X
        frame, labelled = to_pandas(data)
        self._fingerprint = fingerprint(data)
        self._known_rows = known_rows(frame, frame.index if labelled else None)
        self._names_in = None if X is None else list(pd.DataFrame(frame).columns)
        self._names_out = [*self._kept(X)[1], *self._feature_names()]
        mark_fitted(self)
        return self

    def _fit_panel(self, X: Any, y: Any) -> Self:
        if not all(data is None or is_panel(data) for data in (X, y)):
            raise ValueError(
                "One of X and y is a panel and the other is not. Give both the same ids."
            )
        xs, ys = ({} if data is None else by_member(data) for data in (X, y))
        if xs and ys and (unmatched := xs.keys() ^ ys.keys()):
            raise ValueError(
                f"The panel member {unboxed(next(iter(unmatched)))!r} is in only one of X and y. "
                "Give both the same ids."
            )
        pairs = {key: [(xs.get(key), ys.get(key))] for key in xs or ys}
        self.transformers_ = fit_each(self, type(self).fit, pairs, [None], "transformers")
        widest = max((fit._names_out for fit in self.transformers_.iloc[:, 0]), key=_width)
        self._names_in = self.transformers_.iloc[0, 0]._names_in
        self._names_out = list(widest)
        mark_fitted(self, on_panel=True)
        return self

    def _feature_names(self) -> list[str]:
        return list(self.coef_.index[1:]) or ["const"]

    def _features_at(self, times: Ints) -> Floats:
        names = term_names(Shape.BOTH, self.n_breaks_)
        design = design_matrix(times, self.break_indices_, Shape.BOTH)
        return design[:, [names.index(name) for name in self._feature_names()]]

    def _kept(self, X: Any) -> tuple[list[Floats], list[Any]]:
        if X is None or not self.keep_original_columns:
            return [], []
        table = read_table(X)
        return [table.values], table.names

    def transform(self, X: Any = None, y: Any = None) -> Any:
        """Make the regressors at the dates of X, or of y if there is no X.

        Parameters
        ----------
        X, y : Series, frame or array, optional
            Data at the wanted dates. Its values matter only for ``keep_original_columns``.
            A y with no column is a pipeline's horizon. The dates that it skips are then added, for
            a recursive forecaster, unless columns of X are kept.

        Returns
        -------
        DataFrame or array
            Labelled and ordered as the input.
        """
        self.check_is_fitted()
        return self._features(X, y, is_new=True)

    def fit_transform(self, X: Any = None, y: Any = None) -> Any:
        """Find the breaks, and make the regressors at the training dates."""
        return self.fit(X, y)._features(X, y, is_new=False)

    def _fits_of(self, data: Any) -> dict[Any, Self]:
        """Return the fit of each member of a panel, or of the id None."""
        ids = list(Panel.of(data).rows()) if is_panel(data) else [None]
        on_panel = fitted_on_panel(self)
        rows = match_members(self.transformers_ if on_panel else self, on_panel, ids)
        return {key: row[0] for key, row in zip(ids, rows, strict=True)}

    def _needed_rows(self, X: Any, y: Any, fits: dict[Any, Self]) -> Any:
        """Return the rows to make features for: all up to the end of a horizon, where possible."""
        data = y if X is None else X
        timelines = {key: fit._sample.timeline for key, fit in fits.items()}
        if is_horizon(y) and (X is None or not self.keep_original_columns):
            ends = [timeline.labels[-1:] for timeline in timelines.values()]
            cutoff = max(ends, key=lambda end: end[0]) if self._cutoff is None else self._cutoff
            data = every_step(data, timelines, cutoff)
            if X is not None and data is not X:
                check_union(X, timelines)
        refuse_gaps(data, timelines)
        return data

    def _features(self, X: Any, y: Any, is_new: bool) -> Any:
        data = y if X is None else X
        fits = self._fits_of(data)
        if is_new:
            data = self._needed_rows(X, y, fits)
        if not is_panel(data):
            return self._as_configured(like(data, *self._columns(data, X is not None, is_new)))
        panel = Panel.of(data)
        blocks = []
        for key, own in panel.rows().items():
            fit = fits[key]
            with naming(key):
                values, names = fit._columns(panel.member(own), X is not None, is_new)
            blocks.append(pd.DataFrame(values, own, names))
        # A series with fewer breaks than the most has no shift in the extra columns.
        widest = max((fit._feature_names() for fit in self.transformers_.iloc[:, 0]), key=_width)
        names = [*names[: -len(fit._feature_names())], *widest]
        table = pd.concat([block.reindex(columns=names, fill_value=0.0) for block in blocks])
        return self._as_configured(panel.like(table.sort_index().to_numpy(), names))

    def get_tag(self, tag_name: str, *args: Any, **options: Any) -> Any:
        """Return a tag, and tell an ``OptionalPassthrough`` that is being built that X is optional.

        It does not copy those tags itself, so a pipeline with no X would skip it in silence.
        """
        if tag_name == "object_type" and (wrapper := host("OptionalPassthrough", "__init__")):
            wrapper.set_tags(requires_X=False, requires_y=True)
        return super().get_tag(tag_name, *args, **options)

    def _columns(self, data: Any, is_x: bool, is_new: bool) -> tuple[Floats, list[Any]]:
        """Return the output for one series' rows, and its names."""
        frame, labelled = to_pandas(data)
        labels = frame.index if labelled else None
        known = self._known_rows if is_new else None
        features = self._features_at(
            times_of_rows(self._sample, frame, labels, self._fingerprint, known)
        )
        kept, names = self._kept(data if is_x else None)
        names = [f"x{j}" if name is None else name for j, name in enumerate(names)]
        return np.hstack([*kept, features]), names + self._feature_names()

    def update(self, X: Any = None, y: Any = None, update_params: bool = True) -> Self:
        """Keep the breaks as they are, since a model downstream was fitted on their columns."""
        self.check_is_fitted()
        if isinstance(y, pd.Series | pd.DataFrame) and len(y):
            dates = y.index.get_level_values(-1).unique().sort_values()
            check_frequency_of_features(dates)
            self._cutoff = dates[-1:]
        return self

    @classmethod
    def _upgrade(cls, version: int, state: dict[str, Any]) -> None:
        super()._upgrade(version, state)
        if version == 2 and "_names_out" in state:
            state["_names_in"] = None  # they were not recorded

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"n_breaks": 1, "model": "level", "method": "ols"}]
