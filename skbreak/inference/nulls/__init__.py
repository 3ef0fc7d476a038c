"""The null distribution of each test's statistic."""
