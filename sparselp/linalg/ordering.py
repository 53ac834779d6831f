"""Fill-reducing orders of a symmetric pattern, judged by the operations of the factor that they give."""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from sparselp.linalg import _native

Indices = NDArray[np.int32]
Graph = tuple[Indices, Indices]  # starts and neighbours: both triangles, with no diagonal

LONG_DISSECTION = 1_500_000  # edges, with ten for each node: about a second
_DISSECT = """
import sys, numpy, pymetis
graph = numpy.split(numpy.frombuffer(sys.stdin.buffer.read(), numpy.int64).copy(), [int(sys.argv[1])])
order = pymetis.nested_dissection(pymetis.CSRAdjacency(*graph))[0]
sys.stdout.buffer.write(numpy.array(order, numpy.int32).tobytes())
"""


class Tree(NamedTuple):
    """A pivot order, its elimination tree, and the size of the factor."""

    order: Indices
    parent: Indices
    heights: Indices  # entries in each column of the factor
    entries: float
    operations: float


def greedy_tree(graph: Graph, by_fill: bool = True) -> Tree:
    return Tree(*_native.eliminate(graph, _native.greedy(graph, by_fill)))


def dissected_tree(graph: Graph, stopped: Callable[[], object] = bool) -> Tree | None:
    """METIS's order; None if `stopped` says so first, or its process fails."""
    if stopped():
        return None
    starts, neighbours = (part.astype(np.int64) for part in graph)
    if len(neighbours) + 10 * len(starts) > LONG_DISSECTION and sys.executable:
        order = _dissect_apart(starts, neighbours, stopped)
    else:
        import pymetis

        order = pymetis.nested_dissection(pymetis.CSRAdjacency(starts, neighbours))[0]
    return None if order is None else Tree(*_native.eliminate(graph, order))


def _dissect_apart(starts: np.ndarray, neighbours: np.ndarray, stopped: Callable[[], object]) -> Any:
    """METIS cannot be interrupted, so a long run gets a process that can be killed."""
    import subprocess
    from concurrent.futures import ThreadPoolExecutor, wait

    command = [sys.executable, "-P", "-c", _DISSECT, str(len(starts))]
    try:
        child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
    except OSError:
        return None
    with ThreadPoolExecutor(1) as pool:
        talk = pool.submit(child.communicate, starts.tobytes() + neighbours.tobytes())
        try:
            while wait([talk], 0.02).not_done and not stopped():
                pass
        finally:
            child.kill()
    output = talk.result()[0]
    return np.frombuffer(output, np.int32) if len(output) == 4 * (len(starts) - 1) else None


def minimum_degree(indptr: Any, indices: Any) -> Indices:
    """A pivot order for a pattern given by either triangle or both."""
    n = len(indptr) - 1
    pattern = sp.csc_array((np.ones(len(indices), bool), indices, indptr), shape=(n, n))
    below = sp.tril(pattern + pattern.T, -1)
    whole = sp.csc_array(below + below.T)
    return greedy_tree((whole.indptr.astype(np.int32), whole.indices.astype(np.int32))).order
