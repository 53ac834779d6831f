"""What a study runs. This module imports no numerical library."""

from __future__ import annotations

from dataclasses import dataclass

from sparselp.core.errors import InputError
from sparselp.core.options import Options
from sparselp.study.problems import Problem

COLD_SIMPLEX = "highs-simplex"
BASELINES = {COLD_SIMPLEX: "simplex", "highs-ipx": "ipx"}  # with the value of HiGHS's option `solver`
LONGEST_LIMIT = 1e6


@dataclass(frozen=True)
class Settings:
    """What all the runs of a study share. A study is resumed only with the same."""

    time_limit: float = 60.0
    tolerance: float | None = None
    presolve: bool = True
    exact: bool = False
    threads: int = 1

    def __post_init__(self) -> None:
        if not 0 < self.time_limit <= LONGEST_LIMIT:
            raise InputError(
                f"--time-limit must be above 0 and at most {LONGEST_LIMIT:g}, not {self.time_limit:g}"
            )
        self.options("psda")

    def options(self, method: str) -> Options:
        return Options(
            method,
            presolve=self.presolve,
            tolerance=self.tolerance,
            time_limit=self.time_limit,
            threads=self.threads,
        )

    @property
    def proof_limit(self) -> float:
        """A limit that is meant to cut slow methods short should not cost the fast ones their proofs."""
        return max(self.time_limit, 10.0)

    @property
    def patience(self) -> float:
        """Seconds after which a stage of a run (reading, solving, proving) counts as hung."""
        return 1.25 * self.proof_limit + 5


@dataclass(frozen=True)
class Run:
    problem: Problem
    method: str

    @property
    def key(self) -> tuple[str, str, str]:
        return self.problem.name, self.problem.sha256, self.method
