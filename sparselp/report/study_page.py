"""The page of a study, set from plain data."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from sparselp.report import markup
from sparselp.report.markup import count, note, section, text
from sparselp.report.study_plots import DIGITS

FALLBACK = "A fallback means that HiGHS finished from a point that missed the tolerance, or from scratch."
TOOLS = (
    '<div class="tools"><input id="filter" type="search" aria-label="Search the runs" '
    'placeholder="problem, method or status"><span id="shown" class="note"></span>'
    '<span class="key aided">fallback</span><span class="key failed">not solved</span></div>'
)


class Cell(NamedTuple):
    text: str
    number: float | None = None  # to be sorted by


class Sparkline(NamedTuple):
    """Correct digits at some of a run's iterations. It is sorted by those of the last bound."""

    bound: list[tuple[int, float]]
    objective: list[tuple[int, float]]


class Line(NamedTuple):
    outcome: str  # "solved", "aided" or "failed"
    cells: list[Cell | Sparkline]


def page(
    *,
    problems: int,
    summary: Sequence[Sequence[str]],  # the headings, then a line for each method
    legend: str,
    figures: Mapping[str, str],
    headings: Mapping[str, Sequence[str]],  # of the table of runs, in titled groups
    runs: Sequence[Line],
    facts: Mapping[str, Mapping[str, str]],
    credits: Iterable[str],
) -> str:
    scope = f"{count(problems, 'problem')} · {count(len(summary) - 1, 'method')} · {count(len(runs), 'run')}"
    parts = [
        section("Summary", _summary(*summary), note(f"{legend} {FALLBACK}")),
        *(section("", markup.figure(svg)) for svg in figures.values()),
        section("Runs", TOOLS, _runs(headings, runs)),
        markup.side_by_side(*(section(title, markup.facts(named)) for title, named in facts.items())),
        note(" ".join(credits)),
    ]
    return markup.document("study", "sparselp accuracy study", scope, parts)


def _summary(headings: Sequence[str], *lines: Sequence[str]) -> str:
    def cell(shown: str) -> Cell:
        return Cell(shown, float(shown.rstrip("%").partition("/")[0]) if shown else None)

    body = [Line("solved", [Cell(method), *map(cell, figures)]) for method, *figures in lines]
    return _table("summary", "", headings, body)


def _runs(headings: Mapping[str, Sequence[str]], runs: Sequence[Line]) -> str:
    spans = "".join(f'<th colspan="{len(group)}">{text(title)}</th>' for title, group in headings.items())
    names = [name for group in headings.values() for name in group]
    return _table("runs", f'<tr class="groups">{spans}</tr>', names, runs)


def _table(name: str, above: str, headings: Sequence[str], lines: Sequence[Line]) -> str:
    head = "".join(f'<th scope="col"><button>{text(heading)}</button></th>' for heading in headings)
    body = "\n".join(f'<tr class="{line.outcome}">{"".join(map(_cell, line.cells))}</tr>' for line in lines)
    table = f'<table id="{name}"><thead>{above}<tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>'
    return f'<div class="scroll">{table}</div>'


def _cell(cell: Cell | Sparkline) -> str:
    if isinstance(cell, Sparkline):
        return f'<td data-n="{cell.bound[-1][1]:.3g}">{_sparkline(cell)}</td>'
    key = "" if cell.number is None else f' data-n="{cell.number:.12g}"'
    return f"<td{key}>{text(cell.text)}</td>"


def _sparkline(curves: Sparkline) -> str:
    span, lines = math.log(max(2, curves.bound[-1][0])), []
    for kind, curve in ("objective", curves.objective), ("bound", curves.bound):
        places = (f"{80 * math.log(k) / span:.0f},{1 + DIGITS.high - value:.0f}" for k, value in curve)
        lines.append(f'<polyline class="{kind}" points="{" ".join(places)}"/>')
    return f'<svg width="80" height="18">{"".join(lines)}</svg>'
