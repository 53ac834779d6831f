"""Chu and Tien's comparison with the dual simplex method, and the picture in docs/how-it-works/cone.md.

python -m benchmarks.papers.cone [--picture]

A step is one exchange of constraints, in both methods. Costs are positive, so both start from x = 0.
"""

import argparse

import numpy as np

from benchmarks.papers.unprepared import settings
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.methods.cone import Search

PROBLEMS = 100
FAMILIES = {  # the range of A's entries, and whether the rows are equalities
    "Ax = b, A of both signs": (-10, 10, True),
    "Ax = b, A ≥ 0": (0, 10, True),
    "Ax ≥ b, A of both signs": (-10, 10, False),
    "Ax ≥ b, A ≥ 0": (0, 10, False),
}


def problem(family, seed):
    """min cᵀx over x ≥ 0, with 25 to 45 variables and 8 to 16 rows that some point meets."""
    low, high, equalities = FAMILIES[family]
    random = np.random.default_rng(seed)
    m, n = random.integers(8, 17), random.integers(25, 46)
    A = random.uniform(low, high, (m, n))
    b = A @ random.uniform(0, 1, n)
    return LinearProgram(random.uniform(1, 10, n), A, b, b if equalities else None)


def dual_simplex(lp):
    """The steps and the optimum of the textbook method: on a dense tableau, the most violated row leaves."""
    m, n = lp.shape
    tableau = np.block([[-lp.A.toarray(), np.eye(m), -lp.row_lower[:, None]], [lp.c, np.zeros(m + 1)]])
    fixed = np.r_[np.zeros(n, bool), lp.row_lower == lp.row_upper]  # the surplus of an equality stays 0
    basis = np.arange(n, n + m)
    for steps in range(100 * m):
        values = tableau[:m, -1]
        violations = np.where(fixed[basis], abs(values), -values)
        row = violations.argmax()
        if violations[row] <= 1e-9:
            return steps, -tableau[m, -1]
        rates = np.sign(values[row]) * tableau[row, :-1]
        eligible = np.flatnonzero((rates > 1e-9) & ~fixed)
        basis[row] = column = eligible[(tableau[m, eligible] / rates[eligible]).argmin()]
        pivot_row = tableau[row] / tableau[row, column]
        tableau -= np.outer(tableau[:, column], pivot_row)
        tableau[row] = pivot_row
    raise RuntimeError("the dual simplex method cycles")


def cone(lp, **options):
    """The steps, how many of them replace a consequent inequality, and the optimum."""
    search = Search(lp, Monitor(), settings("cone", lp, **options))
    outcome = search.run()
    return search.steps, search.replacements, lp.c @ outcome.x if outcome.status == "converged" else np.nan


def table():
    print("| Problems | Dual simplex | Cone | Replacements | Fewer / more steps | Cone, steepest edge |")
    print("|---|--:|--:|--:|--:|--:|")
    for family in FAMILIES:
        lps = [problem(family, seed) for seed in range(PROBLEMS)]
        simplex, optimum = np.array([dual_simplex(lp) for lp in lps]).T
        steps, replaced, found = np.array([cone(lp, search=1000, pricing="largest") for lp in lps]).T
        steepest, _, found_again = np.array([cone(lp) for lp in lps]).T
        np.testing.assert_allclose([found, found_again], [optimum, optimum], rtol=1e-9, atol=1e-9)
        print(
            f"| {family} | {simplex.mean():.2f} | {steps.mean():.2f} | {replaced.mean():.2f} "
            f"| {np.sum(steps < simplex)} / {np.sum(steps > simplex)} | {steepest.mean():.2f} |"
        )
    print("mean rows and variables:", *np.mean([lp.shape for lp in lps], axis=0))


def picture():
    from benchmarks.papers import drawing

    rows = [[1, 3], [3, 1], [1, -1], [-1, 4], [1, 1]]
    lp = LinearProgram([2, 3], rows, [6, 6, -4, 2, 4.5], [np.inf, np.inf, np.inf, np.inf, 9])
    events, apexes = [], []

    def watch(event, x):
        events.append(event)
        apexes.append(x)

    Search(lp, Monitor(), settings("cone", lp), watch).run()
    axes = drawing.feasible_set(lp, (-1, 11, -0.7, 8), "cone: the apex rises to the optimum from outside")
    kinds = {
        "replaced": ("Step 1: a consequent inequality enters", drawing.BLUE),
        "pivoted": ("Step 3: a violated constraint enters", drawing.ORANGE),
    }
    for k in range(1, len(events)):
        label, color = kinds[events[k]]
        drawing.path(axes, apexes[k - 1 : k + 1], None if events[k] in events[:k] else label, color)
    drawing.mark(axes, apexes[0], "initial cone", (4, 7))
    drawing.mark(axes, apexes[-1], "optimum", (-8, 14))
    print(events, drawing.save(axes, "cone", "upper right"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", action="store_true")
    if parser.parse_args().picture:
        picture()
    else:
        table()
