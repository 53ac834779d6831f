"""The factorizations behind the Cholesky seam: our own LDLᵀ, and CHOLMOD through either of two bindings.

A binding is built from the lower triangle's pattern, already in a fill-reducing order. `factor` takes that
pattern's values, and `solve` a right-hand side.
"""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

import numpy as np
import scipy.sparse as sp

from sparselp.core.errors import InputError
from sparselp.core.model import Vector
from sparselp.core.monitor import Monitor
from sparselp.linalg.ordering import Indices
from sparselp.platform import blas

VARIABLE = "SPARSELP_CHOLESKY"
SHIFTS = (0.0, *(10.0**k for k in range(-15, 1, 2)))  # added to the diagonal, as a share of it


class Cholmod:
    """CHOLMOD stops at a pivot that is not positive, so the diagonal is raised until none fails."""

    def __init__(self, start: Indices, index: Indices, threads: int) -> None:
        from threadpoolctl import ThreadpoolController

        self.start, self.index, self.threads = start, index, threads
        self.analyse()
        self.libraries = ThreadpoolController()  # after the import that loads them

    @contextmanager
    def limited(self) -> Iterator[None]:
        """CHOLMOD's OpenMP threads would fight those of the BLAS for the cores."""
        with blas.limited(self.threads), self.libraries.limit(limits={"openmp": 1}):
            yield

    def factor(self, values: Vector) -> int:
        with self.limited():
            for failures, shift in enumerate(SHIFTS):
                shifted = values.copy()
                shifted[self.start[:-1]] *= 1 + shift
                if self.attempt(shifted):
                    return failures
        return -1

    def analyse(self) -> None:
        raise NotImplementedError

    def attempt(self, values: Vector) -> bool:
        raise NotImplementedError


class ScikitSparse(Cholmod):
    """Version 0.5 renamed every call of 0.4. In 0.5.0 alone, only the first factorization is supernodal."""

    def analyse(self) -> None:
        from sksparse import cholmod

        self.cholmod = cholmod
        pattern = np.ones(len(self.index)), self.index, self.start
        if hasattr(cholmod, "CholeskyFactor"):
            self.matrix = sp.csc_array(pattern)
            factors = cholmod.CholeskyFactor(
                self.matrix, lower=True, order="natural", supernodal_mode="supernodal"
            )
            self.factorize, self.substitute = factors.factorize, factors.solve
        else:
            self.matrix = sp.csc_matrix(pattern)
            factors = cholmod.analyze(self.matrix, mode="supernodal", ordering_method="natural")
            self.factorize, self.substitute = factors.cholesky_inplace, factors

    def attempt(self, values: Vector) -> bool:
        self.matrix.data = values
        try:
            self.factorize(self.matrix)
        except self.cholmod.CholmodNotPositiveDefiniteError:
            return False
        return True

    def solve(self, rhs: Vector) -> Vector:
        # 0.5 warns of a nearly singular matrix, as every one is near an optimum. Refinement sees to it.
        with warnings.catch_warnings(action="ignore", category=self.cholmod.CholmodWarning):
            return self.substitute(rhs)


class Cvxopt(Cholmod):
    def analyse(self) -> None:
        import cvxopt.cholmod

        self.cvxopt, n = cvxopt, len(self.start) - 1
        columns = np.repeat(np.arange(n), np.diff(self.start))
        where = cvxopt.matrix(self.index.astype(np.int64)), cvxopt.matrix(columns)
        self.matrix = cvxopt.spmatrix(1.0, *where, (n, n))
        self.factors = cvxopt.cholmod.symbolic(self.matrix, p=cvxopt.matrix(np.arange(n)))

    def attempt(self, values: Vector) -> bool:
        self.matrix.V = self.cvxopt.matrix(values)
        try:
            self.cvxopt.cholmod.numeric(self.matrix, self.factors)
        except ArithmeticError:
            return False
        return True

    def solve(self, rhs: Vector) -> Vector:
        column = self.cvxopt.matrix(rhs)
        self.cvxopt.cholmod.solve(self.factors, column)
        return np.asarray(column).ravel()


_SCIKIT_SPARSE, _CVXOPT = ("sksparse", ScikitSparse), ("cvxopt", Cvxopt)
_BINDINGS: dict[str, list[tuple[str, type[Cholmod]]]] = {
    "cholmod": [_SCIKIT_SPARSE, _CVXOPT],
    "scikit-sparse": [_SCIKIT_SPARSE],
    "cvxopt": [_CVXOPT],
}


def chosen(monitor: Monitor) -> Any:
    """The binding that SPARSELP_CHOLESKY names, or None for our own factorization, which also stands in."""
    name = os.environ.get(VARIABLE, "").strip().lower() or "native"
    if name == "native":
        return None
    if name not in _BINDINGS:
        raise InputError(f"{VARIABLE} must be native, cholmod, scikit-sparse or cvxopt, not {name!r}")
    binding = next((binding for package, binding in _BINDINGS[name] if find_spec(package)), None)
    if binding is None:
        warning = f"{VARIABLE} asks for {name}, which is not installed; sparselp's own factorization is used"
        if warning not in monitor.warnings:
            monitor.warnings.append(warning)
        return None

    def build(start: Indices, index: Indices) -> Cholmod:
        built = binding(start, index, monitor.cores)
        if binding is ScikitSparse and not _has_system_blas(built.libraries.info()):
            monitor.log("CHOLMOD seems to run on the reference BLAS, which is slow: install OpenBLAS")
        return built

    return build


def _has_system_blas(libraries: list[dict[str, Any]]) -> bool:
    """Whether a tuned BLAS is loaded besides those that wheels bundle in their `.libs` folders."""
    return any(entry["user_api"] == "blas" and ".libs" not in entry["filepath"] for entry in libraries)
