"""The kernels of methods that only multiply by A, and factor nothing."""
