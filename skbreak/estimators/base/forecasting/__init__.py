"""The forecaster's base classes and its fitted state."""
