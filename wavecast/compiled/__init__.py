"""Compiling kernels with numba, and running them on threads. Knows nothing of waves."""
