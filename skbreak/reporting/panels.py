"""The result of a panel's unit-root test, in words and as a picture."""

from typing import Any

import numpy as np
import pandas as pd

from skbreak.reporting.plots import BREAK_COLOUR, DATA_COLOUR, FIT_COLOUR, axes_for, literal
from skbreak.reporting.summary import (
    Summary,
    format_pvalue,
    list_critical_values,
    list_dates,
    render,
    state_pvalue,
)

_MOST_SHOWN = 30  # series in a summary or a picture


def _strongest(results: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with the least p-values, in that order."""
    return results.dropna(subset="pvalue").sort_values("pvalue", kind="stable")[:_MOST_SHOWN]


def _verdict(fit: Any) -> str:
    null = f"At the {100 * fit.p_threshold:g}% level, a unit root in every series is"
    pvalue = state_pvalue(fit.pvalue_)
    verdict = f"All the series may have a unit root. {null} not rejected ({pvalue})."
    if fit.stationary_:
        verdict = f"Some of the series are stationary. {null} rejected ({pvalue})."
    if fit.stationary_series_ and not fit.stationary_:
        return (
            f"The panel as a whole gives little evidence. {null} not rejected ({pvalue}). Yet "
            "these look stationary on their own, allowing for the number of tests: "
            f"{list_dates(fit.stationary_series_, _MOST_SHOWN)}. Both can hold, since the panel's "
            "p-value weighs all the series alike, and a few stationary ones hardly move it."
        )
    if fit.stationary_series_:
        return (
            f"{verdict} Allowing for the number of tests, these look stationary on their own: "
            f"{list_dates(fit.stationary_series_, _MOST_SHOWN)}."
        )
    if fit.stationary_:
        likeliest = list_dates(_strongest(fit.results_).index[:3].tolist())
        return f"{verdict} No series stands out on its own, and the likeliest are {likeliest}."
    return f"{verdict} No series looks stationary, allowing for the number of tests."


def summarise_panel(fit: Any, test: str) -> Summary:
    """Describe a fitted `PanelUnitRootTest`, whose members were tested by `test`."""
    results = fit.results_
    lengths = results["n_obs"].dropna()
    span = " to ".join(map(str, sorted({lengths.min(), lengths.max()})))
    facts = [
        ("Series", f"{len(lengths)}, with {span} observations"),
        ("Test of each", test),
        ("Null", "a unit root in every series"),
        ("Alternative", "at least one series is stationary"),
        ("Statistic", f"{fit._statistic_name} = {fit.test_statistic_:.4f}"),
        ("p-value", f"{format_pvalue(fit.pvalue_)} (joint bootstrap, {fit.n_boot} replicates)"),
        ("Critical values", list_critical_values(fit.critical_values_)),
    ]
    if fit.step_correlation_ is not None:
        facts.append(("Shared shocks", f"a mean correlation of {fit.step_correlation_:.2f}"))
    rows = _strongest(results)
    table = rows[["n_obs", "pvalue"]].assign(
        adjusted=rows["pvalue_adjusted"].map(format_pvalue),
        break_dates=[list_dates(dates, 3) for dates in rows["break_dates"]],
    )
    table.index = table.index.to_flat_index()
    closing = []
    if len(lengths) > len(rows):
        closing.append(f"results_ has the other {len(lengths) - len(rows)} series.")
    if failed := results.index[results["error"].notna()].tolist():
        closing.append(f"Left out, as they could not be tested: {list_dates(failed)}.")
    tables = [("Each series, the most stationary first", table)]
    return render("Panel unit-root test", facts, tables, closing, [_verdict(fit)])


def plot_members(ax: Any, results: pd.DataFrame, level: float, title: str) -> Any:
    """Plot the least p-values by name, on a log scale."""
    ax = axes_for(ax)
    rows = _strongest(results)
    places = np.arange(len(rows))
    pvalues = rows["pvalue"].to_numpy().clip(1e-4)
    found = (rows["pvalue_adjusted"] <= level).to_numpy()
    groups = [
        (found, FIT_COLOUR, "stationary, allowing for the number of tests"),
        (~found, DATA_COLOUR, None),
    ]
    for chosen, colour, label in groups:
        if chosen.any():
            ax.plot(places[chosen], pvalues[chosen], "o", color=colour, label=label)
    ax.axhline(
        level, color=BREAK_COLOUR, linestyle="--", label=f"{100 * level:g}% for one series alone"
    )
    ax.set_xticks(places, [literal(name) for name in rows.index], rotation=90)
    n_tested = results["pvalue"].count()
    if n_tested > len(rows):
        ax.set_xlabel(f"the {len(rows)} least of {n_tested} p-values")
    ax.set(yscale="log", ylabel="p-value", title=title)
    ax.legend()
    return ax
