"""The three examples of Nie and Xu, from their starting points and with their θ, and the picture of a run.

python -m benchmarks.papers.isometric
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from benchmarks.papers.unprepared import settings
from sparselp import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.methods.isometric import Isometric

TOLERANCE = 1e-12


class Example(NamedTuple):
    lp: LinearProgram
    start: float | np.ndarray
    thetas: tuple[float, float, float]


def hilbert(start):
    """Example 1: Σⱼ xⱼ/(i + j) within 1e-8 of its value at x = 1."""
    i = np.arange(1, 41)
    A = 1 / (i[:, None] + i)
    b = A.sum(axis=1)
    return Example(LinearProgram(np.zeros(40), A, b - 1e-8, b + 1e-8, lower=None), start, (0.8, 0.5, 0.1))


def klee_minty(n):
    """Example 2, whose optimum is xₙ = 100ⁿ⁻¹."""
    j = np.arange(n)
    A = np.tril(2 * 10.0 ** (j[:, None] - j), -1) + np.eye(n)
    thetas = {6: (0.999999, 1e-6, 1.0), 7: (0.9, 0.5, 1.0), 8: (0.8, 0.5, 1.0)}[n]
    return Example(LinearProgram(-(10.0 ** (n - 1 - j)), A, row_upper=100.0**j), 0.1, thetas)


def cutting_stock(widened):
    """Example 3: the 37 ways to cut four widths from 100. The paper widens each demand into a range."""
    cuts = [cut for cut in product(range(7, -1, -1), repeat=4) if 0 < np.dot(cut, (45, 36, 31, 14)) <= 100]
    demands = np.array([97.0, 610.0, 395.0, 211.0])
    play = widened * np.array([1e-7, 1e-6, 1e-6, 1e-6])
    lp = LinearProgram(np.ones(len(cuts)), np.transpose(cuts), demands - play, demands + play)
    return Example(lp, 0.0, (0.9, 0.5, 0.01))


def method_for(example):
    """The method at its start, on the LP as it stands: no presolve, no scaling, no crossover."""
    lp, start, (theta1, theta2, theta3) = example
    x = np.zeros(len(lp.c)) + start
    chosen = settings("isometric", lp, TOLERANCE, x, theta1=theta1, theta2=theta2, theta3=theta3)
    return Isometric(lp, Monitor(), chosen)


def show(name, example, paper, describe):
    method = method_for(example)
    outcome = method.run()
    result = describe(example.lp, outcome.x) if outcome.status == "converged" else outcome.status
    print(f"{name:24} {method.walk.steps:4} /{method.cycles:3}   {paper:>8}   {result}")


def hilbert_errors(lp, x):
    return f"|Ax − b| ≤ {np.abs(lp.A @ (x - 1)).max():.2e}, |x − 1| ≤ {np.abs(x - 1).max():.1e}"


def objective(lp, x):
    return f"objective {lp.c @ x:.13g}"


def draw():
    from benchmarks.papers import drawing

    lp = drawing_lp()
    method = method_for(Example(lp, np.array([0.35, 0.25]), (0.8, 0.5, 1.0)))
    trail = method.walk.trail = [method.walk.x]
    method.run()
    axes = drawing.feasible_set(lp, (-0.15, 2.45, -0.15, 1.5), "isometric: down, across, down, across")
    kinds = {"down": ("Step I: down", drawing.BLUE), "across": ("Step II: across", drawing.ORANGE)}
    for here, there in zip(trail[:-2], trail[1:-1], strict=True):
        kind = "across" if abs(lp.c @ (there - here)) < 1e-9 else "down"
        label, color = kinds[kind]
        drawing.path(axes, [here, there], label, color)
        kinds[kind] = None, color
    drawing.path(axes, trail[-2:], "Step III: to the intersection", drawing.GREEN, linestyle="--")
    drawing.mark(axes, trail[0], "start", (-28, -10))
    drawing.mark(axes, trail[-1], "optimum", (6, 8))
    return drawing.save(axes, "isometric", "upper left")


def drawing_lp():
    rows = [[-1, 2], [-1, 6], [1, 2], [2, -1], [1, -4]]
    return LinearProgram([-1, -1.6], rows, row_upper=[1.0, 5.2, 4.3, 3.6, 1.0])


def main():
    print(f"{'iterations / cycles':24} {'here':>9}   {'paper':>8}")
    show("Hilbert, from 0.9", hilbert(0.9), "28 / 6", hilbert_errors)
    show("Hilbert, from 0", hilbert(0.0), "40 / 8", hilbert_errors)
    for n, paper in (6, "15 / 6"), (7, "18 / 6"), (8, "25 / 8"):
        show(f"Klee–Minty, n = {n}", klee_minty(n), paper, objective)
    show("cutting stock, ranges", cutting_stock(widened=True), "80 / 5", objective)
    show("cutting stock, equations", cutting_stock(widened=False), "", objective)
    print(draw())


if __name__ == "__main__":
    main()
