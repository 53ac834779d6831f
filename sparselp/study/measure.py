"""One run, in a process of its own: read, solve, measure both points on the model, and prove."""

from __future__ import annotations

import gc
import io
import os
import pkgutil
import platform
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cache
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

import numpy as np

from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.result import Basis, Point, Progress
from sparselp.core.version import __version__
from sparselp.io import read
from sparselp.simplex import highspy_calls as bridge
from sparselp.study.problems import fingerprint
from sparselp.study.settings import BASELINES, Settings
from sparselp.verify import exact
from sparselp.verify.check import measures

Fields = dict[str, Any]

PACKAGES = ("numpy", "scipy", "highspy", "cvxopt", "scikit-sparse", "python-flint")
LAZY_IMPORTS = ("scipy.sparse.linalg", "threadpoolctl")
OUTSIDE_A_SOLVE = ("cli", "interfaces", "netlib", "report", "study", "__main__")
HISTORY = 60  # records kept of a run, evenly spaced in the logarithm of the iteration
HIGHS_STATUSES = {
    "kOptimal": "optimal",
    "kModelEmpty": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kTimeLimit": "time_limit",
    "kInterrupt": "time_limit",
}
# A forked process copies each page that it first touches, which takes longer than a small problem does.
WARM_UP = LinearProgram([-4, -5, -3], [[2, 3, 1], [4, 1, 2], [1, 4, 5]], None, [5, 7, 8])


def preload() -> None:
    """Import whatever a solve might, so that no run's clock pays for it. A run reports what fails here."""
    names = list(LAZY_IMPORTS)
    for part in pkgutil.iter_modules(import_module("sparselp").__path__):
        if part.name not in OUTSIDE_A_SOLVE:
            names.append(f"sparselp.{part.name}")
    for name in names:
        with suppress(Exception):
            path = getattr(import_module(name), "__path__", []) if name.startswith("sparselp") else []
            names += [module.name for module in pkgutil.iter_modules(path, f"{name}.")]
    environment()
    gc.freeze()  # or each child's first collection would copy every page of these modules


@cache
def environment() -> dict[str, str]:
    """Versions and hardware, with no name of a host or a user."""
    found = {"sparselp": __version__, "Python": platform.python_version()}
    for package in PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    processor = platform.machine()
    with suppress(OSError, StopIteration), open("/proc/cpuinfo", encoding="utf-8") as lines:
        processor = next(line for line in lines if line.startswith("model name")).partition(":")[2].strip()
    return found | {"system": platform.system(), "processor": f"{processor}, {os.cpu_count()} cores"}


def stages(label: str, source: Path | bytes, method: str, settings: Settings) -> Iterator[Fields]:
    yield {"environment": environment()}
    began = time.perf_counter()
    with io.BytesIO(source) if isinstance(source, bytes) else io.FileIO(source) as file:
        file.name = label  # errors then name no folder
        lp = read(file, exact=settings.exact)
    sizes = {"rows": lp.shape[0], "columns": lp.shape[1], "nonzeros": lp.A.nnz}
    yield sizes | {"seconds_read": time.perf_counter() - began, "fingerprint": fingerprint(lp)}
    solve = _baseline if method in BASELINES else _method
    solve(WARM_UP, method, replace(settings, time_limit=1.0))
    fields, basis = solve(lp, method, settings)
    yield fields
    if method == "highs-ipx" and fields["status"] == "optimal":
        yield _interior_point(lp, settings)
    if settings.exact and fields["status"] == "optimal" and basis is not None:
        yield _proof(lp, basis, settings)


def _method(lp: LinearProgram, method: str, settings: Settings) -> tuple[Fields, Basis | None]:
    from sparselp import solver

    result = solver.run(lp, settings.options(method), keep_method_point=True)
    fields: Fields = {
        "status": result.status,
        "fallback": result.fallback,
        "history": _thinned(result.history),
    }
    fields |= asdict(result.iterations) | {f"seconds_{name}": t for name, t in result.seconds.items()}
    last = None if result.x is None else Point(result.x, result.row_duals)
    if result.status == "optimal":
        fields |= _accuracy(lp, result._before_crossover, "before") | _accuracy(lp, last, "after")
    elif result.status not in ("infeasible", "unbounded"):
        fields |= _accuracy(lp, result._before_crossover or last, "before")
    return fields, result.basis


def _baseline(lp: LinearProgram, method: str, settings: Settings) -> tuple[Fields, Basis | None]:
    highs, seconds = _run_highs(lp, settings, solver=BASELINES[method])
    info, claim = highs.getInfo(), highs.getModelStatus()
    fields = {
        "status": HIGHS_STATUSES.get(claim.name, "numerical_error"),
        "note": None if claim.name in HIGHS_STATUSES else f"HiGHS: {highs.modelStatusToString(claim)}",
        "seconds_solve": seconds,
        "outer": max(0, info.ipm_iteration_count),
        "pushes": max(0, info.crossover_iteration_count),
        "simplex": max(0, info.simplex_iteration_count),
    }
    if fields["status"] == "optimal":
        fields |= _accuracy(lp, _point(highs), "after")
    return fields, bridge.from_highs_basis(highs.getBasis())


def _interior_point(lp: LinearProgram, settings: Settings) -> Fields:
    """HiGHS does not keep its point from before crossover, so a second run, untimed, stops there."""
    highs, _ = _run_highs(lp, settings, solver="ipx", run_crossover="off")
    return _accuracy(lp, _point(highs), "before")


def _run_highs(lp: LinearProgram, settings: Settings, **options: str) -> tuple[Any, float]:
    highs = bridge.load(lp, presolve="choose" if settings.presolve else "off", **options)
    monitor = Monitor(settings.time_limit)
    bridge.run(highs, monitor)
    return highs, monitor.elapsed()


def _point(highs: Any) -> Point | None:
    solution = highs.getSolution()
    y = np.array(solution.row_dual) if solution.dual_valid else None
    return Point(np.array(solution.col_value), y) if solution.value_valid else None


def _accuracy(lp: LinearProgram, point: Point | None, when: str) -> Fields:
    if point is None or not np.isfinite(point.x).all():
        return {}
    found = measures(lp, point)
    values = found.residuals._asdict() | {"objective": found.objective}
    return {f"{name}_{when}": value for name, value in values.items()}


def _proof(lp: LinearProgram, basis: Basis, settings: Settings) -> Fields:
    log: list[str] = []
    monitor = Monitor(settings.proof_limit, log=log.append)
    proof = exact.prove(lp, basis, monitor)
    if proof is None or proof.objective is None:
        return {"seconds_proof": monitor.elapsed(), "note": log[-1]}
    return {
        "seconds_proof": monitor.elapsed(),
        "exact_objective": exact.decimal_text(proof.objective),
        "proof_pivots": monitor.iterations.simplex + proof.pivots,
    }


def _thinned(history: list[Progress]) -> list[tuple[int, float | None, float | None]]:
    """The iteration, bound and objective of some records, among them the first and the last."""
    if not history:
        return []
    kept = np.unique(np.geomspace(1, len(history), HISTORY).round().astype(int)).tolist()
    return [(k, history[k - 1].bound, history[k - 1].objective) for k in kept]
