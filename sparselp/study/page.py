"""What a study's report.html says. `report.study_page` sets it."""

from __future__ import annotations

from sparselp.report import study_page
from sparselp.report.study_page import Cell, Line, Sparkline
from sparselp.study import tables
from sparselp.study.scores import BOUND, OBJECTIVE, Row, grouped, progress, summarise, unaided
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


def html(rows: list[Row], settings: Settings, figures: dict[str, str]) -> str:
    used = {key for row in rows for key, value in row.items() if value not in (None, [])}
    groups = {title: {k: v for k, v in group.items() if k in used} for title, group in GROUPS.items()}
    keys = [key for group in groups.values() for key in group]
    return study_page.page(
        problems=len(grouped(rows, "problem")),
        summary=tables.summary_table(summarise(rows, settings)),
        legend=tables.LEGEND,
        figures=figures,
        headings={title: list(group.values()) for title, group in groups.items() if group},
        runs=[Line(_outcome(row), [_cell(row, key) for key in keys]) for row in rows],
        facts={"Settings": _settings(settings), "Versions": _versions(rows)},
        credits=dict.fromkeys(sentence for row in rows for sentence in row["credits"]),
    )


def _outcome(row: Row) -> str:
    return "solved" if unaided(row) else "aided" if row["solved"] else "failed"


def _cell(row: Row, key: str) -> Cell | Sparkline:
    value = row.get(key)
    if key == "history":
        bound = progress(row, BOUND)
        return Sparkline(bound, progress(row, OBJECTIVE)) if bound else Cell("")
    if value is None:
        return Cell("")
    if isinstance(value, str):
        return Cell(value, float(value) if key == "exact_objective" else None)
    if isinstance(value, bool):
        return Cell("yes" if value else "no")
    if isinstance(value, int):
        return Cell(f"{value:,}", value)
    if key.startswith("digits"):
        return Cell(tables.tenths(value), value)
    return Cell(f"{value:.3f}" if key.startswith("seconds") else f"{value:.0e}" if value else "0", value)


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
