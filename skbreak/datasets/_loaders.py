"""Readers of the shipped CSV files."""

from importlib.resources import files

import pandas as pd


def _load(name: str, credit: str) -> pd.DataFrame:
    with files("skbreak.datasets").joinpath("data", f"{name}.csv").open(encoding="utf-8") as file:
        frame = pd.read_csv(file, dtype={"year": str, "quarter": str})
    parts = [frame.pop(column) for column in ("year", "quarter") if column in frame]
    dates = parts[0] if len(parts) == 1 else parts[0] + "Q" + parts[1]
    frame.index = pd.PeriodIndex(dates, freq="Y" if parts[-1].name == "year" else "Q")
    frame = frame.rename_axis(parts[-1].name).astype(float)
    frame.attrs["credit"] = credit
    return frame


def load_nelson_plosser() -> pd.DataFrame:
    """Load 14 annual US macroeconomic series, 1860 to 1970.

    The series are in levels, and are NaN before they start. Papers take logs of all but the bond
    yield ``bnd``. From Nelson and Plosser (1982), through the R package urca.

    Returns
    -------
    DataFrame
        Real, nominal and per-capita GNP (``gnp.r``, ``gnp.n``, ``gnp.pc``), industrial production
        (``ip``), employment (``emp``), unemployment (``ur``), the GNP deflator (``gnp.p``),
        consumer prices (``cpi``), nominal and real wages (``wg.n``, ``wg.r``), money (``M``),
        velocity (``vel``), the bond yield (``bnd``) and stock prices (``sp``).

    Examples
    --------
    >>> load_nelson_plosser().shape
    (111, 14)
    """
    return _load("nelson_plosser", "Nelson and Plosser (1982), through the R package urca")


def load_us_macro() -> pd.DataFrame:
    """Load 12 quarterly US macroeconomic series, 1959Q1 to 2009Q3.

    From FRED and the Bureau of Labor Statistics, through statsmodels. Public domain.

    Returns
    -------
    DataFrame
        Real output and its parts, prices, money, interest rates, unemployment and population.
    """
    return _load("macrodata", "FRED and BLS, through statsmodels; public domain")


def load_nile() -> pd.Series:
    """Load the annual flow of the Nile at Aswan, 1871 to 1970.

    From Cobb (1978). Public domain.

    Returns
    -------
    Series
        The series ``flow``.
    """
    return _load("nile", "Cobb (1978); public domain")["flow"]


def load_real_interest_rate() -> pd.Series:
    """Load the quarterly US real interest rate, 1961Q1 to 1986Q3.

    From Bai and Perron (2003), through the R package strucchange.

    Returns
    -------
    Series
        The series ``rate``, in percent.
    """
    return _load("realint", "Bai and Perron (2003), through the R package strucchange")["rate"]


def load_german_m1() -> pd.DataFrame:
    """Load German money demand, 1961Q1 to 1995Q4, with the monetary union in mid-1990.

    The series are not seasonally adjusted. From Lütkepohl, Teräsvirta and Wolters (1999), through
    the R package strucchange.

    Returns
    -------
    DataFrame
        The logs of real M1 per head (``m``), of prices (``p``) and of real GNP per head (``y``),
        and the long-run interest rate (``R``).
    """
    credit = "Lütkepohl, Teräsvirta and Wolters (1999), through the R package strucchange"
    return _load("germanm1", credit)
