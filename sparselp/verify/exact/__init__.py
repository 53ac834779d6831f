"""Proofs in rational arithmetic. python-flint, from the extra `exact`, loads on first use."""

from __future__ import annotations

import decimal
import os
from contextlib import closing, suppress
from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING

from sparselp.core.errors import InputError
from sparselp.core.method import complete

if TYPE_CHECKING:
    from fractions import Fraction

    from sparselp.core.model import LinearProgram
    from sparselp.core.monitor import Monitor
    from sparselp.core.result import Basis, Status
    from sparselp.verify.exact.proof import Proof

SIGNATURE = "sparselp exact solution"  # and the version, on the first line of such a file


@dataclass(frozen=True)
class Verdict:
    kind: str  # "exact solution" or "basis"
    objective: Fraction | None
    faults: list[str]  # the worst first
    status: Status = "optimal"  # what the file claims

    @property
    def holds(self) -> bool:
        return not self.faults


def require() -> None:
    if find_spec("flint") is None:
        raise InputError('exact arithmetic needs python-flint: in the checkout, run pip install ".[exact]"')


def prove(lp: LinearProgram, basis: Basis, monitor: Monitor) -> Proof | None:
    """The exact optimum, reached from `basis`. Without one, the log says why."""
    proof = decide(lp, basis, monitor)
    if proof is not None and proof.status != "optimal":
        monitor.log(f"no exact proof: the LP is {proof.status} in exact arithmetic")
        return None
    return proof


def decide(lp: LinearProgram, basis: Basis | None, monitor: Monitor) -> Proof | None:
    """The proof that the LP has an optimum, or is infeasible or unbounded. Without one, the log says why."""
    require()
    from sparselp.verify.exact import proof
    from sparselp.verify.exact.rationals import NoProof

    try:
        return complete(proof.decide(lp, basis, monitor))
    except NoProof as reason:
        monitor.log(f"no exact proof: {reason}")
    except MemoryError:
        monitor.log("no exact proof: memory ran out")
    return None


def write_proof(proof: Proof, path: str | os.PathLike[str]) -> None:
    from sparselp.verify.exact.files import write

    write(proof, path)


def is_proof_file(path: str | os.PathLike[str]) -> bool:
    """False for a pipe, which could not be read a second time."""
    from sparselp.io.source import Input

    if not os.path.isfile(path):
        return False
    with suppress(InputError), closing(Input(path).blocks()) as blocks:
        return next(blocks, b"").startswith(SIGNATURE.encode())
    return False


def check_file(lp: LinearProgram, path: str | os.PathLike[str], monitor: Monitor | None = None) -> Verdict:
    """Whether an exact solution, or a basis in either format, is exactly optimal as it stands."""
    require()
    from sparselp.core.monitor import Monitor
    from sparselp.verify.exact.files import check

    return check(lp, path, monitor or Monitor())


def fraction_text(value: Fraction) -> str:
    """As "p/q", of any length: `str` refuses an integer of more than 4300 digits."""
    return f"{decimal.Decimal(value.numerator)}/{decimal.Decimal(value.denominator)}"


def decimal_text(value: Fraction, digits: int = 32) -> str:
    """Correctly rounded to that many significant digits."""
    context = decimal.Context(prec=digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
    return f"{context.divide(value.numerator, value.denominator):g}"
