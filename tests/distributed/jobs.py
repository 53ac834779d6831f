"""MPI jobs on this machine, with more ranks than it may have cores."""

import os
import pickle
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MPIEXEC = shutil.which("mpiexec", path=os.path.dirname(sys.executable)) or shutil.which("mpiexec")
RANKS, PATIENCE = 4, 120  # seconds, after which a job is taken to hang
ENVIRONMENT = {
    # Waiting ranks sleep, or they would spin on the core that the awaited rank needs.
    "MPIR_CVAR_CH4_PROGRESS_THROTTLE": "1",
    "MPIR_CVAR_CH4_PROGRESS_THROTTLE_NO_PROGRESS_COUNT": "20",
    "MPIR_CVAR_ENABLE_HEAVY_YIELD": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "UCX_TLS": "self,sm",  # no network
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONPATH": str(ROOT),
}


@contextmanager
def launched(ranks, *arguments, output=subprocess.PIPE):
    """Python on so many ranks. None outlives the block."""
    job = subprocess.Popen(
        [MPIEXEC, "-n", str(ranks), sys.executable, *map(str, arguments)],
        env=os.environ | ENVIRONMENT,
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        encoding="utf-8",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
    )
    with job:
        try:
            yield job
        finally:
            job.kill()  # its proxy then ends the ranks


def finished(ranks, *arguments):
    with launched(ranks, *arguments) as job:
        out, err = job.communicate(timeout=PATIENCE)
        return job.returncode, out, err


class Pool:
    """One job of four ranks that serves many tests, since starting a rank takes longer than most of them."""

    def __init__(self):
        self._stack, self._streams = ExitStack(), []

    def call(self, ranks, function, *arguments, **keywords):
        """What `function(comm, ...)` returns or raises on each of so many ranks."""
        streams = (self._streams or self._start())[:ranks]
        try:
            for stream in streams:
                pickle.dump((ranks, function, arguments, keywords), stream)
                stream.flush()
            return [pickle.load(stream) for stream in streams]
        except BaseException:
            self.close()
            raise

    def _start(self):
        address = os.path.join(self._stack.enter_context(tempfile.TemporaryDirectory()), "pool")
        with socket.create_server(address, family=socket.AF_UNIX) as server:
            server.settimeout(PATIENCE)
            self._stack.enter_context(launched(RANKS, "-m", __name__, address, output=None))
            by_rank = {}
            for _ in range(RANKS):
                connection = self._stack.enter_context(server.accept()[0])
                connection.settimeout(PATIENCE)
                stream = self._stack.enter_context(connection.makefile("rwb"))
                by_rank[pickle.load(stream)] = stream
        self._streams = [by_rank[rank] for rank in range(RANKS)]
        return self._streams

    def close(self):
        self._streams = []
        self._stack.close()


def serve(address):
    from mpi4py import MPI

    world = MPI.COMM_WORLD
    comms = {size: world.Split(world.rank < size) for size in range(1, RANKS + 1)}
    with socket.socket(socket.AF_UNIX) as connection, suppress(EOFError):
        connection.connect(address)
        stream, reply = connection.makefile("rwb"), world.rank
        while True:
            pickle.dump(reply, stream)
            stream.flush()
            size, function, arguments, keywords = pickle.load(stream)
            try:
                reply = function(comms[size], *arguments, **keywords)
            except Exception as error:
                reply = error


if __name__ == "__main__":
    serve(sys.argv[1])
