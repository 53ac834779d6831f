"""What a process can learn of its place in an MPI job without loading MPI."""

import os

RANK_VARIABLES = ("PMI_RANK", "OMPI_COMM_WORLD_RANK", "PMIX_RANK", "SLURM_PROCID")


def launched_rank() -> int:
    """The rank that mpiexec or srun gave this process, or 0."""
    given = (os.environ.get(name, "") for name in RANK_VARIABLES)
    return next((int(text) for text in given if text.isdecimal()), 0)


def allowed_cores() -> frozenset[int]:
    """Those that the process is bound to, or else all."""
    return frozenset(
        os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else range(os.cpu_count() or 1)
    )
