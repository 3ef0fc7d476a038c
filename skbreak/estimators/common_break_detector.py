"""The detector of the break dates that many series share."""

from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control
from sktime.detection.base import BaseDetector

from skbreak.core.compiler import Flags, Floats, Ints
from skbreak.estimators.fitting.common_analysis import CommonAnalysis, analyse_panel
from skbreak.estimators.frameworks.detections import (
    change_points,
    segments,
    warn_of_unsearched_rows,
)
from skbreak.estimators.frameworks.sktime_private import forget_fit, mark_fitted
from skbreak.estimators.frameworks.tags import PROJECT_TAGS
from skbreak.estimators.inputs.common_calendar import Aligned, read_side_by_side, row_labels
from skbreak.estimators.inputs.known_dates import known_breaks
from skbreak.estimators.inputs.options import AUTOMATIC_OPTIONS, check_options, unboxed
from skbreak.estimators.inputs.panel import Panel, by_member
from skbreak.estimators.inputs.table import is_panel, read_table
from skbreak.exceptions import BreakDateWarning
from skbreak.model.evidence import Finding
from skbreak.model.member import Effect
from skbreak.model.spec import TrendSpec
from skbreak.model.terms import Kind
from skbreak.reporting.common_breaks import plot_common, summarise_common
from skbreak.reporting.docstrings import documented
from skbreak.reporting.summary import Summary, list_dates
from skbreak.reporting.trends import break_table
from skbreak.storage.formats import State, Stored
from skbreak.tuning import common_breaks as tuning
from skbreak.warn import warn


def _movers(pvalues: Floats) -> Flags:
    """Tell which series stand out at each date, allowing for the number of series."""
    moved = np.zeros(pvalues.shape, dtype=bool)
    for flags, row in zip(moved, pvalues, strict=True):
        tested = ~np.isnan(row)
        flags[tested] = false_discovery_control(row[tested]) <= tuning.MOVED_RATE
    return moved


