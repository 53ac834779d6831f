"""Tables 1 and 2 of Sherali, Choi and Sen, run with psda-classic, as in docs/how-it-works/psda-classic.md.

python -m benchmarks.papers.psda [--seed S]
"""

import argparse
import re
from statistics import median
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from benchmarks.papers.unprepared import run_unprepared
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.core.scaling import Scaling
from sparselp.methods.psda_classic.polytope import Polytope
from sparselp.methods.psda_classic.sliding import Rules, slides
from sparselp.methods.psda_classic.standard import standard_form

DENSITY, EPSILON, DELTA = 0.1, 0.01, 0.5
MUS = 0.75, 0.8
SIZES = (40, 120), (40, 300), (50, 150), (50, 500), (75, 250), (75, 500), (100, 600), (100, 600)
# The paper says only that fewer than m variables are positive at the optimum, and fewer still in Table 2.
POSITIVE_SHARE = {1: 0.9, 2: 0.6}
# By table and size: the paper's iterations and per cent of the optimum at μ = 0.75, then at μ = 0.8.
PAPER = {
    1: [
        (24, 91.39, 23, 98.34),
        (25, 98.02, 23, 99.44),
        (29, 99.17, 27, 99.51),
        (28, 98.00, 21, 99.00),
        (36, 98.73, 33, 99.38),
        (31, 97.58, 28, 97.62),
        (39, 98.25, 36, 98.99),
        (41, 97.03, 37, 94.70),
    ],
    2: [
        (25, 95.55, 23, 96.40),
        (30, 98.64, 28, 99.57),
        (33, 98.98, 30, 99.58),
        (27, 99.37, 25, 99.89),
        (38, 99.01, 34, 99.42),
        (31, 99.86, 28, 99.77),
        (42, 97.14, 38, 97.08),
        (42, 95.30, 38, 98.56),
    ],
}
VARIANTS = {
    "rotation and deformation": {},
    "deformation alone": {"rotation": False},
    "rotation alone": {"deformation": False},
    "neither (section 2)": {"rotation": False, "deformation": False},
}


class Problem(NamedTuple):
    lp: LinearProgram
    optimum: float
    Q: float


def problem(table, place, seed=0):
    """Section 6: an LP in the form (1.1) that is built around its primal and dual optimum."""
    (m, n), random = SIZES[place], np.random.default_rng([table, place, seed])
    A = sp.csc_array(random.uniform(-10, 10, (m, n)) * (random.random((m, n)) < DENSITY))
    y = np.zeros(n)
    positive = random.choice(n, round(POSITIVE_SHARE[table] * m), replace=False)
    y[positive] = random.uniform(0, 10, len(positive))
    c = A.T @ random.uniform(-10, 10, m) + np.where(y > 0, 0, random.uniform(0, 10, n))
    return Problem(LinearProgram(c, A, A @ y, A @ y), float(c @ y), 2 * float(y.sum()))


def polytope_of(lp, Q):
    """The paper's polytope, in the LP's own units."""
    return Polytope(standard_form(lp, Scaling.identity(lp)), Q)


def measure(case, mu, rotation=True, deformation=True):
    """Iterations at the paper's settings, and the paper's OPT(%) of the last bound."""
    polytope = polytope_of(case.lp, case.Q)
    rules = Rules(mu, EPSILON, DELTA, rotation, deformation)
    iterations = sum(1 for _ in slides(polytope, rules, Monitor()))
    return iterations, 100 * (1 - (case.optimum - polytope.z * (case.Q + 1)) / abs(case.optimum))


def to_tolerance(case, tolerance, **options):
    """Iterations, steps of Wolfe's routine and the objective's relative error, in a run to a tolerance."""
    lines = []
    monitor = Monitor(log=lines.append)
    outcome = run_unprepared("psda-classic", case.lp, monitor, tolerance=tolerance, **options)
    error = abs(case.lp.c @ outcome.x - case.optimum) / abs(case.optimum)
    steps = sum(map(int, re.findall(r"took (\d+) vertices", "\n".join(lines))))
    return monitor.iterations.outer, steps, error if outcome.status == "converged" else np.inf


def spread(counts):
    return f"{median(counts):g} ({min(counts)} to {max(counts)})"


def summary(runs):
    counts, shares = zip(*runs, strict=True)
    return f"{spread(counts)} | {median(shares):.2f} ({min(shares):.1f} to {max(shares):.2f})"


def accuracy(runs):
    counts, steps, errors = zip(*runs, strict=True)
    return f"{spread(counts)} | {median(steps):g} | {max(errors):.0e}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    seed = parser.parse_args().seed
    cases = {(table, place): problem(table, place, seed) for table in PAPER for place in range(len(SIZES))}

    print(
        "| Table | (m, n) | z* | Paper, μ = 0.75 | Ours | Paper, μ = 0.8 | Ours |", "|---" * 7 + "|", sep="\n"
    )
    for (table, place), case in cases.items():
        paper = PAPER[table][place]
        runs = paper[:2], measure(case, MUS[0]), paper[2:], measure(case, MUS[1])
        cells = " | ".join(f"{count}, {share:.2f}%" for count, share in runs)
        print(f"| {table} | {SIZES[place]} | {case.optimum / (case.Q + 1):.2f} | {cells} |")

    print(
        "\n| Run | Iterations | % of the optimum | Iterations to 1e-6 | Wolfe steps | Worst error |",
        "|---" * 6 + "|",
        sep="\n",
    )
    published = [row[k : k + 2] for rows in PAPER.values() for row in rows for k in (0, 2)]
    print(f"| the paper | {summary(published)} | | | |")
    for name, switches in VARIANTS.items():
        early = summary(measure(case, mu, **switches) for case in cases.values() for mu in MUS)
        full = accuracy(to_tolerance(case, 1e-6, Q=case.Q, **switches) for case in cases.values())
        print(f"| {name} | {early} | {full} |")
    print(f"| default options | | | {accuracy(to_tolerance(case, 1e-6) for case in cases.values())} |")


if __name__ == "__main__":
    main()
