"""What a test hands on to the estimator after it, as in `test * forecaster`.

sktime's plugins copy each fitted attribute into any parameter of the same name. Among skbreak's
estimators a name has one meaning, so they get all. Elsewhere `model`, `seasonal` or `lags` is
something else, so any other estimator gets only the names whose meaning sktime itself fixes.
"""

from typing import Any

from skbreak.estimators.frameworks.hosts import holds, host
from skbreak.storage.formats import Stored
from skbreak.warn import warn

SKTIME_NAMES = ("sp",)


def _handed_on(receiver: Any) -> dict[str, str]:
    """Return, for each parameter of that estimator that a test may set, the result that sets it."""
    if not isinstance(receiver, Stored):
        return {name: name for name in SKTIME_NAMES}
    names = receiver.get_params(deep=False)
    return {name: name for name in names} | {"sp": "every_sp"}


def with_safe_names(plugin: Any, receiver: Any) -> Any:
    """Return the result of sktime's `test * receiver`, set to copy only what the receiver means."""
    return plugin if plugin is NotImplemented else plugin.set_params(params=_handed_on(receiver))


def warn_of_strange_names(test: Any) -> None:
    """Say what a plugin that was not built by `test * estimator` is about to overwrite."""
    for kind, part in (("Forecaster", "forecaster"), ("Transformer", "transformer")):
        plugin = host(f"PluginParams{kind}", "_fit")
        if plugin is None or plugin.params is not None:
            continue
        receiver = plugin.get_params(deep=False)[part]
        if isinstance(receiver, Stored) or not holds(plugin.param_est, type(test).__name__):
            continue
        shared = test.get_fitted_params().keys() & receiver.get_params().keys()
        if strange := sorted(shared - set(SKTIME_NAMES)):
            warn(
                f"The plugin copies {strange} from {type(test).__name__} into "
                f"{type(receiver).__name__}, where those names mean something else. Build it as "
                'test * estimator, or name what it should copy, as in params="sp".',
                UserWarning,
            )
