"""One LP over the ranks of an MPI job. Every function in this package is collective unless it says otherwise.

Importing it makes an uncaught exception on one rank end the whole job, which would otherwise hang.
"""

from sparselp.distributed.faults import end_job_on_uncaught_exceptions
from sparselp.distributed.solver import solve

__all__ = ["solve"]

end_job_on_uncaught_exceptions()
