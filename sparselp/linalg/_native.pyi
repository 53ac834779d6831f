from typing import Any

from sparselp.core._meter import Metered
from sparselp.core.model import Vector
from sparselp.linalg.ordering import Graph, Indices, Limits, Tree
from sparselp.linalg.work import Prices

def transpose(A: Any) -> tuple[Indices, Indices, Vector]: ...
def census(start: Indices, threshold: float) -> tuple[float, float, float, float]:
    """Of the lines no longer than `threshold`: their number, entries, sum of squared lengths, and longest."""

def longer(start: Indices, threshold: float) -> Indices: ...
def row_lengths(A: Any) -> Indices: ...
def separator_widths(A: Any, limits: list[int], monitor: Metered) -> list[list[float]] | None:
    """The Widths of layers.h for each limit on a line's length, or None if the monitor has stopped it."""

def dense_degree(graph: Graph) -> float: ...
def greedy(graph: Graph, limits: Limits, monitor: Metered, late: Any = ...) -> Indices | None: ...
def separators(graph: Graph, levels: int, monitor: Metered) -> Any:
    """The marks that `dissect` of graph.h gives, or None if the monitor has stopped it."""

def eliminate(graph: Graph, pivots: Any) -> tuple[Indices, Indices, Indices, float, float]: ...
def system_graph(A: Any, rows: Any, kept: Indices, limit: int, monitor: Metered) -> Graph | None: ...

class System:
    start: Indices
    index: Indices
    matrix: Vector
    solves: int
    mode: int
    def __init__(
        self,
        A: Any,
        rows: Any,
        kept: Indices,
        graph: Graph,
        tree: Tree,
        monitor: Metered,
        prices: Prices,
        threads: int,
        share_vectors: bool,
        binding: Any = None,
        bits: int = 512,
        lean: bool = False,
    ) -> None: ...
    def use(self, mode: int, budget: int) -> None:
        """Set the Mode of saddle.h, and its iterations for one solution."""
    def allow(self, threads: int) -> None:
        """Work on so many threads from now on, and at most on as many as at first."""
    def factor(self, theta: Vector, delta: float) -> int: ...
    def solve(self, f: Vector, g: Vector, goal: float = ...) -> tuple[Vector, Vector]: ...
