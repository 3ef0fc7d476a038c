"""Forecasts of a trend and its noise."""
