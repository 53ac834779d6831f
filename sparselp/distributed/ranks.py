"""An MPI communicator, with the few operations that the solver needs.

MPI may add floating-point numbers in any order, and in another on each rank. So it only moves them, and each
rank adds them in the order of the ranks.
"""

import time
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparselp.core.errors import InputError
from sparselp.core.model import Vector
from sparselp.platform.cores import default_threads
from sparselp.platform.launcher import allowed_cores, launched_rank

T = TypeVar("T")
Ends = NDArray[np.int64]  # piece k of a vector is ends[k] : ends[k + 1]

LONGEST_SLEEP = 0.02  # seconds between two looks of a rank that has nothing to do


def mpi() -> Any:
    """mpi4py's MPI module. Importing it joins the job."""
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:  # the second, if it finds no MPI library
        raise InputError(
            'a distributed solve needs mpi4py and an MPI library: pip install "sparselp[mpi]", and, unless '
            f"the machine has its own MPI, pip install mpich ({str(error).splitlines()[0]})"
        ) from None
    return MPI


def world() -> Any:
    comm = mpi().COMM_WORLD
    if comm.size == 1 and (rank := launched_rank()):
        raise InputError(
            f"this process was started as rank {rank}, but MPI sees no others; the launcher probably belongs "
            "to another MPI library than the one that mpi4py has loaded"
        )
    return comm


def even_ends(count: int, pieces: int) -> Ends:
    return np.arange(pieces + 1) * count // pieces


def ends_of(counts: ArrayLike) -> Ends:
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


class Ranks:
    """It owns its communicator, which `close` frees along with those that were split from it."""

    def __init__(self, comm: Any) -> None:
        self.comm = comm
        self.rank: int = comm.rank
        self.size: int = comm.size
        self.is_root = self.rank == 0
        self._groups: list[Ranks] = []

    def split(self, group: int) -> "Ranks":
        """The ranks that name the same group, in their order."""
        self._groups.append(Ranks(self.comm.Split(group, self.rank)))
        return self._groups[-1]

    def close(self) -> None:
        for group in self._groups:
            group.close()
        self.comm.Free()

    def own(self, ends: Ends) -> slice:
        """This rank's piece. It is not collective."""
        return slice(int(ends[self.rank]), int(ends[self.rank + 1]))

    def threads(self) -> int:
        """This rank's part of the cores that it shares with others on its machine."""
        machine, cores = self.comm.Split_type(mpi().COMM_TYPE_SHARED), allowed_cores()
        sharers = sum(not cores.isdisjoint(other) for other in machine.allgather(cores))
        machine.Free()
        return max(1, default_threads() // sharers)

    def table(self, *values: float) -> Vector:
        """Every rank's values, a row for each rank."""
        table = np.empty((self.size, len(values)))
        self.comm.Allgather(np.array(values, float), table)
        return table

    def total(self, value: float) -> float:
        return float(self.table(value).sum())

    def largest(self, value: float) -> float:
        return float(self.table(value).max())

    def count(self, flags: NDArray[np.bool_]) -> int:
        return int(self.total(int(np.count_nonzero(flags))))

    def any(self, flag: object) -> bool:
        return self.largest(bool(flag)) > 0

    def added(self, counts: NDArray[np.int64]) -> NDArray[np.int64]:
        """The sum of every rank's integers, in place."""
        self.comm.Allreduce(mpi().IN_PLACE, counts)
        return counts

    def exchange(self, values: NDArray[Any], counts: ArrayLike) -> NDArray[Any]:
        """Send the next counts[k] values to each rank k. Returns what arrives, in the senders' order."""
        sent, received = np.array(counts, np.int64), np.empty(self.size, np.int64)
        self.comm.Alltoall(sent, received)
        arrived = np.empty(received.sum(), values.dtype)
        self.comm.Alltoallv([np.ascontiguousarray(values), sent], [arrived, received])
        return arrived

    def recut(self, piece: NDArray[Any], old: Ends, new: Ends) -> NDArray[Any]:
        """This rank's piece of a vector, once that is cut at other places."""
        if np.array_equal(old, new):
            return piece
        return self.exchange(piece, np.diff(new.clip(old[self.rank], old[self.rank + 1])))

    def on_root(self, count: int) -> Ends:
        """The ends that leave all of a vector to rank 0. It is not collective."""
        return np.array([0] + [count] * self.size)

    def whole(self, piece: NDArray[Any], starts: Ends | None = None) -> NDArray[Any]:
        """A vector from its pieces, on every rank. They follow each other, unless their starts are given."""
        counts = self.table(len(piece)).ravel().astype(np.int64)
        vector = np.empty(counts.sum(), piece.dtype)
        places = ends_of(counts)[:-1] if starts is None else starts
        self.comm.Allgatherv(np.ascontiguousarray(piece), [vector, (counts, places)])
        return vector

    def wait(self) -> None:
        """A barrier at which ranks sleep. At MPI's own they would spin, on cores that others need."""
        request, sleep = self.comm.Ibarrier(), 1e-5
        while not request.Test():
            time.sleep(sleep)
            sleep = min(1.2 * sleep, LONGEST_SLEEP)

    def from_root(self, value: T) -> T:
        """Rank 0's value, for which the others may have to wait long."""
        self.wait()
        return self.comm.bcast(value)
