"""Pictures of `psda` and `npaa` on a two-variable LP: `python -m benchmarks.papers.long_steps`."""

import numpy as np

import sparselp
from benchmarks.papers import drawing
from benchmarks.papers.unprepared import run_unprepared
from sparselp.core.monitor import Monitor

ROWS = [[-1, 2], [1, 4], [1, 1], [3, 1], [1, -2]]
LP = sparselp.LinearProgram([-0.3, -3], ROWS, None, [6, 21, 9, 23, 5])


def run(method, **options):
    points = []
    monitor = Monitor(trace=points.append)
    run_unprepared(method, LP, monitor, **options)
    return np.array(points), monitor.history


def draw_psda():
    _, history = run("psda", mu=0.5)
    optimum = sparselp.solve(LP).objective
    axes = drawing.blank("psda: each slide proves a higher bound")
    for label, colour, key in ("the bound z", drawing.BLUE, "bound"), ("cᵀx", drawing.ORANGE, "objective"):
        values = [(k, getattr(record, key)) for k, record in enumerate(history, 1)]
        drawing.path(axes, [(k, value) for k, value in values if value is not None], label, colour)
    axes.axhline(optimum, color=drawing.GREY, linewidth=0.8, linestyle=":")
    axes.set(xlabel="slide", xticks=range(1, len(history) + 1))
    drawing.save(axes, "psda")


def draw_npaa():
    points, _ = run("npaa", mu=0.9, t=0.05)
    axes = drawing.feasible_set(LP, (-0.5, 8.5, -0.5, 5.5), "npaa: the nearest points walk to the optimum")
    drawing.path(axes, points, "xᵏ")
    drawing.mark(axes, points[0], "x¹", (7, -10))
    drawing.mark(axes, points[-1], "optimum")
    drawing.save(axes, "npaa", "upper right")


if __name__ == "__main__":
    draw_psda()
    draw_npaa()
