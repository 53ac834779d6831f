import numpy as np
from numpy.typing import NDArray

_Words = NDArray[np.int64]

class ModularLU:
    def __init__(
        self, rows: int, columns: int, start: _Words, index: _Words, value: _Words, prime: int
    ) -> None: ...
    def eliminate(self, work: int) -> bool: ...
    def pivots(self) -> tuple[_Words, _Words]: ...
    def lift(
        self,
        transposed: bool,
        terms: tuple[_Words, _Words, _Words, _Words],
        right: _Words,
        digits: _Words,
        first: int,
        last: int,
        carry: _Words,
    ) -> None: ...
