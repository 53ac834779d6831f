"""The exact solution file, and the check of such a file or of a basis. Nothing here pivots or repairs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from sparselp.core.errors import InputError
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.io.basis import read_either_basis
from sparselp.io.listing import Listing
from sparselp.io.output import Path, write_whole
from sparselp.io.source import Input
from sparselp.io.text import printable
from sparselp.verify.exact import SIGNATURE, Verdict, conditions, decimal_text, fraction_text, is_proof_file
from sparselp.verify.exact.arithmetic import fmpq, fmpz
from sparselp.verify.exact.proof import Proof
from sparselp.verify.exact.rationals import NoProof, Numbers, Rationals, to_fraction, watched
from sparselp.verify.exact.tableau import IntegerLP, Tableau

VERSIONS = "1", "2"  # of an optimum, and of the proof that there is none
SOLUTION, BASIS = "exact solution", "basis"
LONGEST_LINE = 2**28
FRACTION = re.compile(r"(-?[0-9]+)(?:/(0*[1-9][0-9]*))?")


def write(proof: Proof, path: Path) -> None:
    def lines() -> Iterator[str]:
        yield f"{SIGNATURE} {VERSIONS[proof.status != 'optimal']}\n"
        yield (
            f"{proof.status}\n"
            if proof.objective is None
            else f"objective {fraction_text(proof.objective)}\n"
        )
        for title, names, vector in (
            ("columns", proof.model.column_names, proof.x),
            ("rows", proof.model.row_names, proof.y),
            ("ray", proof.model.column_names, proof.ray),
        ):
            if vector is not None:
                yield f"{title} {len(names)}\n"
                yield from (f"{vector.at(k)} {printable(name)}\n" for k, name in enumerate(names))
        yield "end\n"

    write_whole(path, lines())


class _Reader:
    def __init__(self, file: Input, monitor: Monitor) -> None:
        self._input, self._number, self._monitor = file, 0, monitor
        file.expect_lines(LONGEST_LINE)
        self._lines = watched(self._input.lines(), monitor)

    def error(self, cause: str) -> InputError:
        return self._input.error(cause, self._number)

    def line(self) -> str:
        self._number += 1
        if (line := next(self._lines, None)) is None:
            raise self.error("the file ends early")
        return line

    def finish(self) -> None:
        if self.after("end") or any(line.strip() for line in self._lines):
            raise self.error("text follows the end")

    def after(self, keyword: str) -> str:
        if not (line := self.line()).startswith(keyword):
            raise self.error(f"expected {keyword!r}, not {line[:40]!r}")
        return line.removeprefix(keyword).strip()

    def fraction(self, text: str) -> fmpq:
        if not (match := FRACTION.fullmatch(text)):
            raise self.error(f"{text[:40]!r} is neither an integer nor a fraction p/q")
        return fmpq(fmpz(match[1]), fmpz(match[2] or "1"))

    def vector(self, title: str, names: Sequence[str]) -> Rationals:
        if (count := self.after(title)) != str(len(names)):
            raise self.error(f"the file has {count[:40]} {title}, but the model has {len(names)}")
        values = []
        for name in names:
            text, _, given = self.line().partition(" ")
            values.append(self.fraction(text))
            if given != printable(name):
                raise self.error(f"the model has {name!r} here, not {given[:80]!r}")
        return Rationals.of(values, self._monitor)


def check(lp: LinearProgram, path: Path, monitor: Monitor, **limits: int) -> Verdict:
    kind, check_file = (SOLUTION, _solution) if is_proof_file(path) else (BASIS, _basis)
    try:
        with Input(path, **limits) as file:
            return check_file(lp, Numbers(lp, monitor), file, monitor)
    except NoProof as reason:
        return Verdict(kind, None, [f"the check did not finish: {reason}"])


def _solution(lp: LinearProgram, numbers: Numbers, file: Input, monitor: Monitor) -> Verdict:
    reader = _Reader(file, monitor)
    if (version := reader.after(SIGNATURE)) not in VERSIONS:
        known = " and ".join(VERSIONS)
        raise reader.error(f"version {version[:20]!r} of the format is unknown; this sparselp reads {known}")
    if version != VERSIONS[0]:
        return _certificate(lp, numbers, reader, monitor)
    claimed = reader.fraction(reader.after("objective"))
    x, y = reader.vector("columns", lp.column_names), reader.vector("rows", lp.row_names)
    reader.finish()
    value, faults = conditions.objective(numbers, x), conditions.violations(lp, numbers, x, y, monitor)
    if claimed != value:
        difference = decimal_text(to_fraction(abs(claimed - value)), 3)
        faults.append(f"the stated objective differs from that of the columns by {difference}")
    return Verdict(SOLUTION, to_fraction(value), faults[: conditions.SHOWN])


def _certificate(lp: LinearProgram, numbers: Numbers, reader: _Reader, monitor: Monitor) -> Verdict:
    if (status := reader.line().strip()) == "infeasible":
        y = reader.vector("rows", lp.row_names)
        reader.finish()
        return Verdict(SOLUTION, None, conditions.infeasibility_faults(lp, numbers, y, monitor), "infeasible")
    if status != "unbounded":
        raise reader.error(f"expected 'infeasible' or 'unbounded', not {status[:40]!r}")
    x, ray = reader.vector("columns", lp.column_names), reader.vector("ray", lp.column_names)
    reader.finish()
    faults = conditions.unboundedness_faults(lp, numbers, x, ray, monitor)
    return Verdict(SOLUTION, None, faults[: conditions.SHOWN], "unbounded")


def _basis(lp: LinearProgram, numbers: Numbers, file: Input, monitor: Monitor) -> Verdict:
    tableau = Tableau.of(IntegerLP(lp, numbers, monitor), read_either_basis(Listing(file, lp)))
    if tableau.mended:
        return Verdict(BASIS, None, ["the basic variables do not form a square, nonsingular matrix"])
    x, y = tableau.solution(tableau.vertex(), tableau.reduced_costs(tableau.lp.cost))
    value = to_fraction(conditions.objective(numbers, x))
    return Verdict(BASIS, value, conditions.violations(lp, numbers, x, y, monitor))
