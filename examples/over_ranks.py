"""Ship from 20 depots to 60 shops, where each rank builds the columns of its own depots and no others.

mpiexec -n 4 python examples/over_ranks.py
"""

import numpy as np
import scipy.sparse as sp
from mpi4py import MPI

from sparselp import LinearProgram
from sparselp.distributed import solve

DEPOTS, SHOPS = 20, 60

comm = MPI.COMM_WORLD
places = np.random.default_rng(0).random((DEPOTS + SHOPS, 2))  # a row for each depot, and then for each shop
own = np.array_split(np.arange(DEPOTS), comm.size)[comm.rank]
depot, shop = np.repeat(own, SHOPS), np.tile(DEPOTS + np.arange(SHOPS), len(own))
rows = sp.eye_array(DEPOTS + SHOPS, format="csc")
columns = LinearProgram(
    c=np.linalg.norm(places[depot] - places[shop], axis=1),
    A=rows[:, depot] + rows[:, shop],
    row_lower=[0] * DEPOTS + [10] * SHOPS,
    row_upper=[35] * DEPOTS + [10] * SHOPS,
)

result = solve(columns=columns, comm=comm)
routes = comm.reduce(np.count_nonzero(result.x))  # x has this rank's columns
if comm.rank == 0:
    print(f"{result.status}: cost {result.objective:.2f}, on {routes} routes")
