"""Sparse Cholesky back ends."""
