"""The four figures of a study, from plain numbers by method. Each answers the question in its title."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sparselp.report.svg import BLUE, FAINT, GREY, ORANGE, Axis, Figure, stroke

DIGITS = Axis(0, 16, {k: str(k) for k in range(0, 17, 4)})
SHARE = Axis(0, 1, {k / 2: f"{50 * k}%" for k in range(3)})
GOOD_BOUND = 6  # digits
PIVOT_CLASSES = (  # the fewest pivots of each, its name, its colour, and that of its count
    (0, "none", "#d7e8f5", "#222"),
    (1, "1 to 9", "#9cc7e8", "#222"),
    (10, "10 to 99", "#5a9fd4", "#222"),
    (100, "100 to 999", "#236fb0", "#fff"),
    (1000, "1,000 or more", "#12497c", "#fff"),
)
UNSOLVED = (None, "not solved", "#f0b8b2", "#222")


class Digits(NamedTuple):
    """Of the runs that found the optimum."""

    before: Sequence[float]
    after: Sequence[float]
    failures: int


class Quartiles(NamedTuple):
    """Of the correct digits of the bound, over the problems."""

    iteration: int
    low: float
    median: float
    high: float


def quartiles(values: Sequence[float]) -> tuple[float, float, float]:
    ranked = sorted(values)
    return ranked[len(ranked) // 4], ranked[len(ranked) // 2], ranked[3 * len(ranked) // 4]


def profile(ratios: Mapping[str, Sequence[float]], problems: int, shift: float) -> str:
    """Dolan and Moré's performance profile, a panel for each method, with the others in grey behind it."""
    figure = Figure("How close to the fastest is each method?")
    figure.headings(
        "The share of the problems that it solves, with no fallback, within a factor of the fastest time. "
        "The other methods are grey."
    )
    x = Axis.powers(max(max(found, default=1) for found in ratios.values()))
    curves = {}
    for method, found in ratios.items():
        corners = [(ratio, (k + up) / problems) for k, ratio in enumerate(sorted(found)) for up in (0, 1)]
        curves[method] = [(1, 0), *corners, (x.high, len(found) / problems)]
    for panel, (method, found) in zip(figure.grid([x] * len(ratios), SHARE), ratios.items(), strict=True):
        panel.heading(method, f"fastest on {found.count(1)}, solves {len(found)}")
        for other in ratios:
            if other != method:
                panel.line(curves[other], stroke(GREY, 1, 0.4))
        panel.line(curves[method], stroke(BLUE, 2.5))
    return figure.svg(f"time over that of the fastest method (both plus {shift} s)")


def digits(methods: Mapping[str, Digits]) -> str:
    figure = Figure("How many correct digits does crossover add?")
    figure.headings(
        "On the problems that a method solved: the median (dot), the middle half, and the extremes."
    )
    figure.legend([("before crossover", stroke(ORANGE, 7)), ("after crossover", stroke(BLUE, 7))])
    if methods:
        panel = figure.lanes(list(methods), DIGITS, pitch=34, right=120)
        for k, found in enumerate(methods.values()):
            for values, y, colour in (found.before, 0.17 - k, ORANGE), (found.after, -0.17 - k, BLUE):
                if values:
                    low, median, high = quartiles(values)
                    panel.line([(min(values), y), (max(values), y)], stroke(colour, 1.2))
                    panel.line([(low, y), (high, y)], stroke(colour, 7, 0.5))
                    panel.dots([(median, y)], colour, 4.5)
            missed = f"{found.failures:,} not solved" if found.failures else "all solved"
            panel.label(DIGITS.high, -k, missed, "start", 18, more=FAINT)
    return figure.svg("correct digits of the objective", "No problem of this study has an optimum.")


def bounds(methods: Mapping[str, Sequence[Quartiles]]) -> str:
    figure = Figure("How many iterations does a good bound take?")
    figure.headings(
        "Correct digits of the proved bound: the median problem, and the middle half. "
        "A run keeps its last bound once it has ended."
    )
    axes = [Axis.linear(0, _settled(curve), least_step=1) for curve in methods.values()]
    for panel, x, (method, whole) in zip(figure.grid(axes, DIGITS), axes, methods.items(), strict=True):
        good = next((at.iteration for at in whole if at.median >= GOOD_BOUND), None)
        panel.heading(
            method, f"{GOOD_BOUND} digits by iteration {good:,}" if good else f"under {GOOD_BOUND} digits"
        )
        curve = [Quartiles(0, 0, 0, 0), *(at for at in whole if at.iteration <= x.high)]
        curve.append(curve[-1]._replace(iteration=int(x.high)))
        band = [(at.iteration, at.low) for at in curve] + [(at.iteration, at.high) for at in curve[::-1]]
        panel.line(band, f'fill="{BLUE}" fill-opacity=".18"')
        panel.line([(at.iteration, at.median) for at in curve], stroke(BLUE, 2.5))
    return figure.svg(
        "outer iteration, on each method's own scale",
        "No method of sparselp ran on a problem with an optimum.",
    )


def _settled(curve: Sequence[Quartiles]) -> float:
    """Somewhat past the iteration at which the median comes within half a digit of its last value."""
    return 1.3 * next(at.iteration for at in curve if at.median >= curve[-1].median - 0.5)


def pivots(methods: Mapping[str, Sequence[int | None]]) -> str:
    """None stands for a run that did not reach the answer, which has no count of pivots."""
    figure = Figure("How many simplex pivots are left to do?")
    figure.headings("Problems by the pivots of HiGHS's simplex in the run. highs-simplex starts cold.")
    classes = (*PIVOT_CLASSES, UNSOLVED)
    figure.legend((name, stroke(colour, 12)) for _, name, colour, _ in classes)
    problems, starts = max(map(len, methods.values())), [fewest for fewest, *_ in PIVOT_CLASSES]
    panel = figure.lanes(list(methods), Axis(0, problems, {}), pitch=28)
    for k, runs in enumerate(methods.values()):
        counts = Counter(None if n is None else starts[bisect_right(starts, n) - 1] for n in runs)
        left = 0
        for fewest, _, colour, ink in classes:
            if number := counts[fewest]:
                panel.line([(left, -k), (left + number, -k)], stroke(colour, 21))
                if number / problems > 0.01 * len(str(number)):
                    panel.label(left + number / 2, -k, str(number), "middle", more=f' fill="{ink}"')
                left += number
    return figure.svg()
