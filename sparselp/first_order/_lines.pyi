import scipy.sparse as sp

class Threads:
    """They start with the first pass that is large enough, and end with `close`."""

    def __init__(self, count: int) -> None: ...
    def allow(self, count: int) -> None:
        """Lend all but so many to other work, or take them back."""

    def close(self) -> None: ...

class Lines:
    """A copy of the columns of a CSC matrix, or of the rows of a CSR one, laid out for products."""

    length: int  # of a line
    bytes: int  # that a product reads, besides the vector

    def __init__(self, matrix: sp.csc_array | sp.csr_array, threads: Threads) -> None: ...
