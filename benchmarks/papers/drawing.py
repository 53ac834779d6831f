"""Pictures of runs for the docs, in one style.

    axes = feasible_set(lp, (-1, 9, -1, 6), "A run of ...")
    path(axes, points, "iterates")
    mark(axes, points[-1], "optimum")
    save(axes, "name")  # docs/images/name.svg

PREVIEW=folder in the environment leaves a PNG copy there as well.
"""

import os
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"
BLUE, ORANGE, GREEN, PURPLE, GREY, INK = "#0b63a8", "#d95f02", "#1b8a5a", "#7550a8", "#8a939c", "#22282e"
FILL = "#e3eef7"
SIZE = (6.4, 4.0)  # inches


def blank(title=None, size=SIZE):
    """Empty axes in the common style, for a picture that is not of a feasible set."""
    axes = Figure(figsize=size, layout="constrained").subplots()
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(colors=GREY, labelcolor=INK, labelsize=9)
    if title:
        axes.set_title(title, loc="left", fontsize=11, color=INK)
    return axes


def feasible_set(lp, window, title=None):
    """Axes with the feasible set of a two-variable LP, its constraint lines and its level lines.

    `window` is (left, right, bottom, top). Both axes have one scale, so right angles look right.
    """
    left, right, bottom, top = window
    axes = blank(title)
    polygon = np.array([[left, bottom], [right, bottom], [right, top], [left, top]], dtype=float)
    for normal, limit in _half_planes(lp):
        polygon = _clip(polygon, normal, limit)
        foot = normal * limit / (normal @ normal)
        axes.axline(foot, foot + [-normal[1], normal[0]], color=GREY, linewidth=0.5, zorder=0)
    if len(polygon):
        (patch,) = axes.fill(*polygon.T, facecolor=FILL, edgecolor=INK, linewidth=1.2)
        heights = polygon @ lp.c
        for height in np.linspace(heights.min(), heights.max(), 9)[1:-1] if lp.c.any() else ():
            foot = lp.c * height / (lp.c @ lp.c)
            level = axes.axline(foot, foot + [-lp.c[1], lp.c[0]], color=GREY, linewidth=0.6, linestyle=":")
            level.set_clip_path(patch)
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", xlabel="x₁", ylabel="x₂")
    return axes


def path(axes, points, label=None, color=BLUE, **style):
    """A broken line through `points`, an array with two columns."""
    style = {"marker": "o", "markersize": 3.5, "linewidth": 1.4, "zorder": 3} | style
    axes.plot(*np.asarray(points).T, color=color, label=label, **style)


def mark(axes, point, text, offset=(7, 5), color=INK):
    """A named point; `offset` moves the name, in typographic points."""
    axes.plot(*point, marker="o", markersize=6, markerfacecolor="white", color=color, zorder=4)
    axes.annotate(text, point, xytext=offset, textcoords="offset points", fontsize=9, color=color)


def save(axes, name, legend="best"):
    """Write docs/images/<name>.svg, the same bytes for the same picture, and return its path."""
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc=legend, fontsize=9, framealpha=0.9, edgecolor="none")
    IMAGES.mkdir(parents=True, exist_ok=True)
    target = IMAGES / f"{name}.svg"
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
        axes.figure.savefig(target, metadata={"Date": None, "Creator": None}, bbox_inches="tight")
    if folder := os.environ.get("PREVIEW"):
        axes.figure.savefig(Path(folder) / f"{name}.png", dpi=110, bbox_inches="tight")
    return target


def _half_planes(lp):
    """Each finite end of a row or bound as (normal, limit), for normal·x ≥ limit."""
    normals = np.vstack([lp.A.toarray(), np.eye(2)])
    lows, highs = np.r_[lp.row_lower, lp.lower], np.r_[lp.row_upper, lp.upper]
    for normal, low, high in zip(normals, lows, highs, strict=True):
        for sign, limit in ((1, low), (-1, high)):
            if normal.any() and np.isfinite(limit):
                yield sign * normal, sign * limit


def _clip(polygon, normal, limit):
    """The part of a convex polygon where normal·x ≥ limit."""
    kept = []
    for here, there in zip(polygon, np.roll(polygon, -1, axis=0), strict=True):
        slack, next_slack = normal @ here - limit, normal @ there - limit
        if slack >= 0:
            kept.append(here)
        if slack * next_slack < 0:
            kept.append(here + (there - here) * slack / (slack - next_slack))
    return np.array(kept).reshape(-1, 2)
