"""Pictures of a solve: how it closed in, and where its time went."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import groupby

from sparselp.core.result import Progress
from sparselp.report.svg import BLUE, FAINT, GREY, HALF_WIDTH, ORANGE, Axis, Figure, Panel, stroke

Curve = list[tuple[int, float]]

GREEN = "#2a9d6f"
MOST_POINTS = 400  # of a curve
MOST_DOTS = 60
FLOOR = 1e-16  # a smaller error is drawn here
HUGE = 1e100  # a larger value is not drawn


def _thinned(history: Sequence[Progress]) -> dict[int, Progress]:
    """By iteration, with the first and the last."""
    last = len(history) - 1
    return {
        k + 1: history[k] for k in sorted({last * step // MOST_POINTS for step in range(MOST_POINTS + 1)})
    }


def _curve(values: Mapping[int, float | None]) -> Curve:
    return [(k, value) for k, value in values.items() if value is not None and abs(value) < HUGE]


def closing_in(history: Sequence[Progress]) -> str:
    """The first iterates may be off by many powers of ten, so the scale fits those near the end."""
    records = _thinned(history)
    objective = _curve({k: record.objective for k, record in records.items()})
    bound = _curve({k: record.bound for k, record in records.items()})
    if not objective + bound:
        return ""
    ends = [curve[-1][1] for curve in (objective, bound) if curve]
    distances = sorted(abs(value - ends[0]) for _, value in objective + bound)
    reach = max(2 * abs(ends[0]), 2 * abs(ends[-1] - ends[0]), distances[2 * len(distances) // 3])
    near = [value for _, value in objective + bound if abs(value - ends[0]) <= reach]
    y = Axis.linear(min(near), max(near))
    return _chart("Objective and bound", {"objective": (objective, ORANGE), "proved bound": (bound, BLUE)}, y)


def errors(history: Sequence[Progress]) -> str:
    records = _thinned(history)
    gap, infeasibility = (
        [(k, math.log10(max(value, FLOOR))) for k, value in _curve(values)]
        for values in (
            {k: _gap(record) for k, record in records.items()},
            {k: record.primal_infeasibility for k, record in records.items()},
        )
    )
    if not (powers := [power for _, power in gap + infeasibility]):
        return ""
    curves = {"relative gap": (gap, BLUE), "infeasibility": (infeasibility, GREEN)}
    return _chart("Gap and infeasibility", curves, Axis.exponents(min(powers), max(0, *powers)))


def _gap(record: Progress) -> float | None:
    if record.objective is None or record.bound is None:
        return None
    return abs(record.objective - record.bound) / max(1.0, abs(record.objective))


def _chart(title: str, curves: Mapping[str, tuple[Curve, str]], y: Axis) -> str:
    drawn = {label: (curve, colour) for label, (curve, colour) in curves.items() if curve}
    figure = Figure(title, HALF_WIDTH)
    figure.legend((label, stroke(colour, 3)) for label, (_, colour) in drawn.items())
    last = max(curve[-1][0] for curve, _ in drawn.values())
    panel = figure.panel(Axis.linear(0, last, steps=7, least_step=1), y, height=170)
    for curve, colour in drawn.values():
        _trace(panel, curve, colour, y)
    return figure.svg("iteration")


def _trace(panel: Panel, curve: Curve, colour: str, y: Axis) -> None:
    """Each stretch that lies on the scale, with the steps by which it enters and leaves."""
    first = 0
    for inside, group in groupby(curve, lambda point: y.low <= point[1] <= y.high):
        stretch = list(group)
        if inside:
            panel.line(curve[max(0, first - 1) : first + len(stretch) + 1], stroke(colour))
            panel.dots(stretch if len(curve) <= MOST_DOTS else stretch[-1:], colour)
        first += len(stretch)


def duration(seconds: float) -> str:
    return f"{seconds:,.2f} s" if seconds >= 1 else f"{1000 * seconds:.{0 if seconds >= 0.1 else 1}f} ms"


def phases(seconds: Mapping[str, float], later: Mapping[str, float]) -> str:
    """`seconds` is a result's, where "solve" is the whole of all but "read". `later` is an explanation's."""
    times = {phase: time for phase, time in seconds.items() if phase != "solve"}
    rest = seconds.get("solve", 0.0) + seconds.get("read", 0.0) - sum(times.values())
    if rest > 0.01 * sum(times.values()):
        times["other"] = rest
    times |= {phase: time for phase, time in later.items() if phase not in seconds}
    if not (total := sum(times.values())):
        return ""
    figure = Figure("Time by phase", HALF_WIDTH)
    panel = figure.lanes(list(times), Axis(0, max(times.values()), {}), pitch=22, right=120)
    for k, (phase, time) in enumerate(times.items()):
        panel.line([(0, -k), (time, -k)], stroke(GREY if phase in ("read", "other") else BLUE, 14))
        panel.label(time, -k, f"{duration(time)} · {time / total:.0%}", "start", 6, more=FAINT)
    return figure.svg()
