"""The constants that were set by measurement, a module for each job.

They are read at each use and reach the kernels as arguments, so changing one compiles nothing.
"""
