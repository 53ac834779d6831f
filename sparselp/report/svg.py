"""Just enough of a chart library: panels with axes, lines, bars and dots, as SVG text.

A figure is dark on white by itself. Its ink is `currentColor`, so that a page can give it a dark theme.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import NamedTuple

Pairs = Iterable[tuple[float, float]]

BLUE, ORANGE, GREY = "#1f7fc4", "#e08a00", "#8b949e"
FAINT, BOLD = ' opacity=".7"', ' font-weight="bold"'
GRID = 'fill="none" stroke="currentColor" stroke-opacity=".12"'
HALF_WIDTH = 460  # of a figure that shares its line, or has a telephone's
LETTER = 6.6  # about the width of one, in pixels


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: dict[float, str]
    logarithmic: bool = False

    @classmethod
    def powers(cls, high: float, most: int = 5) -> Axis:
        """From 1 to the first power of ten that is at least `high`, with up to `most` ticks."""
        top = max(1, math.ceil(math.log10(max(high, 1))))
        values = [10**power for power in range(0, top + 1, top // most + 1)]
        return cls(1, 10**top, {value: f"{value:,}" for value in values}, logarithmic=True)

    @classmethod
    def linear(cls, low: float, high: float, steps: int = 4, least_step: float = 0.0) -> Axis:
        """Covers `low` to `high` in about `steps` steps of 1, 2 or 5 times a power of ten."""
        size = max(abs(low), abs(high)) or 1.0
        rough = max((high - low) / steps or size / 10, size * 1e-9, least_step, 1e-100)
        unit = 10.0 ** math.floor(math.log10(rough))
        step = next(unit * factor for factor in (1, 2, 5, 10, 20) if unit * factor >= rough)
        first = math.floor(low / step)
        values = [k * step for k in range(first, max(math.ceil(high / step), first + 1) + 1)]
        return cls(values[0], values[-1], {value: _label(value, step) for value in values})

    @classmethod
    def exponents(cls, low: float, high: float) -> Axis:
        """For values that are logarithms to base ten."""
        axis = cls.linear(low, high, least_step=1)
        return replace(axis, ticks={power: f"1e{power:.0f}" if power else "1" for power in axis.ticks})

    def share(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def _label(value: float, step: float) -> str:
    for unit, suffix in (1e9, "G"), (1e6, "M"), (1e3, "k"):
        if value and unit / 10 <= step < 1000 * unit and step >= 1000:
            return f"{value / unit:.11g}{suffix}"
    return f"{value:,.11g}" if step < 1000 else f"{value:.6g}"


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


def text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{more}>{escape(words)}</text>'


def stroke(colour: str, width: float = 2, opacity: float = 1) -> str:
    faded = f' stroke-opacity="{opacity}"' * (opacity < 1)
    return f'fill="none" stroke="{colour}" stroke-width="{width}"{faded}'


class Panel:
    def __init__(self, box: Box, x: Axis, y: Axis, y_grid: bool = True) -> None:
        self.box, self._x, self._y = box, x, y
        self.parts: list[str] = []
        for value, label in x.ticks.items():
            self.line([(value, y.low), (value, y.high)], GRID)
            self.label(value, y.low, label, "middle", 0, 16, FAINT)
        for value, label in y.ticks.items():
            if y_grid:
                self.line([(x.low, value), (x.high, value)], GRID)
            self.label(x.low, value, label, "end", -7, more=FAINT if y_grid else BOLD)

    def _at(self, x: float, y: float) -> tuple[float, float]:
        left, top, width, height = self.box
        return left + width * self._x.share(x), top + height * (1 - self._y.share(y))

    def heading(self, title: str, remark: str = "") -> None:
        self.parts.append(text(self.box.left, self.box.top - 23, title, "start", BOLD))
        self.parts.append(text(self.box.left, self.box.top - 8, remark, "start", FAINT))

    def line(self, points: Pairs, style: str) -> None:
        places = ["{:.1f},{:.1f}".format(*self._at(x, y)) for x, y in points]
        distinct = [place for place, last in zip(places, ["", *places], strict=False) if place != last]
        self.parts.append(f'<polyline points="{" ".join(distinct)}" {style}/>')

    def dots(self, points: Pairs, colour: str, radius: float = 2.5) -> None:
        circle = '<circle cx="{:.1f}" cy="{:.1f}" r="{}"/>'
        circles = "".join(circle.format(*self._at(x, y), radius) for x, y in points)
        self.parts.append(f'<g fill="{colour}">{circles}</g>')

    def label(
        self, x: float, y: float, words: str, anchor: str, right: float = 0, down: float = 4, more: str = ""
    ) -> None:
        """Words at a point of the data, moved by some pixels."""
        across, below = self._at(x, y)
        if words:
            self.parts.append(text(across + right, below + down, words, anchor, more))


class Figure:
    """Headings, a legend and panels, laid out from the top down in the order of the calls."""

    def __init__(self, title: str, width: int = 900) -> None:
        self._title, self._width = title, width
        self._parts: list[str] = []
        self._panels: list[Panel] = []
        self._bottom = 0.0

    def headings(self, explanation: str) -> None:
        self._parts.append(text(16, 26, self._title, "start", f' font-size="16"{BOLD}'))
        self._parts.append(text(16, 46, explanation, "start", FAINT))
        self._bottom = 56

    def legend(self, entries: Iterable[tuple[str, str]]) -> None:
        x, y = 16.0, self._bottom + 10
        for label, style in entries:
            self._parts += [f'<path d="M{x:.0f} {y}h18" {style}/>', text(x + 24, y + 4, label, "start")]
            x += LETTER * len(label) + 42
        self._bottom += 22

    def panel(self, x: Axis, y: Axis, height: float, right: float = 20, y_grid: bool = True) -> Panel:
        """One as wide as the labels of `y` allow."""
        left = 30 + LETTER * max(map(len, y.ticks.values()), default=0)
        self._panels.append(
            Panel(Box(left, self._bottom + 8, self._width - left - right, height), x, y, y_grid)
        )
        self._bottom += height + 28
        return self._panels[-1]

    def lanes(self, names: Sequence[str], x: Axis, pitch: float, right: float = 20) -> Panel:
        """A panel with a lane for each name, from the top: that of name k lies at y = −k."""
        y = Axis(0.5 - len(names), 0.5, {-k: name for k, name in enumerate(names)})
        return self.panel(x, y, pitch * len(names), right, y_grid=False)

    def grid(self, xs: Sequence[Axis], y: Axis, height: float = 140) -> list[Panel]:
        """Small panels, one for each of `xs`, with room for their headings."""
        across = max(1, math.ceil(len(xs) / math.ceil(len(xs) / 5 or 1)))
        pitch, top = (self._width - 40) / max(across, 2), self._bottom + 40
        unlabelled = replace(y, ticks=dict.fromkeys(y.ticks, ""))
        for k, x in enumerate(xs):
            box = Box(54 + pitch * (k % across), top + (height + 66) * (k // across), pitch - 34, height)
            self._panels.append(Panel(box, x, unlabelled if k % across else y))
            self._bottom = box.top + height + 20
        return self._panels[len(self._panels) - len(xs) :]

    def svg(self, x_label: str = "", if_empty: str = "") -> str:
        footer = x_label if self._panels else if_empty
        parts = self._parts + [part for panel in self._panels for part in panel.parts]
        if footer:
            parts.append(text(self._width / 2, self._bottom + 16, footer))
        width, height = self._width, self._bottom + (26 if footer else 6)
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height:.0f}" width="{width}" '
            f'role="img" aria-label="{escape(self._title)}" font-family="Helvetica, Arial, sans-serif" '
            'font-size="12" color="#222" fill="currentColor" stroke-linejoin="round">\n'
            '<rect class="paper" width="100%" height="100%" fill="#fff"/>\n' + "\n".join(parts) + "\n</svg>\n"
        )
