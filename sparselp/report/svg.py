"""Just enough of a chart library for the report: panels with axes, lines, bands and dots, as SVG text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

Pairs = Iterable[tuple[float, float]]

WIDTH = 900
INK, FAINT, GRID = "#222", "#666", "#e4e4e4"


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: dict[float, str]
    logarithmic: bool = False

    @classmethod
    def powers(cls, high: float, base: int = 10, most: int = 5) -> Axis:
        """From 1 to the first power of `base` that is at least `high`, with up to `most` ticks."""
        top = max(1, math.ceil(math.log(max(high, 1), base)))
        values = [base**power for power in range(0, top + 1, top // most + 1)]
        return cls(1, base**top, {value: _short(value) for value in values}, logarithmic=True)

    def share(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def _short(value: int) -> str:
    for unit, suffix in (10**6, "M"), (10**3, "k"):
        if value % unit == 0:
            return f"{value // unit}{suffix}"
    return str(value)


def text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{more}>{escape(words)}</text>'


def stroke(colour: str, dashed: bool = False, width: float = 2) -> str:
    return f'fill="none" stroke="{colour}" stroke-width="{width}"' + ' stroke-dasharray="5 3"' * dashed


class Panel:
    def __init__(self, box: tuple[float, float, float, float], x: Axis, y: Axis, title: str = "") -> None:
        self._box, self._x, self._y = box, x, y
        left, top, width, height = box
        self.parts = [text(left, top - 8, title, "start", ' font-weight="bold"')] if title else []
        for value, label in x.ticks.items():
            self.line([(value, y.low), (value, y.high)], stroke(GRID, width=1))
            self.parts.append(
                text(self._at(value, y.low)[0], top + height + 16, label, more=f' fill="{FAINT}"')
            )
        for value, label in y.ticks.items():
            self.line([(x.low, value), (x.high, value)], stroke(GRID, width=1))
            self.parts.append(text(left - 6, self._at(x.low, value)[1] + 4, label, "end", f' fill="{FAINT}"'))

    def _at(self, x: float, y: float) -> tuple[float, float]:
        left, top, width, height = self._box
        return left + width * self._x.share(x), top + height * (1 - self._y.share(y))

    def line(self, points: Pairs, style: str) -> None:
        places = ["{:.1f},{:.1f}".format(*self._at(x, y)) for x, y in points]
        distinct = [place for place, last in zip(places, ["", *places], strict=False) if place != last]
        self.parts.append(f'<polyline points="{" ".join(distinct)}" {style}/>')

    def dots(self, points: Iterable[tuple[float, float, str]], colour: str) -> None:
        """Each has a label, which a browser shows under the pointer."""
        circle = '<circle cx="{:.0f}" cy="{:.0f}" r="2.5"><title>{}</title></circle>'
        circles = "".join(circle.format(*self._at(x, y), escape(label)) for x, y, label in points)
        self.parts.append(f'<g fill="{colour}" fill-opacity=".6">{circles}</g>')

    def remark(self, words: str) -> None:
        self.parts.append(text(self._box[0] + 6, self._box[1] + 16, words, "start"))


class Figure:
    """A title, a legend, and a grid of panels that share their axes."""

    def __init__(self, title: str, x_label: str, y_label: str, legend: Sequence[tuple[str, str]]) -> None:
        self._title, self._labels = title, (x_label, y_label)
        self._parts = [text(16, 26, title, "start", ' font-size="16" font-weight="bold"')]
        self._panels: list[Panel] = []
        x, y = 16.0, 48
        for label, style in legend:
            if x + 7 * len(label) + 30 > WIDTH:
                x, y = 16, y + 20
            self._parts += [f'<path d="M{x:.0f} {y}h22" {style}/>', text(x + 28, y + 4, label, "start")]
            x += 7 * len(label) + 50
        self._top = self._bottom = y + 14

    def panels(self, titles: Sequence[str], x: Axis, y: Axis, height: int = 170) -> list[Panel]:
        across = min(len(titles), 3 if len(titles) in (5, 6, 9) else 4)
        pitch = (WIDTH - 34) / max(across, 1)
        for k, title in enumerate(titles):
            top = self._top + 26 + (height + 56) * (k // across)
            self._panels.append(Panel((74 + pitch * (k % across), top, pitch - 58, height), x, y, title))
            self._bottom = top + height + 20
        return self._panels

    def svg(self, if_empty: str = "") -> str:
        parts, height = (
            self._parts + [part for panel in self._panels for part in panel.parts],
            self._bottom + 32,
        )
        if self._panels:
            turned = ' transform="rotate(-90)"'
            parts.append(text(WIDTH / 2 + 20, self._bottom + 18, self._labels[0]))
            parts.append(text(-(self._top + self._bottom) / 2, 24, self._labels[1], more=turned))
        else:
            parts.append(text(16, self._bottom + 14, if_empty, "start"))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" '
            f'role="img" aria-label="{escape(self._title)}" font-family="Helvetica, Arial, sans-serif" '
            f'font-size="12" fill="{INK}" stroke-linejoin="round">\n'
            f'<rect width="{WIDTH}" height="{height}" fill="#fff"/>\n' + "\n".join(parts) + "\n</svg>\n"
        )
