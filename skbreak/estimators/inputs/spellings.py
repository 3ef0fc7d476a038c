"""The ways in which spreadsheets and statistical offices write dates.

A form is a row of parts. Text is cut into those parts, and pandas makes dates of them.
"""

import re
from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

_MONTHS = (
    "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|"
    "sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?"
)
_PARTS = {
    "year": r"(?P<year>\d{4})",
    "half": r"(?P<half>[12])",
    "quarter": r"(?P<quarter>[1-4])",
    "month": r"(?P<month>\d\d?)",
    "name": f"(?P<name>{_MONTHS})",
    "week": r"(?P<week>\d\d?)",
    "day": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    # Parts of a number, which must be plausible to be taken for a date.
    "YYYY": r"(?P<year>[12]\d{3})",
    "MM": r"(?P<month>0[1-9]|1[0-2])",
    "DD": r"(?P<day>[0-3]\d)",
    "weekday": r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?",
    "time": r"(?:(?:T|:|,? )(?P<time>\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?))?",
    "-": r"[-/.,:_' ]+",
    "~": r"[-/.,:_' ]*",
}

QUARTER, MONTH, DAY_FIRST, MONTH_FIRST = "quarter", "month", "day first", "month first"
# Each form, and what it takes for granted. Those that take nothing have a single reading.
_FORMS = {
    "year": "",
    "year ~ [HS] half": "",
    "[HS] half ~ year": "",
    "year ~ Q0? quarter": "",
    "Q quarter ~ year": "",
    "quarter Q ~ year": "",
    "year (?:[-/]|[-:_\\s]?M) month": "",
    "month - year": "",
    "name ~ year": "",
    "year ~ name": "",
    "year ~ W week": "",
    "year - month - day time": "",
    "year ~ name ~ day time": "",
    "weekday day ~ name ~ year time": "",
    "weekday name ~ day - year time": "",
    "YYYY MM DD time": "",
    "YYYY :? quarter": QUARTER,
    "YYYY \\. quarter 0?": QUARTER,
    "YYYY [:.]? MM": MONTH,
    "YYYY [:.] month": MONTH,
    "weekday day - month - year time": DAY_FIRST,
    "weekday month - day - year time": MONTH_FIRST,
}


@cache
def _pattern(form: str, short_year: bool = False) -> re.Pattern[str]:
    parts = {**_PARTS, "year": r"\d\d"} if short_year else _PARTS
    joined = "".join(parts.get(part, part) for part in form.split())
    return re.compile(f"^{joined}$", re.IGNORECASE)


def forms_of(label: str, short_year: bool = False) -> list[str]:
    """List the forms that a label has, or would have if its year had all four digits."""
    return [form for form in _FORMS if _pattern(form, short_year).match(label)]


def _days(fields: pd.DataFrame) -> pd.DatetimeIndex:
    days = fields["year"] + "-" + fields["month"] + "-" + fields["day"]
    stamps = pd.to_datetime(days, format="%Y-%m-%d", errors="coerce")
    if fields["time"].notna().any():
        midnight = "2000-01-01 "
        clock = midnight + fields["time"].fillna("")
        times = pd.to_datetime(clock, format="mixed", errors="coerce")
        stamps = stamps + (times - pd.Timestamp(midnight))
    return pd.DatetimeIndex(stamps)


def _periods(fields: pd.DataFrame) -> pd.PeriodIndex:
    if "week" in fields:
        mondays = fields["year"] + "-" + fields["week"] + "-1"
        days = pd.to_datetime(mondays, format="%G-%V-%u", errors="coerce")
        return pd.DatetimeIndex(days).to_period("W")
    numbers = fields.astype(np.int64)
    if "half" in numbers:  # pandas has no half-years, so each is its first quarter
        numbers["quarter"] = 2 * numbers["half"] - 1
    for name, per_year, freq in (("quarter", 4, "Q"), ("month", 12, "M")):
        if name in numbers:
            ordinals = per_year * (numbers["year"] - 1970) + numbers[name] - 1
            periods = pd.PeriodIndex.from_ordinals(ordinals.to_numpy(), freq=freq)
            return periods.where(numbers[name].between(1, per_year))
    return pd.PeriodIndex.from_ordinals(numbers["year"].to_numpy() - 1970, freq="Y")


def _dates(fields: pd.DataFrame) -> pd.Index:
    if "name" in fields:
        months = pd.to_datetime(fields.pop("name").str[:3], format="%b").dt.month
        fields["month"] = months.astype(str)
    return _days(fields) if "day" in fields else _periods(fields)


def readings(text: pd.Index) -> Iterator[tuple[str, pd.Index]]:
    """Yield what each form of the first label takes for granted, and its dates, with NaT if bad."""
    for form in forms_of(text[0]):
        fields = text.str.extract(_pattern(form))
        fits = fields["year"].notna()
        dates = _dates(fields.iloc[np.where(fits, np.arange(len(text)), 0)].reset_index(drop=True))
        yield _FORMS[form], dates.where(fits.to_numpy()).rename(text.name)
