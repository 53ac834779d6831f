"""The sections of a report that say why a model is infeasible or unbounded."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from sparselp.analysis.explanation import Explanation
from sparselp.analysis.wording import least_change, statements
from sparselp.core.model import LinearProgram, Vector
from sparselp.core.result import Result
from sparselp.report.data_table import table
from sparselp.report.markup import count, note, paragraph, section
from sparselp.verify.certificates import carriers, crossings

TERMS = 40  # shown of each row of a conflict


def sections(result: Result, explanation: Explanation | None) -> Iterator[str]:
    lp = result._model
    if explanation is not None and explanation.conflict:
        yield _conflict(lp, explanation)
    elif explanation is not None and explanation.runaway:
        yield from _runaway(lp, explanation)
    elif places := np.flatnonzero(np.concatenate(crossings(lp))).tolist():
        yield _crossed(lp, places)
    elif result.certificate is not None:
        yield (_farkas if result.status == "infeasible" else _ray)(lp, result.certificate)
    if explanation is not None and explanation.repair:
        yield _repair(explanation)


def _conflict(lp: LinearProgram, explanation: Explanation) -> str:
    limits = sorted(explanation.conflict, key=lambda limit: limit.kind != "row")
    written = zip(limits, statements(lp, limits, TERMS), strict=True)
    columns = {
        "name": [limit.name for limit in limits],
        "kind": ["row" if limit.kind == "row" else "bound" for limit in limits],
        "constraint": [
            words.removeprefix(f"{limit.name}: ") if limit.kind == "row" else words
            for limit, words in written
        ],
    }
    doubt = "Without any one, the others can." if explanation.minimal else "Some may not be needed."
    claim = f"These {len(limits):,} constraints cannot all hold. {doubt}"
    return section(
        "Conflict",
        paragraph(claim if len(limits) > 1 else "This constraint cannot hold."),
        table("conflict", columns),
    )


def _repair(explanation: Explanation) -> str:
    changes = explanation.repair
    columns = {
        "name": [change.name for change in changes],
        "limit": [change.side for change in changes],
        "from": [change.old for change in changes],
        "to": [change.value for change in changes],
        "change": [change.value - change.old for change in changes],
    }
    least = least_change(explanation.total_change or 0.0, explanation.weighted_change, digits=8)
    claim = f"The {least}, to {count(len(changes), 'limit')}."
    return section("Repair", paragraph(claim), table("repair", columns))


def _runaway(lp: LinearProgram, explanation: Explanation) -> Iterator[str]:
    columns, rows = ([one.index for one in part] for part in (explanation.runaway, explanation.loose_rows))
    yield section(
        "Columns that grow without limit",
        paragraph("Moved together at these rates, they improve the objective without limit."),
        table("runaway", _columns(lp, columns, np.array([one.rate for one in explanation.runaway]))),
    )
    if rows:
        rates = np.array([one.rate for one in explanation.loose_rows])
        yield section(
            "Rows that fail to stop them",
            paragraph("These rows contain those columns, but the ray moves none of them towards a bound."),
            table("loose", _rows(lp, rows, "rate", rates)),
        )


def _crossed(lp: LinearProgram, places: list[int]) -> str:
    """`places` count the rows, and then the columns."""
    lower, upper = np.concatenate([lp.row_lower, lp.lower]), np.concatenate([lp.row_upper, lp.upper])
    columns = {
        "name": np.array([*lp.row_names, *lp.column_names], object)[places],
        "kind": ["row" if place < lp.shape[0] else "column" for place in places],
        "lower": lower[places],
        "upper": upper[places],
    }
    return section(
        "Crossed limits", paragraph("A lower bound is above its upper bound."), table("crossed", columns)
    )


def _farkas(lp: LinearProgram, weights: Vector) -> str:
    rows = carriers(lp, "infeasible", weights)[0].tolist()
    return section(
        "Certificate",
        paragraph("Added up with these weights, the rows ask for more than the columns' bounds allow."),
        table("certificate", _rows(lp, rows, "weight", weights[rows])),
        note("sparselp explain narrows this to a minimal conflict, and finds the least repair."),
    )


def _ray(lp: LinearProgram, ray: Vector) -> str:
    columns = carriers(lp, "unbounded", ray)[1].tolist()
    return section(
        "Certificate",
        paragraph("The objective improves without limit along this ray."),
        table("certificate", _columns(lp, columns, ray[columns])),
        note("sparselp explain looks for a simpler ray, and names the rows that fail to stop it."),
    )


def _rows(lp: LinearProgram, rows: list[int], heading: str, values: Vector) -> dict[str, object]:
    names = [lp.row_names[i] for i in rows]
    return {"row": names, heading: values, "lower": lp.row_lower[rows], "upper": lp.row_upper[rows]}


def _columns(lp: LinearProgram, columns: list[int], rates: Vector) -> dict[str, object]:
    names = [lp.column_names[j] for j in columns]
    bounds = {"lower": lp.lower[columns], "upper": lp.upper[columns]}
    return {"column": names, "rate": rates, **bounds, "cost": lp.c[columns]}
