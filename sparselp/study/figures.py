"""The numbers behind a study's four figures. `report.study_plots` draws them."""

from __future__ import annotations

from bisect import bisect_right

from sparselp.report import study_plots as plots
from sparselp.study.scores import BOUND, SHIFT, Row, grouped, progress, unaided
from sparselp.study.settings import BASELINES

STEPS = 200  # iterations at which the bounds are compared, evenly spaced in their logarithm


def profile(rows: list[Row]) -> str:
    problems = grouped(rows, "problem")
    ratios: dict[str, list[float]] = {method: [] for method in grouped(rows, "method")}
    for runs in problems.values():
        times = {run["method"]: run["seconds_solve"] + SHIFT for run in runs if unaided(run)}
        for method, seconds in times.items():
            ratios[method].append(seconds / min(times.values()))
    return plots.profile(ratios, len(problems), SHIFT)


def digits(rows: list[Row]) -> str:
    methods = {}
    for method, runs in _with_an_optimum(rows).items():
        solved = [run for run in runs if run["solved"]]
        before = [run["digits_before"] for run in solved if "digits_before" in run]
        methods[method] = plots.Digits(
            before, [run["digits_after"] for run in solved], len(runs) - len(solved)
        )
    return plots.digits(methods)


def bounds(rows: list[Row]) -> str:
    ours = _with_an_optimum([row for row in rows if row["method"] not in BASELINES])
    return plots.bounds({method: _quartiles(runs) for method, runs in ours.items()})


def _quartiles(runs: list[Row]) -> list[plots.Quartiles]:
    """A run has 0 digits while it has no bound, and keeps its last once it has ended."""
    curves = [[(0, 0.0), *progress(run, BOUND)] for run in runs]
    last = max(1, *(curve[-1][0] for curve in curves))
    found = []
    for k in sorted({round(last ** (step / STEPS)) for step in range(STEPS + 1)}):
        reached = [curve[bisect_right(curve, k, key=lambda at: at[0]) - 1][1] for curve in curves]
        found.append(plots.Quartiles(k, *plots.quartiles(reached)))
    return found


def pivots(rows: list[Row]) -> str:
    methods = grouped(rows, "method").items()
    return plots.pivots(
        {m: [run["simplex"] if run["solved"] else None for run in runs] for m, runs in methods}
    )


def _with_an_optimum(rows: list[Row]) -> dict[str, list[Row]]:
    return grouped((row for row in rows if "digits_after" in row), "method")


FIGURES = {figure.__name__: figure for figure in (profile, digits, bounds, pivots)}


def draw(rows: list[Row]) -> dict[str, str]:
    return {name: figure(rows) for name, figure in FIGURES.items()}