@documented
class CommonBreakDetector(Stored, BaseDetector):
    """Find the dates at which many series break together, and the series that move at each.

    Each series has its own coefficients, noise, seasons and outliers. A shock that the series share
    counts as one event, and a break in one series alone is not common. ``break_dates_`` can be
    passed as ``break_dates`` to the transformers and the forecaster.

    Parameters
    ----------
    model : {"auto", "both", "level", "slope"}, default="auto"
        What changes at a break. With "slope" the trends stay continuous. "auto" chooses for each
        date.
    trend : {"ct", "c"}, default="ct"
        A constant and a linear trend, or a constant alone, in which only the level can break.
        Without a slope, smaller shifts can be told from noise.
    n_breaks : int, "auto" or "bic", default="auto"
        The number of dates. Both words leave it to the data. A series needs 8 observations.
    max_breaks : int or "auto", default="auto"
        The most dates that may be chosen. "auto" is at most 50 in 1,000 periods, and 5 in 100,000.
        A limit that holds the count back gives a warning.
    trim : float, int or "auto", default="auto"
        The shortest regime, as a share of the panel's dates or a number of them. "auto" is 5, and 4
        at the ends.
    end_trim : float or int, optional
        The shortest first and last regime. By default it follows ``trim``.
    {season_parameters}
    outliers : "auto", None or list, default="auto"
        Observations to leave out: found in each series, none, or a list of dates and (first, last)
        spans, which holds for all series.
    break_threshold : float, default=0.05
        Raise it for more dates, and lower it for fewer. It is no significance level: it adds
        2 ln(0.05 / break_threshold) to the penalty of each date.
    verbose : bool or "auto", default="auto"
        Whether to show progress. "auto" shows it on a terminal or in a notebook, after 3 seconds.

    Attributes
    ----------
    {break_attributes}
    breaks_ : DataFrame
        A row for each date: ``date``, ``end`` (the same), ``kind`` (jump, kink or both), ``size``
        (the median effect in the series that moved, or in all if none did), ``evidence`` (1 is
        borderline) and ``n_moved``.
    effects_ : DataFrame
        Each series' change in its own units, with a row for each series and a column for each
        date. At a kink it is the change of slope, and otherwise the shift. It is NaN if the series
        has too few observations on either side.
    moved_ : DataFrame
        Whether each series moved at each date, at a false discovery rate of 1%.
    changes_ : DataFrame
        A row for each date and series: ``shift``, ``slope_change``, their standard errors
        ``shift_error`` and ``slope_error``, ``pvalue`` and ``moved``. The dates are taken as known.
    n_factors_ : int
        The number of factors that stand for the shared shocks.
    periods_ : list
        Every seasonal period that any series has, shortest first.

    {references} Benjamini and Hochberg (1995), whose rule names the series that moved.

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import CommonBreakDetector
    >>> sales = np.random.default_rng(0).normal(size=(100, 12))
    >>> sales[60:, :3] += 4.0
    >>> detector = CommonBreakDetector().fit(sales)
    >>> detector.break_dates_
    [59]
    >>> detector.moved_series(59)
    [0, 1, 2]
    """

    _tags = {
        **PROJECT_TAGS,
        "task": "change_point_detection",
        "learning_type": "unsupervised",
        "capability:multivariate": True,
        "capability:update": True,
        "capability:missing_values": True,
    }

    def __init__(
        self,
        model: str = "auto",
        *,
        trend: str = "ct",
        n_breaks: int | str = "auto",
        max_breaks: int | str = "auto",
        trim: float | str = "auto",
        end_trim: float | None = None,
        sp: Any = "auto",
        holidays: Any = None,
        outliers: Any = "auto",
        break_threshold: float = 0.05,
        verbose: bool | str = "auto",
    ) -> None:
        self.model = model
        self.trend = trend
        self.n_breaks = n_breaks
        self.max_breaks = max_breaks
        self.trim = trim
        self.end_trim = end_trim
        self.sp = sp
        self.holidays = holidays
        self.outliers = outliers
        self.break_threshold = break_threshold
        self.verbose = verbose
        super().__init__()

    def _spec(self) -> TrendSpec:
        check_options(self.get_params(deep=False), AUTOMATIC_OPTIONS)
        return TrendSpec.of_automatic(self)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the common breaks.

        Parameters
        ----------
        X : frame, 2-D array or sktime panel
            A series in each column, or in each instance and variable of a panel. They may have
            gaps, and start and end at different dates.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        forget_fit(self)
        return self._fit_panel(Aligned.of(*read_side_by_side(X)))

    def _fit_panel(self, panel: Aligned) -> Self:
        names = panel.names
        found = analyse_panel(panel, self._spec(), self.verbose)
        self._resolutions = panel.resolutions
        self._sample = panel.calendar
        self._values = panel.values
        self._adjusted = found.adjusted
        self._left_out = names[found.left_out].tolist()
        self.break_indices_ = found.dates.form.dates
        self.break_dates_ = panel.calendar.dates(self.break_indices_)
        self.n_breaks_ = len(self.break_indices_)
        self.n_factors_ = found.dates.n_factors
        self.periods_ = found.periods
        self._set_tables(names, found)
        mark_fitted(self)
        if found.dates.held_back:
            warn(
                f"The series share more breaks than max_breaks={unboxed(self.max_breaks)!r} "
                "allows. Raise it to find them all.",
                BreakDateWarning,
            )
        return self

    def _set_tables(self, names: pd.Index, found: CommonAnalysis) -> None:
        labels, breaks = self._sample.labels, found.dates.form.breaks
        dates = labels[self.break_indices_ - 1].rename("date")
        fields = Effect(*np.moveaxis(found.effects, 2, 0))
        moved = _movers(np.asarray(fields.pvalue))
        is_kink = np.array([change.kind == Kind.KINK for change in breaks], dtype=bool)
        sizes = np.where(is_kink[:, None], fields.slope_change, fields.shift)
        self.effects_ = pd.DataFrame(sizes.T, names, dates)
        self.moved_ = pd.DataFrame(moved.T, names, dates)

        keys = names.to_frame(index=False).iloc[np.tile(np.arange(len(names)), len(dates))]
        levels = [dates.repeat(len(names)), *(pd.Index(key) for _, key in keys.items())]
        index = pd.MultiIndex.from_arrays(levels, names=["date", *names.names])
        rows = found.effects.reshape(-1, len(Effect._fields))
        self.changes_ = pd.DataFrame(rows, index, list(Effect._fields)).assign(moved=moved.ravel())

        findings = []
        for k, change in enumerate(breaks):
            size = pd.Series(sizes[k, moved[k]] if moved[k].any() else sizes[k]).median()
            findings.append(Finding(change, size, size, found.dates.evidence[k]))
        self.breaks_ = break_table(labels, findings).assign(n_moved=moved.sum(axis=1))

    def moved_series(self, date: Any = None) -> list[Any]:
        """List the series that moved.

        Parameters
        ----------
        date : label, optional
            One of ``break_dates_``. By default, any of them.

        Returns
        -------
        list
            The names of the series, in the order of the data.
        """
        self.check_is_fitted()
        chosen = np.ones(self.n_breaks_, dtype=bool)
        if date is not None:
            chosen = np.isin(self.break_indices_, known_breaks([date], self._sample, 0, True))
            if not chosen.any():
                raise ValueError(
                    f"{unboxed(date)!r} is not a common break date. Valid values: "
                    f"{list_dates(self.break_dates_)}."
                )
        return self.moved_.index[self.moved_.to_numpy(dtype=bool)[:, chosen].any(axis=1)].tolist()

    def update(self, X: Any, y: Any = None) -> Self:
        """Add observations or series, and search again.

        Parameters
        ----------
        X : frame, 2-D array or sktime panel
            The new observations, which replace old ones at the same dates. The rows of an array
            follow the old ones.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        self.check_is_fitted()
        sample, old_names = self._sample, self.effects_.index
        names, table = read_side_by_side(X, sample.timeline.read)
        if isinstance(X, np.ndarray):
            table = table._replace(labels=None)
        has_names = hasattr(X, "columns") and old_names.inferred_type != "integer"
        if table.labels is None and not has_names:
            if len(names) != len(old_names):
                raise ValueError(
                    f"The detector was fitted on {len(old_names)} series, and the array has "
                    f"{len(names)}. Pass them all, or a frame with their names."
                )
            names = old_names
        elif names.nlevels != old_names.nlevels:
            raise ValueError("The new series are not named as the old ones. Lay X out as in fit.")
        old = Aligned(old_names, sample, self._values, self._resolutions)
        return self._fit_panel(old.extended(names, table))

    def _times(self, X: Any) -> Ints:
        """Return the time of each row of data that is no panel."""
        sample = self._sample
        labels, n_rows = row_labels(X)
        is_training = labels is None and n_rows == sample.n_rows and self._has_same_values(X)
        return sample.times_of(labels, n_rows, is_training)

    def _searched_times(self, X: Any) -> Ints:
        times = self._times(X)
        warn_of_unsearched_rows(times, len(self._sample.values) + self._sample.trailing)
        return times

    def _regimes(self, X: Any) -> Ints:
        return np.searchsorted(self.break_indices_, self._times(X))

    def _has_same_values(self, X: Any) -> bool:
        """Tell whether an array starts with one of the training series."""
        column = read_table(X).values[:, 0]
        return any(self._sample.is_same(column, own) for own in self._values.T)

    def _for_each_member(self, method: Any, X: Any) -> pd.DataFrame:
        frame = Panel.of(X).frame
        results = {key: method(member) for key, member in by_member(frame).items()}
        return pd.concat(results, names=frame.index.names[:-1])

    def predict(self, X: Any) -> pd.DataFrame:
        """Locate the fitted breaks in X.

        Parameters
        ----------
        X : frame, array or sktime panel
            The training data, or any series over any stretch of time.

        Returns
        -------
        DataFrame
            The column ``ilocs`` holds the position in X of each new regime's first row, or for a
            panel its position in each member.
        """
        self.check_is_fitted()
        if is_panel(X):
            return self._for_each_member(self.predict, X)
        return change_points(self._searched_times(X), self.break_indices_)

    predict_points = predict

    def predict_segments(self, X: Any) -> pd.DataFrame:
        """Locate the regimes in X.

        Parameters
        ----------
        X : frame, array or sktime panel
            The training data, or any series over any stretch of time.

        Returns
        -------
        DataFrame
            The column ``ilocs`` holds left-closed intervals of positions in X, or in each member.
        """
        self.check_is_fitted()
        if is_panel(X):
            return self._for_each_member(self.predict_segments, X)
        return segments(self._searched_times(X), self.break_indices_)

    def transform(self, X: Any) -> pd.DataFrame:
        """Label each row with its regime.

        Parameters
        ----------
        X : frame, array or sktime panel
            The training data, or any series over any stretch of time.

        Returns
        -------
        DataFrame
            The column ``labels`` counts the breaks before each row. The index is X's.
        """
        self.check_is_fitted()
        if not is_panel(X):
            return pd.DataFrame({"labels": self._regimes(X)}, row_labels(X)[0])
        index = Panel.of(X).frame.index
        places, dates = index.get_level_values(-1).factorize()
        regimes = self._regimes(pd.DataFrame(index=dates))
        return pd.DataFrame({"labels": regimes[places]}, index)

    def fit_transform(self, X: Any, y: Any = None) -> pd.DataFrame:
        """Find the common breaks, and label each row with its regime."""
        return self.fit(X).transform(X)

    def update_predict(self, X: Any, y: Any = None) -> pd.DataFrame:
        """Add observations, search again, and locate the breaks in those observations."""
        self.check_is_fitted()
        table = read_side_by_side(X, self._sample.timeline.read)[1]
        if table.labels is not None and not isinstance(X, np.ndarray):
            return self.update(X).predict(X)
        labels = self._sample.timeline.labels_at(self._sample.following(len(table.values)))
        return self.update(X).predict(pd.DataFrame(index=labels))

    def summary(self) -> Summary:
        """Say when the series broke together, and which of them moved.

        Returns
        -------
        str
            Text for ``print``, which a notebook shows as tables.
        """
        self.check_is_fitted()
        return summarise_common(self, self._sample.labels, self._left_out)

    def plot(self, ax: Any = None) -> Any:
        """Plot each series less its seasons and outliers, and mark where it moves.

        Of more than 40 series, those that move most clearly are drawn.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib Axes
        """
        self.check_is_fitted()
        return plot_common(ax, self, self._sample.timeline.labels, self._adjusted)

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        if version == 3 and "_values" in state:
            state["_resolutions"] = (state["_sample"].resolution,) * state["_values"].shape[1]

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [{}, {"n_breaks": 1, "trend": "c", "outliers": None}]
