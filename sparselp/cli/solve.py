"""`sparselp solve`."""

import argparse
import threading

from sparselp.cli.files import check_outputs
from sparselp.cli.job import Job
from sparselp.errors import InputError
from sparselp.io import read_solution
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
    check_outputs(
        {"--solution": args.solution, "--basis": args.basis, "--exact-solution": args.exact_solution},
        {"the model": args.file, "the file of --start": args.start},
    )

    lp, start = job.read_model(proving), None
    if lp is not None and args.start is not None:
        start = job.read(args.start, lambda: read_solution(args.start, lp))
    result = job.unread() if lp is None else job.compute(solve, lp, start=start)

    job.save(result)
    proof = result._proof
    job.write(args.exact_solution, "proof", proof, lambda path: exact.write_proof(proof, path))
    return job.finish(result)
