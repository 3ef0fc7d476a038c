"""One unit-root p-value for a panel of series."""

from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.param_est.base import BaseParamFitter

from skbreak.estimators.base.unit_root_hypothesis import BaseUnitRootTest
from skbreak.estimators.fitting.screen_rows import (
    describe_test,
    for_many_series,
    result_row,
    screen_table,
)
from skbreak.estimators.frameworks import plugins
from skbreak.estimators.frameworks.sktime_private import forget_fit, mark_fitted
from skbreak.estimators.frameworks.tags import PROJECT_TAGS, RANDOM_TAGS
from skbreak.estimators.inputs import limits
from skbreak.estimators.inputs.each_series import check_any_series, each_series
from skbreak.estimators.inputs.options import check_options, seed_from
from skbreak.estimators.inputs.panel import Panel
from skbreak.estimators.inputs.sample import read_sample
from skbreak.estimators.inputs.table import is_panel, to_pandas
from skbreak.estimators.unit_root import UnitRootTest
from skbreak.inference.pooling import PooledSeries, mean_correlation, pool
from skbreak.inference.tables import LEVELS
from skbreak.model.series import times_of
from skbreak.parallel import map_series, report_failures
from skbreak.reporting.panels import plot_members, summarise_panel
from skbreak.reporting.summary import Summary, state_pvalue
from skbreak.storage.formats import State, Stored


def _test_member(test: BaseUnitRootTest, series: pd.Series) -> dict[str, Any]:
    """Return a member's row of `screen`, with its steps less those of its trend and seasons."""
    fit = test.clone().fit(series)
    sample = fit._fitted_sample()
    noise = (sample.values - fit.fitted_trend_.at(times_of(sample.values))) / sample.scale
    return result_row(fit) | {"steps": pd.Series(np.diff(noise), sample.timeline.labels[1:])}


def _on_one_calendar(steps: list[pd.Series]) -> list[PooledSeries]:
    """Give each member's steps their places among the dates of all the members."""
    dates = steps[0].index
    for own in steps[1:]:
        dates = dates.union(own.index)
    return [PooledSeries(own.to_numpy(), dates.get_indexer(own.index)) for own in steps]


def _as_frame(data: Any) -> tuple[pd.DataFrame, bool]:
    """Return a wide frame or one indexed by ids and time, and whether its times were given."""
    if isinstance(data, pd.Series):
        data = data.to_frame()
    if is_panel(data):
        return Panel.of(data).frame, not isinstance(data, np.ndarray)
    table, labelled = to_pandas(data)
    return pd.DataFrame(table), labelled


def _following(old: pd.DataFrame, new: pd.DataFrame, has_names: bool) -> pd.DataFrame:
    """Give rows with no dates the times after the old ones, which must be counted too."""
    times = old.index.get_level_values(-1)
    by_name = has_names and old.columns.inferred_type != "integer"
    if times.dtype.kind not in "iu" or not (by_name or new.shape[1] == old.shape[1]):
        raise ValueError(
            "Rows with no dates can only continue data with integer times, and an array needs as "
            "many columns. Pass a frame with the dates in its index."
        )
    after = times.max() + 1
    named = new if by_name else new.set_axis(old.columns, axis=1)
    return named.rename(index=lambda t: t + after, level=-1)


def _with_like_times(old: pd.DataFrame, new: pd.DataFrame) -> list[pd.DataFrame]:
    """Return both frames with one kind of time label, such as dates where one has text."""
    own, others = (frame.index.get_level_values(-1) for frame in (old, new))
    if own.dtype == others.dtype:
        return [old, new]
    timeline = read_sample(pd.Series(0.0, own.unique()), gaps=True).timeline
    frames = []
    for frame, labels in ((old, own), (new, others)):
        codes, distinct = labels.factorize(use_na_sentinel=False)
        times = timeline.as_stored(timeline.comparable(distinct)).take(codes).rename(own.name)
        ids = [frame.index.get_level_values(k) for k in range(frame.index.nlevels - 1)]
        frames.append(frame.set_axis(pd.MultiIndex.from_arrays([*ids, times]) if ids else times))
    return frames


