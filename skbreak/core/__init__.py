"""Numerical kernels: arrays in, arrays out. Nothing here knows pandas or sktime."""
