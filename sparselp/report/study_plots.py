"""The four figures of a study. A failure stays in each of them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from itertools import cycle

from sparselp.report.svg import FAINT, Axis, Figure, stroke
from sparselp.study.scores import SHIFT, VERDICTS, Row, digits, grouped, pivots_left, unaided
from sparselp.study.settings import BASELINES, COLD_SIMPLEX

BLUE, ORANGE, RED = "#0072b2", "#e69f00", "#d62728"
COLOURS = (BLUE, ORANGE, "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7b4fb8", "#8c6d31", "#b5b500")
DIGITS = Axis(0, 16, {k: str(k) for k in range(0, 17, 4)})
SHARE = Axis(0, 1, {k / 4: f"{25 * k}%" for k in range(5)})
BOUND, OBJECTIVE = 1, 2  # their places in a record of a history, after the iteration


def profile(rows: list[Row]) -> str:
    """Dolan and Moré's performance profile."""
    problems, methods = grouped(rows, "problem"), grouped(rows, "method")
    ratios: dict[str, list[float]] = {method: [] for method in methods}
    for runs in problems.values():
        times = {run["method"]: run["seconds_solve"] + SHIFT for run in runs if unaided(run)}
        for method, seconds in times.items():
            ratios[method].append(seconds / min(times.values()))
    colours, greys = cycle(COLOURS), cycle(("#000", "#888"))
    styles = {
        m: stroke(next(greys), dashed=True) if m in BASELINES else stroke(next(colours)) for m in methods
    }
    figure = Figure(
        "Performance profile",
        f"time to a vertex over that of the fastest method (both plus {SHIFT} s)",
        "problems solved with no fallback",
        list(styles.items()),
    )
    x = Axis.powers(max(max(found, default=1) for found in ratios.values()), base=2, most=12)
    (panel,) = figure.panels([""], x, SHARE, height=320)
    for method, found in ratios.items():
        corners = [(ratio, k + up) for k, ratio in enumerate(sorted(found)) for up in (0, 1)]
        corners = [(1, 0), *corners, (x.high, len(found))]
        panel.line([(ratio, count / len(problems)) for ratio, count in corners], styles[method])
    return figure.svg()


def accuracy(rows: list[Row]) -> str:
    styles = {"before": stroke(ORANGE), "after": stroke(BLUE)}
    figure = Figure(
        "Correct digits of the objective",
        "problems, from the most accurate to the least",
        "correct digits",
        [(f"{when} crossover", style) for when, style in styles.items()],
    )
    methods = grouped((row for row in rows if "digits_after" in row), "method")
    for panel, runs in zip(figure.panels(list(methods), SHARE, DIGITS), methods.values(), strict=True):
        for when, style in styles.items():
            values = sorted((run[f"digits_{when}"] for run in runs if f"digits_{when}" in run), reverse=True)
            panel.line([((k + end) / len(values), v) for k, v in enumerate(values) for end in (0, 1)], style)
    return figure.svg("No problem of this study has an optimum.")


def progress(row: Row, what: int) -> list[tuple[int, float]]:
    """The correct digits of a run's bound or objective, at the iterations that were kept."""
    if row["reference"] in VERDICTS:
        return []
    return [(record[0], digits(record[what], row["reference"])) for record in row.get("history") or []]


def convergence(rows: list[Row]) -> str:
    """A run keeps its last value once it has ended; one with no iteration stays at zero."""
    figure = Figure(
        "Convergence of the bounds: median and middle half of the problems",
        "outer iteration",
        "correct digits",
        [("dual bound", stroke(BLUE)), ("objective of the iterate", stroke(ORANGE))],
    )
    methods = grouped((r for r in rows if r["method"] not in BASELINES and "digits_after" in r), "method")
    x = Axis.powers(max((row["history"][-1][0] for row in rows if row.get("history")), default=1))
    steps = sorted({round(x.high ** (k / 60)) for k in range(61)})
    for panel, runs in zip(figure.panels(list(methods), x, DIGITS), methods.values(), strict=True):
        for what, colour in (OBJECTIVE, ORANGE), (BOUND, BLUE):
            curves = [[(0, 0.0), *progress(run, what)] for run in runs]
            ranked = {
                k: sorted(curve[bisect_right(curve, (k, 99)) - 1][1] for curve in curves) for k in steps
            }
            low, middle, high = ([(k, v[len(v) * q // 4]) for k, v in ranked.items()] for q in (1, 2, 3))
            panel.line(low + high[::-1], f'fill="{colour}" fill-opacity=".18"')
            panel.line(middle, stroke(colour))
    return figure.svg("No method of sparselp ran on a problem with an optimum.")


def pivots(rows: list[Row]) -> str:
    kinds: dict[str, tuple[str, Callable[[Row], bool]]] = {
        "solved": (BLUE, unaided),
        "solved after a fallback": (ORANGE, lambda row: row["solved"] and not unaided(row)),
        "not solved": (RED, lambda row: not row["solved"]),
    }
    diagonal = stroke(FAINT, dashed=True, width=1)
    figure = Figure(
        "Simplex pivots saved",
        "1 + pivots of HiGHS simplex from a cold start",
        "1 + pivots left",
        [*((kind, stroke(colour, width=5)) for kind, (colour, _) in kinds.items()), ("none saved", diagonal)],
    )
    compared = [row for row in rows if row["method"] != COLD_SIMPLEX and row["simplex_cold"] is not None]
    methods = grouped(compared, "method")
    axis = Axis.powers(1 + max((max(row["simplex_cold"], pivots_left(row)) for row in compared), default=0))
    for panel, runs in zip(figure.panels(list(methods), axis, axis), methods.values(), strict=True):
        panel.line([(1, 1), (axis.high, axis.high)], diagonal)
        for colour, belongs in kinds.values():
            chosen = filter(belongs, runs)
            panel.dots([(1 + r["simplex_cold"], 1 + pivots_left(r), r["problem"]) for r in chosen], colour)
        panel.remark(f"{sum(map(pivots_left, runs)):,} of {sum(run['simplex_cold'] for run in runs):,} left")
    return figure.svg(f"This needs {COLD_SIMPLEX} and another method in the study.")


FIGURES = {"profile": profile, "digits": accuracy, "bounds": convergence, "pivots": pivots}


def draw(rows: list[Row]) -> dict[str, str]:
    return {name: figure(rows) for name, figure in FIGURES.items()}
