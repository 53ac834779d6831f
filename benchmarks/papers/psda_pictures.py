"""The pictures in docs/how-it-works/psda-classic.md and docs/how-it-works/psda-projection.md, from real runs.

python -m benchmarks.papers.psda_pictures
"""

import numpy as np
from scipy.spatial import ConvexHull

from benchmarks.papers import drawing
from benchmarks.papers.psda import polytope_of, problem
from benchmarks.papers.unprepared import settings
from sparselp.core.model import LinearProgram
from sparselp.core.monitor import Monitor
from sparselp.methods import psda_projection
from sparselp.methods.common.exterior import Record
from sparselp.methods.psda_classic.sliding import Rules, slides
from sparselp.methods.psda_projection.rays import Rays
from sparselp.methods.psda_projection.routine import Routine

# min 2x₁ − x₂ with x₁ − x₂ ≥ 2 and Q = 4. One row makes the polytope three-dimensional.
LP, Q = LinearProgram([2, -1], [[1, -1]], row_lower=2), 4.0
COLORS = drawing.BLUE, drawing.GREEN, drawing.PURPLE, drawing.ORANGE


def section(polytope):
    """The polytope's cut with the plane in which Σy + slack = Q holds, as (residual, height) corners."""
    vertices = np.c_[polytope.G[[0]].toarray()[0], polytope.heights]
    corners = (vertices[0] + Q * vertices[1:]) / (Q + 1)
    return corners[ConvexHull(corners).vertices]


def draw_slides(axes, deform):
    polytope = polytope_of(LP, Q)
    positions = [(section(polytope), polytope.bound)]
    for step in slides(polytope, Rules(0.8, 1e-12, 0.0, rotate=False, deform=deform), Monitor()):
        if step == "slid":
            positions.append((section(polytope), polytope.bound))
    for k, (corners, bound) in enumerate(positions):
        color, last = COLORS[k % len(COLORS)], k == len(positions) - 1
        label = f"{'start' if k == 0 else f'slide {k}'}: bound {bound:.3g}"
        axes.fill(*corners.T, facecolor=(color, 0.25 if last else 0.04), edgecolor=color, label=label)
    axes.axvline(0, color=drawing.GREY, linewidth=0.7)
    drawing.mark(axes, (0, 0), "origin", (6, -11))
    axes.set_xlabel("residual of the row")
    axes.legend(loc="upper left", fontsize=9, edgecolor="none")


def classic():
    left = drawing.blank("Sliding alone", size=(8.4, 3.8))
    grid = left.figure.add_gridspec(1, 2)
    left.set_subplotspec(grid[0])
    right = left.figure.add_subplot(grid[1], sharex=left, sharey=left)
    right.set_title("Sliding and deformation", loc="left", fontsize=11, color=drawing.INK)
    right.spines[["top", "right"]].set_visible(False)
    right.spines[["left", "bottom"]].set_color(drawing.GREY)
    right.tick_params(colors=drawing.GREY, labelcolor=drawing.INK, labelsize=9)
    draw_slides(left, deform=False)
    draw_slides(right, deform=True)
    left.set_ylabel("z-axis")
    return drawing.save(left, "psda-classic", legend="upper left")


def projection():
    lp, monitor, trace = problem(1, 6).lp, Monitor(), []
    routine = Routine(lp, monitor)

    class Traced(Record):
        def add(self, x, y, slide=True):
            errors = super().add(x, y, slide=slide)
            trace.append((routine.steps, *errors))
            return errors

    given = settings("psda-projection", lp, 1e-8)
    record = Traced(lp, monitor, given, psda_projection.SLIDE_LIMIT)
    psda_projection.slide(routine, record, Rays(lp, monitor, given), mu=0.5)
    steps, *errors = np.array(trace).T
    axes = drawing.blank("psda-projection on a 100 × 600 LP of Table 1; each dot is a slide")
    for values, label, color in zip(
        errors, ("primal residual", "dual residual", "gap"), COLORS, strict=False
    ):
        drawing.path(axes, np.c_[steps, values], label, color)
    axes.set(yscale="log", xlabel="steps, each a product with A and one with Aᵀ", ylabel="relative error")
    return drawing.save(axes, "psda-projection")


if __name__ == "__main__":
    print(classic(), projection(), sep="\n")
