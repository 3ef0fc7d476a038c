"""From options and a sample to a fitted trend, and what can be said of it."""
