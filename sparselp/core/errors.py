"""The errors that a user can cause. Each message is one line that names the cause and the place."""


class InputError(ValueError):
    """A file, an array or an option that cannot be used."""


class FactorTooLarge(MemoryError):
    """A Cholesky or LU factor is foreseen not to fit in memory, or to take too much work."""
