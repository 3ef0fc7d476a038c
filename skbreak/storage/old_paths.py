"""Every private class that a stored fit names, and where it lives now.

A pickle names a class by the module that it had on the day. Each module that is gone gets a
stand-in here, which holds the classes that fits took from it. Those marked "by position" are
tuples: a field may be added at the end with a default, and none may move.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

# The path in a stored fit, and the present path, both below `skbreak`. Fits of format 3 name the
# present paths, so a class that moves again needs a second line.
STORED_PATHS = {
    # From format 1 on
    "core.design.Shape": "core.design.Shape",
    "estimators.inputs.sample.Sample": "estimators.inputs.sample.Sample",
    "estimators.inputs.timeline.Timeline": "estimators.inputs.timeline.Timeline",
    # From format 2 on
    "core.trend.Trend": "model.trend.Trend",  # the manual of 0.2.0 gave this path too
    "estimators.base.forecasting.averaged_fit.AveragedFit": (
        "estimators.fitting.averaged_fit.AveragedFit"
    ),
    "estimators.base.frameworks.pipeline.DatedPipeline": (
        "estimators.frameworks.pipeline.DatedPipeline"
    ),
    "estimators.inputs.exogenous.Regressors": "estimators.inputs.exogenous.Regressors",
    "core.forecasting.model.Model": "forecast.ensemble.Ensemble",
    # From format 2 on, by position
    "core.forecasting.average.Average": "forecast.average.Average",
    "core.forecasting.noise.Noise": "model.noise.Noise",
    "core.forecasting.seasons.Seasons": "forecast.smoothed_seasons.Seasons",
    "core.search.dates.Dating": "core.search.dates.Dating",
    "estimators.base.trends.analysis.Adjustment": "model.parts.Adjustment",
}
# The classes that format 3 adds. The second and the third are stored by position.
STORED_PATHS |= {
    path: path
    for path in (
        "estimators.fitting.continued_fit.ContinuedFit",
        "forecast.autoregressive.Autoregression",
        "model.patterns.Pattern",
    )
}
STORED_PATHS["forecast.present_scale.Growth"] = "forecast.present_scale.Growth"  # from format 4


def resolve(path: str) -> Any:
    """Return what a path below `skbreak` names."""
    module, _, name = f"skbreak.{path}".rpartition(".")
    return getattr(import_module(module), name)


def _module(name: str) -> ModuleType:
    """Return a module that is loaded, or else a new and empty one in its place."""
    if name not in sys.modules:
        parent, _, own = name.rpartition(".")
        sys.modules[name] = ModuleType(name, "A stand-in for the fits of an earlier release.")
        setattr(_module(parent), own, sys.modules[name])
    return sys.modules[name]


def restore_old_paths() -> None:
    """Make each stored path importable. The package must be loaded by then."""
    for stored, present in STORED_PATHS.items():
        if stored != present:
            module, _, name = f"skbreak.{stored}".rpartition(".")
            setattr(_module(module), name, resolve(present))
