import sys
from contextlib import closing
from importlib.util import find_spec

import pytest

from tests.distributed.jobs import MPIEXEC, Pool


@pytest.fixture(scope="session")
def mpi():
    if not (find_spec("mpi4py") and MPIEXEC) or sys.platform == "win32":
        pytest.skip("needs mpi4py, mpiexec and POSIX signals")


@pytest.fixture(scope="session")
def on_ranks(mpi):
    with closing(Pool()) as pool:
        yield pool.call
