"""A parameter that holds an estimator, and whose default of None can be tuned all the same."""

from typing import Any, Self


class DefaultPart:
    """Shows the parameters of the estimator that None stands for, as in ``test__n_breaks``."""

    _part: str  # the name of the parameter

    def _default_part(self, **settings: Any) -> Any:
        """Return the estimator that None stands for, of a class that suits some new settings."""
        raise NotImplementedError

    def _defaults(self) -> dict[str, Any]:
        params = self._default_part().get_params()
        return {f"{self._part}__{name}": value for name, value in params.items()}

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the parameters, with those of the inner estimator's default if ``deep``."""
        params = super().get_params(deep)  # type: ignore[misc]
        return params | self._defaults() if deep and params[self._part] is None else params

    def set_params(self, **params: Any) -> Self:
        """Set parameters. Changing one of the default inner estimator's brings that into being."""
        if params.get(self._part, getattr(self, self._part)) is None:
            for name, default in self._defaults().items():
                if name in params and repr(params[name]) == repr(default):
                    del params[name]
            changes = {name.partition("__")[2]: params[name] for name in params if "__" in name}
            if changes:
                params[self._part] = self._default_part(**changes)
        return super().set_params(**params)  # type: ignore[misc]