def _check_draws(n_boot: int, n_dates: int, n_series: int) -> None:
    """Refuse a bootstrap that would draw too many signs, or keep too many statistics."""
    if n_boot > (most := limits.RESAMPLED_POINTS // max(n_dates, n_series)):
        raise ValueError(
            f"n_boot={n_boot:,} is too many for {n_series:,} series on {n_dates:,} dates: the "
            f"limit is {most:,}. Lower n_boot, or resample the series to a lower frequency."
        )


class PanelUnitRootTest(Stored, BaseParamFitter):
    """Test the null that every series of a panel has a unit root.

    Each series is tested alone, with breaks of its own, and the p-values are pooled. A
    bootstrap that treats all series alike at each date allows for the shocks that they share. A
    rejection means that some series are stationary, and not that all are.

    Parameters
    ----------
    test : estimator, optional
        The test of each series: any of this package whose null is a unit root. It is not changed.
        By default ``UnitRootTest()``.
    n_boot : int, default=999
        The number of replicates of the panel's bootstrap.
    random_state : int, Generator or None, default=0
        That bootstrap's seed.
    p_threshold : float, default=0.05
        The level of the test, and the false discovery rate of ``stationary_series_``.
    n_jobs : int, optional
        The number of worker processes, as in `screen`. It does not change the result.
    verbose : bool or "auto", default="auto"
        Whether to show progress. "auto" shows it for slow work on a terminal or in a notebook.

    Attributes
    ----------
    stationary_ : bool
        Whether the null is rejected, so that at least one series is stationary.
    test_statistic_ : float
        The sum of the logs of the series' p-values. Small values reject.
    pvalue_ : float
        The panel's p-value.
    critical_values_ : dict
        The statistic's critical values, by level.
    results_ : DataFrame
        The table of `screen`. A series with an ``error`` has no part in the panel's result.
    stationary_series_ : list
        The series whose adjusted p-value is at most ``p_threshold``.
    break_dates_ : dict
        The list of break dates of each series that was tested.
    step_correlation_ : float or None
        The mean correlation of two series' steps around their trends, if any two share a date.

    References
    ----------
    See the :doc:`/bibliography` for Maddala and Wu (1999), and Benjamini and Hochberg (1995).

    Examples
    --------
    >>> import numpy as np
    >>> from skbreak import PanelUnitRootTest
    >>> from skbreak.datasets import load_us_macro
    >>> logs = np.log(load_us_macro()[["realgdp", "realcons", "realdpi"]])
    >>> PanelUnitRootTest().fit(logs).stationary_
    False
    >>> PanelUnitRootTest().fit(logs.diff()).stationary_series_
    ['realgdp', 'realcons', 'realdpi']
    """

    _tags: dict[str, Any] = {
        **PROJECT_TAGS,
        "X_inner_mtype": ["pd.DataFrame", "pd-multiindex", "pd_multiindex_hier"],
        "capability:multivariate": True,
        "capability:missing_values": True,
        **RANDOM_TAGS,
    }

    def __init__(
        self,
        test: Any = None,
        *,
        n_boot: int = 999,
        random_state: Any = 0,
        p_threshold: float = 0.05,
        n_jobs: int | None = None,
        verbose: bool | str = "auto",
    ) -> None:
        self.test = test
        self.n_boot = n_boot
        self.random_state = random_state
        self.p_threshold = p_threshold
        self.n_jobs = n_jobs
        self.verbose = verbose
        super().__init__()

    def __mul__(self, other: Any) -> Any:
        """Keep the results from parameters of the same name in sktime's estimators."""
        return plugins.with_safe_names(super().__mul__(other), other)

    def _get_fitted_params(self) -> dict[str, Any]:
        """Leave out the dates, which an estimator of one series could not take."""
        params = super()._get_fitted_params()
        del params["break_dates"]
        return params

    @classmethod
    def _upgrade(cls, version: int, state: State) -> None:
        if version == 3 and "results_" in state:
            state["_statistic_name"] = "log of the truncated product"

    def _member_test(self) -> BaseUnitRootTest:
        if self.test is None:
            return UnitRootTest()
        if not isinstance(self.test, BaseUnitRootTest):
            raise TypeError(
                "test must be an instance of a skbreak test whose null is a unit root, such as "
                f"UnitRootTest() or ZivotAndrewsTest(), not {self.test!r}."
            )
        return self.test

    def fit(self, X: Any, y: Any = None) -> Self:
        """Test each series, and pool the results.

        Parameters
        ----------
        X : frame, 2-D array or sktime panel
            A series in each column, or in each instance and variable of a panel. They may start
            and end at different dates.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        forget_fit(self)
        check_options(self.get_params(deep=False))
        test = for_many_series(self._member_test())
        frame = _as_frame(X)[0]
        names, series = each_series(frame)
        check_any_series(names)
        _check_draws(self.n_boot, frame.index.get_level_values(-1).nunique(), len(names))
        outcomes = map_series(partial(_test_member, test), names, series, self.n_jobs, self.verbose)
        results = screen_table(test, names, outcomes)
        report_failures(results["error"], "have no part in the panel's result")
        members = _on_one_calendar([each.result["steps"] for each in outcomes if not each.error])
        pvalues = results["pvalue"].dropna().to_numpy()
        statistic, inference = pool(pvalues, members, self.n_boot, seed_from(self.random_state))

        self._frame = frame.copy()
        self.results_ = results
        self.test_statistic_ = statistic
        self._statistic_name = "sum of the log p-values"
        self.pvalue_ = float(inference[0])
        self.critical_values_ = dict(zip(LEVELS, inference[1:].tolist(), strict=True))
        self.stationary_ = bool(self.pvalue_ <= self.p_threshold)
        self.stationary_series_ = names[results["pvalue_adjusted"] <= self.p_threshold].tolist()
        self.break_dates_ = results["break_dates"].dropna().to_dict()
        self.step_correlation_ = mean_correlation(members)
        mark_fitted(self)
        plugins.warn_of_strange_names(self)
        return self

    def update(self, X: Any, y: Any = None) -> Self:
        """Add observations or series, and run the test again.

        Parameters
        ----------
        X : frame, 2-D array or sktime panel
            The new observations, laid out as in ``fit``. They replace old ones at the same dates.
            Rows with no dates follow the old ones, and columns with names go by those.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        self.check_is_fitted()
        old = self._frame
        new, labelled = _as_frame(X)
        if new.index.nlevels != old.index.nlevels:
            raise ValueError("Pass the new data as in fit: both wide frames, or both panels.")
        if not labelled:
            new = _following(old, new, hasattr(X, "columns"))
        old, new = _with_like_times(old, new)
        columns = old.columns.union(new.columns, sort=False)
        return self.fit(new.combine_first(old)[columns])

    def summary(self) -> Summary:
        """Give the verdict, the series that look stationary, and each one's result.

        Returns
        -------
        str
            Text for ``print``, which a notebook shows as tables.
        """
        self.check_is_fitted()
        return summarise_panel(self, describe_test(self._member_test()))

    def plot(self, ax: Any = None) -> Any:
        """Plot each series' p-value, and mark those that look stationary.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib Axes
        """
        self.check_is_fitted()
        title = f"Panel unit-root test: {state_pvalue(self.pvalue_)}"
        return plot_members(ax, self.results_, self.p_threshold, title)

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the settings that sktime's conformance suite runs."""
        return [
            {"test": UnitRootTest(n_boot=19), "n_boot": 19},
            {"test": UnitRootTest(n_breaks=0, inference="asymptotic"), "p_threshold": 0.1},
        ]
