"""What scikit-learn's meta-estimators need from an sktime transformer."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn import get_config
from sklearn.utils import Tags, TargetTags, TransformerTags

from skbreak.estimators.inputs.options import unboxed
from skbreak.estimators.inputs.panel import Panel
from skbreak.estimators.inputs.table import is_panel, to_pandas

_SKLEARN_PREFIXES = ("_sklearn", "_skl_", "_parent_callback", "_metadata_request")


class SklearnBridge:
    """Lets a transformer be a step of a Pipeline, a ColumnTransformer or a GridSearchCV."""

    check_is_fitted: Any
    is_fitted: bool
    _names_in: list[Any] | None = None  # of the columns of X, if the fit had one
    _names_out: list[Any]

    def reset(self) -> Self:
        """Reset to the state after construction, keeping what scikit-learn has attached."""
        kept = {k: v for k, v in vars(self).items() if k.startswith(_SKLEARN_PREFIXES)}
        super().reset()  # type: ignore[misc]
        vars(self).update(kept)
        return self

    def __hash__(self) -> int:
        return hash(type(self))  # sktime compares by parameters, which may change

    def __sklearn_tags__(self) -> Tags:
        return Tags(None, TargetTags(required=False), transformer_tags=TransformerTags())

    def __sklearn_is_fitted__(self) -> bool:
        return self.is_fitted

    @property
    def n_features_in_(self) -> int:
        """The number of columns that X had in ``fit``."""
        if not self.is_fitted or self._names_in is None:
            raise AttributeError(f"This {type(self).__name__} was not fitted on an X.")
        return len(self._names_in)

    @property
    def feature_names_in_(self) -> Any:
        """The names of those columns, if they are all strings."""
        names = self._names_in if self.is_fitted else None
        if not names or not all(isinstance(name, str) for name in names):
            raise AttributeError(f"This {type(self).__name__} was not fitted on named columns.")
        return np.array(names, dtype=object)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Choose the container that ``transform`` returns.

        Parameters
        ----------
        transform : {"default", "pandas", "polars"}, optional
            "default" is the kind of container that was passed in. Until this is set,
            ``sklearn.set_config(transform_output=...)`` decides, but pandas data keeps its index.

        Returns
        -------
        self
        """
        if transform not in (None, "default", "pandas", "polars"):
            valid = "'default', 'pandas', 'polars'"
            raise ValueError(
                f"transform={unboxed(transform)!r} is not valid. Valid values: {valid}."
            )
        if transform is not None:
            self._sklearn_output_config = {"transform": transform}
        return self

    def get_feature_names_out(self, input_features: Any = None) -> Any:
        """Name the columns that ``transform`` returns.

        Parameters
        ----------
        input_features : list of str, optional
            The names of the input's columns, if it had none.

        Returns
        -------
        ndarray of str
        """
        self.check_is_fitted()
        if input_features is None:
            input_features = [f"x{j}" for j in range(len(self._names_out))]
        names = [input_features[j] if n is None else n for j, n in enumerate(self._names_out)]
        return np.array([str(name) for name in names], dtype=object)

    def _as_configured(self, result: Any) -> Any:
        own = vars(self).get("_sklearn_output_config", {}).get("transform")
        wanted = own or get_config()["transform_output"]
        if wanted == "default":
            return result
        if own is None and isinstance(result, pd.Series | pd.DataFrame):
            return pd.DataFrame(result)  # sktime's pipelines need the labels as they are
        frame = pd.DataFrame(Panel.of(result).frame if is_panel(result) else to_pandas(result)[0])
        names = self.get_feature_names_out()
        given = [str(name) for name in frame.columns]
        frame = frame.set_axis(given if set(given) <= set(names) else names, axis=1)
        if wanted == "pandas":
            return frame
        import polars as pl

        if frame.index.nlevels > 1:
            levels = [f"__index__{name or j}" for j, name in enumerate(frame.index.names)]
            frame = frame.rename_axis(levels).reset_index()

        return pl.DataFrame({name: column.to_numpy() for name, column in frame.items()})
