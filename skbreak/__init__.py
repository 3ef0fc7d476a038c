"""Trend breaks, GLS detrending, and tests for a unit root or cointegration."""

from skbreak.estimators.arai_kurozumi import AraiKurozumiTest
from skbreak.estimators.bai_perron import BaiPerronTest
from skbreak.estimators.break_detector import BreakDetector
from skbreak.estimators.break_features import BreakFeatures
from skbreak.estimators.broken_trend_forecaster import BrokenTrendForecaster
from skbreak.estimators.common_break_detector import CommonBreakDetector
from skbreak.estimators.equilibrium_error import EquilibriumError
from skbreak.estimators.gls_detrender import GLSDetrender
from skbreak.estimators.gls_unit_root import GLSUnitRootTest
from skbreak.estimators.gregory_hansen import GregoryHansenTest
from skbreak.estimators.kpss import KPSSTest
from skbreak.estimators.lee_strazicich import LeeStrazicichTest
from skbreak.estimators.panel_unit_root import PanelUnitRootTest
from skbreak.estimators.perron_unit_root import PerronUnitRootTest
from skbreak.estimators.perron_yabu import PerronYabuTest
from skbreak.estimators.residualizer import Residualizer
from skbreak.estimators.stationarizer import Stationarizer
from skbreak.estimators.unit_root import UnitRootTest
from skbreak.estimators.zivot_andrews import ZivotAndrewsTest
from skbreak.exceptions import (
    BreakDateWarning,
    LowPowerWarning,
    NoNoiseError,
    SeasonalityWarning,
    UnknownTimeWarning,
)
from skbreak.integration import integration_table
from skbreak.model.trend import Trend
from skbreak.screening import screen
from skbreak.storage.old_paths import restore_old_paths as _restore_old_paths

__version__ = "0.4.0"

__all__ = [
    "AraiKurozumiTest",
    "BaiPerronTest",
    "BreakDateWarning",
    "BreakDetector",
    "BreakFeatures",
    "BrokenTrendForecaster",
    "CommonBreakDetector",
    "EquilibriumError",
    "GLSDetrender",
    "GLSUnitRootTest",
    "GregoryHansenTest",
    "KPSSTest",
    "LeeStrazicichTest",
    "LowPowerWarning",
    "NoNoiseError",
    "PanelUnitRootTest",
    "PerronUnitRootTest",
    "PerronYabuTest",
    "Residualizer",
    "SeasonalityWarning",
    "Stationarizer",
    "Trend",
    "UnitRootTest",
    "UnknownTimeWarning",
    "ZivotAndrewsTest",
    "integration_table",
    "screen",
]

_restore_old_paths()
