"""The pipeline that skbreak's operators build, for those who list their steps."""

from skbreak.estimators.frameworks.pipeline import DatedPipeline

__all__ = ["DatedPipeline"]
