"""Sparse factorizations and the compiled kernels beneath them."""
