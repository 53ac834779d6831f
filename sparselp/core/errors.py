"""The errors that a user can cause. Each message is one line that names the cause and the place."""


class InputError(ValueError):
    """A file, an array or an option that cannot be used."""


class FactorTooLarge(MemoryError):
    """The symbolic analysis foresees a Cholesky factor that does not fit in memory."""
