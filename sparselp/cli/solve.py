"""`sparselp solve`."""

import argparse
import threading

from sparselp.cli.files import check_paths
from sparselp.cli.job import Job
from sparselp.errors import InputError
from sparselp.io.solution import read_start
from sparselp.solver import solve


def run(args: argparse.Namespace, stop: threading.Event) -> int:
    proving = args.exact or args.exact_solution is not None
    if args.basis is not None and args.no_crossover:
        raise InputError("--basis needs crossover, which finds the basis")
    job = Job(
        args, stop, crossover=not args.no_crossover, exact=proving, iteration_limit=args.iteration_limit
    )
    if proving:
        from sparselp.verify import exact

        exact.require()
    check_paths(args, args.start, args.solution, args.basis, args.exact_solution)

    lp = job.read_model(proving)
    start = job.read_point(args.start, lp, read_start)
    result = job.unread() if lp is None else job.compute(solve, lp, start=start)

    job.save(result)
    proof = result._proof
    job.write(args.exact_solution, "proof", proof, lambda path: exact.write_proof(proof, path))
    return job.finish(result)
