"""report.html: one file that loads nothing else. Every name passes through `_text`."""

from __future__ import annotations

import base64
import hashlib
import math
from collections.abc import Iterable
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from sparselp.io.text import printable
from sparselp.netlib import catalogue
from sparselp.report import study_plots as plots
from sparselp.study import tables
from sparselp.study.scores import ALL_DIGITS, Row, grouped, summarise, unaided
from sparselp.study.settings import Settings

_ACCURACY = ("digits", "primal", "dual", "gap")
GROUPS = {  # of the table of runs, with each column's key and heading
    "": {key: key for key in ("problem", "method", "status", "nonzeros")},
    "before crossover": {f"{name}_before": name for name in _ACCURACY},
    "after crossover": {f"{name}_after": name for name in _ACCURACY},
    "iterations": {key: key for key in ("outer", "pushes")} | {"simplex": "pivots", "history": "convergence"},
    "seconds": {f"seconds_{phase}": phase for phase in ("solve", *tables.PHASES)},
    "proof": {"proved": "proved", "exact_objective": "optimum"},
    "remarks": {"reference_source": "reference", "fallback": "fallback", "note": "note"},
}


def page(rows: list[Row], settings: Settings, figures: dict[str, str]) -> str:
    script = _resource("report.js")
    headings, *lines = tables.summary_table(summarise(rows, settings))
    problems, methods = len(grouped(rows, "problem")), len(grouped(rows, "method"))
    return Template(_resource("report.html")).substitute(
        figures,
        style=_resource("report.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        scope=f"{_count(problems, 'problem')}, {_count(methods, 'method')}, {_count(len(rows), 'run')}",
        summary=_table("summary", [_headings(headings)], [_summary_line(line) for line in lines]),
        legend=_text(tables.LEGEND),
        runs=_runs(rows),
        settings=_facts(_settings(settings)),
        versions=_facts(_versions(rows)),
        credits=_credits(rows),
    )


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _text(value: str) -> str:
    return escape(printable(value))


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _headings(names: Iterable[str]) -> str:
    return "<tr>" + "".join(f'<th scope="col"><button>{name}</button></th>' for name in names) + "</tr>"


def _table(name: str, head: list[str], body: list[str]) -> str:
    return "\n".join([f'<table id="{name}"><thead>', *head, "</thead><tbody>", *body, "</tbody></table>"])


def _summary_line(line: list[str]) -> str:
    cells = "".join(f'<td data-n="{cell.rstrip("%").partition("/")[0]}">{cell}</td>' for cell in line[1:])
    return f"<tr><td>{_text(line[0])}</td>{cells}</tr>"


def _runs(rows: list[Row]) -> str:
    used = {key for row in rows for key, value in row.items() if value not in (None, [])}
    groups = {title: {k: v for k, v in group.items() if k in used} for title, group in GROUPS.items()}
    spans = "".join(f'<th colspan="{len(group)}">{title}</th>' for title, group in groups.items() if group)
    columns = {key: heading for group in groups.values() for key, heading in group.items()}
    body = [
        f'<tr class="{"solved" if unaided(row) else "aided" if row["solved"] else "failed"}">'
        + "".join(_convergence(row) if key == "history" else _cell(key, row.get(key)) for key in columns)
        + "</tr>"
        for row in rows
    ]
    return _table("runs", [f'<tr class="groups">{spans}</tr>', _headings(columns.values())], body)


def _cell(key: str, value: Any) -> str:
    """A number carries its value in data-n, to be sorted by."""
    if value is None:
        return "<td></td>"
    if key == "exact_objective":
        return f'<td data-n="{_text(value)}">{_text(value)}</td>'
    if isinstance(value, str):
        return f"<td>{_text(value)}</td>"
    if isinstance(value, bool):
        return f"<td>{'yes' if value else 'no'}</td>"
    if isinstance(value, int):
        return f'<td data-n="{value}">{value:,}</td>'
    if key.startswith("digits"):
        shown = tables.tenths(value)
    else:
        shown = f"{value:.3f}" if key.startswith("seconds") else f"{value:.0e}" if value else "0"
    return f'<td data-n="{value:.4g}">{shown}</td>'


def _convergence(row: Row) -> str:
    """The run's own curves of the convergence figure, sorted by the digits of its last bound."""
    bound = plots.progress(row, plots.BOUND)
    if not bound:
        return "<td></td>"
    span, lines = math.log(max(2, bound[-1][0])), []
    for kind, curve in ("objective", plots.progress(row, plots.OBJECTIVE)), ("bound", bound):
        places = (f"{80 * math.log(k) / span:.0f},{1 + ALL_DIGITS - value:.0f}" for k, value in curve)
        lines.append(f'<polyline class="{kind}" points="{" ".join(places)}"/>')
    return f'<td data-n="{bound[-1][1]:.3g}"><svg width="80" height="18">{"".join(lines)}</svg></td>'


def _settings(settings: Settings) -> dict[str, str]:
    return {
        "time limit": f"{settings.time_limit:g} s a run",
        "tolerance": "each method's default" if settings.tolerance is None else f"{settings.tolerance:g}",
        "presolve": "on" if settings.presolve else "off",
        "exact proofs": f"up to {settings.proof_limit:g} s each" if settings.exact else "off",
        "threads": f"{settings.threads} a run (HiGHS: 1)",
    }


def _versions(rows: list[Row]) -> dict[str, str]:
    """Every value that a run met: a cluster's workers may differ, and so may the parts of a resumed study."""
    seen: dict[str, dict[str, None]] = {}
    for row in rows:
        for name, value in row.get("environment", {}).items():
            seen.setdefault(name, {})[value] = None
    return {name: "; ".join(values) for name, values in seen.items()}


def _facts(facts: dict[str, str]) -> str:
    return "<dl>" + "".join(f"<dt>{_text(k)}</dt><dd>{_text(v)}</dd>" for k, v in facts.items()) + "</dl>"


def _credits(rows: list[Row]) -> str:
    sets = {entry.set for row in rows if (entry := catalogue.recognise(row.get("fingerprint")))}
    if not sets:
        return ""
    origins = "; ".join(credit for name, credit in catalogue.CREDITS.items() if name in sets)
    return f'<p class="note">The problems come from {_text(origins)}. {_text(catalogue.SOURCES)}</p>'
