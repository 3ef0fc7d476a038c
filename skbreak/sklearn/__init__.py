"""scikit-learn estimators. In an sktime pipeline, use their twins at the top of the package."""

from skbreak.sklearn._break_features import BreakFeatures
from skbreak.sklearn._detrended_regressor import DetrendedRegressor
from skbreak.sklearn._detrender import GLSDetrender
from skbreak.sklearn._equilibrium_error import EquilibriumError
from skbreak.sklearn._regime_regressor import RegimeRegressor

__all__ = [
    "BreakFeatures",
    "DetrendedRegressor",
    "EquilibriumError",
    "GLSDetrender",
    "RegimeRegressor",
]
