"""Breaks in a regression (Bai and Perron, 1998 and 2003).

    y_t = z_t' delta_j + x_t' beta + u_t,        b_{j-1} < t <= b_j

The q coefficients of z break, and the p of x are shared by all regimes. The constant is the first
of z, or else of x.
"""
