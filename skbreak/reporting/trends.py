"""A fitted trend in words and in tables."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from skbreak.core.compiler import Ints
from skbreak.core.design import Shape, with_ends
from skbreak.model.evidence import Finding
from skbreak.model.noise_scale import Stretches, noise_dates
from skbreak.model.terms import Form, Kind
from skbreak.model.trend import Trend
from skbreak.reporting.summary import format_date

_NAMES = {
    Kind.JUMP: ("jump", "jumps"),
    Kind.KINK: ("kink", "kinks"),
    Kind.BOTH: ("break in level and slope", "breaks in level and slope"),
    Kind.GRADUAL: ("gradual shift", "gradual shifts"),
}
_CHANGES = {Shape.SLOPE: "slope", Shape.BOTH: "level and slope"}


def describe_breaks(form: Form) -> str:
    """Say how many breaks a form has, and of what kinds."""
    counts = Counter(change.kind for change in form.breaks)
    names = [
        f"a {_NAMES[kind][0]}" if n == 1 else f"{n} {_NAMES[kind][1]}" for kind, n in counts.items()
    ]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]])) or "no break"


def describe_trend(trend: Trend) -> str:
    """Name the trend's form and its number of breaks."""
    form, n_breaks = trend.form, len(trend.breaks)
    if not n_breaks:
        return "a linear trend" if form.sloped else "a constant"
    base = "a trend" if form.sloped else "a mean"
    if not form.is_uniform:
        return f"{base} with {describe_breaks(form)}"
    count = "a break" if n_breaks == 1 else f"{n_breaks} breaks"
    return f"{base} with {count} in {_CHANGES.get(trend.shape, 'level')}"


def format_size(value: float) -> str:
    """Write four significant digits, with no exponent unless the value is tiny or huge."""
    return f"{float(f'{value:.4g}'):,.0f}" if 1e3 <= abs(value) < 1e15 else f"{value:.4g}"


def describe_finding(labels: pd.Index, found: Finding, slope_before: float | None = None) -> str:
    """Word one change."""
    change, shift, kink, _ = found
    first, last = (format_date(labels[b - 1]) for b in (change.date, change.dates[-1]))
    moves = f"{'rises' if shift > 0 else 'falls'} by {format_size(abs(shift))}"
    if change.kind == Kind.GRADUAL:
        return f"the level {moves} between {first} and {last}"
    turns = f"{'rises' if kink > 0 else 'falls'} by {format_size(abs(kink))}"
    if slope_before is not None:
        turns = f"goes from {format_size(slope_before)} to {format_size(slope_before + kink)}"
    parts = [] if change.kind == Kind.KINK else [f"the level {moves}"]
    parts += [] if change.kind == Kind.JUMP else [f"the slope {turns} a period"]
    return f"after {first}, {' and '.join(parts)}"


def describe_changes(
    labels: pd.Index, trend: Trend, near_misses: Sequence[Finding] = ()
) -> list[str]:
    """Return a sentence for each break, and for each change that just fell short."""
    sentences, slope = [], trend.slopes[0]
    for change, (shift, kink) in zip(trend.form.breaks, trend.effects, strict=True):
        text = describe_finding(labels, Finding(change, shift, kink, 0.0), slope)
        sentences.append(f"{text[0].upper()}{text[1:]}.")
        slope += kink
    sentences = sentences or ["There is no clear break." if near_misses else "There is no break."]
    if near_misses:
        texts = "; ".join(describe_finding(labels, found) for found in near_misses)
        sentences.append(f"Just short of a break: {texts}. A higher break_threshold takes in more.")
    return sentences


def break_table(labels: pd.Index, findings: Sequence[Finding]) -> pd.DataFrame:
    """Return a row for each change. `end` is `date`, but for a gradual shift."""
    changes = [found.change for found in findings]
    columns = {
        "date": labels[np.array([change.date - 1 for change in changes], dtype=np.int64)],
        "end": labels[np.array([change.dates[-1] - 1 for change in changes], dtype=np.int64)],
        "kind": np.array([str(change.kind) for change in changes], dtype=str),
        "size": np.array([f.kink if f.change.kind == Kind.KINK else f.shift for f in findings]),
        "evidence": np.array([found.evidence for found in findings]),
    }
    return pd.DataFrame(columns, index=pd.RangeIndex(1, len(changes) + 1, name="change"))


def noise_table(labels: pd.Index, stretches: Stretches) -> pd.DataFrame:
    """Return a row for each change in the size of the noise."""
    starts = np.array(noise_dates(stretches), dtype=np.int64)
    sizes = np.array([size for _, size, _ in stretches])
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.where(sizes[1:] == sizes[:-1], 1.0, sizes[1:] / sizes[:-1])
    columns = {"date": labels[starts - 1], "ratio": ratios}
    return pd.DataFrame(columns, index=pd.RangeIndex(1, len(starts) + 1, name="change"))


def describe_noise_changes(table: pd.DataFrame) -> list[str]:
    """Return a sentence for each row of a `noise_table`."""
    words = {0.0: "the series is stuck at one value", np.inf: "the series moves again"}
    sentences = []
    for date, ratio in zip(table["date"], table["ratio"], strict=True):
        change = words.get(ratio, f"the noise is {float(f'{ratio:.2g}'):g} times as large")
        sentences.append(f"After {format_date(date)}, {change}.")
    return sentences


def regime_spans(labels: pd.Index, breaks: Ints) -> pd.DataFrame:
    """Return each regime's first and last label, and its length."""
    edges = with_ends(breaks, len(labels))
    spans = {"start": labels[edges[:-1]], "end": labels[edges[1:] - 1], "n_obs": np.diff(edges)}
    return pd.DataFrame(spans, index=pd.RangeIndex(1, len(edges), name="regime"))


def regime_table(labels: pd.Index, trend: Trend) -> pd.DataFrame:
    """Return each regime's span, the trend's level at its first date, and its slope."""
    table = regime_spans(labels, trend.breaks)
    return table.assign(level=trend.at(np.append(0, trend.breaks) + 1), slope=trend.slopes)
