"""Summaries and plots. They lay out finished results, and compute none."""
